"""A user's own LAMMPS fixes, built from `styles/NAME/*.cpp` beside the scenario."""

import hashlib
import os
import shlex
import shutil
import subprocess
import tempfile
from dataclasses import dataclass
from functools import cache, cached_property
from pathlib import Path, PurePath

from crowdtools.atomic import replacing
from crowdtools.engine.build import file_in_wheel, own_build, plugin_path, versions
from crowdtools.errors import InputError
from crowdtools.installation import plugin_folder

FOLDER = "styles"
_MOST_LINES = 25


@dataclass(frozen=True)
class Style:
    name: str
    folder: Path

    @classmethod
    def beside(cls, scenario_folder: Path, name: str) -> "Style":
        folder = scenario_folder / FOLDER / name
        if not any(folder.glob("*.cpp")):
            raise InputError(
                f"styles.{name}: there is no .cpp file in {folder}. "
                f"To start one, run beside the scenario: crowdtools new-style {name}"
            )
        return cls(name, folder)

    @cached_property
    def file_name(self) -> str:
        """Changes with the sources, and with what they are built against."""
        sources = sorted(path for path in self.folder.rglob("*") if path.suffix in (".cpp", ".h"))
        parts = [versions(), *((path.name, path.read_bytes()) for path in sources)]
        return f"{self.name}-{hashlib.sha256(repr(parts).encode()).hexdigest()[:16]}.so"

    def build(self) -> Path:
        """The library, compiled unless it is there already."""
        library = _cache() / self.file_name
        if library.exists():
            return library
        sources = [str(path) for path in sorted(self.folder.glob("*.cpp"))]
        with replacing(library) as partial:
            command = [*compiler(), *_flags(), *sources, "-o", str(partial)]
            ended = subprocess.run(command, capture_output=True, text=True, errors="replace")
            if ended.returncode:
                said = "\n".join(ended.stderr.splitlines()[:_MOST_LINES])
                raise InputError(f"styles.{self.name}: does not compile:\n{said}")
        return library

    def commands(self, folder: PurePath) -> str:
        """A process that has run an older build of the style would otherwise keep that one."""
        return f"plugin unload fix {self.name}\nplugin load ./{folder / self.file_name}\n"

    def store(self, folder: Path) -> None:
        if not (folder / self.file_name).exists():
            with replacing(folder / self.file_name) as partial:
                shutil.copy(self.build(), partial)


def compiler() -> list[str]:
    commands = [shlex.split(os.environ["CXX"])] if os.getenv("CXX") else [["c++"], ["clang++"]]
    for command in commands:
        if shutil.which(command[0]):
            return command
    raise InputError("There is no C++ compiler. Install g++ or clang++, or name one in CXX.")


def _flags() -> list[str]:
    """Those that CMake noted when it built the plugin, whose classes a style derives from."""
    noted = (plugin_path().parent / "style-flags.txt").read_text().splitlines()
    headers = [Path(plugin_folder()) / "include"]
    if not own_build():
        headers += [
            file_in_wheel("lammps", "pair.h").parent,
            file_in_wheel("mpich", "mpi.h").parent,
        ]
    return [*filter(None, noted), *(f"-I{folder}" for folder in headers)]


@cache
def _cache() -> Path:
    try:
        home = Path(os.getenv("XDG_CACHE_HOME") or Path.home() / ".cache")
        (folder := home / "crowdtools" / FOLDER).mkdir(parents=True, exist_ok=True)
        if os.access(folder, os.W_OK):
            return folder
    except (OSError, RuntimeError):
        pass
    return Path(tempfile.mkdtemp(prefix="crowdtools-"))
