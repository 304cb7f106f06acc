"""A Trajectory as a file that other tools open. The suffix chooses the format."""

import os
from collections.abc import Callable
from pathlib import Path

from crowdtools.atomic import replacing
from crowdtools.errors import InputError
from crowdtools.text import spreadsheet_text
from crowdtools.trajectory.hdf5 import write_hdf5
from crowdtools.trajectory.jupedsim_sqlite import write_sqlite
from crowdtools.trajectory.trajectory import Trajectory


def _write_pedpy_text(walk: Trajectory, path: Path) -> None:
    rows = walk.data.reindex(columns=["id", "frame", "x", "y", "z"]).fillna({"z": 0.0})
    with path.open("w", encoding="utf-8", newline="") as file:
        # PedPy searches every comment for units and numbers, so the header has nothing else.
        file.write(f"# framerate: {float(walk.fps)!r} fps\n# id frame x/m y/m z/m\n")
        rows.to_csv(file, sep="\t", header=False, index=False, lineterminator="\n")


def _write_csv(walk: Trajectory, path: Path) -> None:
    # A column, unlike a comment, states the unit and leaves the file plain CSV.
    rows = walk.data.assign(unit="m")
    for name in walk.data.select_dtypes(exclude=["number", "bool"]):
        rows[name] = rows[name].map(lambda cell: spreadsheet_text(str(cell)), na_action="ignore")
    headings = [spreadsheet_text(str(name)) for name in rows]
    rows.to_csv(path, header=headings, index=False, lineterminator="\n")


_WRITERS: dict[str, Callable[[Trajectory, Path], None]] = {
    ".txt": _write_pedpy_text,
    ".sqlite": write_sqlite,
    ".h5": write_hdf5,
    ".hdf5": write_hdf5,
    ".csv": _write_csv,
}
SUFFIXES = tuple(_WRITERS)


def write_trajectory(walk: Trajectory, path: str | os.PathLike[str]) -> None:
    """Write PedPy text (`.txt`), JuPedSim SQLite (`.sqlite`), HDF5 (`.h5`) or `.csv`."""
    path = Path(path)
    if (writer := _WRITERS.get(path.suffix.lower())) is None:
        raise InputError(
            f"{path}: the suffix chooses the format. Use {', '.join(SUFFIXES)}, "
            "or .gif or .mp4 for a film."
        )
    if walk.data.empty:
        raise InputError(f"{path}: is not written, since there is nobody in the trajectory.")
    try:
        with replacing(path) as partial:
            writer(walk, partial)
    except OSError as error:
        raise InputError(f"{path}: cannot be written: {error.strerror or error}.") from None
