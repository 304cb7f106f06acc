"""Falls under load, the fallen as obstacles, and getting up."""

import numpy as np
import pytest

from tests.runs import box, run_scenario

# At rest against a wall, the load is the drive m v_d / tau.
DRIVE = 70 * 25 / 0.5


def pressed(folder, crush):
    person = {"positions": [[3.77, 2]], "goal": {"direction": [1, 0]}, "desired_speed": 25}
    keys = {"settle": 8, "duration": 3, "geometry": {"walkable": box(0, 0, 4, 4)}}
    return run_scenario(folder, keys | {"crowd": {"a": person}, "falls": {"trips": False} | crush})


def test_a_load_over_the_limit_fells_after_its_time(tmp_path):
    fall = pressed(tmp_path, {"crush": {"load": 0.95 * DRIVE, "time": 1.25}}).of_kind("fall")
    assert fall["cause"].item() == "load"
    assert fall["time"].item() == pytest.approx(1.25, abs=5e-3)


@pytest.mark.parametrize("keys", [{}, {"crush": {"load": 1.05 * DRIVE, "time": 0}}])
def test_nobody_falls_under_the_limit_or_by_default(tmp_path, keys):
    ran = pressed(tmp_path, keys)
    assert ran.log.measures["peak_load"] == pytest.approx(DRIVE, rel=0.01)
    assert ran.events.empty


def with_a_body(folder, falls, others, duration=15):
    """Persons 1 and 2 overlap, and so fall at the first step, in the middle of a corridor."""
    crowd = {"down": {"positions": [[5, 1.8], [5, 2.2]], "goal": "east"}} | others
    falls = {"trips": False, "crush": {"load": 3000, "time": 0}} | falls
    geometry = {"walkable": box(0, 0, 10, 4), "exits": {"east": [[10, 0], [10, 4]]}}
    keys = {"duration": duration, "geometry": geometry, "crowd": crowd, "falls": falls}
    return run_scenario(folder, keys)


@pytest.mark.parametrize("fallen", ["passable", "obstacles"])
def test_others_pass_over_the_fallen_or_go_round_them(tmp_path, fallen):
    ran = with_a_body(tmp_path, {"fallen": fallen}, {"b": {"positions": [[2, 2]]}}, duration=30)
    walker = ran.data[ran.data["id"] == 3]
    nearest = min(np.hypot(walker["x"] - 5, walker["y"] - y).min() for y in (1.8, 2.2))
    assert list(ran.of_kind("exit")["id"]) == [3]
    assert nearest > 0.44 if fallen == "obstacles" else nearest < 0.25
    assert (ran.data[ran.data["id"] < 3]["x"] - 5).abs().max() < 1e-3


def test_the_fallen_get_up_one_by_one_once_they_have_room(tmp_path):
    ran = with_a_body(tmp_path, {"rise": 2}, {})
    rises = ran.of_kind("rise")
    assert list(rises["id"]) == [1, 2]
    assert 2 <= rises["time"].iloc[0] <= 2.1 + 1e-6 < rises["time"].iloc[1] < 4
    assert len(ran.of_kind("fall")) == len(ran.of_kind("exit")) == 2
