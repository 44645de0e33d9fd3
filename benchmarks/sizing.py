"""Sizing at full size: the lift table on ten seeds, the paper's budget, the classic problems."""

import sys
import time
from pathlib import Path

from structcheck.process import tune_process

tune_process()
ROOT = Path(__file__).parents[1]
sys.path.insert(0, str(ROOT / "tests"))

import numpy as np  # noqa: E402
from classic_problems import PROBLEMS, solve  # noqa: E402

import structcheck  # noqa: E402

SEEDS = range(1, 11)


def span_mass(**settings: int) -> float:
    overrides = {f"optimize.{key}": value for key, value in settings.items()}
    result = structcheck.optimize(
        structcheck.load_case(ROOT / "cases/lift_table_sizing.toml", overrides)
    )
    assert result.verdict == "pass"
    return sum(member["span_mass_kg"] for member in result["members"].values())


def main() -> None:
    masses = [span_mass(seed=seed) for seed in SEEDS]
    print(f"Lift table, {len(SEEDS)} seeds: {min(masses):.3f} to {max(masses):.3f} kg of span mass")
    start = time.perf_counter()
    span_mass(population=60, iterations=1500)
    print(
        "60 hawks and 1,500 iterations, with all verifications:"
        f" {time.perf_counter() - start:.1f} s"
    )
    print("Percent above the best known, median and worst of the seeds; 30 designs, 500 iterations")
    for name, problem in PROBLEMS.items():
        for algorithm in ("harris_hawks", "differential_evolution"):
            found = np.array([solve(name, algorithm, seed, 30, 500) for seed in SEEDS])
            excess = 100 * (found / problem.best - 1)
            alone, polished = (
                f"{np.median(column):.3f}, {column.max():.3f}" for column in excess.T
            )
            print(f"  {name:16}{algorithm:24}alone {alone:18}polished {polished}")


if __name__ == "__main__":
    main()
