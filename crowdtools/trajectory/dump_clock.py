"""Frame numbers and times for the snapshots of a LAMMPS dump."""

from array import array
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from crowdtools.errors import InputError
from crowdtools.trajectory.dump_frames import Frame
from crowdtools.trajectory.scales import Flags, beat_of

LEFT_OUT = -1
UNIT_OF_STYLE = {"si": "m", "cgs": "cm"}


@dataclass(frozen=True)
class Numbering:
    """A frame number, or LEFT_OUT, for each snapshot. Its time is start + frame / fps, in s."""

    frames: NDArray[np.int64]
    fps: float
    start: float = 0.0


class Clock:
    """Collects the steps and times of a dump's snapshots, then numbers them."""

    def __init__(self, flags: Flags) -> None:
        self._flags = flags
        self._steps = array("d")
        self._times = array("d")
        self._units: str | None = None

    def add(self, frame: Frame) -> None:
        self._steps.append(frame.step)
        if frame.time is not None:
            self._times.append(frame.time)
        self._units = frame.units

    def numbering(self, notes: list[str]) -> Numbering:
        flags = self._flags
        steps, times = np.array(self._steps), np.array(self._times)
        # Where TIME begins again at a restart while TIMESTEP goes on, only the steps can serve.
        timed = len(times) == len(steps) and not (np.diff(times) < 0)[np.diff(steps) > 0].any()
        ticks = times if timed else steps
        kept = _last_written(flags, ticks, notes)
        in_seconds = timed and counts_seconds(self._units, flags)
        frames = np.full(len(ticks), LEFT_OUT)
        if len(kept) == 1:
            frames[kept] = 0
            return Numbering(frames, flags.frame_rate(None), ticks[kept[0]] if in_seconds else 0.0)
        if (found := _on_beat(ticks[kept])) is not None:
            part, numbers, rate = found
            if len(numbers) < len(kept):
                notes.append(
                    f"{flags.path}: a first or last frame is off the beat of the others, "
                    "and is left out."
                )
            frames[kept[part]] = numbers
            if in_seconds:
                return Numbering(frames, flags.frame_rate(rate), ticks[kept[part][0]])
            if not timed and numbers[-1] >= len(numbers):
                notes.append(
                    f"{flags.path}: some frames are missing. --fps is taken to count frames "
                    f"that are {1 / rate:g} steps apart."
                )
        elif timed:
            raise InputError(
                f"{flags.path}: its frames are not evenly spaced in time, so it has no frame "
                "rate. Write it with `dump_modify ... every/time`."
            )
        else:
            frames[kept] = np.arange(len(kept))
            notes.append(
                f"{flags.path}: its frames are not evenly spaced in steps. They are taken to be "
                "evenly spaced in time, at the rate that --fps gives."
            )
        return Numbering(frames, flags.frame_rate(None))


def counts_seconds(units: str | None, flags: Flags) -> bool:
    """Whether `ITEM: TIME` is in seconds, as in both of LAMMPS's unit styles of m and cm."""
    return units in UNIT_OF_STYLE or (units is None and flags.fps is None)


def number_by_interval(
    flags: Flags, times: list[float | None], fps: float, notes: list[str]
) -> Numbering:
    """For a run, whose frames fall on the multiples of 1 / fps."""
    beats = np.array(times, dtype=np.float64) * fps
    if not (np.abs(beats) < 2**53).all():
        raise InputError(f"{flags.path}: has a frame with no `ITEM: TIME`. Run the scenario again.")
    frames = np.rint(beats).astype(np.int64)
    if (off := (np.abs(beats - frames) > 0.1) | (frames < 0)).any():
        notes.append(
            f"{flags.path}: {off.sum()} frame(s), the first at {beats[off][0] / fps:g} s, are not "
            f"on the run's interval of {1 / fps:g} s, and are left out."
        )
    on = np.flatnonzero(~off)
    kept = on[_last_written(flags, frames[on].astype(np.float64), notes)]
    numbers = np.full(len(frames), LEFT_OUT)
    numbers[kept] = frames[kept]
    return Numbering(numbers, fps)


def _last_written(flags: Flags, ticks: NDArray[np.float64], notes: list[str]) -> NDArray[np.intp]:
    """The snapshots that no restart went back over: only these join up with what follows."""
    earliest_after = np.minimum.accumulate(np.append(ticks, np.inf)[::-1])[::-1][1:]
    kept = np.flatnonzero(ticks < earliest_after)
    if len(kept) < len(ticks):
        notes.append(
            f"{flags.path}: its clock repeats or goes back, as after a restart. "
            f"{len(ticks) - len(kept)} frame(s) give way to those written later."
        )
    return kept


def _on_beat(ticks: NDArray[np.float64]) -> tuple[slice, NDArray[np.int64], float] | None:
    """LAMMPS may add a frame at either end of a run, so the beat is also sought without those."""
    parts = [slice(None)]
    if len(ticks) > 3:
        parts += [slice(None, -1), slice(1, None)]
    if len(ticks) > 4:
        parts.append(slice(1, -1))
    candidates = []
    for part in parts:
        if (beat := beat_of(ticks[part])) is not None:
            frames, rate = beat
            if (scatter := np.ptp(ticks[part] * rate - frames)) <= 0.1:
                # Mostly missing frames, or a loose fit, hint at a stray frame at one end.
                doubt = np.median(np.diff(frames)) > 1, scatter > 1e-3
                candidates.append((doubt, (part, frames, rate)))
    return min(candidates, key=lambda candidate: candidate[0])[1] if candidates else None
