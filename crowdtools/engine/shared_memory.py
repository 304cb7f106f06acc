"""The files in /dev/shm through which MPICH's ranks talk.

MPICH 5 removes them only in MPI_Finalize, and takes over any that has the name it wants. Ranks that
are given the file of a killed run read that run's messages, and fail as they start.

`python shared_memory.py COMMAND...` is one rank under `srun`: it clears the name and becomes
COMMAND. Each node has its own /dev/shm, so whoever calls `srun` cannot do this.
"""

import os
import signal
import sys
from contextlib import suppress
from pathlib import Path

_FOLDER = Path("/dev/shm")

WAIT_FOR_ALL_RANKS = {"MPIR_CVAR_INIT_SKIP_PMI_BARRIER": "0"}
"""Without it, a late rank would remove the file that an early one has just made."""


def world_of_step(job: int | str, step: int | str) -> int:
    """MPICH's number for the ranks of a SLURM step: the 32-bit FNV-1a hash of `job.step`."""
    world = 2166136261
    for byte in f"{job}.{step}".encode():
        world = (world ^ byte) * 16777619 % 2**32
    return world


def files_of(world: int) -> list[Path]:
    """A process that no launcher started has its own id for a world."""
    return list(_FOLDER.glob(f"mpich_*_{world:x}_*"))


def remove(world: int) -> None:
    """Ranks that have opened the files keep the memory, until the last of them ends."""
    for path in files_of(world):
        with suppress(OSError):
            path.unlink()


if __name__ == "__main__":
    remove(world_of_step(os.getenv("SLURM_JOB_ID", ""), os.getenv("SLURM_STEP_ID", "")))
    for ignored_by_python in signal.SIGPIPE, signal.SIGXFSZ:
        signal.signal(ignored_by_python, signal.SIG_DFL)
    try:
        os.execvp(sys.argv[1], sys.argv[1:])
    except OSError as error:
        sys.exit(f"{sys.argv[1]}: {error.strerror}.")
