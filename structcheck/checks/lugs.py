"""Lugs: the metal around a pin's bore."""

import numpy as np

from structcheck.checks.check import UNCONFIRMED, Check, Outcomes
from structcheck.checks.fatigue import LOADED_BORE, stress_range
from structcheck.checks.joints import bearing_walls, needs
from structcheck.checks.loaded import Joint
from structcheck.checks.strength import GAMMA_M0
from structcheck.model.clearance import distance_to
from structcheck.model.numbers import Real
from structcheck.model.rules import Pins

TABLE = "follows EN 1993-1-8:2005, table 3.9"


def _lug_thickness(joint: Joint, pins: Pins, distance: Real) -> Real:
    """The mean over `distance` from the bore's edge: a boss counts as far as it reaches."""
    member, thickness = joint.member, joint.member.section.web
    if member.boss:
        covered = np.minimum((member.boss.diameter - joint.seat.diameter) / 2 / distance, 1)
        thickness = thickness + (member.boss.thickness - thickness) * covered
    return bearing_walls(joint, pins, thickness)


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
        source=f"{TABLE}, at {seat.name}",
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


LUG_RULES = (lug_end_distance, lug_side_distance, lug_fatigue)
