"""Falls, panic and crush in crowds."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from crowdtools.trajectory.loading import load_trajectory
    from crowdtools.trajectory.trajectory import Trajectory

__all__ = ["Trajectory", "load_trajectory"]

# Imported on first use: pandas would slow the start of every command.
_HOMES = {
    "Trajectory": "crowdtools.trajectory.trajectory",
    "load_trajectory": "crowdtools.trajectory.loading",
}


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module 'crowdtools' has no attribute {name!r}")
    return getattr(import_module(_HOMES[name]), name)


def __dir__() -> list[str]:
    return sorted({*globals(), *__all__})
