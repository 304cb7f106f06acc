"""What a run of a lattice model gives."""

from dataclasses import dataclass
from enum import IntEnum

import numpy as np
from numpy.typing import NDArray

from crowdtools.lattice.room import STEP_SECONDS, Cells, Room

NOWHERE = -1
NOBODY = -1


class Conduct(IntEnum):
    """What someone is doing in a frame."""

    CALM = 0
    AVOID = 1
    FOLLOW = 2
    WALL = 3
    LYING = 4
    STRESSED = 5
    FIRST_STRESSED = 6


class Happening(IntEnum):
    """What can happen to someone. `dump.py` turns each into an event and its cause."""

    EXIT = 0
    FIRST_FALL = 1
    TRIP = 2
    RISE = 3
    AFFECTED = 4
    CHAOS_OVER = 5
    SEES_EXIT = 6
    MEETS_FALLEN = 7
    GOES_ROUND = 8
    TRIGGER = 9
    CONTAGION = 10


@dataclass(frozen=True, eq=False)
class Record:
    """The course of a kept run. People are counted from 0, and cells are flat indices of `room`.

    Attributes:
        steps: The step after which each frame was taken, evenly spaced from 0.
        cells: [frame, person]: their cell, or NOWHERE once they have left. For the fallen it is the
            cell that they came from, so no two people share one.
        conduct: [frame, person]: a `Conduct`.
        events: Rows of step, person, `Happening` and cell, in order. A trip's cell is the second
            one that the person lies on, and an exit's is the exit.
    """

    room: Room
    steps: Cells
    cells: NDArray[np.int32]
    conduct: NDArray[np.int8]
    events: Cells

    @property
    def interval(self) -> float:
        """Seconds between frames."""
        return round(int(self.steps[1]) * STEP_SECONDS, 6)


@dataclass(frozen=True, eq=False)
class LatticeRun:
    """The outcome of one run.

    Attributes:
        measures: Its columns of `runs.csv`. None stands for an empty field.
        series: Numbers of people at the start and after each step. Once a run has ended, they
            stay at their last value.
        record: Frames and events, if the run was kept.
    """

    measures: dict[str, bool | int | float | None]
    series: dict[str, Cells]
    record: Record | None
