"""Harris hawks optimization, after Heidari, Mirjalili, Faris, Aljarah, Mafarja and Chen (2019)."""

from collections.abc import Callable

import numpy as np

from structcheck.model.numbers import Array

LEVY_BETA, LEVY_SIGMA, LEVY_SCALE = 1.5, 0.696575, 0.01


def harris_hawks(
    fitness: Callable[[Array], Array],
    hawks: Array,
    bounds: tuple[Array, Array],
    iterations: int,
    random: np.random.Generator,
    watch: Callable[[float], None] = lambda best: None,
) -> tuple[Array, float]:
    """The least `fitness` found from the starting `hawks` (hawks, variables), and where.

    All hawks move at once, so `fitness` is called once an iteration, with rows of variables.
    """
    low, high = bounds
    values = fitness(hawks)
    rabbit, best = hawks[values.argmin()], values.min()
    for step in range(iterations):
        r1, r2, r3, r4, r5, perch, escape, start = random.random((8, len(hawks), 1))
        energy = 2 * (2 * start - 1) * (1 - step / iterations)
        jump, mean = 2 * (1 - r5), hawks.mean(axis=0)
        other = hawks[random.integers(len(hawks), size=len(hawks))]
        exploring, soft = abs(energy) >= 1, abs(energy) >= 0.5
        dives = ~exploring & (escape < 0.5)
        moved = np.select(
            [exploring & (perch >= 0.5), exploring, dives, soft],
            [
                other - r1 * abs(other - 2 * r2 * hawks),
                rabbit - mean - r3 * (low + r4 * (high - low)),
                rabbit - energy * abs(jump * rabbit - np.where(soft, hawks, mean)),
                rabbit - hawks - energy * abs(jump * rabbit - hawks),
            ],
            default=rabbit - energy * abs(rabbit - hawks),
        )
        divers = np.flatnonzero(dives)
        shape = moved[divers].shape
        second = moved[divers] + random.random(shape) * _levy(shape, random)
        tried = np.clip(np.r_[moved, second], low, high)
        found = fitness(tried)
        # A diver takes the first of its two dives that improves, or stays; the others just move.
        choice = np.arange(len(hawks))
        choice[divers] = np.where(
            found[divers] < values[divers], divers, len(hawks) + np.arange(len(divers))
        )
        takes = ~dives[:, 0] | (found[choice] < values)
        hawks = np.where(takes[:, None], tried[choice], hawks)
        values = np.where(takes, found[choice], values)
        if values.min() < best:
            rabbit, best = hawks[values.argmin()], values.min()
        watch(float(best))
    return rabbit, float(best)


def _levy(shape: tuple[int, ...], random: np.random.Generator) -> Array:
    return (
        LEVY_SCALE
        * LEVY_SIGMA
        * random.normal(size=shape)
        / abs(random.normal(size=shape)) ** (1 / LEVY_BETA)
    )
