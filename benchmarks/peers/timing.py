"""What all comparisons share."""

import subprocess
import sys
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any

ROOT = Path(__file__).parents[2]
MODULUS, POISSON = 210e3, 0.3
THREADS = 2


def timed(work: Callable[[], Any]) -> tuple[float, Any]:
    """The wall time, and the answer."""
    start = time.perf_counter()
    answer = work()
    return time.perf_counter() - start, answer


def best_of(rounds: int, *works: Callable[[], Any]) -> list[tuple[float, Any]]:
    """The quickest run of each. They take turns, so that a slow spell of the machine hits all."""
    runs = [[timed(work) for work in works] for _ in range(rounds)]
    return [min(own, key=lambda run: run[0]) for own in zip(*runs, strict=True)]


def python(*arguments: object) -> str:
    done = subprocess.run(
        [sys.executable, *map(str, arguments)], capture_output=True, text=True, check=False
    )
    assert done.returncode in (0, 1, 3), done.stderr
    assert "Traceback" not in done.stderr, done.stderr
    return done.stdout


def show(
    work: str, ours: float, theirs: float, target: float, difference: float, allowed: float
) -> None:
    assert difference <= allowed, f"{work}: the answers differ by {100 * difference:.3g} %"
    verdict = "met" if theirs / ours >= target else "MISSED"
    print(
        f"{work:48} {ours:7.3f} s against {theirs:7.3f} s: {theirs / ours:6.2f} times "
        f"(target {target:g}, {verdict}); answers within {100 * difference:.2g} %",
        flush=True,
    )
