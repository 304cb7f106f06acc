"""Laboratory runs of the Jülich archive and others' simulations, beside PedPy's reading of them."""

import numpy as np
import pedpy
import pytest

from crowdtools import load_trajectory

CORRIDOR = {"fps": 16, "unit": "cm"}
PLACE = ["id", "frame", "x", "y"]


@pytest.mark.parametrize(
    ("name", "flags", "people", "rows", "fps"),
    [
        ("uo-050-180-180.txt", CORRIDOR, 61, 9712, 16),
        ("uo-070-180-180.txt", CORRIDOR, 111, 18320, 16),
        ("uo-100-180-180.txt", CORRIDOR, 121, 21676, 16),
        ("uo-180-180-180.txt", CORRIDOR, 220, 51570, 16),
        ("uo-180-180-120.txt", CORRIDOR, 170, 54981, 16),
        ("uo-180-180-070.txt", CORRIDOR, 148, 75336, 16),
        ("traj_UNI_CORR_500_01.txt", {"unit": "m"}, 148, 25536, 25),
        ("040_c_56_h-.txt", {}, 75, 63110, 25),
        ("00_01a.h5", {}, 46, 30701, 25),
        ("n34_cam2.csv", {"fps": 25, "unit": "m"}, 71, 1101, 25),
    ],
)
def test_counts(shared_data, name, flags, people, rows, fps):
    walk = load_trajectory(shared_data / "crowds" / name, **flags)
    assert (walk.data.id.nunique(), len(walk.data), walk.fps) == (people, rows, fps)
    assert not walk.warnings


@pytest.mark.parametrize(
    ("name", "flags", "loader", "options"),
    [
        (
            "uo-050-180-180.txt",
            CORRIDOR,
            pedpy.load_trajectory,
            {"default_frame_rate": 16, "default_unit": pedpy.TrajectoryUnit.CENTIMETER},
        ),
        ("00_01a.h5", {}, pedpy.load_trajectory_from_ped_data_archive_hdf5, {}),
        ("jupedsim-simulated.sqlite", {}, pedpy.load_trajectory_from_jupedsim_sqlite, {}),
    ],
)
def test_positions_are_those_that_pedpy_reads(shared_data, name, flags, loader, options):
    path = shared_data / "crowds" / name
    theirs = loader(trajectory_file=path, **options).data.sort_values(["frame", "id"])
    np.testing.assert_allclose(load_trajectory(path, **flags).data[PLACE], theirs[PLACE])


def test_vadere_agrees_with_pedpy_and_keeps_the_last_footstep(shared_data):
    path = shared_data / "crowds" / "vadere-simulated.traj"
    ours = load_trajectory(path, fps=10).data.set_index(["id", "frame"])[["x", "y"]]
    theirs = pedpy.load_trajectory_from_vadere(trajectory_file=path, frame_rate=10).data
    theirs = theirs.set_index(["id", "frame"])[["x", "y"]]
    np.testing.assert_allclose(ours.loc[theirs.index], theirs, atol=1e-9)
    assert len(ours) > len(theirs)
