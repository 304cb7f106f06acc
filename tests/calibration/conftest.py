import json

import pytest

from tests.runs import box


@pytest.fixture(scope="session")
def corridor():
    """Six people walk through a line and an area, too far apart to touch."""
    return {
        "duration": 12,
        "geometry": {"walkable": box(0, 0, 12, 4), "exits": {"end": [[12, 0], [12, 4]]}},
        "crowd": {
            "walkers": {
                "positions": [[1 + k, 1 + 2 * (k % 2)] for k in range(6)],
                "desired_speed": 1.3,
            }
        },
        "measure": {"lines": {"gate": [[9, 0], [9, 4]]}, "areas": {"mid": box(7, 0, 11, 4)}},
    }


@pytest.fixture(scope="session")
def save():
    def to(path, keys):
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_text(json.dumps(keys, indent=1))
        return path

    return to
