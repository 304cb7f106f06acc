"""Frames from Vadere's footsteps, each of which has its own start and end in time."""

from pathlib import Path

import numpy as np
import pandas as pd

from crowdtools.errors import InputError
from crowdtools.trajectory.rows import check_row_count

FOOTSTEP_COLUMNS = {"id", "time", "x", "y", "end_time", "end_x", "end_y"}


def sample_footsteps(path: Path, steps: pd.DataFrame, fps: float, notes: list[str]) -> pd.DataFrame:
    """Positions at the times frame / fps: straight within a footstep, still between two."""
    numbers = steps[sorted(FOOTSTEP_COLUMNS)].to_numpy(dtype=np.float64)
    latest = float(np.abs(steps[["time", "end_time"]].to_numpy()).max()) * fps
    if not np.isfinite(numbers).all() or latest > 2**53 or (steps.end_time < steps.time).any():
        raise InputError(
            f"{path}: has a footstep that lacks a number, or ends before it starts. Remove it."
        )
    people = steps.sort_values(["id", "time", "end_time"]).groupby("id")
    firsts = np.ceil(people["time"].min() * fps - 1e-9)
    lasts = np.floor(people["end_time"].max() * fps + 1e-9)
    check_row_count(path, (lasts - firsts + 1).sum())
    if unseen := int((lasts < firsts).sum()):
        notes.append(f"{path}: {unseen} people come and go between two frames. Raise --fps.")
    tracks = []
    for person, walk in people:
        frames = np.arange(int(firsts[person]), int(lasts[person]) + 1)
        # Vadere may begin a step before the last one was due to end.
        ends = np.minimum(walk["end_time"], walk["time"].shift(-1, fill_value=np.inf))
        knots = np.column_stack([walk["time"], ends]).ravel()
        track = {
            axis: np.interp(frames / fps, knots, walk[[axis, f"end_{axis}"]].to_numpy().ravel())
            for axis in "xy"
        }
        tracks.append(pd.DataFrame({"id": person, "frame": frames, **track}))
    return pd.concat(tracks, ignore_index=True)
