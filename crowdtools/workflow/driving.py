"""Starting Snakemake on a campaign that is already planned."""

import json
import subprocess
import sys
from collections.abc import Callable
from contextlib import suppress

from crowdtools.errors import RunError
from crowdtools.installation import SNAKEFILE
from crowdtools.workflow.campaign import Campaign
from crowdtools.workflow.layout import progress_mark


def drive(
    campaign: Campaign, *, cores: int, profile: str | None, on_progress: Callable[[int], None]
) -> None:
    """Runs the workflow up to the reports. `on_progress` is told how many runs have ended."""
    work = next(iter(campaign.layouts.values())).work.absolute()
    config, log = work / "config.json", work / "snakemake.log"
    planned = {"results": ".", "planned": list(campaign.layouts), "ranks": campaign.ranks}
    config.write_text(json.dumps(planned))
    command = [sys.executable, "-P", "-m", "snakemake", "reports", "--snakefile", str(SNAKEFILE)]
    command += ["--configfile", str(config), "--cores", str(cores), "--scheduler", "greedy"]
    # The campaign holds the folders, and runs are named by their settings.
    command += ["--nolock", "--rerun-incomplete", "--rerun-triggers", "mtime", "--keep-going"]
    command += ["--profile", profile] if profile else []

    marks = [
        progress_mark(batch) for layout in campaign.layouts.values() for batch in layout.batches()
    ]
    with (
        log.open("w") as output,
        subprocess.Popen(
            command, cwd=campaign.results, stdin=subprocess.DEVNULL, stdout=output, stderr=output
        ) as snakemake,
    ):
        while snakemake.returncode is None:
            with suppress(subprocess.TimeoutExpired):
                snakemake.wait(timeout=0.25)
            on_progress(sum(mark.stat().st_size for mark in marks if mark.exists()))
    if snakemake.returncode:
        last = log.read_text(errors="replace").splitlines()[-40:]
        raise RunError("\n".join(["The workflow failed:", *last, f"Its log is {log}"]))
