"""Settling the unit of length and the frame rate between a file and the user's flags."""

import math
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from crowdtools.errors import InputError

PER_METRE = {"m": 1.0, "cm": 100.0, "mm": 1000.0}
MIN_FPS, MAX_FPS = 1e-6, 1e9
SAME_RATE = 2e-3  # relative: people say 30 for a camera's 29.97

# Times rounded to hundredths are off by 0.3 frames at 60 frames/s.
_MAX_OFF_BEAT = 0.35


@dataclass(frozen=True)
class Flags:
    """What the user said of the file at `path`: each fills a gap in it or must agree with it."""

    path: Path
    fps: float | None = None
    unit: str | None = None

    def __post_init__(self) -> None:
        if self.fps is not None and not MIN_FPS <= self.fps <= MAX_FPS:
            raise InputError(f"--fps must be a positive number of frames a second, not {self.fps}.")
        if self.unit is not None and self.unit not in PER_METRE:
            raise InputError(f"--unit must be m, cm or mm, not {self.unit!r}.")

    def require(self, *, has_fps: bool, has_unit: bool) -> None:
        """Ask at once for all that neither the file nor the flags give."""
        missing = {}
        if not has_fps and self.fps is None:
            missing["frame rate"] = "--fps N (fps=N in Python)"
        if not has_unit and self.unit is None:
            missing["unit of length"] = '--unit m or --unit cm (unit="m" in Python)'
        if missing:
            raise InputError(
                f"{self.path}: does not state its {' or its '.join(missing)}. "
                f"Give {' and '.join(missing.values())}."
            )

    def frame_rate(self, stated: float | None) -> float:
        if stated is None:
            self.require(has_fps=False, has_unit=True)
            return float(self.fps or 0)
        if not MIN_FPS <= stated <= MAX_FPS:
            raise InputError(f"{self.path}: states an impossible frame rate, {stated:g}.")
        if self.fps is not None and not math.isclose(self.fps, stated, rel_tol=SAME_RATE):
            raise InputError(
                f"{self.path}: has {stated:g} frames a second, but --fps says {self.fps:g}. "
                "Leave --fps out, or correct the file."
            )
        return float(stated)

    def per_metre(self, stated: str | None) -> float:
        """How many of the file's units of length make a metre."""
        self.require(has_fps=True, has_unit=stated is not None)
        if stated and self.unit and stated != self.unit:
            raise InputError(
                f"{self.path}: is in {stated}, but --unit says {self.unit}. "
                "Leave --unit out, or correct the file."
            )
        return PER_METRE[stated or self.unit or ""]


def beat_of(times: NDArray[np.float64]) -> tuple[NDArray[np.int64], float] | None:
    """Frame numbers from 0 and frames per unit of time, for two or more rising times.

    Frames may be missing, and times rounded. Gives None if the times keep no regular beat.
    """
    gaps = np.diff(times)
    usual = np.quantile(gaps, 0.25, method="lower")
    interval = gaps[(gaps > 0.45 * usual) & (gaps < 1.6 * usual)].mean()
    with np.errstate(over="ignore", invalid="ignore"):
        steps = np.rint(gaps / interval)
    if not (steps.min() >= 1 and steps.sum() < 2**53):
        return None
    frames = np.concatenate([[0], np.cumsum(steps)]).astype(np.int64)
    rate = rate_of(frames, times)
    return None if rate is None else (frames, rate)


def keeps_rate(frames: NDArray[Any], times: NDArray[np.float64], rate: float) -> bool:
    """Whether time = t0 + frame / rate, but for times rounded to hundredths of a second."""
    scatter = np.ptp((times - times[0]) * rate - (frames - frames[0]))
    return bool(scatter <= min(0.0101 * rate, 2 * _MAX_OFF_BEAT))


def rate_of(frames: NDArray[np.int64], times: NDArray[np.float64]) -> float | None:
    """The rate r in time = t0 + frame / r, with no more digits than the times bear out."""
    beats, elapsed = frames - frames.mean(), times - times.mean()
    with np.errstate(all="ignore"):
        fitted = float(beats @ beats / (beats @ elapsed))
        scatter = np.ptp(elapsed * fitted - beats)
    if not (0 < fitted < math.inf and scatter <= 2 * _MAX_OFF_BEAT):
        return None
    for digits in range(1, 13):
        for rate in float(f"{fitted:.{digits}g}"), 1 / float(f"{1 / fitted:.{digits}g}"):
            if np.ptp(elapsed * rate - beats) <= 1.2 * scatter + 1e-9:
                return rate
    return fitted
