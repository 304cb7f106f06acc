"""What `crowdtools check` shows of a scenario that has no mistake."""

from datetime import timedelta
from pathlib import Path
from typing import Any

import numpy as np

from crowdtools.lattice.room import CELL_METRES, outline, room_of, walkable
from crowdtools.report.page.wording import count, point_name
from crowdtools.report.scenes import Scene, Start, write_scenes
from crowdtools.scenario.lattice import FloorField, RoomModel
from crowdtools.scenario.scenario import LatticeScenario, SocialForce
from crowdtools.scenario.seeds import run_seed
from crowdtools.trajectory.plan import Plan
from crowdtools.workflow.planning import Checked

MOST_VARIANTS = 6


def preview(checked: Checked, results: Path) -> str:
    """Draws the plan in the study's folder under `results`, and touches nothing else there."""
    study = checked.study
    seconds = sum(runner.seconds for runner in checked.runners) * study.header.replicates
    firsts: dict[str | None, int] = {}
    for index, point in enumerate(study.points):
        firsts.setdefault(point.scenario.variant, index)
    drawn = list(firsts.values())[:MOST_VARIANTS]
    path = results / study.name / "plan.png"
    write_scenes([_scene(checked, index) for index in drawn], path)
    which = "" if len(drawn) == len(study.points) else f" of {count(len(drawn), 'point')}"
    lines = [
        f"{study.path}: no mistakes. {count(study.runs, 'run')}: "
        f"{count(len(study.points), 'point')} with "
        f"{count(study.header.replicates, 'replicate')}.",
        f"On one core that takes roughly {timedelta(seconds=round(seconds + 1))}.",
        f"The plan{which}, with the people of replicate 0, is drawn in {path}",
        *checked.doubts,
    ]
    return "\n".join(lines)


def _scene(checked: Checked, index: int) -> Scene:
    point, seed = checked.study.points[index], run_seed(checked.study.header.seed, 0)
    scenario = point.scenario
    title = scenario.variant or point_name(point.labels) or checked.study.name
    if isinstance(scenario, SocialForce):
        return _venue_scene(title, scenario, checked.runners[index], seed)
    assert isinstance(scenario, LatticeScenario)
    return _lattice_scene(title, scenario, seed)


def _venue_scene(title: str, scenario: SocialForce, runner: Any, seed: int) -> Scene:
    simulation = runner.simulation
    placement, plan = simulation.placement, simulation.venue.plan
    people = placement.people(seed)
    groups = [
        Start(name, placement.areas.get(name), people.position[who], people.radius[who])
        for name, who in placement.slices.items()
    ]
    measured = {f"line {name}": list(ends) for name, ends in scenario.measure.lines.items()}
    measured |= {f"area {name}": corners for name, corners in scenario.measure.areas.items()}
    ways = simulation.ways_to_draw() if hasattr(simulation, "ways_to_draw") else []
    marks = []
    if scenario.panic is not None:
        source = scenario.panic.source
        marks = [
            ("panic starts near here", people.position.mean(0) if source == "centre" else source)
        ]
    return Scene(title, Plan(plan.walkable, plan.walls, plan.exits), groups, ways, measured, marks)


def _lattice_scene(title: str, scenario: LatticeScenario, seed: int) -> Scene:
    settings = scenario.lattice
    room = room_of(settings)
    cells = np.flatnonzero(room.floor)
    if isinstance(settings, RoomModel):
        cells = room.scatter(settings.people, np.random.default_rng(seed))
    doors = {f"exit {k}": ends for k, ends in enumerate(outline(settings)[1].tolist(), start=1)}
    places = np.column_stack(room.centres(cells))
    crowd = Start("crowd", None, places, np.full(len(cells), CELL_METRES / 2))
    marks = []
    if isinstance(settings, FloorField) and settings.stampede is not None:
        row, column = settings.stampede.cell
        x, y = room.centres(np.array([row * room.width + column]))
        marks = [("first fall", (x[0], y[0]))]
    return Scene(title, Plan(walkable(settings), [], doors), [crowd], marks=marks)
