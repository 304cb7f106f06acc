import gzip

import pytest

from crowdtools.engine.checkpoint import has_checkpoint, run_in_stretches
from crowdtools.engine.launch import run_stretch
from crowdtools.engine.log import read_log
from tests.runs import box, run_scenario

ROOM = {
    "duration": 4.3,
    "settle": 0.5,
    "geometry": {"walkable": box(0, 0, 10, 5), "exits": {"door": [[10, 2], [10, 3.5]]}},
    "crowd": {"all": {"count": 120, "desired_speed": {"min": 2, "max": 5}}},
    "falls": {"near_fallen": [0, 0, 0.05], "alone": [0, 0, 0.02], "onset": 0},
    "panic": {"contagion": 0.1, "decay": 1, "start": 0.3},
    "output": {"interval": 0.3},
}
RING = ROOM | {
    "geometry": {"walkable": box(0, 0, 10, 5), "periodic": "x"},
    "crowd": {"all": {"count": 120, "desired_speed": 3, "goal": {"direction": [1, 0]}}},
}


class StoppedError(Exception):
    pass


def results(folder):
    dump = gzip.decompress((folder / "dump.lammpstrj.gz").read_bytes())
    return dump, (folder / "events.csv").read_text(), read_log(folder).measures


@pytest.mark.parametrize("keys", [ROOM, RING], ids=["room", "periodic"])
def test_a_stopped_run_goes_on_to_the_same_result(tmp_path, keys):
    straight = results(run_scenario(tmp_path, keys).folder)
    assert all(f",{event}," in straight[1] for event in ("fall", "panic", "calm"))
    stretches = []

    def stopped_before_the_third_is_saved():
        stretches.append(run_stretch(tmp_path))
        if len(stretches) == 3:
            raise StoppedError

    with pytest.raises(StoppedError):
        run_in_stretches(tmp_path, stopped_before_the_third_is_saved, seconds=1e-9)
    assert has_checkpoint(tmp_path)
    run_in_stretches(tmp_path, lambda: stretches.append(run_stretch(tmp_path, 2)), seconds=1e-9)

    assert len(stretches) == 6  # Seconds 1, 2, 3, then 3 again, 4 and the rest.
    assert results(tmp_path) == straight
    assert not list(tmp_path.glob("checkpoint*"))


def test_a_checkpoint_whose_dump_was_cut_is_not_used(tmp_path):
    straight = results(run_scenario(tmp_path, ROOM).folder)

    def only_the_first():
        if has_checkpoint(tmp_path):
            raise StoppedError
        run_stretch(tmp_path)

    with pytest.raises(StoppedError):
        run_in_stretches(tmp_path, only_the_first, seconds=1e-9)
    (tmp_path / "dump.lammpstrj.gz").write_bytes(b"cut")
    assert not has_checkpoint(tmp_path)
    run_in_stretches(tmp_path, lambda: run_stretch(tmp_path), seconds=100)
    assert results(tmp_path) == straight
