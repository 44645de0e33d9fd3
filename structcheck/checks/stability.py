"""Buckling of members, of their walls, and of the struts that holes leave."""

from collections.abc import Callable
from functools import wraps

import numpy as np

from structcheck.checks.check import EC3, NOT_STEEL, Check, Omission, Outcomes
from structcheck.checks.loaded import StressedPart
from structcheck.checks.slenderness import CURVE_C, Column, reduction, walls
from structcheck.model.numbers import rows

GAMMA_M1 = 1.0
CM = 1.0  # the equivalent uniform moment factor, at its most cautious


def steel_only(rule: Callable[[Column], Outcomes]) -> Callable[[Column], Outcomes]:
    @wraps(rule)
    def guarded(column: Column) -> Outcomes:
        member = column.loaded.member
        if member.material.family == "steel":
            return rule(column)
        reason = NOT_STEEL.format(member.material.name)
        return iter([Omission(rule.__name__, member.name, reason, blocks=column.loaded.vital)])

    return guarded


def _flexural(column: Column, check_id: str, *, lateral: bool) -> Check:
    loaded, gamma = column.loaded, column.loaded.rules.factors.load
    slenderness, chi = column.flexural(lateral=lateral)
    length = loaded.lateral_length if lateral else loaded.buckling_length
    return Check(
        check_id,
        loaded.member.name,
        demand=gamma * loaded.compression,
        capacity=chi * column.area * column.strength / GAMMA_M1,
        unit="N",
        source=f"{EC3}, 6.3.1",
        formula="{γF} · {N} ≤ {χ} · {A} · {fy} / {γM1}, with {λ} over {L}",
        inputs={
            "γF": gamma,
            "N": loaded.compression,
            "χ": chi,
            "A": column.area,
            "fy": column.strength,
            "γM1": GAMMA_M1,
            "λ": slenderness,
            "L": length,
        },
        load_factor=gamma,
        cure="use a wider section, or brace it and give lateral_length" if lateral else "",
    )


@steel_only
def flexural_buckling_in_plane(column: Column) -> Outcomes:
    yield _flexural(column, "flexural_buckling_in_plane", lateral=False)


@steel_only
def flexural_buckling_out_of_plane(column: Column) -> Outcomes:
    yield _flexural(column, "flexural_buckling_out_of_plane", lateral=True)


@steel_only
def lateral_torsional_buckling(column: Column) -> Outcomes:
    gamma, (slenderness, chi) = column.loaded.rules.factors.load, column.lateral_torsional
    yield Check(
        "lateral_torsional_buckling",
        column.loaded.member.name,
        demand=gamma * column.bending_stress,
        capacity=chi * column.strength / GAMMA_M1,
        unit="MPa",
        source=f"{EC3}, 6.3.2.2",
        formula="{γF} · {M/W} ≤ {χLT} · {fy} / {γM1}, with {λLT} from {Mcr}",
        inputs={
            "γF": gamma,
            "M/W": column.bending_stress,
            "χLT": chi,
            "fy": column.strength,
            "γM1": GAMMA_M1,
            "λLT": slenderness,
            "Mcr": column.critical_moment,
        },
        load_factor=gamma,
        cure="use a wider or closed section, or brace it and give lateral_length",
    )


@steel_only
def buckling_interaction(column: Column) -> Outcomes:
    """Compression with bending, for an elastic section."""
    loaded, gamma = column.loaded, column.loaded.rules.factors.load
    squash = gamma * loaded.compression * GAMMA_M1 / (column.area * column.strength)
    (lambda_y, chi_y), (lambda_z, chi_z) = (
        column.flexural(lateral=False),
        column.flexural(lateral=True),
    )
    n_y, n_z = squash / chi_y, squash / chi_z
    m_y = gamma * GAMMA_M1 * column.bending_share()
    m_z = gamma * GAMMA_M1 * column.sideways_share()
    k_zz = CM * (1 + 0.6 * np.minimum(lambda_z, 1) * n_z)
    k_yy = CM * (1 + 0.6 * np.minimum(lambda_y, 1) * n_y)
    twisting = 1 - 0.05 * np.minimum(lambda_z, 1) * np.minimum(n_z, 1) / (CM - 0.25)
    k_zy = 0.8 * k_yy if loaded.member.section.shape == "box" else twisting
    sideways = " + {kzz} · {mz}" * (loaded.member.section.shape == "channel")
    yield Check(
        "buckling_interaction",
        loaded.member.name,
        demand=np.maximum(n_y + k_yy * m_y, n_z + k_zy * m_y) + k_zz * m_z,
        capacity=1.0,
        unit="",
        source=f"{EC3}, 6.3.3 and annex B",
        formula="max({ny} + {kyy} · {my}, {nz} + {kzy} · {my})" + sideways + " ≤ 1",
        inputs={"ny": n_y, "kyy": k_yy, "my": m_y, "nz": n_z, "kzy": k_zy, "kzz": k_zz, "mz": m_z},
        load_factor=gamma,
    )


@steel_only
def local_buckling(column: Column) -> Outcomes:
    """Each wall must reach its stress before it buckles."""
    loaded, section = column.loaded, column.loaded.stations.section
    if section.shape == "flat":
        return
    gamma, (area, centroid, inertia) = loaded.rules.factors.load, loaded.stations.net
    slope = gamma * (loaded.forces.moment + loaded.forces.axial * centroid) / inertia
    mean, gradient = -gamma * loaded.forces.axial / area - slope * centroid, abs(slope)
    for wall, in_web in zip(walls(section), (True, False), strict=True):
        bending = gradient * (wall.width if in_web else section.height) / 2
        pressed = np.maximum(mean + bending, 1e-6)
        psi = np.clip((mean - bending) / pressed, -3, 1) if in_web else 1.0
        limit = wall.class_3_limit(psi)
        yield Check(
            "local_buckling",
            loaded.member.name,
            demand=wall.width / wall.thickness,
            capacity=limit * np.sqrt(235 / pressed),
            unit="",
            source=f"{EC3}, table 5.2 and 5.5.2(9), {'web' if in_web else 'flange'}",
            formula="{c} / {t} ≤ {class 3} · √(235 / {σ})",
            inputs={"c": wall.width, "t": wall.thickness, "class 3": limit, "σ": pressed},
            load_factor=gamma,
            cure="use a thicker wall",
        )


@steel_only
def shear_buckling(column: Column) -> Outcomes:
    """A web without stiffeners."""
    loaded, section = column.loaded, column.loaded.stations.section
    if section.shape == "flat":
        return
    gamma = loaded.rules.factors.load
    slenderness = section.web_height / (86.4 * section.web_plate * np.sqrt(235 / column.strength))
    chi = np.minimum(0.83 / slenderness, 1)
    area = section.web * (
        section.web_height - (loaded.stations.voids[0] if loaded.member.holes else 0)
    )
    yield Check(
        "shear_buckling",
        loaded.member.name,
        demand=gamma * abs(loaded.forces.shear),
        capacity=chi * area * column.strength / (np.sqrt(3) * GAMMA_M1),
        unit="N",
        source="follows EN 1993-1-5:2006, 5.2 and table 5.1",
        formula="{γF} · {V} ≤ {χw} · {Aw} · {fy} / (√3 · {γM1})",
        inputs={
            "γF": gamma,
            "V": abs(loaded.forces.shear),
            "χw": chi,
            "Aw": area,
            "fy": column.strength,
            "γM1": GAMMA_M1,
        },
        load_factor=gamma,
    )


def elastic_buckling(column: Column) -> Outcomes:
    """Where no design curve applies, a perfect member must stand, and with room to spare."""
    loaded, factors = column.loaded, column.loaded.rules.factors
    if loaded.member.material.family == "steel":
        return
    in_plane = loaded.compression / column.critical_force(lateral=False)
    force = loaded.compression / column.critical_force(lateral=True)
    moment = abs(loaded.forces.moment).max(axis=0) / column.critical_moment
    # One over the multiple of the loads at which N / Ncr + (M / Mcr)² = 1.
    demand = factors.load * np.maximum(in_plane, force / 2 + np.hypot(force / 2, moment))
    doubt = (
        f"it is within a factor of {factors.frame_buckling:g} of buckling, where imperfections"
        f" matter, and no buckling curve is known for {loaded.member.material.name}; make it wider"
    )
    yield Check(
        "elastic_buckling",
        loaded.member.name,
        demand=demand,
        capacity=1.0,
        unit="",
        source="Euler and Prandtl, with no imperfection",
        formula="{γF} · max({N/Ncr,y}, {N/Ncr,z} / 2 + √(({N/Ncr,z} / 2)² + ({M/Mcr})²)) ≤ 1",
        inputs={"γF": factors.load, "N/Ncr,y": in_plane, "N/Ncr,z": force, "M/Mcr": moment},
        load_factor=factors.load,
        uncertainty=factors.frame_buckling - 1,
        doubt=doubt if factors.frame_buckling * demand.max() > 1 else "",
        cure="use a wider section, or brace it and give lateral_length",
    )


def strut_buckling(part: StressedPart) -> Outcomes:
    """Each strip beside or between holes, as a pin-ended column under its mean stress."""
    if not part.struts:
        return
    material, gamma = part.material, part.rules.factors.load
    if material.family != "steel":
        yield Omission(
            "strut_buckling", part.name, NOT_STEEL.format(material.name), blocks=part.vital
        )
        return
    ratio = rows(strut.slenderness for strut, _ in part.struts)
    middle = rows((strut.start + strut.end) / 2 for strut, _ in part.struts)
    pressed = np.maximum(rows(stress for _, stress in part.struts), 0)
    chi = reduction(ratio / np.pi * np.sqrt(material.yield_strength / material.modulus), CURVE_C)
    yield Check(
        "strut_buckling",
        part.name,
        demand=gamma * pressed,
        capacity=chi * material.yield_strength / GAMMA_M1,
        unit="MPa",
        source=f"{EC3}, 6.3.1, curve c",
        formula="{γF} · {σ} ≤ {χ} · {fy} / {γM1}, with {L/i} at {x}, {y}",
        inputs={
            "γF": gamma,
            "σ": pressed,
            "χ": chi,
            "fy": material.yield_strength,
            "γM1": GAMMA_M1,
            "L/i": ratio,
            "x": middle.real,
            "y": middle.imag,
        },
        load_factor=gamma,
        cure="shorten the hole, or leave a wider strip beside it",
    )


COLUMN_RULES = (
    flexural_buckling_in_plane,
    flexural_buckling_out_of_plane,
    lateral_torsional_buckling,
    buckling_interaction,
    local_buckling,
    shear_buckling,
    elastic_buckling,
)
