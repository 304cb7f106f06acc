"""The one type that every reader gives and every measure takes."""

from dataclasses import dataclass
from enum import IntEnum

import pandas as pd

from crowdtools.trajectory.plan import Plan

EVENT_COLUMNS = ["time", "id", "event", "x", "y", "cause"]


class State(IntEnum):
    """The values of the `state` column."""

    MOVING = 0
    FALLEN = 1
    PANIC = 2
    SOURCE = 3


@dataclass(frozen=True, eq=False)
class Trajectory:
    """Where everyone was, frame by frame.

    Attributes:
        data: A row for each person and frame, sorted by frame and then id: `id`, `frame`,
            `time` (s), `x`, `y` (m) and, where known, `vx`, `vy` (m/s), `radius` (m), `state`
            and `load` (N). People come and go, and a tracked person may miss frames.
        fps: Frames per second.
        events: Where known, a row for each `fall`, `rise`, `panic`, `calm`, `source`, `entry` and
            `exit`, with its exact `time` (s), `id`, `event`, `x`, `y` (m) and `cause`.
        plan: The floor, where the file holds it.
        warnings: What was amiss in the file and what was done about it, as sentences for the user.
    """

    data: pd.DataFrame
    fps: float
    events: pd.DataFrame | None = None
    plan: Plan | None = None
    warnings: tuple[str, ...] = ()
