"""What the floor-field model knows of each person and each cell."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from crowdtools.lattice.distance import Surroundings
from crowdtools.lattice.room import Cells, Field, Mask

# Directions 0 to 7 go round by 45 degrees, as (row, column) steps. 8 is standing still.
STEPS = ((0, 1), (-1, 1), (-1, 0), (-1, -1), (0, -1), (1, -1), (1, 0), (1, 1), (0, 0))
STILL = 8

PERSON = np.dtype(
    [
        ("cell", np.int64),  # For the fallen, the cell they came from. NOWHERE once they have left.
        ("last_step", np.int64),
        ("next_step", np.int64),
        ("waited", np.int64),  # Steps in this cell.
        ("strategy", np.int64),  # A Conduct: CALM while unaffected.
        ("heading", np.int64),
        ("side", np.int64),  # +1 turns left, -1 right.
        ("strides", np.int64),  # Steps along walls since the chaos, or since a new heading.
        ("landmark", np.int64),  # A cell and heading that they had on that walk.
        ("fell_at", np.int64),  # The step of their fall; 0 while they stand.
        ("across", np.int64),  # The cell that they fell onto.
        ("beneath", np.int64),  # Who lay uppermost there before them.
    ]
)
CELL = np.dtype(
    [
        ("static", np.float64),  # S0; inf in walls and where there is no way out.
        ("event", np.float64),  # F, which is 0 just where nobody lies within `influence`.
        ("standing", np.int32),  # Who stands here.
        ("lying", np.int32),  # How many lie here.
        ("uppermost", np.int32),
        ("suitors", np.int32),  # How many have chosen this cell in this step.
        ("winner", np.int32),
        ("floor", np.bool_),
        ("exit", np.bool_),
        ("sees_exit", np.bool_),
    ],
    align=True,
)

People = NDArray[Any]
Ground = NDArray[Any]
Events = list[tuple[int, int, int, int]]


class Rules(NamedTuple):
    """The numbers of `FloorField`, in a form that numba takes. With no stampede, `start` is 0."""

    k_static: float
    k_dynamic: float
    k_event: float
    inertia: float
    k_trip: float
    k_angle: float
    trip_density: float
    diffusion: float
    decay: float
    avoid: float
    follow: float
    follow_still: bool
    patience: int
    start: int
    duration: int
    stampede_cell: int
    max_steps: int


class Chart(NamedTuple):
    """What stays the same through all the runs of one room."""

    floor: Mask
    exits: Cells
    offsets: Cells  # The change of flat index for each direction.
    perceived: Surroundings
    influenced: Surroundings
    from_stampede: Field
