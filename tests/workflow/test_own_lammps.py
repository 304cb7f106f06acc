"""The wheel's LAMMPS stands in for a cluster's: the plugin is built for it as the docs say."""

import os
import shlex
import shutil
import subprocess

import pytest
from pandas.testing import assert_frame_equal

from crowdtools.engine.build import file_in_wheel, plugin_path
from crowdtools.engine.launch import run_deck
from crowdtools.errors import InputError, RunError
from crowdtools.installation import ROOT
from tests.runs import box, run_scenario
from tests.workflow.desk import BIN, documented, table_of

HEADERS, MPI = file_in_wheel("lammps", "pair.h").parent, file_in_wheel("mpich", "mpi.h").parent
WALKER = {
    "duration": 0.1,
    "geometry": {"walkable": box(0, 0, 10, 4)},
    "crowd": {"one": {"positions": [[2, 2]], "goal": {"direction": [1, 0]}}},
}
EMPTY_PLUGIN = """\
#include "registry.h"
extern "C" void lammpsplugin_init(void *a, void *b, void *c) { crowd::Registry(a, b, c); }
"""


@pytest.fixture(scope="module")
def build(tmp_path_factory):
    folder = tmp_path_factory.mktemp("own")
    (lmp := folder / "lmp").write_text(
        f'#!/bin/sh\nexport LD_LIBRARY_PATH="{file_in_wheel("mpich", "libmpi.so.12").parent}"\n'
        f'exec "{file_in_wheel("lammps", "lmp")}" "$@"\n'
    )
    lmp.chmod(0o755)
    (folder / "lammps_plugins").symlink_to(ROOT / "lammps_plugins")
    options = {
        "MPI_HEADERS": MPI,
        "MPIEXEC_EXECUTABLE": file_in_wheel("mpich", "mpiexec"),
        "CMAKE_CXX_FLAGS_RELEASE": "",  # It compiles in a third of the time, and rounds alike.
    }
    ours = shlex.join([str(HEADERS), *(f"-D{name}={value}" for name, value in options.items())])
    steps = documented("sh", "cmake").replace("/path/to/lammps/src", ours)
    path = os.pathsep.join([str(folder), str(BIN), os.environ["PATH"]])
    subprocess.run(["bash", "-ec", steps], cwd=folder, env=os.environ | {"PATH": path}, check=True)
    return folder / "build" / "own"


def test_an_ensemble_runs_on_it_under_its_own_names(desk, build, undisturbed):
    desk.environment["CROWDTOOLS_LAMMPS"] = str(build)
    desk.give(desk.run("--ranks", "2", "--set", "replicates=1"))

    table = table_of(desk.study)
    assert table["path"][0] != undisturbed["path"][0]
    assert_frame_equal(
        table.drop(columns="path"), undisturbed.drop(columns="path")[:1], check_dtype=False
    )


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        (["-DCROWD_LAMMPS_DATE=20240829"], "built for LAMMPS 20240829, but this LAMMPS has 2025"),
        (["-DOPEN_MPI"], "built for the MPI Open MPI, but this LAMMPS has MPICH"),
        (None, "A plugin did not load"),
    ],
    ids=["version", "mpi", "no library"],
)
def test_a_plugin_that_does_not_fit_is_an_error(tmp_path, build, monkeypatch, flags, message):
    run_scenario(tmp_path / "run", WALKER)
    for name in "own-lammps.txt", "sources.sha256":
        shutil.copy(build / name, tmp_path)
    plugin = tmp_path / plugin_path().name
    plugin.write_text(EMPTY_PLUGIN)
    if flags:
        includes = [f"-I{folder}" for folder in (ROOT / "lammps_plugins", HEADERS, MPI)]
        command = ["c++", "-std=c++17", "-shared", "-fPIC", "-DMPICH_SKIP_MPICXX", *includes]
        subprocess.run(
            [*command, *flags, "-xc++", "-", "-o", plugin], input=EMPTY_PLUGIN.encode(), check=True
        )
    monkeypatch.setenv("CROWDTOOLS_LAMMPS", str(tmp_path))
    with pytest.raises(RunError, match=message):
        run_deck(tmp_path / "run")


def test_one_rank_does_not_join_the_srun_that_started_its_job(tmp_path, build, monkeypatch):
    run_scenario(tmp_path, WALKER)
    monkeypatch.setenv("CROWDTOOLS_LAMMPS", str(build))
    for name, value in {"PMI_FD": "9", "PMI_RANK": "0", "PMI_SIZE": "1"}.items():
        monkeypatch.setenv(name, value)
    assert run_deck(tmp_path).ranks == 1


def test_a_build_of_other_sources_is_refused(tmp_path, build, monkeypatch):
    for name in "own-lammps.txt", plugin_path().name:
        shutil.copy(build / name, tmp_path)
    (tmp_path / "sources.sha256").write_text("older")
    monkeypatch.setenv("CROWDTOOLS_LAMMPS", str(tmp_path))
    with pytest.raises(InputError, match="another version of crowdtools"):
        plugin_path()


def test_a_launcher_that_gives_too_few_ranks_is_an_error(tmp_path, monkeypatch):
    monkeypatch.setenv("CROWDTOOLS_MPIEXEC", """sh -c 'shift; exec "$@"'""")
    with pytest.raises(RunError, match="2 MPI ranks were asked for, but LAMMPS ran on 1"):
        run_scenario(tmp_path, WALKER, ranks=2)
