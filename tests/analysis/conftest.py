import pandas as pd
import pytest

from crowdtools.trajectory.trajectory import EVENT_COLUMNS, Trajectory


@pytest.fixture(scope="session")
def events():
    """Make an events table from rows of (time, id, event, x, y, cause), or their beginnings."""

    def make(*rows):
        defaults = (None, None, None, 0.0, 0.0, "")
        return pd.DataFrame([(*row, *defaults[len(row) :]) for row in rows], columns=EVENT_COLUMNS)

    return make


@pytest.fixture(scope="session")
def walk():
    """Make a Trajectory from rows of (id, frame, x, y) and any further columns."""

    def make(rows, *more, fps=1.0, events=None):
        data = pd.DataFrame(rows, columns=["id", "frame", "x", "y", *more])
        data = data.astype({"id": int, "frame": int, "x": float, "y": float})
        data = data.assign(time=data["frame"] / fps).sort_values(["frame", "id"], ignore_index=True)
        return Trajectory(data, fps, events)

    return make
