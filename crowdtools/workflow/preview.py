"""What `crowdtools check` shows of a scenario that has no mistake."""

from datetime import timedelta
from pathlib import Path

from crowdtools.workflow.planning import Checked


def preview(checked: Checked, results: Path) -> str:
    study = checked.study
    seconds = sum(runner.seconds for runner in checked.runners) * study.header.replicates
    lines = [
        f"{study.path}: no mistakes. {_count(study.runs, 'run')}: "
        f"{_count(len(study.points), 'point')} with "
        f"{_count(study.header.replicates, 'replicate')}.",
        f"On one core that takes roughly {timedelta(seconds=round(seconds + 1))}.",
        *checked.doubts,
    ]
    return "\n".join(lines)


def _count(number: int, noun: str) -> str:
    return f"{number:,} {noun}{'s' * (number != 1)}"
