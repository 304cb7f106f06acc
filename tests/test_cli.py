"""The `crowdtools` command, as a user gives it."""

import gzip
import subprocess
import sys

import pytest
import typer

from crowdtools.cli import app
from tests.workflow.desk import BIN, HALL, Desk

PLAIN = HALL.replace("template: counted.lmp.j2\n", "")
FLOOR = "model: floor-field\nlattice: "
MISTAKES = {
    "misspelt key": (PLAIN.replace("duration", "duraton"), "duraton"),
    "negative radius": (PLAIN.replace("count:", "radius: -0.2, count:"), "crowd.visitors.radius"),
    "unknown exit": (PLAIN.replace("count:", "goal: [west], count:"), "west"),
    "sweep of no key": (PLAIN + "sweep: {crowd.visitors.sped: [1, 2]}", "crowd.visitors.sped"),
    "one spot": (PLAIN.replace("count: 40", "positions: [[2, 2], [2, 2]]"), "crowd.visitors"),
    "area outside": (
        PLAIN.replace("count:", "area: [[20, 0], [29, 0], [29, 9]], count:"),
        "crowd.visitors.area",
    ),
    "too many": (PLAIN.replace("count: 40", "count: 4000"), "crowd.visitors"),
    "more people than cells": (FLOOR + "{size: [20, 20], people: 500}", "people"),
    "stampede outside": (FLOOR + "{stampede: {cell: [99, 4]}}", "stampede"),
    "shares": (FLOOR + "{strategies: {avoid: 0.5, follow: 0.1}}", "strategies"),
    "ragged map": (FLOOR + '{people: 1, map: "####\\n#.E\\n####"}', "map"),
    "map with no exit": (FLOOR + '{people: 1, map: "####\\n#..#\\n####"}', "exit"),
    "social-force key": ("model: threshold\nforces: {preset: dorso}", "forces"),
}


@pytest.fixture
def desk(tmp_path):
    return Desk(tmp_path)


@pytest.mark.parametrize(("text", "cause"), MISTAKES.values(), ids=MISTAKES)
def test_a_mistake_exits_2_and_leaves_earlier_results_alone(desk, text, cause):
    desk.study.mkdir(parents=True)
    (desk.study / "runs.csv").write_text("earlier")
    (desk.folder / "hall.yaml").write_text(text)
    said = desk.give(desk.run(), status=2)

    assert "hall.yaml" in said
    assert cause in said
    assert [path.read_text() for path in desk.study.iterdir()] == ["earlier"]
    assert not desk.processes()


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        (["run", "hall.yaml", "--profile", "nowhere"], "no such profile"),
        (["run", "hall.yaml", "--out", "hall.yaml"], "cannot be written"),
        (["run", "nowhere.yaml"], "no such file"),
        (["status", "."], "holds no results"),
    ],
)
def test_a_wrong_argument_exits_2(desk, words, cause):
    assert cause in desk.crowdtools(*words, status=2)


def test_a_failed_run_exits_1_with_the_error_of_lammps_and_its_log(desk):
    (desk.folder / "counted.lmp.j2").write_text(
        '{% extends "social-force.lmp.j2" %}'
        "{% block extra_rules %}\nfix oops all no/such/style\n{% endblock %}"
    )
    said = desk.give(desk.run("--set", "replicates=1"), status=1)

    assert "ERROR: Unrecognized fix style 'no/such/style'" in said
    log = said.partition("Its log is ")[2].splitlines()[0]
    assert "no/such/style" in (desk.folder / log).read_text()


def test_a_rendered_folder_runs_with_plain_lmp(desk):
    (desk.folder / "hall.yaml").write_text(PLAIN)
    desk.crowdtools("render", "hall.yaml", "--out", "a deck")
    folder = (desk.folder / "a deck").rename(desk.folder / "moved")
    subprocess.run([BIN / "lmp", "-in", "in.lammps"], cwd=folder, check=True)

    assert "\nfinished 1\n" in (folder / "log.lammps").read_text()
    assert ",exit," in (folder / "events.csv").read_text()
    assert gzip.decompress((folder / "dump.lammpstrj.gz").read_bytes()).count(b"TIMESTEP") > 20


def test_doctor_tries_the_plugin_and_mpi(desk):
    assert "a run on two ranks works" in desk.crowdtools("doctor")


def test_every_command_has_an_example():
    for name, command in typer.main.get_command(app).commands.items():
        assert f"Example: crowdtools {name}" in command.epilog


def test_help_imports_no_large_library():
    command = [sys.executable, "-X", "importtime", "-m", "crowdtools", "run", "--help"]
    ended = subprocess.run(command, capture_output=True, text=True, check=True)
    imported = {line.rpartition("|")[2].strip() for line in ended.stderr.splitlines()}
    assert "typer" in imported
    assert not imported & {"numpy", "yaml", "snakemake", "jinja2"}
