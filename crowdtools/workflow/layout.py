"""Where things lie in the results folder of a study."""

from dataclasses import dataclass
from pathlib import Path

FORMAT = 1
"""Of everything stored in a results folder."""

WORK = ".work"
BATCH_SUFFIX = ".batch.json"
DONE_SUFFIX = ".done"


@dataclass(frozen=True)
class Layout:
    folder: Path

    @property
    def runs(self) -> Path:
        return self.folder / "runs"

    @property
    def runs_table(self) -> Path:
        return self.folder / "runs.csv"

    @property
    def summary_table(self) -> Path:
        return self.folder / "summary.csv"

    @property
    def curves_table(self) -> Path:
        return self.folder / "tables" / "curves.csv"

    @property
    def report(self) -> Path:
        return self.folder / "report.html"

    @property
    def study(self) -> Path:
        """The resolved study that the tables belong to, and the runs that they lack."""
        return self.folder / "study.json"

    @property
    def work(self) -> Path:
        """What one call of the workflow needs. It can be deleted between calls."""
        return self.folder / WORK

    @property
    def plan(self) -> Path:
        """The resolved study that the workflow is bringing about."""
        return self.work / "plan.json"

    def batches(self) -> list[Path]:
        return sorted(self.work.glob(f"*{BATCH_SUFFIX}"))


def done_mark(batch: Path) -> Path:
    return batch.with_name(batch.name.removesuffix(BATCH_SUFFIX) + DONE_SUFFIX)


def progress_mark(batch: Path) -> Path:
    """It holds a byte for each run of the batch that has ended."""
    return done_mark(batch).with_suffix(".progress")
