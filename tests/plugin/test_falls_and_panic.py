"""Rates in arrangements that are frozen: nobody pushes, and nobody's velocity changes."""

import numpy as np
import pytest

from tests.runs import box, run_scenario

NO_FORCES = {"strength": 0, "friction": 0, "relaxation": 1e9}
EAST = {"direction": [1, 0]}
CELLS = [(10 + 10 * column, 10 + 10 * row) for column in range(40) for row in range(40)]


def repeated(*offsets):
    return [[x + dx, y + dy] for x, y in CELLS for dx, dy in offsets]


def frozen(tmp_path, crowd, walls=(), **keys):
    crowd = {name: {"desired_speed": 0} | group for name, group in crowd.items()}
    geometry = {"walkable": box(0, 0, 420, 420), "walls": list(walls)}
    base = {"geometry": geometry, "crowd": crowd, "forces": NO_FORCES}
    return run_scenario(tmp_path, base | keys, dump=False)


def assert_binomial(count, chances):
    chances = np.asarray(chances, dtype=float)
    assert abs(count - chances.sum()) <= 3 * np.sqrt((chances * (1 - chances)).sum())


@pytest.mark.parametrize(
    ("gradient", "onset", "scale"), [("count", 0, 1), ("density", 0, 1 / np.pi), ("count", 3, 1)]
)
def test_the_rate_of_falling_alone(tmp_path, gradient, onset, scale):
    """Three stand ahead, one behind, one abeam and one too far off, so |N_f - N_b| = 2."""
    others = repeated((0.5, 0.3), (0.5, -0.3), (0.9, 0), (-0.5, 0), (1.2, 0))
    crowd = {
        "subjects": {"positions": repeated((0, 0)), "jitter": 1, "goal": EAST},
        "others": {"positions": others, "goal": EAST},
    }
    law = {"alone": [0.02, 0.05, 0.01], "gradient": gradient, "onset": onset, "interval": 1e-3}
    ran = frozen(tmp_path, crowd, falls=law, duration=1e-3)
    f = 2 * scale * np.hypot(*ran.people.velocity[: len(CELLS)].T)
    falls = ran.of_kind("fall").query(f"id <= {len(CELLS)}")
    assert_binomial(len(falls), np.where(f > onset, np.clip(np.polyval(law["alone"], f), 0, 1), 0))
    assert (f[falls["id"] - 1] > onset).all()
    assert set(falls["cause"]) == {"alone"}
    # At rest f = 0, which is not past any onset.
    assert len(ran.of_kind("fall")) == len(falls)


def test_someone_abeam_is_neither_ahead_nor_behind(tmp_path):
    pair = {"positions": [[10, 10], [10, 10.6]], "desired_speed": 3, "goal": EAST}
    law = {"alone": [0, 0, 1], "onset": 0}
    forces = NO_FORCES | {"relaxation": 0.5}
    assert frozen(tmp_path, {"pair": pair}, falls=law, forces=forces, duration=2).events.empty
    pair["positions"][1][0] += 0.01
    assert len(frozen(tmp_path, {"pair": pair}, falls=law, forces=forces, duration=2).events) == 2


@pytest.mark.parametrize("parted", [False, True])
def test_the_rate_of_falling_beside_someone_fallen(tmp_path, parted):
    """The first of each pair surely falls at the first draw, which is too soon for the second."""
    crowd = {
        "first": {"positions": repeated((0, 0)), "jitter": 0.01, "goal": EAST},
        "witness": {"positions": repeated((-0.6, 0)), "goal": EAST},
        "second": {"positions": repeated((-0.1, 0.8)), "goal": EAST},
    }
    walls = [[[1, y + 0.4], [419, y + 0.4]] for _, y in CELLS[:40]] if parted else []
    law = {"alone": [0, 0, 1], "near_fallen": [0, 0, 0.229], "onset": 0, "interval": 0.05}
    ran = frozen(tmp_path, crowd, walls, falls=law, duration=0.1)
    falls = ran.of_kind("fall")
    assert falls.query("time == 0.05")["id"].tolist() == list(range(1, len(CELLS) + 1))
    second = falls.query(f"id > {2 * len(CELLS)}")
    assert_binomial(len(second), [0 if parted else 0.229] * len(CELLS))
    assert set(falls.query("time == 0.1")["cause"]) == {"near_fallen"}


@pytest.mark.parametrize(("radius", "parted"), [(2, False), (6, False), (2, True)])
def test_the_rate_of_panicking(tmp_path, radius, parted):
    """Those in the rows at y < 30 start in panic, and the next rows catch it at J k / n."""
    rows = [[10 + 0.7 * k, y] for k in range(250) for y in (29.5, 30.2, 30.9, 31.6)]
    source = [97, -60]
    everyone = np.array([*rows, source])
    geometry = {"walkable": box(0, -70, 200, 50), "walls": [[[0, 29.8], [200, 29.8]]] * parted}
    panic = {"contagion": 0.8, "radius": radius, "source": source, "source_radius": 90.1}
    crowd = {"all": {"positions": everyone.tolist(), "goal": EAST}}
    keys = {"geometry": geometry, "crowd": crowd, "forces": NO_FORCES, "panic": panic}
    caught, chances = 0, []
    for seed in range(8):
        panics = run_scenario(tmp_path, keys | {"duration": 0.05}, seed=seed).of_kind("panic")
        first = np.isin(np.arange(len(everyone)) + 1, panics.query("cause == 'source'")["id"])
        near = np.linalg.norm(everyone[:, None] - everyone, axis=2) <= radius
        near &= ~np.eye(len(everyone), dtype=bool)
        if parted:
            near &= (everyone[:, None, 1] < 29.8) == (everyone[:, 1] < 29.8)
        chances += list((0.8 * (near & first).sum(1) / np.maximum(near.sum(1), 1))[~first])
        caught += (panics["cause"] == "contagion").sum()
        assert first.sum() > 20
        assert not parted or (panics["y"] < 29.8).all()
    assert_binomial(caught, chances)


def test_the_source_counts_in_n_but_not_in_k(tmp_path):
    """Person 3 has the source and person 2 for neighbours, and person 4 only the source."""
    crowd = {"all": {"positions": [[10, 10], [10.9, 10], [11, 11], [8.5, 10]], "goal": EAST}}
    keys = {"geometry": {"walkable": box(0, 0, 20, 20)}, "crowd": crowd, "duration": 0.05}
    keys |= {"panic": {"contagion": 1, "source": [10, 10]}}
    runs = [run_scenario(tmp_path, keys, seed=seed, dump=False).events for seed in range(40)]
    caught = [set(events.query("cause == 'contagion'")["id"]) for events in runs]
    assert set().union(*caught) == {3}
    assert_binomial(sum(map(len, caught)), [0.5] * 40)


def test_the_source_is_nearest_to_the_centroid_and_stands_still(tmp_path):
    crowd = {"all": {"positions": [[7, 10], [9.5, 10], [10, 10], [15, 10]], "goal": EAST}}
    keys = {"geometry": {"walkable": box(0, 0, 20, 20)}, "crowd": crowd, "duration": 1}
    data = run_scenario(tmp_path, keys | {"panic": {"contagion": 0}}).data
    assert data.query("time == 0")["state"].tolist() == [0, 2, 3, 0]
    assert data.query("id == 3")[["x", "y"]].drop_duplicates().to_numpy().tolist() == [[10, 10]]


def test_panic_decays_and_ends_in_calm(tmp_path):
    """v' = (4 exp(-t / 10) - v) / tau away from the source, until 4 exp(-t / 10) = 0.5."""
    crowd = {"two": {"positions": [[5, 5], [5.9, 5]], "desired_speed": 0, "goal": EAST}}
    keys = {
        "duration": 25,
        "settle": 1,
        "geometry": {"walkable": box(0, 0, 60, 10)},
        "crowd": crowd,
        "forces": {"strength": 0},
        "panic": {"contagion": 0, "source": [5, 5], "start": 2},
    }
    ran = run_scenario(tmp_path, keys)
    assert ran.of_kind("calm")["time"].tolist() == pytest.approx([2 + 10 * np.log(8)], abs=1e-5)
    running = ran.data.query("id == 2 and state == 2")
    t = running["time"].to_numpy() - 2
    assert (t[0], t[-1]) == pytest.approx((0, 20.7))
    # The first half step of 0.005 s is made with the force from before the panic.
    lag = 4 / 0.5 * 0.0025 * np.exp(-t / 0.5)
    expected = 4 / (1 - 0.5 / 10) * (np.exp(-t / 10) - np.exp(-t / 0.5))
    assert (abs(running["vx"] - expected) <= lag + 1e-3 * expected + 1e-4).all()
