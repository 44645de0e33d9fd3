"""Stress and deflection."""

from dataclasses import dataclass

import numpy as np

from structcheck.checks.check import EC3, Check, Omission, Outcome, Outcomes
from structcheck.checks.loaded import LoadedMember, StressedPart
from structcheck.model.material import Material
from structcheck.model.numbers import Array, Real
from structcheck.model.rules import Limits
from structcheck.model.stress import net_stress

SAFETY = 1.5  # on the yield strength, for the default allowable stress
GAMMA_M0, GAMMA_M2 = 1.0, 1.25


@dataclass(frozen=True)
class Deflected:
    """`movement` (..., states) is that of the member or point `name`."""

    name: str
    movement: Array
    limits: Limits
    error: float = 0.0


def allowable_stress(material: Material, limits: Limits) -> Real:
    return material.yield_strength / SAFETY if limits.stress is None else limits.stress


def allowable_peak(material: Material, limits: Limits) -> Real:
    return material.yield_strength if limits.peak_stress is None else limits.peak_stress


def stress(loaded: LoadedMember) -> Outcomes:
    """Nominal von Mises stress, on the net section through a hole."""
    limits, forces = loaded.rules.limits, loaded.forces
    area, _, inertia = loaded.stations.net
    yield Check(
        "stress",
        loaded.member.name,
        demand=loaded.stress,
        capacity=allowable_stress(loaded.member.material, limits),
        unit="MPa",
        source="beam theory; limit: "
        + ("yield / 1.5" if limits.stress is None else "limits.stress"),
        formula="max √(σ² + 3 τ²) from {N}, {V}, {M} on {A}, {I} at {x}",
        inputs={
            "N": forces.axial,
            "V": forces.shear,
            "M": forces.moment,
            "A": area,
            "I": inertia,
            "x": loaded.stations.x,
            "fy": loaded.member.material.yield_strength,
        },
    )


def linearized(
    name: str, material: Material, limits: Limits, middles: Array, values: Array
) -> Check:
    """`stress` for a part that is no beam, on sections whose centers are `middles`."""
    return Check(
        "stress",
        name,
        demand=values,
        capacity=allowable_stress(material, limits),
        unit="MPa",
        source="plane stress; limit: "
        + ("yield / 1.5" if limits.stress is None else "limits.stress"),
        formula="von Mises stress, linearized on the section through {x}, {y}",
        inputs={"x": middles.real, "y": middles.imag, "fy": material.yield_strength},
        uncertainty=0.01,
    )


def net_section(loaded: LoadedMember) -> Outcomes:
    """Elastic resistance of the sections through bores and holes."""
    gamma, strength = loaded.rules.factors.load, loaded.member.material.yield_strength
    net = np.maximum(
        net_stress(loaded.forces, loaded.stations.section, loaded.drilled)
        * (loaded.drilled[0] < loaded.stations.section.area),
        loaded.stress,
    )
    steel = loaded.member.material.family == "steel"
    yield Check(
        "net_section",
        loaded.member.name,
        demand=gamma * net,
        capacity=strength / GAMMA_M0,
        unit="MPa",
        source=f"{EC3}, 6.2.1(5)" if steel else "first yield of the net section",
        formula="{γF} · {σ_net} ≤ {fy} / {γM0}",
        inputs={"γF": gamma, "σ_net": net, "fy": strength, "γM0": GAMMA_M0},
        load_factor=gamma,
    )
    if steel:
        yield _rupture(loaded)


def _rupture(loaded: LoadedMember) -> Outcome:
    """A steel whose ultimate strength is close to its yield tears at a hole before it yields."""
    member, gamma = loaded.member, loaded.rules.factors.load
    if (ultimate := member.material.ultimate_strength) is None:
        reason = f"{member.material.name} has no ultimate strength, so only yield is checked there"
        return Omission("net_section", member.name, reason)
    area = loaded.drilled[0]
    tension = np.maximum(loaded.forces.axial, 0) * (area < loaded.stations.section.area)
    return Check(
        "net_section",
        member.name,
        demand=gamma * tension / area,
        capacity=0.9 * ultimate / GAMMA_M2,
        unit="MPa",
        source=f"{EC3}, 6.2.3(2)",
        formula="{γF} · {N} / {Anet} ≤ 0.9 · {fu} / {γM2}, for {fy}",
        inputs={
            "γF": gamma,
            "N": tension,
            "Anet": area,
            "fu": ultimate,
            "γM2": GAMMA_M2,
            "fy": member.material.yield_strength,
        },
        load_factor=gamma,
    )


def peak_stress(part: StressedPart) -> Outcomes:
    limits = part.rules.limits
    yield Check(
        "peak_stress",
        part.name,
        demand=part.peak,
        capacity=allowable_peak(part.material, limits),
        unit="MPa",
        source="plane stress; limit: "
        + ("yield" if limits.peak_stress is None else "limits.peak_stress"),
        formula="largest von Mises stress in the real part",
        inputs={"fy": part.material.yield_strength},
        uncertainty=part.error,
        doubt=part.doubt,
        state=part.state,
    )


def deflection(deflected: Deflected) -> Outcomes:
    if deflected.limits.deflection is None:
        yield Omission("deflection", deflected.name, "no limits.deflection is given")
        return
    yield Check(
        "deflection",
        deflected.name,
        demand=abs(deflected.movement),
        capacity=deflected.limits.deflection,
        unit="mm",
        source="linear elasticity; limit: limits.deflection",
        formula="largest elastic displacement",
        uncertainty=deflected.error,
    )
