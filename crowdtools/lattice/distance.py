"""Distances in cells that go round walls. A diagonal step may pass between any two cells."""

import heapq
import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from crowdtools.compiled import compiled
from crowdtools.lattice.room import Cells, Field, Mask

# The length of a diagonal step in each metric. Euclidean ways are also pulled taut.
DIAGONAL = {"euclidean": math.sqrt(2), "manhattan": 2.0, "chebyshev": 1.0}
_EUCLIDEAN = DIAGONAL["euclidean"]


class Surroundings(NamedTuple):
    """The cells near cell `c`, itself too, are `cells[first[c]:first[c + 1]]`."""

    first: Cells
    cells: NDArray[np.int32]
    distances: Field


@compiled
def distances_from(sources: Cells, passable: Mask, diagonal: float) -> tuple[Field, Cells]:
    """For each flat cell, the distance to the nearest source (inf if none), and that source."""
    distance = np.full(passable.size, np.inf)
    bend = np.arange(passable.size)
    for cell in _explore(sources, passable, diagonal, np.inf, distance, bend):
        while bend[bend[cell]] != bend[cell]:
            bend[cell] = bend[bend[cell]]
    return distance, bend


@compiled
def surroundings(floor: Mask, passable: Mask, reach: float) -> Surroundings:
    """The passable cells within the Euclidean distance `reach` of each floor cell."""
    first = np.zeros(floor.size + 1, np.int64)
    cells = [np.int32(0) for _ in range(0)]
    distances = [0.0 for _ in range(0)]
    distance = np.full(floor.size, np.inf)
    bend = np.arange(floor.size)
    for centre, is_floor in enumerate(floor.ravel()):
        if is_floor:
            for cell in _explore(np.full(1, centre), passable, _EUCLIDEAN, reach, distance, bend):
                cells.append(np.int32(cell))
                distances.append(distance[cell])
                distance[cell] = np.inf
        first[centre + 1] = len(cells)
    return Surroundings(first, np.array(cells), np.array(distances))


@compiled
def _explore(
    sources: Cells, passable: Mask, diagonal: float, reach: float, distance: Field, bend: Cells
) -> list[int]:
    """Dijkstra's search, which fills `distance` and returns the cells that it reached.

    `bend` is where the way to a cell last turned. A Euclidean way runs straight from there while
    it can (Theta*), so that with no wall between two cells their distance is exact.
    """
    height, width = passable.shape
    reached = [source for source in sources]  # noqa: C416 (numba has no list(array))
    queue = [(0.0, source) for source in sources]
    heapq.heapify(queue)
    for source in sources:
        distance[source] = 0.0
        bend[source] = source
    while queue:
        so_far, cell = heapq.heappop(queue)
        if so_far > distance[cell]:
            continue
        row, column = divmod(cell, width)
        bend_row, bend_column = divmod(bend[cell], width)
        for r in range(max(row - 1, 0), min(row + 2, height)):
            for c in range(max(column - 1, 0), min(column + 2, width)):
                if not passable[r, c]:
                    continue
                onward = r * width + c
                way, via = so_far + (diagonal if r != row and c != column else 1.0), cell
                if diagonal == _EUCLIDEAN:
                    taut = math.sqrt((r - bend_row) ** 2 + (c - bend_column) ** 2)
                    taut += distance[bend[cell]]
                    if taut >= distance[onward] - 1e-9 or taut > reach:
                        continue
                    if _can_walk_straight(passable, bend_row, bend_column, r, c):
                        way, via = taut, bend[cell]
                if way < distance[onward] - 1e-9 and way <= reach:
                    if distance[onward] == np.inf:
                        reached.append(onward)
                    distance[onward], bend[onward] = way, via
                    heapq.heappush(queue, (way, onward))
    return reached


@compiled
def _can_walk_straight(passable: Mask, row: int, column: int, to_row: int, to_column: int) -> bool:
    """Whether a chain of passable cells keeps less than one cell from the line between two."""
    steep = abs(to_row - row) > abs(to_column - column)
    along, across = (row, column) if steep else (column, row)
    run, rise = (to_row - row, to_column - column) if steep else (to_column - column, to_row - row)
    lowest = highest = across
    for step in range(1, abs(run) + 1):
        along += 1 if run > 0 else -1
        whole, part = divmod(rise * step, abs(run))
        lowest = max(lowest - 1, across + whole)
        highest = min(highest + 1, across + whole + (1 if part else 0))
        if not (passable[along, lowest] if steep else passable[lowest, along]):
            lowest += 1
        if not (passable[along, highest] if steep else passable[highest, along]):
            highest -= 1
        if lowest > highest:
            return False
    return True
