"""The LAMMPS, MPI and plugin that are installed."""

from functools import cache
from importlib import metadata
from pathlib import Path

from crowdtools.errors import RunError
from crowdtools.installation import PLUGIN_NAME, plugin_folder


def plugin_path() -> Path:
    path = Path(plugin_folder()) / PLUGIN_NAME
    if not path.is_file():
        raise RunError(f"The plugin {path} is missing. Install crowdtools again, or `make setup`.")
    return path


def file_in_wheel(wheel: str, name: str) -> Path:
    """Found through the wheel's record, so that the environment need not be activated."""
    for file in metadata.files(wheel) or []:
        if file.name == name and (wheel != "lammps" or file.parts[0] == "lammps"):
            return Path(str(file.locate())).resolve()
    raise RunError(f"The {wheel} package has no {name}. Install crowdtools again.")


@cache
def versions() -> dict[str, str]:
    """Of all that computes a run. `plugin` is a digest of its sources."""
    sources = (plugin_path().parent / "sources.sha256").read_text().strip()
    wheels = {name: metadata.version(name) for name in ("crowdtools", "lammps")}
    return wheels | {"plugin": sources[:16]}
