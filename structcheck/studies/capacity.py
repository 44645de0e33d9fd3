"""The largest multiple of the loads that still passes."""

from collections.abc import Callable, Iterable

import numpy as np

from structcheck.checks.check import Outcome
from structcheck.studies.estimate import worst_by_key

RANGE = 2.0**10
STEPS = 13


def worst(outcomes: Iterable[Outcome]) -> float:
    """The largest utilization, with its uncertainty."""
    return max(worst_by_key(outcomes).values(), default=0.0)


def largest_factor(utilization: Callable[[float], float]) -> float | None:
    """By bisection, rounded down to three digits; None if not even a thousandth passes."""
    low, high = (1.0, RANGE) if utilization(1.0) <= 1 else (1 / RANGE, 1.0)
    if low < 1 and utilization(low) > 1:
        return None
    for _ in range(STEPS):
        middle = float(np.sqrt(low * high))
        low, high = (middle, high) if utilization(middle) <= 1 else (low, middle)
    digits = 2 - int(np.floor(np.log10(low)))
    return float(np.floor(low * 10**digits) / 10**digits)
