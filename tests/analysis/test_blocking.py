import numpy as np
import pytest

from crowdtools.analysis.blocking import blocking_clusters
from crowdtools.errors import InputError

DOOR = [[0, -0.5], [0, 0.5]]
ARCH = [(-0.2, -0.7), (-0.5, -0.27), (-0.5, 0.27), (-0.2, 0.7)]


@pytest.mark.parametrize("angle", [0, 2.0])
def test_only_a_whole_chain_of_standing_people_blocks(walk, angle):
    turn = np.array([[np.cos(angle), np.sin(angle)], [-np.sin(angle), np.cos(angle)]])
    frames = [[*ARCH, (-0.9, 0)], ARCH[:3], [ARCH[0], *ARCH[2:]], ARCH, [(-5, 0)]]
    rows = [
        (person, frame, *(np.array(place) @ turn), 0.3, int((frame, person) == (3, 1)))
        for frame, places in enumerate(frames)
        for person, place in enumerate(places)
    ]
    found = blocking_clusters(walk(rows, "radius", "state"), door=np.array(DOOR) @ turn)
    assert found["size"].tolist() == [4, 0, 0, 0, 0]
    assert found["blocked"].tolist() == [True, False, False, False, False]


def test_an_arch_may_rest_on_the_wall_beside_a_post(walk):
    arch = walk([(k, 0, -0.25, y) for k, y in enumerate([-0.8, -0.27, 0.27, 0.8])])
    assert blocking_clusters(arch, door=DOOR, radii=0.3)["size"].tolist() == [4]
    assert blocking_clusters(arch, door=DOOR, radii=0.3, jamb=0)["size"].tolist() == [0]
    with pytest.raises(InputError, match="radii"):
        blocking_clusters(arch, door=DOOR)
