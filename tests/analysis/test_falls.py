import numpy as np
import pandas as pd
import pytest

from crowdtools.analysis import falls
from crowdtools.errors import InputError


def counts(table, **arguments):
    return falls.cluster_counts(table, **arguments)[["small", "medium", "big"]].to_numpy().tolist()


@pytest.mark.parametrize(
    ("size", "expected"),
    [(1, [1, 0, 0]), (5, [1, 0, 0]), (6, [0, 1, 0]), (24, [0, 1, 0]), (25, [0, 0, 1])],
)
def test_size_classes(events, size, expected):
    chain = events(*[(1, k, "fall", 0.4 * k, 0) for k in range(size)])
    assert counts(chain, radii=0.23, times=[0.9, 1]) == [[0, 0, 0], expected]


def test_a_rise_splits_a_cluster_and_a_second_fall_lies_elsewhere(events):
    chain = [(1, k, "fall", 0.4 * k, 0) for k in range(7)]
    table = events(*chain, (2, 3, "rise"), (3, 3, "fall", 9, 9))
    assert counts(table, radii=0.23, times=[3, 1, 2]) == [[3, 0, 0], [0, 1, 0], [2, 0, 0]]


def test_clusters_agree_with_a_plain_search(events):
    random = np.random.default_rng(1)
    places, radii = random.uniform(0, 9, (300, 2)), random.uniform(0.15, 0.35, 300)
    reach = np.linalg.norm(places[:, None] - places, axis=2) < radii[:, None] + radii
    for _ in range(9):
        reach = reach.astype(float) @ reach > 0
    sizes = np.unique(reach, axis=0).sum(axis=1)
    expected = [sum(sizes <= 5), sum((sizes > 5) & (sizes < 25)), sum(sizes >= 25)]
    table = events(*[(random.uniform(), k, "fall", *places[k]) for k in range(300)])
    assert counts(table, radii=pd.Series(radii)[::-1], times=[1]) == [expected]


def test_clusters_join_across_a_periodic_end(events):
    table = events((1, 1, "fall", -4.9, -1), (1, 2, "fall", 4.9, -1))
    assert counts(table, radii=0.23, times=[1]) == [[2, 0, 0]]
    assert counts(table, radii=0.23, times=[1], period=10) == [[1, 0, 0]]


def test_a_missing_radius_names_the_person(events):
    with pytest.raises(InputError, match="Person 7"):
        falls.cluster_counts(events((1, 7, "fall")), radii=pd.Series({1: 0.2}), times=[1])


def test_avalanches_count_the_falls_of_one_draw(events):
    table = events((1, 4, "fall"), (0.3, 1, "fall"), (0.1 * 3, 2, "fall"), (1, 3, "panic"))
    assert falls.avalanches(table).to_numpy().tolist() == [[0.3, 2], [1, 1]]


def test_only_those_already_lying_are_fallen_neighbours(events):
    table = events(
        (1, 1, "fall", 0, 0),
        (1, 2, "fall", 0.5, 0),
        (2, 3, "fall", 0.9, 0),
        (3, 1, "rise"),
        (4, 4, "fall", -0.9, 0),
    )
    assert falls.fallen_neighbours(table)["fallen_neighbours"].tolist() == [0, 0, 2, 0]
    assert falls.fall_curve(table, times=[1, 4]).to_numpy().tolist() == [[1, 0, 2], [4, 1, 3]]
    assert falls.fallen_neighbour_shares(table)["share"].tolist() == [0.75, 0, 0.25]


def test_no_falls(events):
    assert counts(events(), radii=pd.Series(dtype=float), times=[0, 1]) == [[0, 0, 0]] * 2
    assert falls.avalanches(events()).empty
    assert falls.first_fall(events()) is None
    assert falls.fallen_neighbour_shares(events()).empty
