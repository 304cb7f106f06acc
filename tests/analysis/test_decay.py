import numpy as np
import pytest

from crowdtools.analysis.decay import decay_from_calming, decay_from_speeds, decay_time
from crowdtools.errors import InputError, TooFewEventsError


def test_the_papers_formula():
    assert decay_time(calm_after=20) == pytest.approx(9.62, abs=0.005)
    with pytest.raises(InputError, match="calm_speed"):
        decay_time(calm_after=20, calm_speed=0)


def test_calming_pools_runs_and_ignores_unfinished_panic(events):
    length = 7 * np.log(3 / 0.5)
    calmed = [row for k in range(3) for row in ((k, k, "panic"), (k + length, k, "calm"))]
    run = events(*calmed, (0, 8, "panic"), (0, 9, "panic"), (1, 9, "exit"))
    found = decay_from_calming([run, run], speed=(1, 4), calm_speed=1.5)
    assert (found.value, found.count) == pytest.approx((7, 6))
    with pytest.raises(TooFewEventsError, match="hold 3"):
        decay_from_calming(run)


def runners(walk, *, count, wall):
    """From 1 s on, dv/dt = (4 exp(-t / 7) - v) / 0.5, tracked with 1 cm of noise."""
    random = np.random.default_rng(count)
    age = (np.arange(130) / 10 - 1).clip(0)
    x = 4 * 7 / 6.5 * (7 * (1 - np.exp(-age / 7)) - 0.5 * (1 - np.exp(-age / 0.5)))
    rows = [
        (p, k, min(x[k], wall) + random.normal(0, 0.01), p, 2 * (k >= 10))
        for p in range(count)
        for k in range(130)
    ]
    return walk(rows, "state", fps=10)


def test_speeds_of_free_runners_give_the_decay_time(walk):
    blocked = runners(walk, count=10, wall=15)
    found = decay_from_speeds([runners(walk, count=20, wall=99), blocked], confidence=0.9973)
    assert found.count == 20
    assert found.low < 7 < found.high < found.low + 0.1
    with pytest.raises(TooFewEventsError, match="run freely"):
        decay_from_speeds(blocked)
