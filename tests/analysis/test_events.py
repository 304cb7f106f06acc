from crowdtools.analysis.events import events_of
from crowdtools.analysis.falls import avalanches, first_fall
from crowdtools.trajectory.trajectory import EVENT_COLUMNS


def test_exact_events_are_preferred(walk, events):
    exact = events((0.37, 1, "fall"))
    assert events_of(walk([(1, 0, 0, 0, 0), (1, 1, 0, 0, 1)], "state", events=exact)) is exact


def test_changes_of_state_become_events(walk):
    states = {1: [0, 1, 1, 0, 0], 2: [0, 2, 0, 2, 1], 3: [3] * 5, 4: [None, 0, 0, None, None]}
    rows = [
        (person, frame, frame, person, state)
        for person, track in states.items()
        for frame, state in enumerate(track)
        if state is not None
    ]
    found = events_of(walk(rows, "state", fps=2))
    assert list(found) == EVENT_COLUMNS
    assert found[["time", "id", "event", "x"]].to_numpy().tolist() == [
        [0.0, 3, "source", 0],
        [0.5, 1, "fall", 1],
        [0.5, 2, "panic", 1],
        [0.5, 4, "entry", 1],
        [1.0, 2, "calm", 2],
        [1.5, 1, "rise", 3],
        [1.5, 2, "panic", 3],
        [1.5, 4, "exit", 2],
        [2.0, 2, "fall", 4],
    ]


def test_those_found_lying_are_no_avalanche_and_gaps_repeat_no_fall(walk):
    rows = [(1, 0, 0, 0, 1), (1, 3, 0, 0, 1), (2, 0, 1, 0, 0), (2, 1, 1, 0, 1), (2, 3, 1, 0, 1)]
    found = events_of(walk(rows, "state"))
    assert avalanches(found).to_numpy().tolist() == [[1, 1]]
    assert first_fall(found) == 1


def test_nobody_gives_no_events(walk):
    assert events_of(walk([], "state")).empty
    assert events_of(walk([(1, 0, 0, 0), (1, 1, 1, 0)])).empty
