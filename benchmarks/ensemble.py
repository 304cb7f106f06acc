"""What `crowdtools run` costs on top of the time loops of its runs."""

import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from pathlib import Path

import pandas as pd

from benchmarks.timing import Row
from crowdtools.workflow.campaign import available_cores

_TARGET = 1.25
_STUDIES = {
    "san-fermin": ["crowd.runners.density=2", "crowd.runners.desired_speed=3"],
    "turin": ["sweep={}"],
}


def _timed(study: str) -> tuple[float, float]:
    """The command's wall time, and the runs' `engine_seconds` over the cores."""
    with tempfile.TemporaryDirectory() as folder:
        command = [sys.executable, "-m", "crowdtools", "run", study, "--out", folder]
        command += [f"--set={setting}" for setting in ["replicates=200", *_STUDIES[study]]]
        start = time.perf_counter()
        subprocess.run(command, check=True, capture_output=True)
        seconds = time.perf_counter() - start
        runs = pd.read_csv(Path(folder) / study / "runs.csv")
    return seconds, runs["engine_seconds"].sum() / available_cores()


def rows(repeats: int) -> Iterator[Row]:
    for study in _STUDIES:
        whole, loops = map(
            statistics.median, zip(*(_timed(study) for _ in range(repeats)), strict=True)
        )
        yield Row(
            f"200 runs of `{study}` through `crowdtools run`, report included",
            f"their `engine_seconds` over {available_cores()} cores",
            f"{whole:.1f} s",
            f"{loops:.1f} s",
            f"{whole / loops:.2f} times",
            f"at most {_TARGET} times",
            whole / loops <= _TARGET,
        )
