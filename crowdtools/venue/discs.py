"""Putting discs down at random, one by one, until each fits."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from crowdtools.compiled import compiled

Floats = NDArray[np.float64]
Ints = NDArray[np.int64]


class Board(NamedTuple):
    """Square cells, at least as wide as the widest disc, over the discs that are down."""

    corner: Floats
    side: float
    first: Ints
    """For each row and column, the last disc put there, or -1."""
    following: Ints
    """For each disc, the one put in its cell before it, or -1."""
    centres: Floats
    radii: Floats


def empty_board(bounds: tuple[float, float, float, float], radii: Floats) -> Board:
    left, bottom, right, top = bounds
    side = max(2 * radii.max(), np.sqrt((right - left) * (top - bottom) / (4 * len(radii) + 64)))
    shape = int((top - bottom) / side) + 3, int((right - left) / side) + 3
    corner = np.array([left - side, bottom - side])
    following = np.full(len(radii), -1)
    return Board(
        corner, float(side), np.full(shape, -1), following, np.zeros((len(radii), 2)), radii
    )


@compiled
def _cell(board: Board, x: float, y: float) -> tuple[int, int]:
    rows, columns = board.first.shape
    row, column = int((y - board.corner[1]) / board.side), int((x - board.corner[0]) / board.side)
    return min(max(row, 1), rows - 2), min(max(column, 1), columns - 2)


@compiled
def put_down(board: Board, start: int, stop: int) -> None:
    """Enters discs whose centres are set."""
    for disc in range(start, stop):
        row, column = _cell(board, board.centres[disc, 0], board.centres[disc, 1])
        board.following[disc] = board.first[row, column]
        board.first[row, column] = disc


@compiled
def _is_clear_of(edges: Floats, x: float, y: float, radius: float) -> bool:
    for k in range(len(edges)):
        px, py = x - edges[k, 0, 0], y - edges[k, 0, 1]
        ex, ey = edges[k, 1, 0] - edges[k, 0, 0], edges[k, 1, 1] - edges[k, 0, 1]
        share = min(max((px * ex + py * ey) / (ex * ex + ey * ey + 1e-300), 0.0), 1.0)
        if (px - share * ex) ** 2 + (py - share * ey) ** 2 < radius * radius:
            return False
    return True


@compiled
def scatter(
    board: Board, start: int, stop: int, triangles: Floats, sums: Floats, edges: Floats,
    uniforms: Floats,
) -> int:  # fmt: skip
    """Draws places for the discs from `start`, and gives the first that `uniforms` left unplaced.

    Each row of three `uniforms` is a draw in the `triangles`, whose areas add up to `sums`. A disc
    stays where it overlaps no other and none of the `edges`.
    """
    first, following, centres, radii = board.first, board.following, board.centres, board.radii
    disc = start
    for draw in range(len(uniforms)):
        if disc == stop:
            break
        k = np.searchsorted(sums, uniforms[draw, 0] * sums[-1])
        u, v = uniforms[draw, 1], uniforms[draw, 2]
        if u + v > 1:
            u, v = 1 - u, 1 - v
        ax, ay = triangles[k, 0, 0], triangles[k, 0, 1]
        x = ax + u * (triangles[k, 1, 0] - ax) + v * (triangles[k, 2, 0] - ax)
        y = ay + u * (triangles[k, 1, 1] - ay) + v * (triangles[k, 2, 1] - ay)

        row, column = _cell(board, x, y)
        is_free = True
        for near in range(9):
            other = first[row + (near // 3 + 1) % 3 - 1, column + (near + 1) % 3 - 1]
            while is_free and other >= 0:
                apart = (centres[other, 0] - x) ** 2 + (centres[other, 1] - y) ** 2
                is_free = apart >= (radii[other] + radii[disc]) ** 2
                other = following[other]
            if not is_free:
                break
        if is_free and _is_clear_of(edges, x, y, radii[disc]):
            centres[disc, 0], centres[disc, 1] = x, y
            put_down(board, disc, disc + 1)
            disc += 1
    return disc
