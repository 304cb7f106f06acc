from crowdtools.analysis.panic import contagion_curve


def test_calm_falls_and_exits_end_panic_and_a_person_counts_once(events):
    table = events(
        (0, 9, "source"),
        *[(0, person, "panic") for person in (1, 2, 3)],
        (1, 1, "calm"),
        (2, 2, "fall"),
        (3, 2, "calm"),
        (3, 3, "exit"),
        (3, 4, "exit"),
        (4, 1, "panic"),
        (5, 1, "panic"),
        (5, 1, "calm"),
    )
    curve = contagion_curve(table, times=range(-1, 6))
    assert curve["in_panic"].tolist() == [0, 3, 2, 1, 0, 1, 1]
    assert curve["ever_panicked"].tolist() == [0, 3, 3, 3, 3, 3, 3]


def test_no_panic(events):
    assert contagion_curve(events(), times=[1]).to_numpy().tolist() == [[1, 0, 0]]
