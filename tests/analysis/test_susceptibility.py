import numpy as np
import pytest

from crowdtools.analysis.over_time import histogram_over_time, map_over_time
from crowdtools.analysis.susceptibility import fall_trials, local_measures
from crowdtools.errors import InputError


@pytest.fixture
def group(walk):
    """Around person 0, all at 2 m/s: one ahead, three behind, one abeam, one far, one lying."""
    around = [(0, 0), (0.5, 0), (-0.5, 0), (-0.5, 0.5), (-0.5, -0.5), (0, 0.9), (1.1, 0)]
    rows = [(p, k, x + k / 4, y, 0) for p, (x, y) in enumerate(around) for k in range(3)]
    return walk(rows + [(9, k, 0.8, 0.3, int(k > 0)) for k in range(3)], "state", fps=8)


@pytest.mark.parametrize("direction", [None, [3, 0]])
def test_the_measures_of_one_person(group, direction):
    found = local_measures(group, direction=direction).set_index(["id", "frame"]).loc[0, 1]
    names = ["density", "speed", "gradient", "susceptibility", "fallen_neighbours", "first_fall"]
    assert found[names].tolist() == pytest.approx([6 / np.pi, 2, 2, 4, 1, 0.125])


def test_another_direction_and_the_gradient_as_a_density(group):
    found = local_measures(group, direction=[0, 1], gradient="density").set_index(["id", "frame"])
    assert found.loc[(0, 1), "susceptibility"] == pytest.approx(2 / np.pi)
    assert np.isnan(found.loc[(0, 0), "susceptibility"])


def test_histograms_count_standing_people_of_known_speed(group):
    table = histogram_over_time(local_measures(group), measure="speed", bin_width=1)
    assert len(table) == 9
    assert table[table["people"] > 0].to_numpy().tolist() == [[0.1875, 2, 3, 7, 0.125]]


def test_a_map_divides_by_each_cells_own_size(walk):
    places = [(0, 0.2), (1, 1.1), (2, 0.2), (0, -0.1)]
    still = walk([(p, k, x, y) for p, (x, y) in enumerate(places) for k in range(6)], fps=8)
    table = map_over_time(local_measures(still), line=[[0, 0], [0, 1.2]])
    assert table["across"].tolist() == pytest.approx([0.25, 0.75, 1.1] * 2)
    assert table["occupancy"].tolist() == pytest.approx([1 / 1.5, 0, 1 / 0.6] * 2)
    assert table["speed"].tolist() == pytest.approx([0, np.nan, 0] * 2, nan_ok=True)
    assert table["first_fall"].isna().all()


def pair_that_falls(walk, exact):
    """Two people who accelerate at 2 m/s² until both fall at t = 1 s."""
    rows = [
        (p, k, p / 2 + min(k / 10, 1) ** 2, 0, k / 5 * (k < 10), 0, int(k >= 10))
        for p in (0, 1)
        for k in range(16)
    ]
    return walk(rows, "vx", "vy", "state", fps=10, events=exact)


@pytest.mark.parametrize("with_events", [True, False])
def test_a_trial_sees_the_instant_before_the_draw(walk, events, with_events):
    exact = events((1, 0, "fall"), (1, 1, "fall")) if with_events else None
    trials = fall_trials(pair_that_falls(walk, exact), drawn=True)
    assert trials["susceptibility"].tolist() == pytest.approx([1, 1, 2, 2])
    assert trials["fell"].tolist() == [False, False, True, True]
    assert not trials["near_fallen"].any()
    with pytest.raises(InputError, match="interval"):
        fall_trials(pair_that_falls(walk, exact), drawn=True, interval=0.4)


@pytest.mark.parametrize("drawn", [True, False])
def test_falls_under_load_are_left_out(walk, events, drawn):
    exact = events((1, 0, "fall", 0, 0, "load"), (1, 1, "fall", 0, 0, "alone"))
    trials = fall_trials(pair_that_falls(walk, exact), drawn=drawn)
    assert trials["id"][trials["fell"]].tolist() == [1]


def test_nobody(walk):
    local = local_measures(walk([], "state"))
    assert histogram_over_time(local, measure="speed").empty
    assert map_over_time(local, line=[[0, 0], [0, 1]]).empty
    assert fall_trials(walk([], "state")).empty
