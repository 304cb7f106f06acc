from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from crowdtools.analysis.contagion import contagion_by_paper, contagion_table, fit_contagion
from crowdtools.errors import InputError, TooFewEventsError
from crowdtools.trajectory.trajectory import EVENT_COLUMNS, Trajectory

J = 0.05
THREE_SIGMA = 0.9973


def run(seed, *, draws_per_frame):
    """A drifting crowd: person 0 is the source, 1 to 6 start in panic, and panic lasts 3 s."""
    random = np.random.default_rng(seed)
    count = 200
    places, velocity = random.uniform(0, 10, (count, 2)), random.normal(0, 0.2, (count, 2))
    state, began = np.zeros(count, dtype=int), np.zeros(count)
    state[0], state[1:7] = 3, 2
    events = [(0, 0, "source", 0, 0, ""), *[(0, k, "panic", 0, 0, "source") for k in range(1, 7)]]
    frames = []
    for draw in range(121):
        time = draw / 20
        if draw:
            places = places + velocity / 20
            calm = (state == 2) & (draw - began >= 60)
            state[calm] = 0
            near = (np.linalg.norm(places - places[:, None], axis=2) <= 2) & ~np.eye(
                count, dtype=bool
            )
            chance = J * (near & (state == 2)).sum(axis=1) / near.sum(axis=1).clip(1)
            new = (state == 0) & (random.random(count) < chance)
            state[new], began[new] = 2, draw
            events += [(time, k, "calm", 0, 0, "") for k in np.flatnonzero(calm)]
            events += [(time, k, "panic", 0, 0, "contagion") for k in np.flatnonzero(new)]
        if draw % draws_per_frame == 0:
            frames.append(np.c_[np.arange(count), [[len(frames), time]] * count, places, state])
    data = pd.DataFrame(np.vstack(frames), columns=["id", "frame", "time", "x", "y", "state"])
    data = data.astype({"id": int, "frame": int, "state": int})
    return Trajectory(data, 20 / draws_per_frame, pd.DataFrame(events, columns=EVENT_COLUMNS))


@pytest.fixture(scope="module")
def runs():
    return [run(seed, draws_per_frame=10) for seed in range(8)]


def test_the_papers_table_gives_the_papers_contagion():
    table = pd.read_csv(Path(__file__).parents[2] / "data" / "published" / "turin-video.csv")
    efficiency = table["newly_panicked"] / table["relaxed"]
    assert efficiency.to_numpy() == pytest.approx(table["printed_efficiency"].to_numpy(), abs=1e-4)
    found = contagion_by_paper(table)
    # The paper divides efficiencies that it has already rounded to four places.
    assert (found.mean, found.deviation, found.count) == pytest.approx(
        (0.1006, 0.0534, 8), abs=2e-4
    )


def test_the_table_of_a_row_of_people(walk):
    states = [[0, 0, 0, 0, 0], [2, 0, 0, 0, 1], [2, 2, 0, 0, 1], [2, 2, 0, 0, 1], [2, 2, 2, 2, 1]]
    rows = [(p, k, p, 0, state) for k, frame in enumerate(states) for p, state in enumerate(frame)]
    table = contagion_table(walk(rows, "state", fps=2), radius=1.5)
    expected = [[0.5, 3, 1, 0.5], [1, 2, 0, np.nan], [1.5, 2, 2, 0.25]]
    np.testing.assert_allclose(table, expected)


@pytest.mark.parametrize("use", ["every draw", "frames only", "no events"])
def test_the_contagion_is_recovered_from_frames_ten_draws_apart(runs, use):
    given = (replace(one, events=None) if use == "no events" else one for one in runs)
    found = fit_contagion(given, between_frames=use != "frames only", confidence=THREE_SIGMA)
    assert found.low < J < found.high
    assert found.high - found.low == pytest.approx(6 * found.value / np.sqrt(found.count), rel=0.05)


def test_straight_courses_lose_nothing_between_frames(runs):
    fine, coarse = fit_contagion(run(0, draws_per_frame=1)), fit_contagion(runs[0])
    assert coarse.value == pytest.approx(fine.value)
    assert coarse.count == (runs[0].events["cause"] == "contagion").sum()


def test_a_wrong_interval_is_refused(runs):
    with pytest.raises(InputError, match="interval"):
        fit_contagion(runs, interval=0.5)
    with pytest.raises(InputError, match="whole number of frames"):
        contagion_table(runs[0], interval=0.75)


def test_too_little_gives_a_message(walk):
    quiet = walk([(1, 0, 0, 0, 0), (1, 1, 0, 0, 0)], "state", fps=2)
    with pytest.raises(TooFewEventsError, match="hold 0"):
        fit_contagion(quiet)
    with pytest.raises(TooFewEventsError, match="hold 0"):
        contagion_by_paper(contagion_table(quiet))
