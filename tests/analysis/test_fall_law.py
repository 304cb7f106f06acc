import numpy as np
import pandas as pd
import pytest

from crowdtools.analysis.fall_law import fall_probability, fit_fall_law
from crowdtools.analysis.susceptibility import fall_trials
from crowdtools.errors import TooFewEventsError
from crowdtools.trajectory.trajectory import EVENT_COLUMNS, Trajectory

LAWS = {True: [0.02, -0.025, 0.2], False: [0.004, -0.005, 0.01]}
THREE_SIGMA = 0.9973


def run(seed, *, fps, interval):
    """People on straight courses who fall by LAWS per 0.5 s, drawn every `interval`."""
    random = np.random.default_rng(seed)
    count, ticks = 300, 40
    places = random.uniform(0, [30, 5], (count, 2))
    velocity = random.uniform([0.5, -0.1], [3, 0.1], (count, 2))
    down = np.zeros(count, dtype=bool)
    frames, falls = [], []
    for tick in range(4 * ticks + 1):
        time = tick / ticks
        if tick and tick % round(interval * ticks) == 0:
            toward = places - places[:, None]
            near = np.linalg.norm(toward, axis=2) <= 1
            f = np.hypot(*velocity.T) * abs((np.sign(toward[..., 0]) * (near & ~down)).sum(axis=1))
            alone = np.polyval(LAWS[False], f) * (f > 0)
            p = np.where((near & down).any(axis=1), np.polyval(LAWS[True], f), alone).clip(0, 1)
            new = ~down & (random.random(count) < 1 - (1 - p) ** (interval / 0.5))
            falls += [(time, k, "fall", *places[k], "") for k in np.flatnonzero(new)]
            down |= new
            velocity[new] = 0
        if tick % (ticks / fps) == 0:
            frames.append(
                np.c_[np.arange(count), [[len(frames), time]] * count, places, velocity, down]
            )
        places = places + velocity / ticks
    data = pd.DataFrame(
        np.vstack(frames), columns=["id", "frame", "time", "x", "y", "vx", "vy", "state"]
    )
    data = data.astype({"id": int, "frame": int, "state": int})
    return Trajectory(data, fps, pd.DataFrame(falls, columns=EVENT_COLUMNS))


def covers(law, truth):
    return [e.low < value < e.high for e, value in zip((law.a, law.b, law.c), truth, strict=True)]


@pytest.mark.parametrize("fps", [10, 5, 1])
def test_the_laws_of_a_simulation_are_recovered(fps):
    trials = [fall_trials(run(seed, fps=fps, interval=0.5), direction=[1, 0]) for seed in range(12)]
    for near_fallen, truth in LAWS.items():
        law = fit_fall_law(trials, near_fallen=near_fallen, confidence=THREE_SIGMA)
        assert all(covers(law, truth))
        assert law.a.low > 0


def drawn_trials(law, *, seed, count, draws=1.0):
    random = np.random.default_rng(seed)
    f = random.exponential(1.5, count)
    fell = random.random(count) < 1 - (1 - np.polyval(law, f).clip(0, 1)) ** draws
    return pd.DataFrame({"susceptibility": f, "near_fallen": True, "fell": fell, "draws": draws})


@pytest.mark.parametrize("draws", [1, 0.25])
@pytest.mark.parametrize("truth", [[0.33, -0.025, 0.229], [0.006, -0.011, 0.001]])
def test_laws_that_are_clipped_are_recovered(truth, draws):
    trials = drawn_trials(truth, seed=1, count=100_000, draws=draws)
    law = fit_fall_law(trials, near_fallen=True, confidence=THREE_SIGMA)
    assert all(covers(law, truth))
    assert law.a.high - law.a.low < truth[0] / 2
    assert law.curve["probability"].between(law.curve["low"], law.curve["high"]).all()


def test_intervals_match_the_fisher_information_where_nothing_is_clipped():
    truth = [0.001, 0.01, 0.2]
    trials = drawn_trials(truth, seed=2, count=200_000)
    law = fit_fall_law(trials, near_fallen=True)
    powers = np.vander(trials["susceptibility"], 3)
    p = powers @ truth
    errors = np.sqrt(np.diag(np.linalg.inv(powers.T @ (powers / (p * (1 - p))[:, None]))))
    widths = [e.high - e.low for e in (law.a, law.b, law.c)]
    assert widths == pytest.approx(2 * 1.96 * errors, rel=0.05)


def test_a_video_gives_probabilities_per_interval():
    videos = [Trajectory(run(seed, fps=8, interval=0.125).data, 8) for seed in range(3)]
    trials = pd.concat([fall_trials(video, direction=[1, 0]) for video in videos])
    assert np.allclose(trials["draws"], 0.25)
    assert trials["fell"].sum() == sum(v.data.groupby("id")["state"].max().sum() for v in videos)
    law = fit_fall_law(trials, near_fallen=True, confidence=THREE_SIGMA)
    assert law.c.low < LAWS[True][2] < law.c.high


def test_binned_probabilities():
    fell = [True] * 5 + [False] * 15
    trials = pd.DataFrame(
        {"susceptibility": [0.5] * 10 + [1.5] * 10, "near_fallen": False, "fell": fell, "draws": 1}
    )
    table = fall_probability(trials)[["probability", "low", "high"]].to_numpy()
    assert table == pytest.approx(np.array([[0.5, 0.1871, 0.8129], [0, 0, 0.3085]]), abs=1e-4)
    assert fall_probability(trials.assign(draws=0.5))["probability"][0] == 0.75


def test_too_little_gives_a_message():
    trials = drawn_trials([0, 0, 0.3], seed=0, count=200)
    for poor in (
        [],
        trials[:10],
        trials.assign(susceptibility=2.0),
        trials.assign(fell=trials["susceptibility"] > 2),
    ):
        with pytest.raises(TooFewEventsError):
            fit_fall_law(poor, near_fallen=True)
