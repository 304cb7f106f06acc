"""What figures and reports are made from."""

from dataclasses import dataclass
from pathlib import Path

import pandas as pd

from crowdtools.scenario.scenario import Header
from crowdtools.scenario.study import Point


@dataclass(frozen=True, eq=False)
class Results:
    """The tables of a study. Each has the swept keys, and `point`, an index into `points`."""

    name: str
    folder: Path
    """The `path` of each run is relative to it."""
    header: Header
    points: list[Point]
    command: str
    runs: pd.DataFrame
    summary: pd.DataFrame
    curves: pd.DataFrame
    """`quantity`, `time`, `mean`, `sd`, `count`. A curve that ends keeps its last value."""
    missing: list[dict[str, object]]
    """The `point`, `replicate`, `error` and `path` of each run that did not end."""

    @property
    def keys(self) -> list[str]:
        return list(self.points[0].labels)

    def kept_runs(self, point: int) -> list[Path]:
        """The folders of a point's runs that have a trajectory."""
        rows = self.runs[self.runs["point"] == point]
        output = self.points[point].scenario.output
        pairs = zip(rows["replicate"], rows["path"], strict=True)
        return [self.folder / path for replicate, path in pairs if output.keeps(replicate)]


@dataclass(frozen=True, eq=False)
class Picture:
    """A figure that has been saved under `figures/` as `name`.png, .pdf and .csv."""

    name: str
    title: str
    caption: str
    png: Path | None
    """None where there was too little to draw; the caption then says why."""
