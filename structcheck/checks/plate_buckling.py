"""Buckling of a flat part of any outline, from its elastic critical loads."""

from dataclasses import dataclass, replace

import numpy as np

from structcheck.checks.check import EC3, Check, Outcomes
from structcheck.checks.slenderness import CURVE_C, reduction
from structcheck.checks.stability import GAMMA_M1
from structcheck.model.material import Material
from structcheck.model.numbers import Array
from structcheck.model.rules import Rules

STOCKY = 0.04  # λ², or the load over the critical one, up to which buckling may be ignored
CURE = "use a thicker plate; if more than its supports hold it sideways, check that and skip this"


@dataclass(frozen=True)
class PressedPlate:
    """In each load case: the largest nominal `stress`, and one over the critical load factor."""

    name: str
    material: Material
    rules: Rules
    stress: Array
    softening: Array

    def times(self, factor: float) -> "PressedPlate":
        return replace(self, stress=factor * self.stress, softening=factor * self.softening)


def plate_buckling(plate: PressedPlate) -> Outcomes:
    """The general method. Where no design curve applies, a perfect part must stand with room."""
    material, factors = plate.material, plate.rules.factors
    gamma, strength, steel = factors.load, material.yield_strength, material.family == "steel"
    softening = np.maximum(plate.softening, 1e-12)
    square = softening * strength / np.maximum(plate.stress, 1e-12)
    curved = steel & (gamma * softening > STOCKY) & (square > 1.001 * STOCKY)
    yield Check(
        "plate_buckling",
        plate.name,
        demand=gamma * plate.softening,
        capacity=1.0,
        unit="",
        source="linear buckling of the meshed part, with no imperfection",
        formula="{γF} / {αcr} ≤ 1",
        inputs={"γF": gamma, "αcr": 1 / softening},
        load_factor=gamma,
        uncertainty=0.0 if steel else factors.frame_buckling - 1,
        doubt=(
            f"it is within a factor of {factors.frame_buckling:g} of buckling, where imperfections"
            f" matter, and no buckling curve is known for {material.name}; make it thicker"
            if not steel and factors.frame_buckling * gamma * softening.max() > 1
            else ""
        ),
        cure=CURE,
    )
    if curved.any():
        chi = reduction(np.sqrt(square), CURVE_C)
        yield Check(
            "plate_buckling",
            plate.name,
            demand=gamma * plate.stress * curved,
            capacity=chi * strength / GAMMA_M1,
            unit="MPa",
            source=f"{EC3}, 6.3.4, curve c",
            formula="{γF} · {σ} ≤ {χ} · {fy} / {γM1}, with {λ} from {αcr}",
            inputs={
                "γF": gamma,
                "σ": plate.stress,
                "χ": chi,
                "fy": strength,
                "γM1": GAMMA_M1,
                "λ": np.sqrt(square),
                "αcr": 1 / softening,
            },
            load_factor=gamma,
            cure=CURE,
        )
