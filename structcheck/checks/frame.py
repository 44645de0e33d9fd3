"""Buckling of the whole frame in its plane."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from structcheck.checks.check import EC3, Check, Outcomes
from structcheck.checks.loaded import LoadedMember
from structcheck.checks.strength import GAMMA_M0
from structcheck.model.numbers import Array
from structcheck.model.rules import Rules

FIRST_ORDER = 10  # the buckling factor from which second-order effects may be left out


@dataclass(frozen=True)
class Buckled:
    """`softening` is one over the frame's buckling factor on the service loads: (states)."""

    softening: Array
    members: Sequence[LoadedMember]
    rules: Rules


def frame_buckling(buckled: Buckled) -> Outcomes:
    factors = buckled.rules.factors
    factor = 1 / np.maximum(buckled.softening, 1e-9)
    yield Check(
        "frame_buckling",
        "frame",
        demand=factors.frame_buckling * factors.load,
        capacity=factor,
        unit="",
        source=f"{EC3}, 5.2.2(5), by a linear buckling analysis in the plane",
        formula="{required} · {γF} ≤ {αcr}",
        inputs={"required": factors.frame_buckling, "γF": factors.load, "αcr": factor},
        load_factor=factors.load,
        cure="use higher sections, or give the actuator more leverage",
    )


def frame_buckling_stress(buckled: Buckled) -> Outcomes:
    """Nearer to buckling than a factor of ten, the frame's own deflection raises its stresses."""
    gamma = buckled.rules.factors.load
    soft = gamma * buckled.softening
    matters = soft > 1 / FIRST_ORDER
    if not matters.any():
        return
    amplification = 1 / np.maximum(1 - soft, 1e-3)
    for loaded in buckled.members:
        stress, strength = loaded.stress.max(axis=0), loaded.member.material.yield_strength
        yield Check(
            "frame_buckling_stress",
            loaded.member.name,
            demand=gamma * stress * amplification * matters,
            capacity=strength / GAMMA_M0,
            unit="MPa",
            source=f"{EC3}, 5.2.1(3) and 5.2.2(5)",
            formula="{γF} · {σ} · {1 / (1 - γF / αcr)} ≤ {fy} / {γM0}",
            inputs={
                "γF": gamma,
                "σ": stress,
                "1 / (1 - γF / αcr)": amplification,
                "fy": strength,
                "γM0": GAMMA_M0,
            },
            load_factor=gamma,
        )


BUCKLED_RULES = (frame_buckling, frame_buckling_stress)
