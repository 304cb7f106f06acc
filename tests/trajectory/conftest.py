import gzip
import json

import pytest

FLOOR = "POLYGON ((0 0, 10 0, 10 5, 0 5, 0 0), (6 3, 7 3, 7 4, 6 4, 6 3))"


def _frame(step, rows, columns="id x y", time=None):
    clock = "" if time is None else f"ITEM: TIME\n{time}\n"
    return (
        f"{clock}ITEM: TIMESTEP\n{step}\nITEM: NUMBER OF ATOMS\n{len(rows)}\n"
        f"ITEM: BOX BOUNDS ff ff pp\n-2 8\n1 5\n-0.5 0.5\nITEM: ATOMS {columns}\n"
    ) + "".join(f"{row}\n" for row in rows)


@pytest.fixture(scope="session")
def frame_text():
    return _frame


@pytest.fixture
def saved(tmp_path):
    def save(content, name="walk.dat"):
        path = tmp_path / name
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return path

    return save


@pytest.fixture
def run_folder(tmp_path):
    """Person p is in frames p to p + 9, at x = 1.25 m/s times their time inside and y = p / 2."""
    folder = tmp_path / "run"
    folder.mkdir()
    text = "ITEM: UNITS\nsi\n"
    for k in range(16):
        rows = [
            f"{p} 1 {(k - p) / 8} {p / 2} 0 1.25 0 0 0.23 {p % 3} {10 * k} 0.5"
            for p in (3, 1, 4, 2)
            if p <= k < p + 10
        ]
        columns = "id type x y z vx vy vz radius state load stress"
        text += _frame(k * k, rows, columns, time=k * 0.1)
    (folder / "dump.lammpstrj.gz").write_bytes(gzip.compress(text.encode()))
    (folder / "events.csv").write_text(
        "time,id,event,x,y,cause\n0.31,2,panic,0.1,1,contagion\n0.12,1,fall,0,0.5,\n"
    )
    plan = {"walkable": FLOOR, "walls": [[[4, 0], [4, 2]]], "exits": {"east": [[10, 1], [10, 2]]}}
    (folder / "scenario.json").write_text(json.dumps({"format": 1, "interval": 0.1, "plan": plan}))
    return folder
