"""Any trajectory file or run folder as a Trajectory. The format is told from the content."""

import os
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path

import numpy as np

from crowdtools.errors import InputError
from crowdtools.trajectory.dump import PIECE_ROWS, is_dump, read_dump, stream_dump
from crowdtools.trajectory.jupedsim_sqlite import read_sqlite
from crowdtools.trajectory.rows import doubts_about_speed
from crowdtools.trajectory.run_folder import open_run_folder
from crowdtools.trajectory.scales import Flags
from crowdtools.trajectory.table import read_table
from crowdtools.trajectory.trajectory import Trajectory
from crowdtools.trajectory.unpacking import PackedText

_SQLITE_SIGNATURE = b"SQLite format 3\0"
_HDF5_SIGNATURE = b"\x89HDF\r\n\x1a\n"


class TrajectoryWarning(UserWarning):
    """One of `Trajectory.warnings`, issued so that a script's user sees it too."""


def load_trajectory(
    path: str | os.PathLike[str], fps: float | None = None, unit: str | None = None
) -> Trajectory:
    """Read a run folder, or a trajectory file in any of the formats of docs/trajectories.md.

    Args:
        path: The folder or file. Text may be compressed with gzip or bzip2.
        fps: Frames per second, for a file that does not state them.
        unit: `m`, `cm` or `mm`, for a file that does not state its unit of length.

    Raises:
        InputError: The file cannot be read rightly, lacks `fps` or `unit`, or contradicts them.
    """
    flags = Flags(Path(path), fps, unit)
    with _reading(flags.path):
        if flags.path.is_dir():
            run = open_run_folder(flags.path)
            walk = read_dump(replace(flags, path=run.dump), run_fps=flags.frame_rate(run.fps))
            walk = replace(walk, events=run.events, plan=run.plan)
        else:
            walk = _read_file(flags)
    return _announced(walk)


def stream_trajectory(
    path: str | os.PathLike[str],
    fps: float | None = None,
    unit: str | None = None,
    *,
    rows: int = PIECE_ROWS,
) -> Iterator[Trajectory]:
    """Read a dump or run folder of any length as consecutive pieces of whole frames.

    A piece ends with the frame that brings it to `rows` rows, and is never empty. Joined, the
    pieces' `data` are those of `load_trajectory`. Every piece has the plan and all the events.
    Other formats are read whole, and then handed out in the same way.
    """
    flags = Flags(Path(path), fps, unit)
    with _reading(flags.path):
        if flags.path.is_dir():
            run = open_run_folder(flags.path)
            run_fps = flags.frame_rate(run.fps)
            for piece in stream_dump(replace(flags, path=run.dump), rows=rows, run_fps=run_fps):
                yield _announced(replace(piece, events=run.events, plan=run.plan))
        elif is_dump(PackedText(flags.path).start()):
            yield from map(_announced, stream_dump(flags, rows=rows))
        else:
            yield from map(_announced, _pieces(_read_file(flags), rows))


def _read_file(flags: Flags) -> Trajectory:
    with flags.path.open("rb") as file:
        signature = file.read(16)
    if signature == _SQLITE_SIGNATURE:
        walk = read_sqlite(flags)
    elif signature.startswith(_HDF5_SIGNATURE):
        # h5py is slow to import, and a workflow's jobs read only dumps.
        from crowdtools.trajectory.hdf5 import read_hdf5

        walk = read_hdf5(flags)
    elif is_dump(PackedText(flags.path).start()):
        walk = read_dump(flags)
        if "vx" in walk.data:
            return walk
    else:
        walk = read_table(flags)
    return replace(walk, warnings=(*walk.warnings, *doubts_about_speed(flags.path, walk.data)))


def _pieces(walk: Trajectory, rows: int) -> Iterator[Trajectory]:
    frames = walk.data["frame"].to_numpy()
    start = 0
    while start < len(frames):
        last = frames[min(start + max(rows, 1), len(frames)) - 1]
        end = int(np.searchsorted(frames, last, side="right"))
        data = walk.data.iloc[start:end].reset_index(drop=True)
        yield replace(walk, data=data, warnings=() if start else walk.warnings)
        start = end


@contextmanager
def _reading(path: Path) -> Iterator[None]:
    try:
        if path.exists() and not (path.is_file() or path.is_dir()):
            raise InputError(f"{path}: is a pipe or a device. Save the trajectory to a file first.")
        yield
    except OSError as error:
        raise InputError(f"{path}: cannot be read: {error.strerror or error}.") from None


def _announced(walk: Trajectory) -> Trajectory:
    for message in walk.warnings:
        warnings.warn(message, TrajectoryWarning, stacklevel=3)
    return walk
