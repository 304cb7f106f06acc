from dataclasses import replace

import numpy as np
import pedpy
import pytest
from MDAnalysis.analysis.base import AnalysisFromFunction
from MDAnalysis.analysis.rdf import InterRDF
from scipy.spatial.distance import pdist

from crowdtools import load_trajectory


def test_mdanalysis_follows_a_changing_head_count(run_folder):
    walk = load_trajectory(run_folder)
    universe = walk.to_universe()
    present = universe.select_atoms("prop z == 0", updating=True)
    counts = [len(present) for _ in universe.trajectory]
    assert counts == [1, 2, 3, 4, 4, 4, 4, 4, 4, 4, 3, 2, 1]
    centres = AnalysisFromFunction(lambda group: group.center_of_mass(), present).run()
    frames = walk.data.groupby("time")[["x", "y"]]
    np.testing.assert_allclose(centres.results.timeseries[:, :2], frames.mean(), atol=1e-6)
    np.testing.assert_allclose(centres.times, frames.mean().index)
    pairs = InterRDF(present, present, nbins=4, range=(0.1, 2.1), norm="none").run()
    distances = np.concatenate([pdist(places) for _, places in frames])
    assert pairs.results.count.tolist() == (2 * np.histogram(distances, 4, (0.1, 2.1))[0]).tolist()
    np.testing.assert_array_equal(present.velocities[0], [1.25, 0, 0])


def test_map_coordinates_keep_their_precision_in_a_universe(run_folder):
    walk = load_trajectory(run_folder)
    far = replace(walk, data=walk.data.assign(x=walk.data.x + 5_600_000))
    with pytest.warns(UserWarning, match="x = 5600000 m"):
        universe = far.to_universe()
    assert universe.trajectory[1].positions[0, 0] == 0.125


def test_pedpy_measures_the_speed(run_folder):
    theirs = load_trajectory(run_folder).to_pedpy()
    speeds = pedpy.compute_individual_speed(traj_data=theirs, frame_step=1).speed
    assert speeds.tolist() == pytest.approx([1.25] * 32)
