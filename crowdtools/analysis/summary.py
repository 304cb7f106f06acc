"""Means over replicates, with their uncertainty."""

from collections.abc import Iterable
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from scipy.special import ndtri, stdtrit


class Summary(NamedTuple):
    mean: float
    sd: float
    low: float
    high: float
    """With `low`, the 95 % interval of the mean."""
    count: int  # type: ignore[assignment]


def summarise(values: Iterable[Any]) -> Summary:
    """Of the values that are not missing.

    The interval is Student's, mean ± t sd / sqrt(n), or Wilson's for a share of true and false.
    """
    present = [value for value in values if not pd.isna(value)]
    numbers, count = np.array(present, dtype=float), len(present)
    mean = float(numbers.mean()) if count else np.nan
    sd = float(numbers.std(ddof=1)) if count > 1 else np.nan
    if count and all(isinstance(value, bool | np.bool_) for value in present):
        weight = ndtri(0.975) ** 2 / count
        centre = (mean + weight / 2) / (1 + weight)
        half = np.sqrt(weight * mean * (1 - mean) + weight**2 / 4) / (1 + weight)
        return Summary(mean, sd, max(centre - half, 0.0), min(centre + half, 1.0), count)
    half = stdtrit(count - 1, 0.975) * sd / np.sqrt(count) if count > 1 else np.nan
    return Summary(mean, sd, mean - half, mean + half, count)


def mean_curve(curves: list[list[float]], *, length: int) -> pd.DataFrame:
    """`mean`, `sd` and `count` at each of `length` times. An ended curve keeps its last value."""
    table = np.empty((len(curves), length))
    for row, curve in zip(table, curves, strict=True):
        row[: len(curve)], row[len(curve) :] = curve, curve[-1]
    sd = table.std(axis=0, ddof=1) if len(curves) > 1 else np.nan
    return pd.DataFrame({"mean": table.mean(axis=0), "sd": sd, "count": len(curves)})
