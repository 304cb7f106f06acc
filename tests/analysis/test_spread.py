import numpy as np
import pytest

from crowdtools.analysis.spread import spread_shape
from crowdtools.errors import TooFewEventsError

SCREEN = [-1, 0]


@pytest.fixture
def spread(events):
    def make(distances, angles):
        places = 9 + 10j + np.asarray(distances) * np.exp(1j * np.asarray(angles))
        cases = [(k + 1, k + 2, "panic", z.real, z.imag, "contagion") for k, z in enumerate(places)]
        return events((0, 0, "source", 9, 10), (0, 1, "panic", 9.5, 10, "source"), *cases)

    return make


@pytest.mark.parametrize("cases", [20, 400])
def test_a_disc_is_round_and_symmetric_whatever_its_size(spread, cases):
    random = np.random.default_rng(cases)
    discs = (
        spread(np.sqrt(random.uniform(0, cases, cases)), random.uniform(0, 2 * np.pi, cases))
        for _ in range(100)
    )
    shapes = [spread_shape(disc, screen=SCREEN, cases=cases) for disc in discs]
    values = np.array([(s.branching, s.straggle, s.asymmetry) for s in shapes])
    assert (abs(values.mean(axis=0) - [0, 8**-0.5, 0]) < 3 * values.std(axis=0) / 10).all()


@pytest.mark.parametrize(("arms", "branching"), [(2, 3), (3, 2), (4, 1), (6, 1)])
def test_arms(spread, arms, branching):
    k = np.arange(1200)
    shape = spread_shape(spread(1 + k // arms, 2 * np.pi * k / arms), screen=SCREEN, cases=None)
    assert (shape.branching, shape.asymmetry) == pytest.approx((branching, 0), abs=0.01)


@pytest.mark.parametrize(("screen", "asymmetry"), [([0, -2], 1), ([0, 1], -1), (SCREEN, 0)])
def test_asymmetry_is_positive_away_from_the_screen(spread, screen, asymmetry):
    shape = spread_shape(spread(np.arange(1, 81), np.pi / 2), screen=screen)
    assert (shape.asymmetry, shape.cases, shape.time) == pytest.approx((asymmetry, 50, 50))


def test_too_few_cases_give_a_message(spread, events):
    with pytest.raises(TooFewEventsError, match="hold 30"):
        spread_shape(spread(np.arange(1, 81), 0), screen=SCREEN, until=30)
    with pytest.raises(TooFewEventsError, match="hold 0"):
        spread_shape(events(), screen=SCREEN)
