"""The load chart: the largest load that passes every check, by length and angle."""

from typing import Any

import numpy as np

from structcheck.model.numbers import Array
from structcheck.model.rules import Rules
from structcheck.model.states import States
from structcheck.model.telescopic_boom import Boom
from structcheck.studies.estimate import Key, worst_by_state
from structcheck.studies.telescopic_boom.screening import Screening
from structcheck.studies.telescopic_boom.statics import Duty, Statics

LENGTHS, ANGLES = 5, 6
HEAVIEST = 2**22  # kg


def load_chart(boom: Boom, rules: Rules) -> list[dict[str, Any]]:
    """In whole kilograms, by bisection of all points at once. The boom's drive must be chosen.

    The capacity is None where even the empty hook fails, and the chart is empty if no check
    bounds it.
    """
    grid = np.meshgrid(np.linspace(0, 1, LENGTHS), np.unique(np.linspace(*boom.angles, ANGLES)))
    progress, angle = (values.ravel() for values in grid)
    low, high = np.full(len(angle), -1), np.full(len(angle), HEAVIEST)
    while (high - low > 1).any():
        middle = np.maximum((low + high) // 2, 0)
        holds = _utilizations(boom, rules, middle, progress, angle)[1].max(axis=0) <= 1
        low, high = np.where(holds, middle, low), np.where(holds, high, middle)
    if (high == HEAVIEST).any():
        return []
    keys, used = _utilizations(boom, rules, high, progress, angle)
    length = boom.shortest + progress * (boom.longest - boom.shortest)
    return [
        {
            "length_mm": length[k],
            "angle_deg": round(np.degrees(angle[k]), 9),
            "radius_mm": length[k] * np.cos(angle[k]),
            "capacity_kg": low[k] if low[k] >= 0 else None,
            "check": keys[worst][0],
            "member": keys[worst][1],
        }
        for k, worst in enumerate(used.argmax(axis=0))
    ]


def _utilizations(
    boom: Boom, rules: Rules, mass: Array, progress: Array, angle: Array
) -> tuple[list[Key], Array]:
    """The worse of extending and retracting: (checks, points)."""
    sense = np.repeat([1, -1], len(mass))
    mass, progress, angle = (np.tile(values, 2) for values in (mass, progress, angle))
    states = States(0 * sense, progress, sense, abs(sense), 0 * sense, sense > 0)
    duty = Duty(states, mass, angle, progress * boom.stroke, 0.0 * sense)
    screening = Screening(Statics(boom, duty), rules)
    found = worst_by_state(screening.outcomes(), len(states))
    used = np.array([*found.values()] or [0 * sense])
    return [*found], used.reshape(len(used), 2, -1).max(axis=1)
