"""Checking studies, and sharing out the runs that they still lack between jobs."""

import heapq
import math
import uuid
from collections.abc import Sequence
from dataclasses import dataclass

from crowdtools.errors import InputError
from crowdtools.scenario.seeds import run_seed
from crowdtools.scenario.study import Study, find_scenario, load_study
from crowdtools.workflow.layout import BATCH_SUFFIX, Layout, done_mark, progress_mark
from crowdtools.workflow.plan import Plan, Run
from crowdtools.workflow.runners import Runner, blaming, runner_for
from crowdtools.workflow.store import Store
from crowdtools.workflow.stored import read_json, write_json

# A job takes a second or two to start, and one that is cut off should not take long to replace.
_SHORTEST_JOB = 2.0
_LONGEST_JOB = 600.0


@dataclass(frozen=True)
class Checked:
    study: Study
    runners: list[Runner]
    doubts: list[str]


def check_studies(names: Sequence[str], overrides: Sequence[str] = ()) -> list[Checked]:
    """Finds every mistake that can be found without running. Nothing is written."""
    studies: dict[str, Study] = {}
    for name in names:
        study = load_study(find_scenario(name), overrides)
        other = studies.setdefault(study.name, study)
        if other.path.resolve() != study.path.resolve():
            raise InputError(
                f"{other.path} and {study.path} would share the results folder `{study.name}`. "
                "Rename one."
            )
    return [check_study(study) for study in studies.values()]


def check_study(study: Study) -> Checked:
    runners, doubts = [], []
    for point in study.points:
        with blaming(study, point):
            runners.append(runner_for(point.scenario, study.path.parent.absolute()))
            doubts += runners[-1].check(run_seed(study.header.seed, 0))
    return Checked(study, runners, list(dict.fromkeys(doubts)))


def plan_study(checked: Checked, layout: Layout, *, command: str, slots: int, ranks: int) -> int:
    """Writes the plan and its batches, for `slots` jobs at a time. Gives the runs to do."""
    plan = Plan.of(checked.study, [runner.digest for runner in checked.runners], command)
    stored = read_json(layout.study)
    store = Store(layout)
    # Points that differ only in a label share their runs.
    wanted = {}
    for run in plan.runs():
        if store.outcome(run) is None and (run.keep or run.name not in wanted):
            wanted[run.name] = run
            store.forget_failure(run)

    for batch in layout.batches():
        for path in done_mark(batch), progress_mark(batch), batch:
            path.unlink(missing_ok=True)
    # A plan newer than the tables is what makes Snakemake renew them.
    content = plan.as_json()
    is_current = stored and not stored["missing"] and all(stored[k] == content[k] for k in content)
    if wanted or not is_current or not layout.plan.exists():
        write_json(layout.plan, content)

    call = uuid.uuid4().hex[:8]
    seconds = [runner.seconds for runner in checked.runners]
    for number, runs in enumerate(_batches(list(wanted.values()), seconds, slots)):
        batch_content = {
            "scenario_folder": str(checked.study.path.parent.absolute()),
            "ranks": ranks,
            "seconds": sum(seconds[run.point] for run in runs),
            "runs": [(run.point, run.replicate) for run in runs],
        }
        write_json(layout.work / f"{call}-{number:05d}{BATCH_SUFFIX}", batch_content)
    return len(wanted)


def _batches(runs: list[Run], seconds: list[float], slots: int) -> list[list[Run]]:
    """Each batch gets its share of every point, so they end together however wrong `seconds` is."""
    total = sum(seconds[run.point] for run in runs)
    count = max(min(slots, math.ceil(total / _SHORTEST_JOB)), math.ceil(total / _LONGEST_JOB))
    if count > slots:
        count = slots * math.ceil(count / slots)
    batches: list[list[Run]] = [[] for _ in range(min(count, len(runs)))]
    loads = [(0.0, number) for number in range(len(batches))]
    for run in sorted(runs, key=lambda run: -seconds[run.point]):
        load, number = loads[0]
        batches[number].append(run)
        heapq.heapreplace(loads, (load + seconds[run.point], number))
    return batches
