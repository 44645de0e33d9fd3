"""The three-bar truss, the tension spring and the welded beam, as the literature states them."""

from collections import namedtuple

import numpy as np

from structcheck.optimizer.solvers import explore, polish

Classic = namedtuple("Classic", "evaluate low high best")
ROOT2 = np.sqrt(2)


def truss(rows):
    outer, middle = rows.T
    both = ROOT2 * outer**2 + 2 * outer * middle
    used = [(ROOT2 * outer + middle) / both, middle / both, 1 / (outer + ROOT2 * middle)]
    return 100 * (2 * ROOT2 * outer + middle), np.transpose(used)


def spring(rows):
    wire, coil, turns = rows.T
    shear = (4 * coil**2 - wire * coil) / (
        12566 * np.maximum(coil * wire**3 - wire**4, 1e-12)
    ) + 1 / (5108 * wire**2)
    used = [
        71785 * wire**4 / (coil**3 * turns),
        shear,
        coil**2 * turns / (140.45 * wire),
        (wire + coil) / 1.5,
    ]
    return (turns + 2) * coil * wire**2, np.transpose(used)


def welded_beam(rows):
    weld, length, height, width = rows.T
    load, span, young, rigidity = 6000, 14, 30e6, 12e6
    radius = np.hypot(length, weld + height) / 2
    polar = 2 * ROOT2 * weld * length * (length**2 / 12 + ((weld + height) / 2) ** 2)
    direct, twist = load / (ROOT2 * weld * length), load * (span + length / 2) * radius / polar
    shear = np.sqrt(direct**2 + direct * twist * length / radius + twist**2)
    critical = (
        4.013
        * young
        * height
        * width**3
        / 6
        / span**2
        * (1 - height / (2 * span) * np.sqrt(young / (4 * rigidity)))
    )
    bar = 0.04811 * height * width * (span + length)
    used = [
        shear / 13600,
        6 * load * span / (width * height**2) / 30000,
        4 * load * span**3 / (young * height**3 * width) / 0.25,
        weld / width,
        load / critical,
        0.125 / weld,
        (0.10471 * weld**2 + bar) / 5,
    ]
    return 1.10471 * weld**2 * length + bar, np.transpose(used)


PROBLEMS = {
    "three-bar truss": Classic(truss, [1e-6, 1e-6], [1, 1], 263.8958434),
    "tension spring": Classic(spring, [0.05, 0.25, 2], [2, 1.3, 15], 0.012665233),
    "welded beam": Classic(welded_beam, [0.1, 0.1, 0.1, 0.1], [2, 10, 10, 2], 1.724852),
}


def solve(name, algorithm, seed, population, iterations):
    """The value after the search and after the polish; infinite if it is not feasible."""
    problem, random = PROBLEMS[name], np.random.default_rng(seed)
    bounds = np.array(problem.low, dtype=float), np.array(problem.high, dtype=float)
    start = random.uniform(*bounds, (population, len(problem.low)))
    found = explore(problem.evaluate, start, bounds, algorithm, iterations, random)
    polished = polish(problem.evaluate, found, bounds, np.full(len(found), True))
    value, used = problem.evaluate(np.array([found, polished]))
    return np.where(used.max(axis=1) <= 1, value, np.inf)
