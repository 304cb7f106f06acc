"""How many it takes to set off a crowd: Granovetter's cascade, and the critical mass of a curve."""

import numpy as np
from numpy.typing import ArrayLike

from crowdtools.errors import InputError, TooFewEventsError


def cascade(thresholds: ArrayLike) -> int:
    """How many end up acting when everyone sees everyone (Granovetter, 1978).

    Those whose threshold is at most the number already acting join, until nobody does. On a plot
    of the sorted thresholds against their rank from 0, it stops at the first above the diagonal.
    """
    ranked = np.sort(_numbers(thresholds, "thresholds"))
    holding_out = np.flatnonzero(ranked > np.arange(len(ranked)))
    return int(holding_out[0]) if len(holding_out) else len(ranked)


def critical_mass(stressed: ArrayLike, full_panic: ArrayLike) -> int:
    """The number first stressed at which the steepest segment of the curve starts.

    Args:
        stressed: The numbers of people first stressed, in any order and at any spacing.
        full_panic: For each, the share of runs that ended in full panic.

    Raises:
        TooFewEventsError: If the curve never rises.
    """
    counts, shares = _numbers(stressed, "stressed"), _numbers(full_panic, "full_panic")
    if not len(counts) == len(shares) == len(np.unique(counts)):
        raise InputError("the curve needs one share of full panic for each number first stressed")
    order = np.argsort(counts)
    slopes = np.diff(shares[order]) / np.diff(counts[order])
    if not (slopes > 0).any():
        raise TooFewEventsError("full panic never rises; sweep a wider range of lattice.stressed")
    # Of slopes that only rounding tells apart, the first counts.
    return int(counts[order][np.argmax(slopes >= slopes.max() * (1 - 1e-9))])


def _numbers(values: ArrayLike, name: str) -> np.ndarray:
    numbers = np.asarray(values)
    if numbers.ndim != 1 or numbers.dtype.kind not in "biuf" or np.isnan(numbers).any():
        raise InputError(f"{name} must be a list of numbers, with none missing")
    return numbers.astype(float)
