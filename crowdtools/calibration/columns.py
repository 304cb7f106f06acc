"""Whether runs.csv will have a column, told before the search starts."""

import tempfile
from pathlib import Path

from crowdtools.calibration.measured import measure_columns
from crowdtools.errors import CrowdtoolsError
from crowdtools.scenario.dotted import suggestion
from crowdtools.scenario.scenario import Scenario, SocialForce
from crowdtools.workflow.plan import Run
from crowdtools.workflow.runners import runner_for

_ALWAYS = {
    "social-force": [
        *("people", "exited", "fallen", "fallen_share", "panicked", "panicked_share"),
        *("largest_avalanche", "clusters_small", "clusters_medium", "clusters_big"),
        *("t80", "t100", "peak_load", "stalled"),
    ],
    "threshold": ["full_panic", "stressed_fraction"],
    "grid-escape": ["steps", "capped"],
    "floor-field": ["casualties", "trapped", "steps"],
}


def column_problem(column: str, scenario: Scenario, folder: Path) -> str | None:
    """None if the column is there, or if only the runs themselves can tell."""
    of_measure = measure_columns(scenario.measure) if isinstance(scenario, SocialForce) else []
    if column in _ALWAYS[scenario.model] + of_measure:
        return None
    known = _tried_columns(scenario, folder)
    if known is None or column in known:
        return None
    return f"the runs of this scenario have no `{column}`. {suggestion(column, known)}"


def _tried_columns(scenario: Scenario, folder: Path) -> list[str] | None:
    """Other columns depend on the settings and the template, so one frame is tried out."""
    if isinstance(scenario, SocialForce):
        instant = min(scenario.duration, scenario.output.interval)
        scenario = scenario.model_copy(update={"duration": instant, "settle": 0.0})
    with tempfile.TemporaryDirectory() as scratch:
        try:
            runner = runner_for(scenario, folder)
            run = Run(point=0, replicate=0, seed=0, digest=runner.digest, keep=False)
            return list(runner.simulate(run, lambda: Path(scratch), 1).measures)
        except CrowdtoolsError:
            return None
