"""The studies of one call of Snakemake, as its rules see them."""

import os
import shlex
import sys
from collections.abc import Sequence
from pathlib import Path
from typing import IO, Any, Self

from crowdtools.errors import CrowdtoolsError, InputError
from crowdtools.installation import bundled_studies
from crowdtools.workflow.layout import Layout, done_mark
from crowdtools.workflow.locking import lock

_CONFIG = ["scenarios", "replicates", "results", "ranks", "planned"]


def available_cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


class Campaign:
    job = f"{shlex.quote(sys.executable)} -P -m crowdtools.workflow.jobs"
    """The start of every rule's command."""

    def __init__(self, results: Path, studies: Sequence[str] = (), *, ranks: int = 1) -> None:
        self.results = results
        self.ranks = ranks
        self.layouts = {name: Layout(results / name) for name in studies}
        self.to_do = 0
        self.doubts: list[str] = []
        self._locks: list[IO[str]] = []

    @classmethod
    def plan(
        cls,
        scenarios: Sequence[str],
        overrides: Sequence[str],
        results: Path,
        slots: int,
        ranks: int,
    ) -> Self:
        """Checks every scenario, and only then takes their folders and plans their runs."""
        from crowdtools.workflow.planning import check_studies, plan_study

        checked = check_studies(scenarios, overrides)
        campaign = cls(results, [each.study.name for each in checked], ranks=ranks)
        campaign._locks = [lock(layout) for layout in campaign.layouts.values()]
        for each in checked:
            study = each.study
            name = study.name if study.path in bundled_studies().values() else study.path.name
            sets = [word for override in overrides for word in ("--set", override)]
            command = shlex.join(["crowdtools", "run", name, *sets])
            layout = campaign.layouts[study.name]
            campaign.to_do += plan_study(each, layout, command=command, slots=slots, ranks=ranks)
            campaign.doubts += [f"{study.name}: {doubt}" for doubt in each.doubts]
        return campaign

    @classmethod
    def from_snakemake(cls, workflow: Any, config: dict[str, Any]) -> Self:
        """`crowdtools run` has planned already, and so has the call that sent off a cluster job."""
        results, ranks = Path(str(config.get("results", "results"))), config.get("ranks", 1)
        if "planned" in config or not workflow.is_main_process:
            return cls(results, config.get("planned", ()), ranks=ranks)
        try:
            if unknown := [key for key in config if key not in _CONFIG]:
                raise InputError(f"--config {unknown[0]}: known are {', '.join(_CONFIG[:-1])}.")
            if type(ranks) is not int or ranks < 1:
                raise InputError(f"--config ranks: must be a whole number from 1, not {ranks}.")
            scenarios = config.get("scenarios", list(bundled_studies()))
            names = scenarios if isinstance(scenarios, list) else str(scenarios).split(",")
            overrides = [f"replicates={config['replicates']}"] if "replicates" in config else []
            cores = min(workflow.resource_settings.cores or 1, available_cores())
            campaign = cls.plan(names, overrides, results, max(cores // ranks, 1), ranks)
        except CrowdtoolsError as error:
            print(error, file=sys.stderr)
            sys.exit(error.exit_status)
        for doubt in campaign.doubts:
            print(doubt, file=sys.stderr)
        return campaign

    def path(self, pattern: str) -> str:
        """A pattern of Snakemake's, inside the folder of a study."""
        return str(self.results / "{study}" / pattern)

    def reports(self, wildcards: Any = None) -> list[str]:
        return [str(layout.report) for layout in self.layouts.values()]

    def done_marks(self, wildcards: Any) -> list[str]:
        return [str(done_mark(batch)) for batch in Layout(self.results / wildcards.study).batches()]
