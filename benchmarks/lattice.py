"""CPU time per run of each lattice model on one core. Exits with 1 if a target is missed."""

import sys
import tempfile
import time
from pathlib import Path

from crowdtools.lattice.dump import write_run
from crowdtools.lattice.models import Settings, simulate
from crowdtools.scenario.lattice import FloorField, GridEscape, Threshold

RUNS = 300
CASES: list[tuple[str, Settings, float]] = [
    ("threshold, defaults", Threshold(), 2),
    ("threshold, all end in full panic", Threshold(stressed=20), 2),
    ("grid-escape, defaults", GridEscape(), 10),
    ("floor-field, defaults", FloorField(), 10),
]


def milliseconds_per_run(settings: Settings) -> float:
    simulate(settings, RUNS, keep=False)  # Loads the kernels and computes the fields.
    start = time.process_time()
    for seed in range(RUNS):
        simulate(settings, seed, keep=False)
    return 1000 * (time.process_time() - start) / RUNS


def seconds_for_the_source_s_sweep() -> float:
    """20 counts by 300 runs, with the first run of each count written out."""
    start = time.process_time()
    with tempfile.TemporaryDirectory() as folder:
        for stressed in range(1, 21):
            settings = Threshold(stressed=stressed)
            for seed in range(RUNS):
                if record := simulate(settings, seed, keep=seed == 0).record:
                    write_run(record, Path(folder) / str(stressed))
    return time.process_time() - start


def main() -> int:
    missed = False
    for name, settings, target in CASES:
        taken = milliseconds_per_run(settings)
        missed |= taken > target
        print(f"{name:34} {taken:6.2f} ms  target {target} ms{'  MISSED' * (taken > target)}")
    print(f"{'20 counts by 300 runs, 20 dumps':34} {seconds_for_the_source_s_sweep():6.2f} s")
    return int(missed)


if __name__ == "__main__":
    sys.exit(main())
