"""What to tell the user when the workflow has ended."""

from crowdtools.engine.log import LOG
from crowdtools.errors import RunError
from crowdtools.scenario.study import describe
from crowdtools.workflow.layout import Layout
from crowdtools.workflow.stored import read_json

_MOST_SHOWN = 3


def verdict(layouts: list[Layout]) -> str:
    """A line on each study. If any run is missing, RunError says why and where its log is."""
    lines, failed = [], False
    for layout in layouts:
        study = read_json(layout.study)
        if study is None:
            raise RunError(f"{layout.study}: is missing or damaged. Run the scenario again.")
        runs = len(study["points"]) * study["study"].get("replicates", 1)
        missing = study["missing"]
        count = f"{runs - len(missing):,} of {runs:,}" if missing else f"{runs:,}"
        lines.append(f"{study['name']}: {count} run{'s' * (runs > 1)}. Report: {layout.report}")
        for run in missing[:_MOST_SHOWN]:
            which = describe(
                study["points"][run["point"]]["labels"] | {"replicate": run["replicate"]}
            )
            lines.append(f"  The run with {which} failed:")
            lines += [f"    {line}" for line in (run["error"] or "It did not end.").splitlines()]
            if (log := layout.folder / run["path"] / LOG).is_file():
                lines.append(f"    Its log is {log}")
        if len(missing) > _MOST_SHOWN:
            lines.append(f"  {len(missing) - _MOST_SHOWN:,} more are listed in {layout.study}.")
        failed = failed or bool(missing)
    if failed:
        raise RunError("\n".join(lines))
    return "\n".join(lines)
