"""Events, and the spells of lying or panicking that they begin and end."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from crowdtools.analysis.checks import Floats, Integers, need_columns
from crowdtools.trajectory.trajectory import EVENT_COLUMNS, State, Trajectory

# Times that went through a text file differ in their last digits (s).
SAME_INSTANT = 1e-6

# The cause of a derived event whose person was in that state when first seen.
ALREADY = "already"

# What befalls one person at one instant happens in this order, whatever the order of the rows.
_ORDER = {"entry": 0, "rise": 1, "calm": 2, "panic": 3, "source": 4, "fall": 5, "exit": 6}


def events_of(trajectory: Trajectory) -> pd.DataFrame:
    """The trajectory's own events or, lacking them, those that its frames show.

    A derived event has the time and place of the first frame with the new state, and the cause
    `unknown`, or `already` if the person was first seen in that state. A track that begins after
    the first frame is an `entry`. One that ends before the last is an `exit`, a frame later. Both
    have the cause `out_of_view`.
    """
    if trajectory.events is not None:
        return trajectory.events
    rows = trajectory.data.sort_values(["id", "frame"], ignore_index=True)
    first = ~rows["id"].duplicated()
    last = ~rows["id"].duplicated(keep="last")

    def happened(event: str, where: pd.Series, cause: str) -> pd.DataFrame:
        return rows.loc[where, ["time", "id", "x", "y"]].assign(event=event, cause=cause)

    exits = happened("exit", last & (rows["frame"] < rows["frame"].max()), "out_of_view")
    found = [
        happened("entry", first & (rows["frame"] > rows["frame"].min()), "out_of_view"),
        exits.assign(time=exits["time"] + 1 / trajectory.fps),
    ]
    if "state" in rows:
        now = rows.groupby("id")["state"].ffill().fillna(State.MOVING)
        before = now.shift().mask(first, State.MOVING)
        begun = {"fall": State.FALLEN, "panic": State.PANIC, "source": State.SOURCE}
        for event, state in begun.items():
            new = (now == state) & (before != state)
            found += [
                happened(event, new & first, ALREADY),
                happened(event, new & ~first, "unknown"),
            ]
        found += [
            happened("rise", (before == State.FALLEN) & (now != State.FALLEN), "unknown"),
            happened("calm", (before == State.PANIC) & (now == State.MOVING), "unknown"),
        ]
    return _in_order(pd.concat(found), by=["time", "id"])[EVENT_COLUMNS]


def of_kind(events: pd.DataFrame, *kinds: str) -> pd.DataFrame:
    """The events of these kinds, in order of time."""
    need_columns(events, EVENT_COLUMNS, measure="A measure of events")
    chosen = events[events["event"].isin(kinds)]
    return chosen.astype({"time": float, "x": float, "y": float}).sort_values(
        "time", kind="stable", ignore_index=True
    )


def spells(events: pd.DataFrame, *, begin: str, end: Sequence[str]) -> pd.DataFrame:
    """Each `begin` event with `until` (s; infinite if it never ends) and `ended_by`."""
    rows = _in_order(of_kind(events, begin, *end), by=["id", "time"])
    begins = rows["event"] == begin
    repeated = begins & begins.shift(fill_value=False) & rows["id"].duplicated()
    rows = rows[~repeated]
    followed = rows["id"].duplicated(keep="last")
    rows = rows.assign(
        until=rows["time"].shift(-1).where(followed, np.inf),
        ended_by=rows["event"].shift(-1).where(followed),
    )
    return rows[rows["event"] == begin].sort_values("time", kind="stable", ignore_index=True)


def count_by(instants: pd.Series, times: Floats) -> Integers:
    """How many of the instants come no later than each of the times."""
    ordered = np.sort(instants.to_numpy(dtype=float))
    return np.searchsorted(ordered, times + SAME_INSTANT, side="right").astype(np.int64)


def _in_order(events: pd.DataFrame, *, by: list[str]) -> pd.DataFrame:
    ranked = events.assign(order=events["event"].map(_ORDER))
    return ranked.sort_values([*by, "order"], ignore_index=True).drop(columns="order")
