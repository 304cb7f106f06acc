"""Showing how many runs have ended: a bar on a terminal, plain lines elsewhere."""

import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from datetime import timedelta

_SECONDS_BETWEEN_LINES = 15


@contextmanager
def progress_of(total: int) -> Iterator[Callable[[int], None]]:
    """Gives a function to call with the number of runs that have ended."""
    if total == 0:
        print("All runs are there already.", file=sys.stderr)
        yield lambda done: None
    elif sys.stderr.isatty():
        from rich import progress
        from rich.console import Console

        columns = [
            progress.TextColumn("{task.description}"),
            progress.BarColumn(),
            progress.MofNCompleteColumn(),
            progress.TimeRemainingColumn(),
        ]
        # Jobs are copies of this process, so it keeps no thread and leaves its output as it is.
        with progress.Progress(
            *columns,
            console=Console(stderr=True),
            transient=True,
            auto_refresh=False,
            redirect_stdout=False,
            redirect_stderr=False,
        ) as bar:
            task = bar.add_task("Running", total=total)
            yield lambda done: bar.update(
                task,
                completed=done,
                description="Running" if done < total else "Reporting",
                refresh=True,
            )
    else:
        yield _Lines(total)


class _Lines:
    def __init__(self, total: int) -> None:
        self.total, self.shown = total, 0
        self.started = self.last = time.monotonic()
        print(f"Runs to do: {total:,}.", file=sys.stderr)

    def __call__(self, done: int) -> None:
        now = time.monotonic()
        if done <= self.shown or (done < self.total and now - self.last < _SECONDS_BETWEEN_LINES):
            return
        self.last, self.shown = now, done
        left = timedelta(seconds=round((now - self.started) * (self.total - done) / done))
        ending = f"about {left} left" if done < self.total else "making tables and reports"
        print(f"{done:,} of {self.total:,} runs; {ending}.", file=sys.stderr)
