"""Flow, density and speed under `measure`, from a dump of any length in bounded memory."""

import math
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd
import shapely

from crowdtools.analysis.events import SAME_INSTANT
from crowdtools.analysis.flow import Window, crossings, flow, steady_window
from crowdtools.analysis.motion import HALF_WINDOW, Tracks
from crowdtools.errors import TooFewEventsError
from crowdtools.scenario.geometry import Measure
from crowdtools.trajectory.dump import PIECE_ROWS
from crowdtools.trajectory.loading import stream_trajectory
from crowdtools.trajectory.trajectory import Trajectory

_COLUMNS = ["id", "frame", "time", "x", "y"]


def lines_and_areas(
    folder: Path, measure: Measure, *, period: float | None, rows: int = PIECE_ROWS
) -> dict[str, float | None]:
    """What `analysis.flow` gives for the whole run. A figure that it has too little for is None."""
    names = [f"flow_{name}" for name in measure.lines]
    names += [f"{kind}_{name}" for name in measure.areas for kind in ("density", "speed")]
    figures: dict[str, float | None] = dict.fromkeys(names)
    window = -math.inf, math.inf
    if measure.lines:
        crossed = _crossings(_overlapping(folder, 0, rows), measure, period)
        try:
            window = steady_window(next(iter(crossed.values()), pd.DataFrame()))
        except TooFewEventsError:
            return figures
        figures |= {f"flow_{name}": flow(table, window=window) for name, table in crossed.items()}
    if measure.areas:
        figures |= _areas(_overlapping(folder, HALF_WINDOW, rows), measure, window, period)
    return figures


def _overlapping(folder: Path, margin: float, rows: int) -> Iterator[tuple[Trajectory, Window]]:
    """Pieces, each with the times that are its own: after the first, up to and with the second.

    A piece also holds the frames within `margin` seconds of its own times, and one more each way.
    """
    held, done = None, -math.inf
    for piece in stream_trajectory(folder, rows=rows):
        context = margin + 1.5 / piece.fps
        data = piece.data[_COLUMNS]
        if held is not None:
            end = held.data["time"].iloc[-1] - context
            yield held, (done, end)
            done = max(done, end)
            data = pd.concat([held.data[held.data["time"] > done - context], data])
        held = replace(piece, data=data.reset_index(drop=True))
    if held is not None:
        yield held, (done, math.inf)


def _crossings(
    pieces: Iterator[tuple[Trajectory, Window]], measure: Measure, period: float | None
) -> dict[str, pd.DataFrame]:
    found: dict[str, list[pd.DataFrame]] = {}
    before = pd.DataFrame()
    for piece, (_, end) in pieces:
        places = before = _unwrapped(piece.data, before, period) if period else before
        for name, line in measure.lines.items():
            table = crossings(piece, line=line, period=period).assign(lap=0.0)
            if period and len(table):
                x = pd.merge_asof(table, places, on="time", by="id")["x"]
                table["lap"] = np.round((x - (line[0][0] + line[1][0]) / 2) / period)
            # Later ones may be steps to an exit from a row that only seems to be the last.
            found.setdefault(name, []).append(table[table["time"] <= end])
    return {name: pd.concat(own).drop_duplicates(["id", "lap"]) for name, own in found.items()}


def _unwrapped(data: pd.DataFrame, before: pd.DataFrame, period: float) -> pd.DataFrame:
    """`id`, `time` and an `x` that runs on past the periodic ends, and on from `before`."""
    new = data[["id", "time", "x"]]
    if len(before):
        kept = before[before["time"] >= data["time"].iloc[0]]
        new = pd.concat([kept, new[new["time"] > before["time"].iloc[-1]]], ignore_index=True)
    jumps = np.round(new.groupby("id")["x"].diff().fillna(0) / period)
    return new.assign(x=new["x"] - period * jumps.groupby(new["id"]).cumsum())


def _areas(
    pieces: Iterator[tuple[Trajectory, Window]],
    measure: Measure,
    window: Window,
    period: float | None,
) -> dict[str, float]:
    polygons = {name: shapely.Polygon(area) for name, area in measure.areas.items()}
    sums = {name: np.zeros(3) for name in polygons}  # rows inside, those with a speed, its sum
    first, last, fps = math.inf, -math.inf, 1.0
    low, high = window[0] - SAME_INSTANT, window[1] + SAME_INSTANT
    for piece, (start, end) in pieces:
        time, x, y = (piece.data[column].to_numpy() for column in ("time", "x", "y"))
        first, last, fps = min(first, time[0]), time[-1], piece.fps
        own = np.flatnonzero((time > start) & (time <= end) & (time >= low) & (time <= high))
        if not len(own):
            continue
        tracks = Tracks(piece, period=period)
        for name, polygon in polygons.items():
            inside = own[shapely.contains_xy(polygon, x[own], y[own])]
            way = tracks.shifted(HALF_WINDOW, inside) - tracks.shifted(-HALF_WINDOW, inside)
            speeds = np.hypot(*way.T) / (2 * HALF_WINDOW)
            sums[name] += len(inside), np.isfinite(speeds).sum(), np.nansum(speeds)

    times = first + np.arange(round((last - first) * fps) + 1 if first <= last else 0) / fps
    frames = np.count_nonzero((times >= low) & (times <= high))
    figures = {}
    for name, (count, tracked, speed) in sums.items():
        if frames:
            figures[f"density_{name}"] = float(count / frames / polygons[name].area)
        if tracked:
            figures[f"speed_{name}"] = float(speed / tracked)
    return figures
