"""Minimizing a value under constraints: a population search, then a gradient polish."""

from collections.abc import Callable
from typing import TypeAlias

import numpy as np
from scipy.optimize import differential_evolution, minimize

from structcheck.model.numbers import Array
from structcheck.optimizer.hawks import harris_hawks

# From rows of variables to each row's positive value, and its utilizations (at most 1).
Problem: TypeAlias = Callable[[Array], tuple[Array, Array]]
INFEASIBLE = 1e3  # above the logarithm of any value


def fitness(problem: Problem, rows: Array) -> Array:
    """Feasible designs rank by value, and all others behind them by how far they are over."""
    value, used = problem(rows)
    excess = np.log(np.maximum(used, 1)).sum(axis=1)
    return np.where(excess > 0, INFEASIBLE + excess, np.log(value))


def explore(
    problem: Problem,
    start: Array,
    bounds: tuple[Array, Array],
    algorithm: str,
    iterations: int,
    random: np.random.Generator,
    watch: Callable[[float], None] = lambda value: None,
) -> Array:
    """The best design from the population `start`. `watch` gets the best feasible value, or NaN."""

    def report(best: float) -> None:
        watch(float(np.exp(best)) if best < INFEASIBLE else np.nan)

    if algorithm == "harris_hawks":
        return harris_hawks(
            lambda rows: fitness(problem, rows), start, bounds, iterations, random, report
        )[0]
    found = differential_evolution(
        lambda columns: fitness(problem, columns.T),
        np.transpose(bounds),
        maxiter=iterations,
        init=start,
        tol=0,
        seed=random,
        polish=False,
        vectorized=True,
        updating="deferred",
        callback=lambda intermediate_result: report(intermediate_result.fun),
    )
    return np.asarray(found.x)


def polish(
    problem: Problem,
    start: Array,
    bounds: tuple[Array, Array],
    free: Array,
    step: float = 1e-6,
    iterations: int = 60,
) -> Array:
    """SLSQP on the `free` variables, with all of a gradient's differences in one call."""
    low, span = bounds[0][free], (bounds[1] - bounds[0])[free]
    latest: dict[bytes, tuple[Array, Array]] = {}

    def design(unit: Array) -> Array:
        rows = np.tile(start, (len(unit), 1))
        rows[:, free] = low + span * unit
        return rows

    def linearized(unit: Array) -> tuple[Array, Array]:
        """The logarithm of the value and the constraints' margins, and their gradients."""
        if unit.tobytes() not in latest:
            nudge = np.where(unit + step <= 1, step, -step)
            value, used = problem(design(np.r_[unit[None], unit + np.diag(nudge)]))
            # A hair inside, so that rounding in SLSQP cannot leave the answer just over a limit.
            table = np.c_[np.log(value), 1 - 10 * min(step, 1e-4) - np.minimum(used, 1e3)]
            latest.clear()
            latest[unit.tobytes()] = table[0], ((table[1:] - table[0]) / nudge[:, None]).T
        return latest[unit.tobytes()]

    if not free.any():
        return start
    found = minimize(
        lambda unit: (linearized(unit)[0][0], linearized(unit)[1][0].copy()),
        (start[free] - low) / span,
        jac=True,
        method="SLSQP",
        bounds=[(0, 1)] * len(low),
        constraints={
            "type": "ineq",
            "fun": lambda u: linearized(u)[0][1:],
            "jac": lambda u: linearized(u)[1][1:],
        },
        options={"maxiter": iterations, "ftol": step / 10},
    )
    both = np.r_[design(np.clip(np.nan_to_num(found.x), 0, 1)[None]), start[None]]
    value, used = problem(both)
    # The rounding that follows can mend a small excess, but cannot find a better region.
    score = (
        np.log(value)
        + 3 * np.log(np.maximum(used.max(axis=1), 1))
        + INFEASIBLE * (used.max(axis=1) > 1.02)
    )
    return np.asarray(both[score.argmin()])
