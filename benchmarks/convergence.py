"""The automatic step beside the papers' 1e-4 s, on the same seeds. Part of `make validate`."""

import math
import tempfile
from collections.abc import Iterator
from pathlib import Path

import pandas as pd

from benchmarks.page import put, table
from benchmarks.papers import POINTS, run_study

CASES = [
    (
        "san-fermin",
        [*POINTS["san-fermin"], "falls.preset=printed"],
        20,
        ["fallen", "largest_avalanche"],
    ),
    ("turin", POINTS["turin"], 10, ["panicked"]),
    ("room", ["crowd.people.desired_speed=3", "forces.body=0"], 10, ["t80"]),
]


def rows(out: Path) -> Iterator[list[str]]:
    for name, overrides, replicates, columns in CASES:
        sets = [*overrides, f"replicates={replicates}", "output.keep=none"]
        runs = run_study(name, [*sets, "sweep={timestep: [auto, 1e-4]}"], out)
        auto, fine = runs.iloc[:replicates], runs.iloc[replicates:]
        for column in columns:
            error = math.hypot(auto[column].sem(), fine[column].sem())
            yield [
                f"`{name}` with {', '.join(f'`{each}`' for each in overrides)}",
                f"`{column}`",
                str(replicates),
                _mean(auto[column]),
                _mean(fine[column]),
                f"{(auto[column].mean() - fine[column].mean()) / error:+.1f}",
                f"{fine['steps'].mean() / auto['steps'].mean():.0f}",
            ]


def _mean(values: pd.Series) -> str:
    return f"{values.mean():.1f} ± {values.sem():.1f}"


if __name__ == "__main__":
    heads = ["study", "column", "runs", "automatic", "1e-4 s", "errors apart", "times fewer steps"]
    with tempfile.TemporaryDirectory() as folder:
        text = table(heads, rows(Path(folder)))
    put("convergence", text)
    print(text)
