import numpy as np
import pytest

from crowdtools.errors import RunError
from tests.runs import box, run_scenario

HALL = {"walkable": box(0, 0, 20, 10), "exits": {"east": [[20, 3], [20, 7]]}}
CRUSH = {
    "duration": 4,
    "geometry": {"walkable": box(0, 0, 8, 4)},
    "crowd": {
        "all": {"count": 50, "radius": 0.3, "desired_speed": 5, "goal": {"direction": [1, 0]}}
    },
}


def walker(tmp_path, place=(2, 5), geometry=HALL, duration=30, **own):
    crowd = {"one": {"positions": [list(place)], "desired_speed": 2} | own}
    return run_scenario(tmp_path, {"duration": duration, "geometry": geometry, "crowd": crowd})


def test_free_acceleration(tmp_path):
    data = walker(tmp_path, duration=3, goal={"direction": [4, 1]}, mass=55).data
    rise = 1 - np.exp(-data["time"] / 0.5)
    assert np.hypot(data["vx"], data["vy"]).to_numpy() == pytest.approx(2 * rise, abs=2e-4)
    walked = np.hypot(data["x"] - 2, data["y"] - 5).to_numpy()
    assert walked == pytest.approx(2 * (data["time"] - 0.5 * rise), abs=2e-4)


def test_frames_fall_on_their_times(tmp_path):
    keys = CRUSH | {"duration": 1, "settle": 0.37, "output": {"interval": 0.07}}
    times = run_scenario(tmp_path, keys).data["time"].unique()
    assert times == pytest.approx(0.07 * np.arange(15), abs=1e-12)


def test_an_exit_has_its_exact_time_and_ends_the_run(tmp_path):
    ran = walker(tmp_path)
    (event,) = ran.events.itertuples()
    assert (event.event, event.cause, event.x, event.y) == ("exit", "east", 20, 5)
    assert event.time == pytest.approx(18 / 2 + 0.5, abs=1e-4)
    assert ran.log.measures["steps"] * ran.log.measures["timestep"] < 9.7


def test_people_aim_at_the_exit_less_their_radius(tmp_path):
    first = walker(tmp_path, place=(10, 1), duration=0.1, radius=0.3).data.iloc[-1]
    assert first["vy"] / first["vx"] == pytest.approx((3.3 - 1) / 10, abs=1e-3)


def test_entering_an_exit_area_is_leaving(tmp_path):
    geometry = {"walkable": box(0, 0, 20, 10), "exits": {"stairs": box(8, 4, 10, 6)}}
    (event,) = walker(tmp_path, geometry=geometry).events.itertuples()
    assert (event.cause, event.x) == ("stairs", 8)


def test_a_sprinter_does_not_jump_an_exit(tmp_path):
    geometry = {"walkable": box(0, 0, 60, 10), "exits": {"line": [[40, 0], [40, 10]]}}
    ran = walker(tmp_path, geometry=geometry, desired_speed=45, goal={"direction": [1, 0]})
    assert ran.events["x"].tolist() == [40]


def test_a_delay_is_waited_out(tmp_path):
    assert walker(tmp_path, delay=3).events["time"][0] == pytest.approx(12.5, abs=0.015)


def test_a_safe_given_step_is_used_as_it_is(tmp_path):
    measures = run_scenario(tmp_path, CRUSH | {"duration": 1, "timestep": 2e-4}).log.measures
    assert (measures["steps"], measures["steps_refined"]) == (5000, 0)


@pytest.mark.parametrize("timestep", ["auto", 2e-3, 1e-2, 1])
def test_a_crush_comes_to_the_same_rest_at_any_step(tmp_path, timestep):
    """Plain velocity Verlet blows up here from 2e-3 s on."""

    def packing(name, step):
        ran = run_scenario(tmp_path / name, CRUSH | {"timestep": step})
        last = ran.data[ran.data["time"] == 4]
        return last["x"].mean(), np.hypot(last["vx"], last["vy"]).max()

    centre, fastest = packing("tried", timestep)
    assert centre == pytest.approx(packing("fine", 1e-4)[0], abs=0.03)
    assert fastest < 1


def test_an_unsafe_step_is_reported(tmp_path):
    ran = run_scenario(tmp_path, CRUSH | {"timestep": 1e-2})
    assert ran.log.measures["steps_refined"] > 0
    assert "A step of 0.01 s is unsafe" in (tmp_path / "log.lammps").read_text()


def test_motion_that_no_step_can_follow_stops_the_run(tmp_path):
    keys = CRUSH | {
        "crowd": {"two": {"positions": [[2, 2], [2.01, 2]]}},
        "forces": {"range": 0.005},
    }
    with pytest.raises(RunError, match="left the stable range"):
        run_scenario(tmp_path, keys)
