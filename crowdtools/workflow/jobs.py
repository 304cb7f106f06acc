"""What the rules call: `python -m crowdtools.workflow.jobs JOB PATH...`."""

import sys
from pathlib import Path

from crowdtools.errors import CrowdtoolsError
from crowdtools.workflow.layout import Layout


def run_job(job: str, paths: list[Path]) -> None:
    """Each job imports only what it needs, since imports take longer than many runs do."""
    if job == "simulate":
        from crowdtools.workflow.simulating import simulate_batch

        simulate_batch(paths[0])
    elif job == "tabulate":
        from crowdtools.workflow.tabulating import tabulate

        tabulate(Layout(paths[0].parents[1]))
    elif job == "report":
        from crowdtools.workflow.reporting import report

        report(Layout(paths[0].parent))
    else:
        from crowdtools.workflow.verdict import verdict

        print(verdict([Layout(path.parent) for path in paths]))


if __name__ == "__main__":
    try:
        run_job(sys.argv[1], [Path(path) for path in sys.argv[2:]])
    except (CrowdtoolsError, OSError) as error:
        sys.exit(str(error))
