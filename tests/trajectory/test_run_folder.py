import json
import subprocess
import sys

import pandas as pd
import pytest

import crowdtools
from crowdtools.errors import InputError
from crowdtools.trajectory.loading import stream_trajectory


def test_a_run_folder_gives_rows_events_and_plan(run_folder):
    walk = crowdtools.load_trajectory(str(run_folder))
    data = walk.data
    assert isinstance(walk, crowdtools.Trajectory)
    assert (walk.fps, walk.warnings) == (10, ())
    assert list(data)[:5] == ["id", "frame", "time", "x", "y"]
    expected = sorted((k, p) for p in range(1, 5) for k in range(p, p + 10))
    assert list(zip(data.frame, data.id, strict=True)) == expected
    assert (data.time == data.frame / 10).all()
    assert (data.x == (data.frame - data.id) / 8).all()
    assert (data.state == data.id % 3).all()
    assert (data.stress == 0.5).all()
    assert data["load"].dtype == float
    assert walk.events.event.tolist() == ["fall", "panic"]
    assert walk.plan.walkable.area == 49
    assert walk.plan.exits == {"east": [(10, 1), (10, 2)]}


@pytest.mark.parametrize("rows", [1, 7, 1000])
@pytest.mark.parametrize("name", ["", "dump.lammpstrj.gz"])
def test_pieces_are_whole_frames_that_join_up(run_folder, name, rows):
    pieces = [piece.data for piece in stream_trajectory(run_folder / name, rows=rows)]
    assert all(0 < len(piece) < rows + 4 for piece in pieces)
    assert sum(piece.frame.nunique() for piece in pieces) == 13
    whole = crowdtools.load_trajectory(run_folder).data
    pd.testing.assert_frame_equal(pd.concat(pieces, ignore_index=True), whole)


def test_a_missing_dump_names_the_key_that_keeps_it(run_folder):
    (run_folder / "dump.lammpstrj.gz").unlink()
    with pytest.raises(InputError, match=r"output\.keep"):
        crowdtools.load_trajectory(run_folder)


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ({"format": 2}, "format 2.*Upgrade"),
        ({"format": 1}, "no key 'interval'"),
        ({"format": 1, "interval": 0}, "damaged"),
        ({"format": 1, "interval": 1, "plan": {"walkable": "POLYGON (("}}, "WKT"),
        ([], "damaged"),
    ],
)
def test_bad_settings_are_refused(run_folder, settings, message):
    (run_folder / "scenario.json").write_text(json.dumps(settings))
    with pytest.raises(InputError, match=message):
        crowdtools.load_trajectory(run_folder)


def test_flags_must_agree_with_the_run(run_folder):
    with pytest.raises(InputError, match="--fps says 25"):
        crowdtools.load_trajectory(run_folder, fps=25)
    with pytest.raises(InputError, match="--unit says cm"):
        crowdtools.load_trajectory(run_folder, unit="cm")


def test_other_paths_are_refused(tmp_path):
    with pytest.raises(InputError, match="not a run folder"):
        crowdtools.load_trajectory(tmp_path)
    with pytest.raises(InputError, match="No such file"):
        crowdtools.load_trajectory(tmp_path / "absent.txt")


def test_importing_the_package_loads_no_pandas(request):
    code = "import sys, crowdtools; sys.exit('pandas' in sys.modules)"
    subprocess.run([sys.executable, "-c", code], cwd=request.config.rootpath, check=True)
