import numpy as np
import pytest
import shapely

from tests.plugin.bare import HELBING, by_the_formula, pair_style, per_person, world
from tests.runs import box, run_scenario

ELBOW = ["0 0 2 0", "0 0 0 2"]


def forces(tmp_path, walls, corners="round", **people):
    (tmp_path / "walls.txt").write_text("\n".join(walls))
    with world(**people) as engine:
        engine.commands_string(f"""
            {pair_style(HELBING)}
            pair_coeff * *
            fix clock all crowd/clock duration 1 frames 1
            fix move all crowd/move
            fix walls all crowd/walls file "{tmp_path / "walls.txt"}" corners {corners}
            run 0
        """)
        return per_person(engine, "f"), per_person(engine, "d_load")


@pytest.mark.parametrize(
    ("walls", "corners", "place", "pushing_points"),
    [
        (["0 0 2 0"], "round", (1, 0.4), [(1, 0)]),
        (["0 0 2 0"], "round", (1, -0.25), [(1, 0)]),
        (["0 0 2 0"], "round", (1, 0.73), []),
        (["0 0 2 2"], "round", (1.2, 0.9), [(1.05, 1.05)]),
        (["0 0 2 0"], "round", (2.2, 0.1), [(2, 0)]),
        (["0 0 2 0"], "none", (2.2, 0.1), []),
        (["0 0 2 0"], "none", (1.9, 0.2), [(1.9, 0)]),
        (ELBOW, "round", (0.25, 0.4), [(0.25, 0), (0, 0.4)]),
        (ELBOW, "round", (-0.2, -0.15), [(0, 0)]),
        (ELBOW, "none", (-0.2, -0.15), []),
        (ELBOW, "round", (0.1, -0.28), [(0.1, 0)]),
        (["0 0 1 0", "1 0 2 0"], "round", (1.05, 0.28), [(1.05, 0)]),
        (["0 0 1 0", "1 0 2 0"], "round", (1, 0.28), [(1, 0)]),
    ],
)
def test_the_force_of_walls(tmp_path, walls, corners, place, pushing_points):
    velocity = np.array([1.5, -0.4])
    found, load = forces(tmp_path, walls, corners, positions=[place], velocities=[velocity])
    terms = [by_the_formula(HELBING, np.subtract(place, p), -velocity, 0.3) for p in pushing_points]
    expected = sum((force for force, _ in terms), np.zeros(2))
    assert found[0] == pytest.approx(expected, abs=1e-6 * np.hypot(*expected))
    assert load[0] == pytest.approx(sum(part for _, part in terms), rel=1e-6)


def test_nobody_pushes_through_a_wall(tmp_path):
    pair = [[1, 0.2], [1.1, -0.2]]
    together, _ = forces(tmp_path, ["0 0 2 0"], positions=pair)
    alone = [forces(tmp_path, ["0 0 2 0"], positions=[place])[0][0] for place in pair]
    assert together == pytest.approx(np.array(alone))


def test_the_rest_distance_from_a_wall(tmp_path):
    """m v_d / tau = A exp((r - d) / B)."""
    walker = {"positions": [[2, 2]], "desired_speed": 1.5, "goal": {"direction": [-1, 0]}}
    keys = {"duration": 20, "geometry": {"walkable": box(0, 0, 4, 4)}, "crowd": {"one": walker}}
    rest = run_scenario(tmp_path, keys).data["x"].iloc[-1]
    assert rest == pytest.approx(0.23 + 0.08 * np.log(2000 / (70 * 1.5 / 0.5)), abs=1e-4)


@pytest.mark.parametrize("forces", [{}, {"strength": 0, "friction": 0}], ids=["dorso", "none"])
def test_no_centre_crosses_a_wall(tmp_path, forces):
    wedge = [[6, 0], [8, 2], [6, 4]]
    crowd = {"area": box(0, 0, 6, 4), "count": 55, "desired_speed": 30}
    keys = {
        "duration": 1.5,
        "geometry": {"walkable": box(0, 0, 10, 4), "walls": [wedge], "corners": "none"},
        "crowd": {"rammers": crowd | {"goal": {"direction": [1, 0.3]}}},
        "forces": forces,
        "output": {"interval": 0.01},
    }
    data = run_scenario(tmp_path, keys).data
    pen = shapely.Polygon([[0, 0], *wedge, [0, 4]])
    assert shapely.contains_xy(pen, data["x"], data["y"]).all()
    assert shapely.distance(pen.boundary, shapely.points(data[["x", "y"]])).min() < 0.01


def test_someone_held_keeps_the_velocity_along_the_wall(tmp_path):
    walker = {"positions": [[1, 0.5]], "desired_speed": 5, "goal": {"direction": [3, -4]}}
    keys = {
        "duration": 5,
        "geometry": {"walkable": box(0, 0, 30, 4)},
        "crowd": {"one": walker},
        "forces": {"strength": 0, "friction": 0},
    }
    last = run_scenario(tmp_path, keys).data.iloc[-1]
    assert last["vx"] == pytest.approx(3, abs=1e-3)
    assert 0 < last["y"] < 0.01


def test_a_barrier_that_closes_on_someone_eases_them_aside(tmp_path):
    fence = {"at": [[2, 0], [2, 4]], "closes": 0.5}
    keys = {
        "duration": 4,
        "geometry": {"walkable": box(0, 0, 4, 4), "barriers": {"fence": fence}},
        "crowd": {"one": {"positions": [[2.02, 2]], "desired_speed": 0}},
    }
    ran = run_scenario(tmp_path, keys)
    assert ran.data["x"].iloc[-1] > 2.23
    # At full strength it would push with 2000 exp(0.21 / 0.08) = 28 kN, and throw them at 8 m/s.
    assert ran.log.measures["peak_load"] < 2000
    assert ran.data["vx"].max() < 2


def test_no_list_misses_a_wall_that_comes_between_two_people(tmp_path):
    """With so thin a skin the list is renewed at every step, and so is never out of date."""
    rng = np.random.default_rng(5)
    spots = np.stack(np.meshgrid(np.arange(12), np.arange(12)), -1).reshape(-1, 2) * 0.7
    middles, halves = rng.uniform(0, 8, (30, 2)), rng.uniform(-0.4, 0.4, (30, 2))
    velocities = rng.normal(0, 1, spots.shape)

    def end(skin, suffix=""):
        lines = [" ".join(map(str, ends)) for ends in np.c_[middles - halves, middles + halves]]
        (tmp_path / "walls.txt").write_text("\n".join(line + suffix for line in lines))
        with world(spots, velocities, radii=0.15) as engine:
            engine.commands_string(f"""
                {pair_style(HELBING, f"skin {skin}")}
                pair_coeff * *
                fix clock all crowd/clock duration 1 frames 1
                fix move all crowd/move
                fix walls all crowd/walls file "{tmp_path / "walls.txt"}"
                run 100000
            """)
            return per_person(engine, "x")

    assert np.array_equal(end(0.25), end(1e-5))
    assert not np.array_equal(end(0.25), end(0.25, " outer"))
