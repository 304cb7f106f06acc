"""Ensembles through a real SLURM of one node, which has no accounting."""

import os
import shutil
import subprocess
import tempfile
from pathlib import Path

import pytest
from pandas.testing import assert_frame_equal

from crowdtools.workflow.driving import PROFILES
from tests.workflow.desk import HOLD, RUNS, table_of, wait_until

SCRIPT = Path(__file__).parents[3] / "shared" / "tools" / "local-slurm.sh"


@pytest.fixture(scope="module")
def cluster():
    if not (SCRIPT.is_file() and shutil.which("sbatch") and os.geteuid() == 0):
        (pytest.fail if os.environ.get("CI") else pytest.skip)("Needs root and a local SLURM.")
    with tempfile.TemporaryDirectory() as folder:
        subprocess.run([SCRIPT, "start", folder], check=True)
        try:
            yield [str(SCRIPT), "run", folder]
        finally:
            subprocess.run([SCRIPT, "stop", folder], check=True)


@pytest.fixture
def desk(desk, cluster):
    desk.prefix = cluster
    return desk


def asked_for(desk, job):
    """Minutes, megabytes for each rank, and ranks."""
    limit, memory, cores = desk.give(["squeue", "-h", "-j", job, "-o", "%l %m %C"]).split()
    return int(limit.split(":")[0]), int(memory.rstrip("M")), int(cores)


def test_a_cancelled_two_rank_job_is_retried_with_more_time_and_memory(desk, undisturbed):
    results, asked = desk.folder / """Bob's "best" $HOME {runs} 100%""", []
    desk.befall(2, HOLD)
    desk.befall(3, HOLD)
    with desk.started(desk.run("--profile", "slurm", "--ranks", "2", "--out", results)) as process:
        for is_cancelled in True, False:
            _, job = desk.wait_for_hold(process)
            asked.append(asked_for(desk, job))
            if is_cancelled:
                desk.give(["scancel", job])
                wait_until(
                    lambda job=job: job not in desk.give(["squeue", "-h", "-o", "%i"]).split()
                )
            (desk.folder / "held").unlink()
        said = process.communicate(timeout=300)[0]

    assert process.returncode == 0, said
    assert_frame_equal(table_of(results / "hall"), undisturbed)
    assert desk.starts == RUNS + 1
    assert asked[1] == (2 * asked[0][0], 2 * asked[0][1], 2)
    log = results / "hall" / undisturbed["path"][0] / "log.lammps"
    assert "on 2 procs" in log.read_text()


def test_the_job_of_a_killed_command_gives_way_to_the_next_command(desk, undisturbed):
    config = ["results=it's $HOME", "ranks=2"]
    command = desk.snakemake("--profile", PROFILES / "slurm", config=config)
    desk.befall(3, HOLD)
    with desk.started(command) as process:
        desk.wait_for_hold(process)
        process.kill()
    assert "but jobs go on" in desk.crowdtools("status", "it's $HOME")
    desk.give(command)

    assert_frame_equal(table_of(desk.folder / "it's $HOME" / "hall"), undisturbed)
    assert desk.starts == RUNS + 1
    assert desk.give(["squeue", "-h"]) == ""


def test_sigterm_cancels_the_jobs(desk):
    desk.befall(2, HOLD)
    with desk.started(desk.run("--profile", PROFILES / "slurm")) as process:
        _, job = desk.wait_for_hold(process)
        assert asked_for(desk, job)[2] == 1
        process.terminate()
        process.communicate(timeout=60)

    assert process.returncode == 130
    wait_until(lambda: desk.give(["squeue", "-h"]) == "", seconds=30)
    assert "1 of 4 runs done, 0 running" in desk.crowdtools("status")
