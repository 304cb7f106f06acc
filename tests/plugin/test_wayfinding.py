"""Nobody sticks: the traps of motion that users of other simulators report."""

import numpy as np
import pytest
import shapely

from tests.runs import box, run_scenario

EAST = {"east": [[10, 2], [10, 4]]}


def walk(folder, geometry, crowd, duration=60, **keys):
    keys |= {"duration": duration, "geometry": geometry, "crowd": crowd}
    return run_scenario(folder, keys)


def one(x, y, **keys):
    return {"positions": [[x, y]], **keys}


def leaving_times(ran):
    exits = ran.of_kind("exit")
    assert len(exits) == len(ran.people)
    return exits.sort_values("id")["time"].to_numpy()


def test_someone_straight_behind_a_pillar_gets_round(tmp_path):
    floor = shapely.box(0, 0, 10, 6).difference(shapely.box(4, 2, 6, 4))
    ran = walk(tmp_path, {"walkable": floor.wkt, "exits": EAST}, {"a": one(2, 3)})
    assert 8.2 / 1.34 < leaving_times(ran)[0] < 10 / 1.34 + 1


def test_someone_in_a_dead_end_walks_away_from_the_exit_first(tmp_path):
    geometry = {"walkable": box(0, 0, 10, 6), "walls": [[[3, 1], [8, 1], [8, 5], [3, 5]]]}
    ran = walk(tmp_path, geometry | {"exits": EAST}, {"a": one(7, 3)})
    assert ran.data["x"].min() < 3
    assert leaving_times(ran)[0] < 16


@pytest.mark.parametrize("corners", ["round", "none"])
def test_twenty_people_round_a_corner(tmp_path, corners):
    floor = [[0, 0], [12, 0], [12, 12], [10, 12], [10, 2], [0, 2]]
    geometry = {"walkable": floor, "exits": {"top": [[10, 12], [12, 12]]}, "corners": corners}
    ran = walk(tmp_path, geometry, {"a": {"area": box(0, 0, 6, 2), "count": 20}})
    assert leaving_times(ran).max() < 30
    assert shapely.intersects_xy(shapely.Polygon(floor), ran.data["x"], ran.data["y"]).all()


@pytest.mark.parametrize(("width", "speed"), [(0.48, 1.34), (0.5, 0.4), (0.7, 0.8)])
def test_a_lone_walker_passes_any_door_that_their_body_fits(tmp_path, width, speed):
    walls = [[[5, 0], [5, 3]], [[5, 3 + width], [5, 6]]]
    geometry = {"walkable": box(0, 0, 10, 6), "walls": walls, "exits": EAST}
    ran = walk(tmp_path, geometry, {"a": one(4, 1, desired_speed=speed)})
    assert leaving_times(ran)[0] < 8 / speed + 10


def test_two_rivals_for_a_narrow_door_both_get_through(tmp_path):
    geometry = {"walkable": box(0, 0, 10, 6), "exits": {"gate": [[10, 2.75], [10, 3.25]]}}
    ran = walk(tmp_path, geometry, {"a": {"positions": [[8, 2], [8, 4]]}})
    assert leaving_times(ran).max() < 20


def test_a_queue_at_a_narrow_gate_leaves_to_the_last_person(tmp_path):
    geometry = {"walkable": box(0, 0, 6, 6), "exits": {"gate": [[6, 2.7], [6, 3.3]]}}
    leaving_times(walk(tmp_path, geometry, {"a": {"count": 30}}, duration=200))


def both_ends(length, width):
    exits = {"west": [[0, 0], [0, width]], "east": [[length, 0], [length, width]]}
    return {"walkable": box(0, 0, length, width), "exits": exits}


@pytest.mark.parametrize(("width", "most"), [(4, 12), (1.2, 16), (0.8, 50)])
def test_two_who_meet_exactly_head_on_get_past(tmp_path, width, most):
    crowd = {"a": one(2, width / 2, goal="east"), "b": one(8, width / 2, goal="west")}
    assert leaving_times(walk(tmp_path, both_ends(10, width), crowd)).max() < most


def test_someone_who_stands_exactly_in_the_way_is_passed(tmp_path):
    crowd = {"a": one(2, 2, goal="east"), "post": one(5, 2, desired_speed=0, mass=1e9)}
    ran = walk(tmp_path, both_ends(10, 4), crowd, duration=15)
    assert list(ran.of_kind("exit")["id"]) == [1]


def test_counterflow_through_a_corridor_leaves_nobody_stuck(tmp_path):
    floor = shapely.union_all(
        [shapely.box(*b) for b in [(0, 0, 8, 8), (8, 3, 14, 5), (14, 0, 22, 8)]]
    )
    exits = {"west": [[0, 2], [0, 6]], "east": [[22, 2], [22, 6]]}
    crowd = {
        "a": {"area": box(1, 0, 8, 8), "count": 50, "goal": "east"},
        "b": {"area": box(14, 0, 21, 8), "count": 50, "goal": "west"},
    }
    leaving_times(walk(tmp_path, {"walkable": floor.wkt, "exits": exits}, crowd, duration=400))


def test_a_door_narrower_than_a_body_ends_the_run_as_stalled_and_says_where(tmp_path):
    geometry = {"walkable": box(0, 0, 10, 6), "exits": {"slit": [[10, 2.85], [10, 3.15]]}}
    ran = walk(tmp_path, geometry, {"a": one(8, 3)}, duration=200)
    stall = ran.of_kind("stall").iloc[0]
    assert ran.log.measures["stalled"] == 1
    assert stall["time"] < 60
    assert np.hypot(stall["x"] - 10, stall["y"] - 3) < 1


def test_the_nearest_exit_is_the_nearest_on_foot(tmp_path):
    geometry = both_ends(20, 6) | {"walls": [[[12, 0], [12, 5]], [[14, 6], [14, 1]]]}
    ran = walk(tmp_path, geometry, {"any": one(11, 0.6), "sent": one(2, 3, goal="east")})
    assert list(ran.of_kind("exit").sort_values("id")["cause"]) == ["west", "east"]


def test_a_thin_exit_area_along_a_wall_is_entered(tmp_path):
    geometry = {"walkable": box(0, 0, 10, 6), "exits": {"strip": box(9.65, 2, 10, 4)}}
    assert leaving_times(walk(tmp_path, geometry, {"a": one(9, 3, desired_speed=0.5)}))[0] < 10


def test_map_coordinates_give_the_times_of_the_same_plan_at_the_origin(tmp_path):
    def times(name, x, y):
        geometry = {
            "walkable": box(x, y, x + 10, y + 6),
            "walls": [[[x + 5, y], [x + 5, y + 4]]],
            "exits": {"east": [[x + 10, y + 1], [x + 10, y + 2]]},
        }
        return leaving_times(walk(tmp_path / name, geometry, {"a": one(x + 2, y + 1)}))

    assert times("map", 3_500_000, 5_600_000) == pytest.approx(times("plain", 0, 0), abs=1e-3)


def test_weighing_the_queues_shares_the_exits_and_is_quicker(tmp_path):
    exits = {"near": [[4, 0], [5, 0]], "far": [[14, 0], [15, 0]]}
    geometry = {"walkable": box(0, 0, 16, 10), "exits": exits}
    group = {"area": box(0, 0, 8, 10), "count": 150}
    nearest, quickest = (
        walk(tmp_path / choice, geometry, {"a": group | {"choice": choice}}, duration=200)
        for choice in ("nearest", "quickest")
    )
    # The crowd may push a few past the line from which the far exit is the nearer.
    assert (nearest.of_kind("exit")["cause"] == "far").sum() < 10
    assert 20 < (quickest.of_kind("exit")["cause"] == "far").sum() < 75
    assert leaving_times(quickest).max() < 0.85 * leaving_times(nearest).max()


@pytest.mark.parametrize("speed", [1, 4])
def test_sidesteps_leave_the_published_room_evacuation_as_it_is(tmp_path, speed):
    keys = {
        "duration": 25,
        "geometry": {
            "walkable": box(0, 0, 20, 20),
            "corners": "none",
            "exits": {"door": [[20, 9.54], [20, 10.46]]},
        },
        "crowd": {"a": {"count": 225, "placement": "lattice", "desired_speed": speed}},
    }
    bare = tmp_path / "bare"
    bare.mkdir()
    (bare / "deck.j2").write_text(
        '{% extends "social-force.lmp.j2" %}{% block sidestep %}{% endblock %}'
    )
    without = run_scenario(bare, keys | {"template": "deck.j2"}, dump=False)
    assert run_scenario(tmp_path, keys, dump=False).events.equals(without.events)
    assert len(without.events) > 20
    assert not list(tmp_path.glob("*ways*"))
