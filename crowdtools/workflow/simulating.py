"""The job that runs one batch."""

from functools import lru_cache, partial
from pathlib import Path

from crowdtools.errors import CrowdtoolsError, RunError
from crowdtools.workflow.layout import Layout, done_mark, progress_mark
from crowdtools.workflow.plan import Plan
from crowdtools.workflow.runners import Runner, runner_for
from crowdtools.workflow.store import Store
from crowdtools.workflow.stored import read_json


def simulate_batch(path: Path) -> None:
    """A run that fails is noted in its folder, and the others go on."""
    layout = Layout(path.parents[1].absolute())
    plan, store, batch = Plan.read(layout.plan), Store(layout), read_json(path)
    if batch is None:
        raise RunError(f"{path}: is missing or damaged. Run the scenario again.")
    scenario_folder = Path(batch["scenario_folder"])

    @lru_cache(maxsize=1)
    def runner_of(point: int) -> Runner:
        runner = runner_for(plan.points[point].scenario, scenario_folder)
        if runner.digest != plan.digests[point]:
            raise RunError("A plan, a template or crowdtools itself changed while the study ran.")
        return runner

    with progress_mark(path).open("wb", buffering=0) as progress:
        for run in (plan.run(point, replicate) for point, replicate in batch["runs"]):
            try:
                if store.outcome(run) is None:
                    make_folder = partial(store.working_folder, run)
                    store.finish(
                        run, runner_of(run.point).simulate(run, make_folder, batch["ranks"])
                    )
            except CrowdtoolsError as error:
                store.fail(run, str(error))
            progress.write(b".")
    done_mark(path).touch()
