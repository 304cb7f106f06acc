"""A trajectory as consecutive pieces of whole frames, and what joins one piece to the next."""

from collections import deque
from collections.abc import Iterable, Iterator
from dataclasses import replace

import numpy as np
import pandas as pd

from crowdtools.trajectory.trajectory import State, Trajectory

EXCERPT_ROWS = 3_000_000


class LastSeen:
    """Each person's latest row, however many pieces ago that was."""

    def __init__(self) -> None:
        self.rows = pd.DataFrame()

    def before(self, data: pd.DataFrame) -> pd.DataFrame:
        """`data` after the latest rows of those who are in it, so that it holds all their moves."""
        if self.rows.empty:
            return data
        return pd.concat([self.rows[self.rows["id"].isin(data["id"])], data], ignore_index=True)

    def note(self, data: pd.DataFrame) -> None:
        latest = data.drop_duplicates("id", keep="last")
        if not self.rows.empty:
            latest = pd.concat([self.rows[~self.rows["id"].isin(latest["id"])], latest])
        self.rows = latest.reset_index(drop=True)


def pieces_of(walk: Trajectory, rows: int) -> Iterator[Trajectory]:
    frames = walk.data["frame"].to_numpy()
    start = 0
    while start < len(frames):
        last = frames[min(start + max(rows, 1), len(frames)) - 1]
        end = int(np.searchsorted(frames, last, side="right"))
        data = walk.data.iloc[start:end].reset_index(drop=True)
        yield replace(walk, data=data, warnings=() if start else walk.warnings)
        start = end


def excerpt(
    pieces: Iterable[Trajectory], *, rows: int = EXCERPT_ROWS
) -> tuple[Trajectory | None, bool]:
    """About `rows` rows from just before anyone falls or panics, and whether that is all of them.

    It has the events up to its end. There is no excerpt of no pieces.
    """
    held: deque[Trajectory] = deque()
    calm, size, is_whole, end = 0, 0, True, np.inf
    for piece in pieces:
        # One calm piece stays, to show the crowd before the first fall.
        while size >= rows and calm > 1:
            size, calm, is_whole = size - len(held.popleft().data), calm - 1, False
        if size >= rows and calm < len(held):
            is_whole, end = False, held[-1].data["time"].iloc[-1] + 0.5 / piece.fps
            break
        is_calm = "state" not in piece.data or (piece.data["state"] == State.MOVING).all()
        calm += bool(calm == len(held) and is_calm)
        size += len(piece.data)
        held.append(piece)
    if not held:
        return None, True
    data, events = pd.concat([piece.data for piece in held], ignore_index=True), held[0].events
    events = None if events is None else events[events["time"] <= end]
    return replace(held[0], data=data, events=events), is_whole
