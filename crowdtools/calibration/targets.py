"""Targets, and how far runs are from them."""

import math
import warnings
from collections.abc import Callable, Mapping
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Site = tuple[str, int]
"""A scenario's name, and the number of a point of its sweep."""
Runs = Mapping[Site, list[dict[str, float | None]]]
"""One candidate's rows of runs.csv, in the order of the replicates."""
Statistic = Callable[[Floats], Floats]
"""Reduces the last axis, passing over NaN."""

_RESAMPLES = 400
# A run with no figure counts like one that is this many tolerances off.
_EMPTY = 10.0


@dataclass(frozen=True)
class Target:
    name: str
    site: Site
    column: str
    statistic: Statistic
    low: float
    high: float
    """The target is met from `low` to `high`. One of them may be infinite."""
    tolerance: float
    """At most half the distance between them."""
    value: float | None = None
    minus: Site | None = None
    held_out: bool = False
    skip_empty: bool = False

    @property
    def sites(self) -> list[Site]:
        return [self.site, self.minus] if self.minus else [self.site]

    def miss(self, figure: float) -> float:
        """In tolerances, with its sign: 1 at either end of what is met, 0 a tolerance inside."""
        aim = min(max(figure, self.low + self.tolerance), self.high - self.tolerance)
        return (figure - aim) / self.tolerance

    def figure(self, runs: Runs) -> float:
        """NaN where no run has a value."""
        return float(self._reduced(self._samples(runs)))

    def resampled(self, runs: Runs) -> Floats:
        """The bootstrap over replicates. Its draws are the same for every candidate, so the
        difference between two candidates is paired by seed."""
        samples = self._samples(runs)
        count = samples.shape[1]
        drawn = np.random.default_rng(0).integers(count, size=(_RESAMPLES, count))
        return self._reduced(samples[:, drawn])

    def empty_share(self, runs: Runs) -> float:
        return float(np.isnan(self._samples(runs)).any(axis=0).mean())

    def is_met(self, runs: Runs) -> bool:
        is_whole = self.skip_empty or not self.empty_share(runs)
        return is_whole and self.low <= self.figure(runs) <= self.high

    def _samples(self, runs: Runs) -> Floats:
        rows = [[row.get(self.column) for row in runs[site]] for site in self.sites]
        return np.array(rows, dtype=float)

    def _reduced(self, samples: Floats) -> Floats:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", RuntimeWarning)  # Too few values give NaN, as wanted.
            figures = self.statistic(samples)
        return figures[0] - figures[1] if self.minus else figures[0]


def misfit(targets: list[Target], runs: Runs) -> float:
    """The mean of the squared misses. It is at most 1 where every target is met."""
    total = 0.0
    for target in targets:
        figure = target.figure(runs)
        if math.isnan(figure):
            total += 2 * _EMPTY**2
            continue
        total += target.miss(figure) ** 2
        total += 0 if target.skip_empty else target.empty_share(runs) * _EMPTY**2
    return total / len(targets)


def standard_error(resampled: Floats, replicates: int) -> float:
    """Of a bootstrap, which by itself is too narrow by sqrt((n - 1) / n)."""
    known = resampled[np.isfinite(resampled)]
    if len(known) < 2 or replicates < 2:
        return math.nan
    return float(known.std() * math.sqrt(replicates / (replicates - 1)))


def mean(samples: Floats) -> Floats:
    return np.nanmean(samples, axis=-1)


def deviation(samples: Floats) -> Floats:
    return np.nanstd(samples, axis=-1, ddof=1)


def quantile(level: float) -> Statistic:
    def of(samples: Floats) -> Floats:
        # nanquantile loops in Python, so it is kept for where it is needed.
        reduce = np.nanquantile if np.isnan(samples).any() else np.quantile
        return reduce(samples, level, axis=-1)

    return of


def share_between(low: float, high: float) -> Statistic:
    def of(samples: Floats) -> Floats:
        return mean(np.where(np.isnan(samples), np.nan, (low <= samples) & (samples <= high)))

    return of
