"""The constraints of a rotary-vane joint, after Lagerev and Lagerev (2018)."""

from dataclasses import dataclass

import numpy as np

from structcheck.checks.check import Check, Omission, Outcomes
from structcheck.model.numbers import Real
from structcheck.model.vane_joint import SizedJoint

PAPER = "Lagerev and Lagerev (2018)"
KEY_FACTOR, SPLINE_FACTOR = 3.33, 3.16
TOOTH_DEPTH = 1.25  # of a spline, in modules
LEAST_CLAMP, THICKEST_CLAMP = 0.8, 2.0  # times the driven link's wall


@dataclass(frozen=True)
class BladeRoot:
    """The `peak` stress in a blade's fillet, with its relative `error`."""

    peak: Real
    endurance: Real
    error: float = 0.0
    doubt: str = ""


def _fits(
    check_id: str, member: str, small: Real, large: Real, formula: str, cure: str, **inputs: Real
) -> Check:
    source = f"{PAPER}, conditions of design"
    return Check(check_id, member, small, large, "mm", source, formula, inputs, cure=cure)


def body_diameter(sized: SizedJoint) -> Outcomes:
    link, outside = sized.joint.links.height, sized.outside
    inputs = {"D": sized.joint.bore, "sw": sized.wall, "HA": link}
    for small, large, formula, cure in (
        (0.8 * link, outside, "0.8 · {HA} ≤ {D} + 2 · {sw}", "use a larger bore"),
        (outside, 1.5 * link, "{D} + 2 · {sw} ≤ 1.5 · {HA}", "use a smaller bore"),
    ):
        yield _fits("body_diameter", "body", small, large, formula, cure, **inputs)


def body_length(sized: SizedJoint) -> Outcomes:
    length, link = sized.joint.length, sized.joint.links.width
    formula, cure = "{H} ≤ 1.3 · {BA}", "use a shorter body"
    yield _fits("body_length", "body", length, 1.3 * link, formula, cure, H=length, BA=link)


def joint_width(sized: SizedJoint) -> Outcomes:
    link = sized.joint.links.width
    inputs = {"H": sized.joint.length, "sl": sized.cover, "BA": link}
    for small, large, formula, cure in (
        (link, sized.width, "{BA} ≤ {H} + 2 · {sl}", "use a longer body"),
        (sized.width, 1.5 * link, "{H} + 2 · {sl} ≤ 1.5 · {BA}", "use a shorter body"),
    ):
        yield _fits("joint_width", "body", small, large, formula, cure, **inputs)


def wall_thickness(sized: SizedJoint) -> Outcomes:
    link, cure = sized.joint.links.wall, "make the wall as thick as the link's"
    yield _fits(
        "wall_thickness", "body", link, sized.wall, "{sA} ≤ {sw}", cure, sA=link, sw=sized.wall
    )


def hub_clearance(sized: SizedJoint) -> Outcomes:
    """The blades need room, and so do the fillets at their roots."""
    inputs = {"dv": sized.hub, "r": sized.fillet, "D": sized.joint.bore}
    taken, formula = sized.hub + 2 * sized.fillet, "{dv} + 2 · {r} ≤ {D}"
    yield _fits(
        "hub_clearance", "hub", taken, sized.joint.bore, formula, "use a larger bore", **inputs
    )


def clamp_thickness(sized: SizedJoint) -> Outcomes:
    link, clamp = sized.joint.links.driven_wall, sized.clamp
    for small, large, formula, cure in (
        (LEAST_CLAMP * link, clamp, "0.8 · {sB} ≤ {sbt}", "use thicker clamps"),
        (
            clamp,
            THICKEST_CLAMP * link,
            "{sbt} ≤ 2 · {sB}",
            "use a thicker rotor and thinner clamps",
        ),
    ):
        yield _fits("clamp_thickness", "clamps", small, large, formula, cure, sB=link, sbt=clamp)


def swing_angle(sized: SizedJoint) -> Outcomes:
    swing, blocked = np.degrees(sized.joint.swing), np.degrees(sized.blocked_angle)
    yield Check(
        "swing_angle",
        "blade",
        demand=swing + blocked,
        capacity=360 / sized.joint.vanes,
        unit="deg",
        source=f"{PAPER}, or the geometry at the hub where that leaves less",
        formula="{φ} + {blade and partition} ≤ 360 / {n}",
        inputs={"φ": swing, "blade and partition": blocked, "n": sized.joint.vanes},
        cure="use fewer vanes, or a thicker rotor with lower blades",
    )


def _drives(
    sized: SizedJoint, check_id: str, state: int, needed: Real, words: str, **inputs: Real
) -> Check:
    joint = sized.joint
    return Check(
        check_id,
        "blade",
        demand=needed,
        capacity=sized.torque,
        unit="N·mm",
        source=f"{PAPER}, {check_id.replace('_', ' ')}",
        formula=words + " ≤ {Δp} · {n} · {H} · ({D}² - {dv}²) / 8",
        inputs=inputs
        | {
            "Δp": joint.pressure_drop,
            "n": joint.vanes,
            "H": joint.length,
            "D": joint.bore,
            "dv": sized.hub,
        },
        state=state,
        cure="use a larger bore, a longer body, more vanes or a higher pressure",
    )


def drive_torque(sized: SizedJoint) -> Outcomes:
    margin = sized.joint.margins.torque
    for k, load in enumerate(sized.joint.loads):
        yield _drives(
            sized, "drive_torque", k, margin * load.torque, "{nT} · {T}", nT=margin, T=load.torque
        )


def starting_torque(sized: SizedJoint) -> Outcomes:
    for k, load in enumerate(sized.joint.loads):
        inputs = {"T": load.torque, "Jε": load.starting - load.torque}
        yield _drives(sized, "starting_torque", k, load.starting, "{T} + {Jε}", **inputs)


def key_bearing(sized: SizedJoint) -> Outcomes:
    torque, rotor = sized.joint.design_torque, sized.joint.rotor
    yield Check(
        "key_bearing",
        "hub",
        demand=KEY_FACTOR * torque / (rotor**2 * (sized.hub - rotor)),
        capacity=sized.key_bearing,
        unit="MPa",
        source=f"{PAPER}, crushing of the keys",
        formula="3.33 · {Td} / ({ds}² · ({dv} - {ds})) ≤ {σk}",
        inputs={"Td": torque, "ds": rotor, "dv": sized.hub, "σk": sized.key_bearing},
        cure="use a thicker hub or rotor",
    )


def rotor_torsion(sized: SizedJoint) -> Outcomes:
    joint, notch = sized.joint, sized.joint.margins.spline_notch
    yield Check(
        "rotor_torsion",
        "rotor",
        demand=16 * notch * joint.design_torque / (np.pi * joint.rotor**3),
        capacity=sized.rotor_shear,
        unit="MPa",
        source=f"{PAPER}, torsion of the splined rotor",
        formula="16 · {Kts} · {Td} / (π · {ds}³) ≤ {τ}",
        inputs={"Kts": notch, "Td": joint.design_torque, "ds": joint.rotor, "τ": sized.rotor_shear},
        cure="use a thicker rotor",
    )
    # Kts stands on the outer diameter, so it does not cover teeth that are coarse for the rotor.
    root = joint.rotor - 2 * TOOTH_DEPTH * joint.spline_module
    yield Check(
        "rotor_torsion",
        "rotor",
        demand=16 * joint.design_torque / (np.pi * root**3),
        capacity=sized.rotor_shear,
        unit="MPa",
        source="torsion of the core within the splines",
        formula="16 · {Td} / (π · {df}³) ≤ {τ}",
        inputs={"Td": joint.design_torque, "df": root, "τ": sized.rotor_shear},
        cure="use a thicker rotor, or a finer spline_module",
    )


def spline_bearing(sized: SizedJoint) -> Outcomes:
    joint, share = sized.joint, sized.joint.margins.spline_share
    torque, ultimate = joint.design_torque, np.asarray(joint.rotor_material.ultimate_strength)
    pitch = joint.rotor - joint.spline_module
    yield Check(
        "spline_bearing",
        "rotor",
        demand=SPLINE_FACTOR**2 * torque / (share * sized.clamp * pitch**2),
        capacity=ultimate,
        unit="MPa",
        source=f"{PAPER}, crushing of the splines",
        formula="3.16² · {Td} / ({ψ} · {sbt} · ({ds} - {m})²) ≤ {fu}",
        inputs={
            "Td": torque,
            "ψ": share,
            "sbt": sized.clamp,
            "ds": joint.rotor,
            "m": joint.spline_module,
            "fu": ultimate,
        },
        cure="use a thicker rotor or thicker clamps",
    )


def _root(sized: SizedJoint, member: str, thickness: Real, share: float, source: str) -> Check:
    drop, factor = sized.joint.pressure_drop, sized.joint.margins.fatigue
    return Check(
        "root_fatigue",
        member,
        demand=share * 3 * drop * sized.height**2 / thickness**2,
        capacity=sized.endurance / factor,
        unit="MPa",
        source=source,
        formula=f"{3 * share:g}" + " · {Δp} · {height}² / {t}² ≤ {σ₋₁} / {K}",
        inputs={
            "Δp": drop,
            "height": sized.height,
            "t": thickness,
            "σ₋₁": sized.endurance,
            "K": factor,
        },
        cure=f"use a thicker {member}",
    )


def root_fatigue(sized: SizedJoint) -> Outcomes:
    """The pressure changes sides, so the bending is fully reversed."""
    material = sized.joint.rotor_material
    if material.family != "steel" and sized.joint.strengths.endurance is None:
        reason = (
            f"the default endurance limit is that of a steel, and {material.name} is not one; give"
            " allowable.endurance"
        )
        yield Omission("root_fatigue", "", reason, blocks=True)
    yield _root(sized, "blade", sized.blade, 1, f"{PAPER}, fatigue of the blade's root")
    yield _root(sized, "partition", sized.partition, 1, "a cantilever, as the blade")
    sleeve = (sized.hub - sized.joint.rotor) / 2
    yield _root(sized, "hub", sleeve, 0.5, "half the blade's moment to each side")


def fillet_fatigue(root: BladeRoot) -> Outcomes:
    yield Check(
        "fillet_fatigue",
        "blade",
        demand=root.peak,
        capacity=root.endurance,
        unit="MPa",
        source="plane stress; limit: the endurance limit",
        formula="largest von Mises stress in the fillet",
        uncertainty=root.error,
        doubt=root.doubt,
        cure="use a larger fillet or a thicker blade",
    )


def stress(sized: SizedJoint) -> Outcomes:
    joint = sized.joint
    yield Check(
        "stress",
        "body",
        demand=sized.body_stress,
        capacity=sized.allowable,
        unit="MPa",
        source="Lamé, with the bending by alternate chambers and by the partitions",
        formula="largest von Mises stress from {p} in {n} chambers on {D}, {sw}",
        inputs={"p": joint.pressure, "n": joint.vanes, "D": joint.bore, "sw": sized.wall},
        cure="use a thicker wall",
    )
    yield Check(
        "stress",
        "covers",
        demand=sized.cover_stress,
        capacity=sized.allowable,
        unit="MPa",
        source="an annular plate, simply supported on the wall",
        formula="6 · {m} / {sl}² ≤ {σ}",
        inputs={
            "m": sized.cover_stress * sized.cover**2 / 6,
            "sl": sized.cover,
            "σ": sized.allowable,
        },
        cure="use thicker covers",
    )


def stud_shear(sized: SizedJoint) -> Outcomes:
    joint, area = sized.joint, sized.joint.studs * np.pi / 4 * sized.stud**2
    yield Check(
        "stud_shear",
        "studs",
        demand=joint.design_torque / (2 * joint.stud_lever * area),
        capacity=sized.stud_shear,
        unit="MPa",
        source=f"{PAPER}, the studs' term of equation 1",
        formula="{Td} / (2 · {hbt} · {A}) ≤ {τ}",
        inputs={
            "Td": joint.design_torque,
            "hbt": joint.stud_lever,
            "A": area,
            "τ": sized.stud_shear,
        },
        cure="use thicker studs, or more of them",
    )


# These carry the design torque, and so grow with it.
SHAFT_RULES = (key_bearing, rotor_torsion, spline_bearing, stud_shear)
JOINT_RULES = (
    *(drive_torque, starting_torque, swing_angle, stress, root_fatigue),
    *SHAFT_RULES,
    *(body_diameter, body_length, joint_width, wall_thickness, hub_clearance, clamp_thickness),
)
