"""Starting LAMMPS on the deck in a folder."""

import contextlib
import ctypes
import os
import subprocess
from functools import cache
from pathlib import Path
from typing import Any

from crowdtools.engine.build import file_in_wheel, plugin_path
from crowdtools.engine.log import LOG, Log, error_in, read_log
from crowdtools.errors import RunError
from crowdtools.installation import plugin_folder

DECK = "in.lammps"
_FLAGS = ["-log", LOG, "-nocite"]


def run_deck(folder: Path, *, ranks: int = 1) -> Log:
    """Runs `in.lammps` to its end, or raises RunError with LAMMPS's own words."""
    problem = _run_here(folder) if ranks == 1 else _run_on_ranks(folder, ranks)
    log = read_log(folder)
    if log.error or problem:
        raise RunError(log.error or problem)
    if not log.finished:
        raise RunError("LAMMPS stopped before the clock had ended the run.")
    if log.ranks != ranks:
        raise RunError(f"{ranks} MPI ranks were asked for, but LAMMPS ran on {log.ranks}.")
    return log


@cache
def _library() -> Any:
    os.environ["OMP_NUM_THREADS"] = "1"
    # liblammps does not know where the mpich wheel put its library.
    ctypes.CDLL(str(file_in_wheel("mpich", "libmpi.so.12")), ctypes.RTLD_GLOBAL)
    import lammps

    return lammps


def open_lammps(*flags: str) -> Any:
    """LAMMPS inside this process, with the plugin loaded."""
    engine = _library().lammps(cmdargs=["-screen", "none", *flags])
    if not engine.has_style("pair", "crowd/social"):
        engine.command(f'plugin load """{plugin_path()}"""')
    return engine


def _run_here(folder: Path) -> str | None:
    """A short run takes less time than starting `lmp` would."""
    with contextlib.chdir(folder):
        engine = open_lammps(*_FLAGS)
        try:
            engine.file(DECK)
        except Exception as error:  # The wrapper raises nothing more specific.
            return str(error)
        finally:
            engine.close()
    return None


def _run_on_ranks(folder: Path, ranks: int) -> str | None:
    libraries = [str(file_in_wheel("mpich", "libmpi.so.12").parent), os.getenv("LD_LIBRARY_PATH")]
    environment = os.environ | {
        "LD_LIBRARY_PATH": os.pathsep.join(filter(None, libraries)),
        "LAMMPS_PLUGIN_PATH": plugin_folder(),
        "OMP_NUM_THREADS": "1",
        # Without these, ranks that share a core spin and run 200 times slower.
        "MPIR_CVAR_CH4_PROGRESS_THROTTLE": "1",
        "MPIR_CVAR_CH4_PROGRESS_THROTTLE_NO_PROGRESS_COUNT": "16",
    }
    mpiexec, lmp = file_in_wheel("mpich", "mpiexec"), file_in_wheel("lammps", "lmp")
    ended = subprocess.run(
        [str(mpiexec), "-n", str(ranks), str(lmp), "-in", DECK, *_FLAGS],
        cwd=folder,
        env=environment,
        stdin=subprocess.DEVNULL,
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        text=True,
        errors="replace",
        check=False,
    )
    if ended.returncode == 0:
        return None
    last = [line for line in ended.stdout.splitlines() if line.strip("= \t")][-6:]
    return error_in(ended.stdout) or "\n".join(
        [f"LAMMPS ended with status {ended.returncode}:", *last]
    )
