"""Pins: their shear and bending, and their bearing on a bore."""

import numpy as np

from structcheck.checks.check import Check, Omission, Outcomes
from structcheck.checks.joints import bearing_walls, needs
from structcheck.checks.loaded import Joint
from structcheck.checks.strength import GAMMA_M0, GAMMA_M2
from structcheck.model.material import Material
from structcheck.model.numbers import Real
from structcheck.model.rules import Pins

TABLE = "follows EN 1993-1-8:2005, table 3.10"


def _pin(joint: Joint) -> str:
    return f"pin {joint.seat.name}"


def _moment(joint: Joint, pins: Pins) -> Real:
    """In a fork whose cheeks are half as thick as the member; otherwise as a cantilever."""
    section, boss = joint.member.section, joint.member.boss
    width = section.width if section.shape in ("flat", "box", "I") else section.web
    width = np.maximum(width, boss.thickness if boss else 0)
    return joint.pin_force * ((2 * width + 4 * pins.gap) / 8 if pins.fork else width / 2 + pins.gap)


def _shear(joint: Joint, pins: Pins, ultimate: Real) -> tuple[Real, Real]:
    """The factored force on one plane, and the resistance to it."""
    force = joint.rules.factors.load * joint.pin_force / (2 if pins.fork else 1)
    return force, 0.6 * np.pi * joint.seat.diameter**2 / 4 * ultimate / GAMMA_M2


def _bending_cure(pins: Pins) -> str:
    return "use a thicker or stronger pin" + ", or hold it in a fork (pins.fork)" * (not pins.fork)


def _no_ultimate(check_id: str, joint: Joint, material: Material) -> Omission:
    reason = f"the pins' material, {material.name}, has no ultimate strength; add ultimate to it"
    return Omission(check_id, _pin(joint), reason, blocks=True)


@needs(pin=True)
def pin_shear(joint: Joint, pins: Pins) -> Outcomes:
    if (ultimate := pins.material.ultimate_strength) is None:
        yield _no_ultimate("pin_shear", joint, pins.material)
        return
    gamma, (force, resistance) = joint.rules.factors.load, _shear(joint, pins, ultimate)
    yield Check(
        "pin_shear",
        _pin(joint),
        demand=force,
        capacity=resistance,
        unit="N",
        source=TABLE,
        formula="{γF} · {F} / {planes} ≤ 0.6 · {A} · {fup} / {γM2}",
        inputs={
            "γF": gamma,
            "F": joint.pin_force,
            "planes": 1 + pins.fork,
            "A": np.pi * joint.seat.diameter**2 / 4,
            "fup": ultimate,
            "γM2": GAMMA_M2,
        },
        load_factor=gamma,
    )


@needs(pin=True)
def pin_bending(joint: Joint, pins: Pins) -> Outcomes:
    """Bending together with shear."""
    if (ultimate := pins.material.ultimate_strength) is None:
        yield _no_ultimate("pin_bending", joint, pins.material)
        return
    gamma, (force, resistance) = joint.rules.factors.load, _shear(joint, pins, ultimate)
    moment, modulus = _moment(joint, pins), np.pi * joint.seat.diameter**3 / 32
    strength = pins.material.yield_strength
    yield Check(
        "pin_bending",
        _pin(joint),
        demand=np.hypot(gamma * moment * GAMMA_M0 / (1.5 * modulus * strength), force / resistance),
        capacity=1.0,
        unit="",
        source=TABLE,
        formula="√(({γF} · {M} / (1.5 · {Wel} · {fyp}))² + ({V} / {VRd})²) ≤ 1",
        inputs={
            "γF": gamma,
            "M": moment,
            "Wel": modulus,
            "fyp": strength,
            "V": force,
            "VRd": resistance,
        },
        load_factor=gamma,
        cure=_bending_cure(pins),
    )


@needs(pin=True)
def pin_service_bending(joint: Joint, pins: Pins) -> Outcomes:
    """A pin that must come out again may not take a set."""
    if pins.replaceable:
        moment, modulus = _moment(joint, pins), np.pi * joint.seat.diameter**3 / 32
        yield Check(
            "pin_service_bending",
            _pin(joint),
            demand=moment,
            capacity=0.8 * modulus * pins.material.yield_strength,
            unit="N·mm",
            source=TABLE,
            formula="{M} ≤ 0.8 · {Wel} · {fyp}",
            inputs={"M": moment, "Wel": modulus, "fyp": pins.material.yield_strength},
            cure=_bending_cure(pins),
        )


@needs(pin=True, torque=True)
def shaft_torsion(joint: Joint, pins: Pins) -> Outcomes:
    """A crank's pin is its shaft, which is twisted as well as bent."""
    gamma, moment = joint.rules.factors.load, _moment(joint, pins)
    modulus = np.pi * joint.seat.diameter**3 / 32
    yield Check(
        "shaft_torsion",
        _pin(joint),
        demand=gamma * np.sqrt(moment**2 + 0.75 * joint.torque**2) / modulus,
        capacity=pins.material.yield_strength / GAMMA_M0,
        unit="MPa",
        source="first yield of a round shaft, by von Mises",
        formula="{γF} · √(({M})² + 0.75 · ({T})²) / {Wel} ≤ {fyp}",
        inputs={
            "γF": gamma,
            "M": moment,
            "T": joint.torque,
            "Wel": modulus,
            "fyp": pins.material.yield_strength,
        },
        load_factor=gamma,
        cure="use a thicker or stronger pin",
    )
    yield Omission(
        "shaft_connection",
        joint.member.name,
        "the key or spline that turns the crank is not modeled",
    )


def _bearing(joint: Joint, pins: Pins) -> dict[str, Real]:
    """Force, thickness, diameter and the lower yield strength. A bracket has no bore to check."""
    member = joint.member
    return {
        "F": joint.force * member.is_bore(joint.seat),
        "t": bearing_walls(
            joint, pins, member.boss.thickness if member.boss else member.section.web
        ),
        "d": joint.seat.diameter,
        "fy": np.minimum(pins.material.yield_strength, member.material.yield_strength),
    }


@needs(pin=True, member=True)
def pin_bearing(joint: Joint, pins: Pins) -> Outcomes:
    """On the bore; and a bush or doubler must hand the force on to the web around it."""
    gamma, member, on_bore = joint.rules.factors.load, joint.member, _bearing(joint, pins)
    faces = {"": on_bore}
    if member.boss:
        faces[", around the bush or doubler"] = on_bore | {
            "t": bearing_walls(joint, pins, member.section.web),
            "d": member.boss.diameter,
            "fy": member.material.yield_strength,
        }
    for where, given in faces.items():
        yield Check(
            "pin_bearing",
            _pin(joint),
            demand=gamma * given["F"],
            capacity=1.5 * given["t"] * given["d"] * given["fy"] / GAMMA_M0,
            unit="N",
            source=TABLE + where,
            formula="{γF} · {F} ≤ 1.5 · {t} · {d} · {fy} / {γM0}",
            inputs={"γF": gamma, **given, "γM0": GAMMA_M0},
            load_factor=gamma,
            cure="make it larger" if where else "use a thicker pin, a bush or doubler plates",
        )


@needs(pin=True, member=True)
def pin_service_bearing(joint: Joint, pins: Pins) -> Outcomes:
    if pins.replaceable:
        given = _bearing(joint, pins)
        yield Check(
            "pin_service_bearing",
            _pin(joint),
            demand=given["F"],
            capacity=0.6 * given["t"] * given["d"] * given["fy"],
            unit="N",
            source=TABLE,
            formula="{F} ≤ 0.6 · {t} · {d} · {fy}",
            inputs=given,
            cure="use a thicker pin, a bush or doubler plates",
        )


@needs(pin=True, member=True)
def pin_contact(joint: Joint, pins: Pins) -> Outcomes:
    """Hertz pressure of a loose pin."""
    if not pins.replaceable:
        return
    if pins.clearance is None:
        yield Omission(
            "pin_contact", "", "no pins.clearance is given, so the pins count as close-fitting"
        )
        return
    given, modulus = _bearing(joint, pins), joint.member.material.modulus
    yield Check(
        "pin_contact",
        _pin(joint),
        demand=0.591
        * np.sqrt(modulus * given["F"] * pins.clearance / (given["d"] ** 2 * given["t"])),
        capacity=2.5 * given["fy"],
        unit="MPa",
        source="follows EN 1993-1-8:2005, 3.13.2(3)",
        formula="0.591 · √({E} · {F} · {d0 - d} / (({d})² · {t})) ≤ 2.5 · {fy}",
        inputs={"E": modulus, "d0 - d": pins.clearance, **given},
    )


SHANK_RULES = (pin_shear, pin_bending, pin_service_bending)  # those that need no bore
PIN_RULES = (
    *SHANK_RULES,
    shaft_torsion,
    pin_bearing,
    pin_service_bearing,
    pin_contact,
)
