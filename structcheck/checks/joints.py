"""Pins, and the lugs around them."""

from collections.abc import Callable
from functools import wraps

import numpy as np

from structcheck.checks.check import NOT_STEEL, UNCONFIRMED, Check, Omission, Outcomes
from structcheck.checks.fatigue import LOADED_BORE, stress_range
from structcheck.checks.loaded import Joint
from structcheck.checks.strength import GAMMA_M0, GAMMA_M2
from structcheck.model.clearance import distance_to
from structcheck.model.material import Material
from structcheck.model.numbers import Real
from structcheck.model.rules import Pins

TABLE = "follows EN 1993-1-8:2005, table 3.10"
LUGS = "follows EN 1993-1-8:2005, table 3.9"

PinRule = Callable[[Joint, Pins], Outcomes]


def needs(
    *, pin: bool = False, member: bool = False
) -> Callable[[PinRule], Callable[[Joint], Outcomes]]:
    """Run the rule only if the `pin`, the `member` or both are of steel."""

    def guard(rule: PinRule) -> Callable[[Joint], Outcomes]:
        def guarded(joint: Joint) -> Outcomes:
            if member and not np.any(joint.member.is_bore(joint.seat)):
                return iter([])  # a bracket, which is listed as not checked
            pins, reason = joint.rules.pins, "no pins.material is given"
            if pins:
                involved = [pins.material] * pin + [joint.member.material] * member
                others = [material.name for material in involved if material.family != "steel"]
                if not others:
                    return rule(joint, pins)
                reason = NOT_STEEL.format(others[0])
            return iter([Omission(rule.__name__, joint.member.name, reason, blocks=True)])

        return wraps(rule)(guarded)

    return guard


def _pin(joint: Joint) -> str:
    return f"pin {joint.seat.name}"


def _plates(joint: Joint, pins: Pins, thickness: Real) -> Real:
    """A pin in single shear tilts, and one wall of a box then bears it alone."""
    return thickness / 2 if joint.member.section.shape == "box" and not pins.fork else thickness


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
        cure="use a thicker or stronger pin, or hold it in a fork (pins.fork)",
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
            cure="use a thicker or stronger pin, or hold it in a fork (pins.fork)",
        )


@needs(pin=True)
def shaft_torsion(joint: Joint, pins: Pins) -> Outcomes:
    """A crank's pin is its shaft, which is twisted as well as bent."""
    if not np.any(joint.torque):
        return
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
        "t": _plates(joint, pins, member.boss.thickness if member.boss else member.section.web),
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
            "t": _plates(joint, pins, member.section.web),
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


def _lug_thickness(joint: Joint, pins: Pins, distance: Real) -> Real:
    """The mean over `distance` from the bore's edge: a boss counts as far as it reaches."""
    member, thickness = joint.member, joint.member.section.web
    if member.boss:
        covered = np.minimum((member.boss.diameter - joint.seat.diameter) / 2 / distance, 1)
        thickness = thickness + (member.boss.thickness - thickness) * covered
    return _plates(joint, pins, thickness)


def _lug(check_id: str, joint: Joint, pins: Pins, distance: Real, share: int) -> Check:
    """`distance` from the pin's face must hold the force, and `share` thirds of the bore."""
    member, seat, gamma = joint.member, joint.seat, joint.rules.factors.load
    thickness, strength = _lug_thickness(joint, pins, distance), member.material.yield_strength
    play = 0.0 if pins.clearance is None else pins.clearance
    bore, distance = seat.diameter + play, distance - play / 2
    needed = gamma * joint.force * GAMMA_M0 / (2 * thickness * strength) + share * bore / 3
    return Check(
        check_id,
        member.name,
        demand=needed * member.is_bore(seat),
        capacity=distance,
        unit="mm",
        source=f"{LUGS}, at {seat.name}",
        formula=f"{{γF}} · {{F}} / (2 · {{t}} · {{fy}}) + {share} · {{d}} / 3 ≤ {{distance}}",
        inputs={
            "γF": gamma,
            "F": joint.force,
            "t": thickness,
            "fy": strength,
            "d": bore,
            "distance": distance,
        },
        load_factor=gamma,
        cure="leave more metal around the bore, or use a thinner pin",
    )


@needs(member=True)
def lug_end_distance(joint: Joint, pins: Pins) -> Outcomes:
    member, seat = joint.member, joint.seat
    inward = np.minimum(seat.point.real, member.length - seat.point.real)
    arc = np.sqrt(np.maximum(member.height_at(0.0) ** 2 / 4 - seat.point.imag**2, 0))
    beyond = member.overhang if member.ends == "square" else arc
    yield _lug("lug_end_distance", joint, pins, inward + beyond - seat.diameter / 2, share=2)


def _side_distance(joint: Joint) -> Real:
    """To the nearer edge, or to any hole or other bore that is nearer still."""
    member, seat = joint.member, joint.seat
    room = member.height_at(seat.point.real) / 2 - np.abs(seat.point.imag)
    for hole in member.holes:
        room = np.minimum(room, distance_to(hole, seat.point))
    for other in member.seats:
        if other is not seat:
            apart = np.abs(other.point - seat.point) - other.diameter / 2
            room = np.where(member.is_bore(other), np.minimum(room, apart), room)
    return np.where(member.is_bore(seat), room - seat.diameter / 2, member.section.height)


@needs(member=True)
def lug_side_distance(joint: Joint, pins: Pins) -> Outcomes:
    yield _lug("lug_side_distance", joint, pins, _side_distance(joint), share=1)


def lug_fatigue(joint: Joint) -> Outcomes:
    """The pin's force, from zero, on the metal within one diameter of each side of the bore."""
    member, seat, duty, pins = joint.member, joint.seat, joint.rules.fatigue, joint.rules.pins
    if duty and np.any(member.is_bore(seat)):
        side = np.minimum(_side_distance(joint), seat.diameter)
        area = 2 * side * _lug_thickness(joint, pins or Pins(member.material), side)
        span = joint.force * member.is_bore(seat) / area
        note = f"at {seat.name}, category {LOADED_BORE:g} is {UNCONFIRMED}"
        yield from stress_range(
            "lug_fatigue", member.name, member.material, duty, LOADED_BORE, span, note
        )


JOINT_RULES = (
    pin_shear,
    pin_bending,
    pin_service_bending,
    shaft_torsion,
    pin_bearing,
    pin_service_bearing,
    pin_contact,
    lug_end_distance,
    lug_side_distance,
    lug_fatigue,
)
