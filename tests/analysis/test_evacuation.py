import pytest

from crowdtools.analysis.evacuation import evacuation_curve, exit_delays, time_to_leave
from crowdtools.errors import InputError


@pytest.fixture
def one_a_second(events):
    return events(*[(k, k, "exit") for k in range(90, 0, -1)], (0.5, 99, "fall"))


def test_curve(one_a_second):
    curve = evacuation_curve(one_a_second, times=[0, 1, 2.5, 200])
    assert curve["exited"].tolist() == [0, 1, 2, 90]


@pytest.mark.parametrize(("share", "time"), [(0.55, 55), (0.801, 81), (0.9, 90), (1, None)])
def test_time_to_leave(one_a_second, share, time):
    assert time_to_leave(one_a_second, people=100, share=share) == time


@pytest.mark.parametrize(("people", "share", "named"), [(100, 80, "share"), (9, 1, "people")])
def test_impossible_arguments(one_a_second, people, share, named):
    with pytest.raises(InputError, match=named):
        time_to_leave(one_a_second, people=people, share=share)


def test_delays_are_per_exit(events):
    doors = {1: "east", 2: "west", 4: "east", 7: "west", 8: "west"}
    table = events(*[(time, time, "exit", 0, 0, door) for time, door in doors.items()])
    expected = [["east", 4, 3], ["west", 7, 5], ["west", 8, 1]]
    assert exit_delays(table).to_numpy().tolist() == expected
    assert exit_delays(events()).empty
