"""Wire ropes: choosing one, and checking it."""

from dataclasses import dataclass

import numpy as np

from structcheck.checks.check import UNCONFIRMED, Check, Omission, Outcomes
from structcheck.model.numbers import Array, Real

# On the breaking force, for the mechanism groups 1 to 6: Sheiretov, table 1.
GROUP_FACTORS = (3.55, 4.0, 4.5, 5.6, 7.1, 9.0)
DIAMETERS = np.array([*range(6, 15), *range(16, 30, 2), *range(32, 64, 4)], dtype=float)
# K d² R, for a 6 × 36 rope with a steel core in grade 1770.
BREAKING_FORCES = 0.356 * DIAMETERS**2 * 1770


@dataclass(frozen=True)
class LoadedRope:
    """One rope's `tension` (states). It has a `diameter` only if its size was chosen."""

    name: str
    tension: Array
    factor: float | None
    breaking_force: Real | None
    diameter: Real | None = None
    doubt: str = ""


def choose_rope(required: Array) -> tuple[Array, Array]:
    """The breaking force and diameter of the thinnest rope that holds, or else the thickest."""
    size = np.minimum(np.searchsorted(BREAKING_FORCES, required), len(DIAMETERS) - 1)
    return BREAKING_FORCES[size], DIAMETERS[size]


def rope_breaking(rope: LoadedRope) -> Outcomes:
    if rope.breaking_force is None or rope.factor is None:
        yield Omission(rope.name, "", "no breaking_force is given for it")
        return
    chosen = "" if rope.diameter is None else f"; a chosen rope's strength is {UNCONFIRMED}"
    yield Check(
        "rope_breaking",
        rope.name,
        demand=rope.factor * rope.tension,
        capacity=rope.breaking_force,
        unit="N",
        source="Sheiretov, equations 30 and 34" + chosen,
        formula="{k} · {S} ≤ {F_break}",
        inputs={"k": rope.factor, "S": rope.tension, "F_break": rope.breaking_force},
        doubt=rope.doubt,
        cure="use a stronger rope, or more of them",
    )
