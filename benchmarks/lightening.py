"""Holes and topology at full size: the servo arm against its targets, and the arms of a lift."""

import resource
import sys
import time
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

import structcheck
from structcheck.process import tune_process

tune_process()

CASES = Path(__file__).parents[1] / "cases"
# The most mass in kg and time in s, where there is a target.
RUNS = {
    ("servo_arm", "holes"): (12.35, 120),
    ("servo_arm", "topology"): (9.75, 300),
    ("servo_lift_lightening", "holes"): None,
    ("servo_lift_lightening", "topology"): None,
}
MOST_MEMORY = 2.0  # GB


def measure(name: str, method: str) -> tuple[str, float, float, float, float]:
    """The verdict, the masses before and after, the processor time and the peak memory in GB."""
    case = structcheck.load_case(CASES / f"{name}.toml", {"optimize.method": method})
    result = structcheck.optimize(case)
    unit = 1 if sys.platform == "darwin" else 1024
    memory = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * unit / 1e9
    before = result["optimization"]["before"]["mass_kg"]
    return result.verdict, before, result["mass_kg"], time.process_time(), memory


def main() -> None:
    missed = False
    for (name, method), target in RUNS.items():
        with ProcessPoolExecutor(1) as fresh:  # so that each has its own peak memory
            verdict, before, after, seconds, memory = fresh.submit(measure, name, method).result()
        line = f"{name}, {method}: {verdict}, {before:.2f} to {after:.2f} kg"
        line += f", {seconds:.0f} s, {memory:.2f} GB"
        missed |= verdict != "pass" or after >= before
        if target:
            ratios = after / target[0], seconds / target[1], memory / MOST_MEMORY
            line += "; over the targets: mass {:.2f}, time {:.2f}, memory {:.2f}".format(*ratios)
            missed |= max(ratios) > 1
        print(line, flush=True)
    sys.exit(missed)


if __name__ == "__main__":
    main()
