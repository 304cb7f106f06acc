"""A table as a CSV file in which users' text stays text."""

from pathlib import Path

import pandas as pd

from crowdtools.atomic import replacing
from crowdtools.text import spreadsheet_text


def write_table(table: pd.DataFrame, path: Path) -> None:
    table = table.copy()
    for name in table.select_dtypes(exclude=["number", "bool"]):
        table[name] = table[name].map(lambda v: spreadsheet_text(v) if isinstance(v, str) else v)
    headings = [spreadsheet_text(str(name)) for name in table]
    with replacing(path) as partial:
        table.to_csv(
            partial, header=headings, index=False, float_format="%.12g", lineterminator="\n"
        )
