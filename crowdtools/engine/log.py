"""What a run says in its log."""

import re
from dataclasses import dataclass
from pathlib import Path

LOG = "log.lammps"


@dataclass(frozen=True)
class Log:
    finished: bool
    ranks: int
    seconds: float
    """Spent in the time loop."""
    measures: dict[str, float]
    error: str | None
    is_whole: bool
    """Whether it has LAMMPS's last line."""


def read_log(folder: Path) -> Log:
    path = folder / LOG
    text = path.read_text(encoding="utf-8", errors="replace") if path.is_file() else ""
    loops = re.findall(r"^Loop time of (\S+) on (\d+) procs", text, re.M)
    number = r"[-+]?(?:[\d.]+(?:e[-+]?\d+)?|nan|inf)"
    measures = re.findall(rf"^measure (\S+) ({number})\s*$", text, re.M)
    return Log(
        finished=bool(re.search(r"^finished 1$", text, re.M)),
        ranks=int(loops[-1][1]) if loops else 0,
        seconds=sum(float(seconds) for seconds, _ in loops),
        measures={name: float(value) for name, value in measures},
        error=error_in(text),
        is_whole="Total wall time" in text[-1000:],
    )


def error_in(text: str) -> str | None:
    """LAMMPS's first error, with the line of the deck that it points at."""
    found = re.search(r"^ERROR.*(?:\n(?:For more .*|Last (?:input line|command): .*))*", text, re.M)
    if found is None:
        return None
    # A plugin that does not load is only logged, and the error is then an unknown style.
    unloaded = re.findall(r"^Open of file .* failed: .*", text[: found.start()], re.M)
    causes = [f"A plugin did not load; build it for this LAMMPS and MPI. {why}" for why in unloaded]
    return "\n".join([re.sub(r"\nFor more .*", "", found[0]), *causes[:1]])
