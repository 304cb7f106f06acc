"""Reading a LAMMPS dump: crowdtools beside MDAnalysis, on the same file in the same run."""

import statistics
import tempfile
import time
import warnings
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from pathlib import Path

import MDAnalysis
import numpy as np

from benchmarks.timing import Row, times_less
from crowdtools.trajectory.loading import load_trajectory, stream_trajectory

TARGET = 8


@dataclass(frozen=True)
class DumpReading:
    """Medians of the processor time, in s, to read all of the lines."""

    lines: int
    load_seconds: float
    stream_seconds: float
    mdanalysis_seconds: float

    @property
    def times_faster(self) -> float:
        return self.mdanalysis_seconds / self.load_seconds


def measure_dump_reading(
    lines: int = 5_000_000, *, people: int = 500, repeats: int = 3
) -> DumpReading:
    """Time both readers on an uncompressed dump with the columns of a run.

    The head count is constant and there is no `ITEM: TIME`, as MDAnalysis needs. It reads only
    positions and velocities and keeps no frame; crowdtools reads and keeps every column.
    """
    frames = max(lines // people, 1)
    readers: list[Callable[[Path], float]] = [_load, _stream, _mdanalysis]
    seconds: list[list[float]] = [[] for _ in readers]
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "crowd.lammpstrj"
        _write_dump(path, people, frames)
        for _ in range(repeats):
            totals = []
            for reader, taken in zip(readers, seconds, strict=True):
                start = time.process_time()
                totals.append(reader(path))
                taken.append(time.process_time() - start)
            if not np.allclose(totals, totals[0], rtol=1e-6):
                raise RuntimeError(f"The readers disagree on the sum of x: {totals}")
    return DumpReading(frames * people, *map(statistics.median, seconds))


def _write_dump(path: Path, people: int, frames: int) -> None:
    random = np.random.default_rng(1)
    row = "%d 1 %g %g 0 %g %g 0 %g 0 %g\n"
    low, high = (0, 0, -2, -2, 0.2, 0), (60, 5, 2, 2, 0.3, 2000)
    with path.open("w") as file:
        for frame in range(frames):
            file.write(
                f"ITEM: TIMESTEP\n{100 * frame}\nITEM: NUMBER OF ATOMS\n{people}\n"
                "ITEM: BOX BOUNDS pp ff pp\n0 60\n0 5\n-0.5 0.5\n"
                "ITEM: ATOMS id type x y z vx vy vz radius state load\n"
            )
            ids = np.arange(1, people + 1)
            values = np.column_stack([ids, random.uniform(low, high, (people, 6))])
            file.write(row * people % tuple(values.ravel().tolist()))


def _load(path: Path) -> float:
    return load_trajectory(path, fps=10, unit="m").data["x"].sum()


def _stream(path: Path) -> float:
    return sum(piece.data["x"].sum() for piece in stream_trajectory(path, fps=10, unit="m"))


def _mdanalysis(path: Path) -> float:
    with warnings.catch_warnings(action="ignore"):
        universe = MDAnalysis.Universe(str(path), format="LAMMPSDUMP")
        return sum(frame.positions[:, 0].sum(dtype=float) for frame in universe.trajectory)


def rows(repeats: int) -> Iterator[Row]:
    read = measure_dump_reading(repeats=repeats)
    figures = [read.load_seconds, read.mdanalysis_seconds]
    yield times_less(f"reading a dump of {read.lines:,} lines", "MDAnalysis", figures, "s", 8)
