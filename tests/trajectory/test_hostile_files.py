"""Whatever a file holds, the outcome is a sound Trajectory or an InputError."""

import gzip
import re
import tracemalloc

import h5py
import numpy as np
import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from crowdtools import load_trajectory
from crowdtools.errors import InputError
from crowdtools.trajectory.loading import stream_trajectory

pytestmark = pytest.mark.filterwarnings("ignore::crowdtools.trajectory.loading.TrajectoryWarning")

DUMP = "ITEM: UNITS\nsi\n" + "".join(
    f"ITEM: TIME\n{k / 2}\nITEM: TIMESTEP\n{k}\nITEM: NUMBER OF ATOMS\n2\n"
    "ITEM: BOX BOUNDS xy xz yz pp pp pp\n0 9 1\n0 9 0\n0 1 0\n"
    "ITEM: ATOMS id type xs ys state\n2 1 0.5 0.5 0\n1 1 0.25 0.75 1\n"
    for k in range(3)
)
SAMPLES = {
    "dump": DUMP,
    "petrack": "# framerate: 2 fps\n# id frame x/m y/m z/m\n1 0 1.5 2 1\n1 1 1.6 2 1\n2 1 0 0 1\n",
    "bare": "1 0 1.5 2 1\n1 1 1.6 2 1\n2 1 0 0 1\n",
    "csv": "id,frame,time,x,y,unit\n1,0,0,1.5,2,m\n1,1,0.5,1.6,2,m\n2,2,1,0,0,m\n",
    "sheet": "ID;t;x;y;state\na;0;1,5;2;moving\na;0,5;1,6;2;fallen\nb;1;0;0;2\n",
    "vadere": "pedestrianId simTime endTime-PID1 startX startY endX endY\n"
    "1 0.4 1.4 0 5 1 5\n1 2 3 1 5 1 4\n",
}
WORDS = [
    *["", " ", "\n", "\r", "\t", ",", ";", '"', "#", "\0", "é", "ITEM:", "True", "1_0", "²"],
    *["0", "-1", "0.5", "1e308", "1e-320", "1e15", "9" * 19, "9" * 400, "nan", "inf", "-inf"],
    *["id", "x", "y", "z", "time", "frame", "state", "vx", "element", "diameter", "unit", "endx"],
]
EDITS = st.lists(
    st.tuples(st.integers(0, 999), st.sampled_from(WORDS) | st.text(max_size=3)), max_size=4
)
FLAGS = st.sampled_from([(None, None), (None, "m"), (2, "m")])


def check(path, flags):
    try:
        walk = load_trajectory(path, *flags)
    except InputError:
        return
    data = walk.data
    assert 0 < walk.fps < np.inf
    assert data.dtypes.iloc[:5].tolist() == [np.int64, np.int64, float, float, float]
    assert np.isfinite(data[["time", "x", "y"]].to_numpy()).all()
    keys = list(zip(data.frame, data.id, strict=True))
    assert keys == sorted(set(keys))
    assert sum(len(piece.data) for piece in stream_trajectory(path, *flags, rows=3)) == len(data)


@pytest.mark.parametrize("sample", SAMPLES)
@settings(max_examples=40, suppress_health_check=[HealthCheck.function_scoped_fixture])
@given(edits=EDITS, flags=FLAGS)
def test_damaged_text(saved, sample, edits, flags):
    words = re.split(r"([\s,;])", SAMPLES[sample])
    for place, word in edits:
        words[place % len(words)] = word
    check(saved("".join(words)), flags)


@settings(max_examples=40, suppress_health_check=[HealthCheck.function_scoped_fixture])
@given(
    start=st.sampled_from(
        [b"", b"\x1f\x8b", b"BZh9", b"\xff\xfe", b"SQLite format 3\0", b"\x89HDF\r\n\x1a\n"]
    ),
    rest=st.binary(max_size=200),
)
def test_any_bytes(saved, start, rest):
    check(saved(start + rest), (2, "m"))


@pytest.mark.parametrize("start", [DUMP, SAMPLES["bare"]], ids=["dump", "table"])
def test_a_small_file_that_unpacks_past_the_limit_is_refused_in_little_memory(saved, start):
    path = saved(gzip.compress(start.encode()) + gzip.compress(b"1 1 1 1 1\n" * 10**6) * 160)
    tracemalloc.start()
    with pytest.raises(InputError, match="limit"):
        load_trajectory(path, 2, "m")
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 20e6


@pytest.mark.parametrize("filler", [b"7", b"\n"])
def test_an_endless_line_or_blank_is_refused_when_streaming(saved, filler):
    with pytest.raises(InputError, match="limit"):
        list(stream_trajectory(saved(DUMP.encode() + filler * 3_000_000)))


def test_hdf5_that_claims_too_many_rows_is_refused(tmp_path):
    kinds = [(name, "f8") for name in ("id", "frame", "x", "y")]
    with h5py.File(tmp_path / "walk.h5", "w") as file:
        file.create_dataset("trajectory", shape=(10**11,), dtype=kinds, chunks=(1000,))
    with pytest.raises(InputError, match="limit"):
        load_trajectory(tmp_path / "walk.h5", fps=1)
