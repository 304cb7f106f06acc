import gzip

import numpy as np
import pandas as pd
import pytest

from crowdtools import load_trajectory
from crowdtools.errors import InputError
from crowdtools.trajectory.loading import stream_trajectory

pytestmark = pytest.mark.filterwarnings("ignore::crowdtools.trajectory.loading.TrajectoryWarning")

CSV = "id,frame,x,y\n1,10,0.5,2.25\n1,11,0.625,2.25\n2,11,-1.5,3\n1,15,1.125,2.25\n"
ROWS = [
    [1, 10, 1.0, 0.5, 2.25],
    [1, 11, 1.1, 0.625, 2.25],
    [2, 11, 1.1, -1.5, 3],
    [1, 15, 1.5, 1.125, 2.25],
]
BODY = CSV.partition("\n")[2]
GERMAN = CSV.replace(",", ";").replace(".", ",")


def quoted(text, separator):
    lines = ['"' + line.replace(separator, '","') + '"' for line in text.splitlines()]
    return "\n".join(lines)


@pytest.mark.parametrize(
    "content",
    [
        CSV,
        CSV.encode("utf-8-sig"),
        CSV.replace("\n", "\r\n").encode("utf-16"),
        CSV.replace("\n", "\r"),
        CSV.upper(),
        CSV.replace(",", ", "),
        CSV.replace(",", "\t"),
        CSV.replace(",", "   "),
        CSV.replace("-", "\N{MINUS SIGN}"),
        CSV.replace("\n", ",,\n"),
        CSV.replace("\n", "\n\n,,,\n"),
        "Versuch in Jülich,,,\n\n".encode("cp1252") + CSV.encode(),
        "sep=;\n" + GERMAN,
        GERMAN.replace(";", "\t"),
        quoted(GERMAN, ";"),
        gzip.compress(CSV.encode(), mtime=0),
        "Track ID,Frame number,X (m),Y (m)\n" + BODY,
        "# the columns are id, frame, x, y\n" + BODY.replace(",", " "),
        CSV + "# the end\n",
        ",id,frame,x,y\n" + "".join(f"{i},{row}\n" for i, row in enumerate(BODY.split())),
    ],
)
def test_a_table_saved_otherwise_is_the_same(saved, content):
    walk = load_trajectory(saved(content), fps=10, unit="m")
    assert (walk.data.to_numpy().tolist(), walk.warnings) == (ROWS, ())


@pytest.mark.parametrize(
    "head",
    [
        "# framerate: 25 fps\n# id frame x/cm y/cm z/cm",
        "#framerate: 25,00\n#X,Y,Z: the agents coordinates (in centimetres)\n#ID\tFR\tX\tY\tZ",
        "FPS = 25\nunit: cm\nID Frame X Y Z",
        "# fps: 25\nid frame x [cm] y [cm] z [cm]",
    ],
)
def test_a_header_states_rate_and_unit(saved, head):
    path = saved(head + "\n4 50 120 -30 175\n")
    assert load_trajectory(path).data.to_numpy().tolist() == [[4, 50, 2, 1.2, -0.3, 1.75]]
    with pytest.raises(InputError, match="--fps says 16"):
        load_trajectory(path, fps=16)
    with pytest.raises(InputError, match="--unit says m"):
        load_trajectory(path, unit="m")


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        ({}, "--fps.*--unit"),
        ({"fps": 10}, "unit of length. Give --unit"),
        ({"unit": "m"}, "frame rate. Give --fps"),
        ({"fps": 0, "unit": "m"}, "positive"),
        ({"fps": float("nan"), "unit": "m"}, "positive"),
        ({"fps": 10, "unit": "ft"}, "m, cm or mm"),
    ],
)
def test_what_is_missing_is_asked_for(saved, flags, message):
    with pytest.raises(InputError, match=message):
        load_trajectory(saved(CSV), **flags)


@pytest.mark.parametrize(("fps", "digits"), [(25, 2), (30, 2), (30, 3), (16, 2), (29.97, 4)])
def test_rounded_times_with_a_gap_give_the_frames(saved, fps, digits):
    frames = [*range(300), *range(340, 600)]
    rows = "".join(f"1,{frame / fps:.{digits}f},0,0\n" for frame in frames)
    walk = load_trajectory(saved("id,time,x_m,y_m\n" + rows))
    assert (walk.fps, walk.data.frame.tolist(), walk.warnings) == (fps, frames, ())


def test_times_in_milliseconds(saved):
    rows = "".join(f"1,{40 * frame},0,0\n" for frame in range(5))
    assert load_trajectory(saved("id,time [ms],x,y\n" + rows), unit="m").fps == 25
    with pytest.raises(InputError, match="in which unit"):
        load_trajectory(saved("id,time,x,y\n" + rows), unit="m")
    with pytest.raises(InputError, match="--fps says 30"):
        load_trajectory(saved("id,time_ms,x,y\n" + rows), fps=30, unit="m")


def test_labels_states_and_lost_positions(saved):
    text = "person,frame,x,y,State\n#a,0,0,0,Moving\nb,0,1,1,PANIC\n#a,1,,,\n#a,2,0,0,fallen\n"
    walk = load_trajectory(saved(text), fps=1, unit="m")
    rows = walk.data[["id", "label", "frame", "state"]].to_numpy().tolist()
    assert rows == [[1, "#a", 0, 0], [2, "b", 0, 2], [1, "#a", 2, 1]]
    assert "no position" in walk.warnings[0]


@pytest.mark.parametrize(("ending", "note"), [("2,12,-1", "cut off"), ("2,11,-1.5,3", "repeated")])
def test_a_cut_or_repeated_row_is_left_out_with_a_warning(saved, ending, note):
    walk = load_trajectory(saved(CSV + ending), fps=10, unit="m")
    assert walk.data.to_numpy().tolist() == ROWS
    assert note in walk.warnings[0]


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (CSV + "\n2,12,one,3\n", "line 7: 'one' in the column x"),
        (CSV + "2,12,1,3,4\n", "line 6: has more"),
        (CSV + "2,11,1,3\n", "person 2 has two different rows in frame 11"),
        (CSV + "2,11.5,1,3\n", "not a whole number"),
        (CSV + "2,12,inf,3\n", "impossible place"),
        (CSV.replace(".", ","), "decimal commas"),
        (GERMAN + "2;12;1.234;3\n", "decimals or thousands"),
        ("id\tframe\tx\ty\n1\t1\t987\t5\n1\t2\t1,012\t5\n", "decimals or thousands"),
        ("id frame x y z\n1 1 0 0 0\n1 2 0 0\n1 3 0 0 0\n", "line 3: has fewer"),
        ("id frame x y\n\n0 1 1 0 0\n1 1 2 0 0\n", "line 3: has more"),
        ("1 0 ? 0\n1 1 0 0\n", "line 1: '.' in the column x"),
        ("# id frame x y\n1 O 0 0\n1 1 0 0\n", "line 2: 'O' in the column frame"),
        ("id,frame,x_px,y_px\n" + BODY, "calibration"),
        ("id,track_id,frame,x,y\n1,1,1,1,1\n", "could each be the id"),
        ("id,frame,x,y,state\n1,1,1,1,asleep\n", "'asleep' is not a state"),
        ("who when east north\n1 1 1 1\n", "row of headings"),
        (BODY, "row of headings"),
        ("id,frame,x,y\n", "no rows"),
        ("", "not a trajectory"),
        (b"PK\x03\x04\0\0", "binary"),
    ],
)
def test_a_doubtful_table_is_refused_by_name(saved, content, message):
    with pytest.raises(InputError, match=message):
        load_trajectory(saved(content), fps=10, unit="m")


def test_columns_with_no_headings_and_the_frame_first_are_refused(saved):
    rows = "".join(f"{k} {p} {k / 10} {p}\n" for k in range(20) for p in range(5))
    with pytest.raises(InputError, match="frame id x y"):
        load_trajectory(saved(rows), fps=10, unit="m")
    data = load_trajectory(saved("frame id x y\n" + rows), fps=10, unit="m").data
    assert (data.y == data.id).all()


def test_centimetres_taken_for_metres_are_warned_of(saved):
    path = saved("".join(f"1 {k} {8 * k} 0\n" for k in range(9)))
    assert "Check --unit" in load_trajectory(path, fps=16, unit="m").warnings[0]
    assert not load_trajectory(path, fps=16, unit="cm").warnings


def test_footsteps_are_sampled_with_the_pauses_between_them(saved):
    path = saved(
        "pedestrianId simTime endTime-PID1 startX-PID1 startY-PID1 endX-PID1 endY-PID1\n"
        "3 0.4 1.4 0 5 1 5\n3 2 3 1 5 1 4\n"
    )
    data = load_trajectory(path, fps=2).data
    assert data.frame.tolist() == [1, 2, 3, 4, 5, 6]
    np.testing.assert_allclose(data.x, [0.1, 0.6, 1, 1, 1, 1])
    np.testing.assert_allclose(data.y, [5, 5, 5, 5, 4.5, 4])
    with pytest.raises(InputError, match="--fps"):
        load_trajectory(path)
    with pytest.raises(InputError, match="limit"):
        load_trajectory(path, fps=1e8)


def test_a_table_can_be_streamed_too(saved):
    pieces = [piece.data for piece in stream_trajectory(saved(CSV), 10, "m", rows=2)]
    assert [len(piece) for piece in pieces] == [3, 1]
    assert pd.concat(pieces).to_numpy().tolist() == ROWS
