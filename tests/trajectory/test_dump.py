import bz2
import gzip
import subprocess
import sys
import tracemalloc
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from crowdtools import load_trajectory
from crowdtools.errors import InputError
from crowdtools.trajectory.loading import TrajectoryWarning, stream_trajectory

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")


def load(path):
    return load_trajectory(path, fps=2, unit="m")


def streamed(path, **options):
    pieces = list(stream_trajectory(path, fps=2, unit="m", **options))
    notes = [note for piece in pieces for note in piece.warnings]
    return pd.concat([piece.data for piece in pieces], ignore_index=True), notes


@pytest.fixture
def frames(frame_text):
    return [frame_text(500 + 100 * k, [f"2 {k}.5 3", f"1 {k}.25 2"]) for k in range(5)]


@pytest.mark.parametrize(
    "resave",
    [
        lambda text: gzip.compress(text.encode()),
        lambda text: bz2.compress(text.encode()),
        lambda text: gzip.compress(text[:99].encode()) + gzip.compress(text[99:].encode()),
        lambda text: text.replace("\n", "\r\n").encode("utf-16"),
        lambda text: text.encode("utf-8-sig"),
        lambda text: text.replace("\n", " \n"),
        lambda text: text.replace("\n", "\n\n"),
        lambda text: text.replace(".5 ", ".5   ").replace(".25 ", ".25\t"),
        lambda text: text.replace("ITEM: NUMBER", "ITEM: WEATHER\nrain\nand wind\nITEM: NUMBER"),
        lambda text: text.rstrip(),
    ],
)
def test_a_dump_saved_otherwise_is_the_same(saved, frames, resave):
    data = load(saved(resave("".join(frames)))).data
    expected = [[p, k, k / 2, k + p / 4, p + 1] for k in range(5) for p in (1, 2)]
    assert data.to_numpy().tolist() == expected


def test_a_cut_at_any_byte_is_reported_and_keeps_the_whole_frames(saved, frames):
    whole = "".join(frames[:2])
    for length in range(1, len(frames[2]) - 1):
        walk = load(saved(whole + frames[2][:length]))
        assert walk.data.frame.tolist() == [0, 0, 1, 1]
        assert "cut off" in walk.warnings[0]


def test_a_cut_in_compressed_data_is_reported(saved, frame_text):
    text = "".join(frame_text(k, [f"1 {np.sin(k)} 0"]) for k in range(300))
    packed = gzip.compress(text.encode())
    path = saved(packed[: len(packed) // 2])
    with pytest.warns(TrajectoryWarning, match="cut off"):
        data = load(path).data
    assert 100 < len(data) < 200
    np.testing.assert_allclose(data.x, np.sin(data.frame))
    assert "cut off" in streamed(path, rows=1)[1][0]


def test_after_a_restart_the_later_frames_count(saved, frames, frame_text):
    again = [frame_text(500 + 100 * k, [f"1 {k}.75 2"]) for k in range(2, 6)]
    path = saved("".join(frames)[:-4] + "".join(again))
    walk = load(path)
    assert walk.data.query("id == 1").x.tolist() == [0.25, 1.25, 2.75, 3.75, 4.75, 5.75]
    data, notes = streamed(path, rows=1)
    pd.testing.assert_frame_equal(data, walk.data)
    assert sorted(notes) == sorted(walk.warnings)
    assert "cut off" in walk.warnings[0]
    assert "restart" in walk.warnings[1]


def test_counts_and_columns_may_change(saved, frame_text):
    text = frame_text(0, []) + frame_text(1, ["7 1 2"]) + frame_text(2, [])
    text += frame_text(3, ["2.5 Ped 7 1.5", "4 Ped 3 3"], "y element id x")
    data = load(saved(text)).data
    rows = data[["id", "frame", "x", "y"]].to_numpy().tolist()
    assert rows == [[7, 1, 1, 2], [3, 3, 3, 4], [7, 3, 1.5, 2.5]]
    assert load(saved(frame_text(0, []))).data.empty


@pytest.mark.parametrize(
    ("steps", "numbers"),
    [([0, 10, 20, 50, 60], [0, 1, 2, 5, 6]), ([0, 100, 200, 250], [0, 1, 2])],
)
def test_missing_and_stray_frames_do_not_bend_time(saved, frame_text, steps, numbers):
    walk = load(saved("".join(frame_text(step, ["1 0 0"]) for step in steps)))
    assert walk.data.time.tolist() == [number / 2 for number in numbers]
    assert len(walk.warnings) == 1


def test_what_is_missing_is_asked_for(saved, frames):
    path = saved("".join(frames))
    with pytest.raises(InputError, match=r"--fps.*--unit"):
        load_trajectory(path)
    assert load_trajectory(path, fps=2, unit="cm").data.y.tolist()[:2] == [0.02, 0.03]


def test_a_wrap_round_a_periodic_box_is_warned_of(saved, frame_text):
    text = "".join(frame_text(k, [f"1 {x} 2"]) for k, x in enumerate([7, 7.4, 7.8, -1.8]))
    assert "periodic" in load(saved(text)).warnings[0]


@pytest.mark.parametrize(
    ("rows", "columns", "message"),
    [
        (["1 0 0", "2 0"], "id x y", "line 11: has 2 values"),
        (["1 0 0 0", "2 0 0 0"], "id x y", "line 10: has 4 values"),
        (["1 0 0", "2 0,5 0"], "id x y", "line 11: '0,5'"),
        (["1 0 0", "1 1 1"], "id x y", "person 1 has two"),
        (["1 0 0\n2 1 1"], "id x y", "more rows"),
        (["0 0"], "x y", "no id"),
        (["1 1"], "id type", "no coordinates"),
        (["1 0 0 7"], "id x y state", "7 is not a state"),
    ],
)
def test_a_wrong_frame_is_refused_by_name(saved, frame_text, rows, columns, message):
    with pytest.raises(InputError, match=message):
        load(saved(frame_text(0, rows, columns)))


@pytest.mark.parametrize("box", ["block -3 9 2 8 -0.5 0.5", "prism -3 9 2 8 -0.5 0.5 -2 0 0"])
def test_every_kind_of_coordinate_that_lammps_writes(tmp_path, box):
    kinds = ["x y", "xs ys", "xu yu", "xsu ysu"]
    deck = f"""
        units si
        dimension 2
        region floor {box}
        create_box 1 floor
        mass 1 70
        create_atoms 1 single 1 4 0
        velocity all set 1.5 0.5 0
        fix walk all nve
        timestep 0.01
    """
    for number, columns in enumerate(kinds):
        deck += f"dump d{number} all custom/gz 20 {number}.gz {columns} id\n"
        deck += f"dump_modify d{number} time yes units yes\n"
    (tmp_path / "in.lammps").write_text(deck + "run 100\nrun 50\n")
    lmp = Path(sys.executable).with_name("lmp")
    subprocess.run([lmp, "-in", "in.lammps"], cwd=tmp_path, check=True, capture_output=True)
    times = np.arange(8) / 5
    expected = np.column_stack([times, 1 + 1.5 * times, 4 + 0.5 * times])
    for number in range(len(kinds)):
        walk = load_trajectory(tmp_path / f"{number}.gz")
        assert walk.fps == 5
        # Six digits of a scaled coordinate, in a box of 12 m.
        np.testing.assert_allclose(walk.data[["time", "x", "y"]], expected, atol=2e-5)


@pytest.mark.parametrize(
    "name",
    [
        "additional_columns.lammpstrj",
        "albite_triclinic.dump",
        "chain_dump_1.lammpstrj",
        "image_vf.lammpstrj",
        "wat.lammpstrj.bz2",
    ],
)
def test_public_dumps_are_read_as_mdanalysis_reads_them(shared_data, name):
    import MDAnalysis

    path = shared_data / "dumps" / name
    data = load(path).data
    with (bz2.open if path.suffix == ".bz2" else open)(path, "rt") as file:
        boxes = file.read().split("ITEM: BOX BOUNDS")[1:]
    universe = MDAnalysis.Universe(str(path), format="LAMMPSDUMP")
    assert data.frame.nunique() == len(universe.trajectory)
    for snapshot, box in zip(universe.trajectory, boxes, strict=True):
        bounds = np.loadtxt(box.splitlines()[1:4])
        xy, xz, yz = bounds[:, 2] if bounds.shape[1] == 3 else (0, 0, 0)
        corner = bounds[:, 0] - [min(0, xy, xz, xy + xz), min(0, yz), 0]
        # MDAnalysis subtracts the box's corner, even from scaled coordinates that start there.
        shift = corner * (2 if " xs " in box else 1)
        ours = data[data.frame == snapshot.frame]
        assert ours.id.tolist() == universe.atoms.ids.tolist()
        np.testing.assert_allclose(ours[["x", "y", "z"]] - shift, snapshot.positions, atol=1e-5)


def test_the_public_dump_with_no_coordinates_is_refused(shared_data):
    with pytest.raises(InputError, match="no coordinates"):
        load(shared_data / "dumps" / "spce_no_coords.lammpstrj.bz2")


def test_streaming_ten_times_as_much_needs_no_more_memory(saved, frame_text):
    rows = [f"{person} {person}.123456789012345678 1.123456789012345678" for person in range(2000)]

    def peak(frames):
        path = saved("".join(frame_text(k, rows) for k in range(frames)))
        tracemalloc.start()
        count = sum(len(piece.data) for piece in stream_trajectory(path, 1, "m", rows=10_000))
        most = tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
        assert count == frames * len(rows)
        return most

    assert peak(300) < 1.2 * peak(30)


def test_a_dump_of_several_pieces_is_joined_in_order(saved, frame_text):
    rows = [f"{person} {person}.5 0" for person in range(1000)]
    data = load(saved("".join(frame_text(k, rows) for k in range(250)))).data
    np.testing.assert_array_equal(data.frame * 1000 + data.x, np.arange(250_000) + 0.5)
