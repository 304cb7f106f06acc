"""What differs between one SLURM and the next."""

import re
import subprocess
from functools import cache


@cache
def status_command() -> str:
    """Without accounting `sacct` is installed but knows no job, and Snakemake would wait for ever.

    With accounting it is the better choice, since `squeue` forgets a job minutes after its end.
    """
    try:
        config = subprocess.check_output(["scontrol", "show", "config"], text=True, timeout=60)
    except (OSError, subprocess.SubprocessError):
        return "squeue"
    return "sacct" if re.search(r"AccountingStorageType\s*=.*slurmdbd", config) else "squeue"
