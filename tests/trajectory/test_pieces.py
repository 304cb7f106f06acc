import numpy as np
import pandas as pd
import pytest

from crowdtools.trajectory.loading import Recording, TrajectoryWarning, load_trajectory
from crowdtools.trajectory.pieces import excerpt, pieces_of
from crowdtools.trajectory.trajectory import Trajectory


@pytest.mark.parametrize(
    ("falls", "rows", "kept"),
    [(55, 100, (0, 99)), (55, 30, (40, 69)), (5, 30, (0, 29)), (95, 30, (70, 99))],
)
def test_an_excerpt_holds_the_first_fall_and_the_time_before_it(falls, rows, kept):
    frames = np.arange(100)
    data = pd.DataFrame({"id": 1, "frame": frames, "time": 1.0 * frames, "state": frames == falls})
    events = pd.DataFrame({"time": [falls, 99.3]})
    part, is_whole = excerpt(pieces_of(Trajectory(data, 1.0, events), 10), rows=rows)
    assert list(part.data["frame"]) == list(range(kept[0], kept[1] + 1))
    assert is_whole == (rows == 100)
    assert len(part.events) == 1 + (kept[1] == 99)


def test_a_recording_warns_once_of_a_leap_between_pieces(saved, frame_text, recwarn):
    path = saved("".join(frame_text(k, [f"1 {0.1 * k + 9 * (k > 3)} 0"]) for k in range(8)))
    with pytest.warns(TrajectoryWarning, match="1 move"):
        whole = load_trajectory(path, 10, "m")
    recording = Recording(path, 10, "m", rows=1)
    for _ in range(2):
        assert [text for piece in recording for text in piece.warnings] == list(whole.warnings)
    assert [str(warning.message) for warning in recwarn] == list(whole.warnings)
