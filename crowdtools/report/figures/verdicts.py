"""The findings table of a study."""

import pandas as pd

from crowdtools.analysis.findings import judge_findings
from crowdtools.report.results import Results


def findings_table(results: Results) -> pd.DataFrame:
    """`finding`, `claim`, `paper`, `ours`, `rule` and `verdict`, with no rows if none is declared.

    `ours` and `rule` hold a line for each check. Brackets in `ours` are 95 % intervals.
    """
    return judge_findings(results.header.findings, results.points, results.runs)
