"""Axial force, shear force and bending moment along a member."""

import numpy as np

from structcheck.analytic.kinetostatics import Forces
from structcheck.model.member import Member
from structcheck.model.motion import Motion
from structcheck.model.numbers import NEWTON, cross
from structcheck.model.response import FreeBody, SeatLoad, SectionForces
from structcheck.model.stations import Stations


def free_body(member: Member, mass: float | np.ndarray, motion: Motion, forces: Forces) -> FreeBody:
    """Weight and inertia are spread between the end pins, with their true resultant and moment."""
    to_member = motion.turn(member.name).conj()
    zero = np.zeros_like(motion.heading)
    acting = [
        (member.seat_of(action.name, action.anchor.point), action)
        for action in (*forces.joints, *forces.loads, *forces.friction)
        if action.anchor.body == member.name
    ]
    seats = []
    for seat in member.seats:
        here = [action for entry, action in acting if entry is seat]
        force = sum((action.force for action in here), zero) * to_member
        seats.append(SeatLoad(seat.point, force, zero + sum(action.moment for action in here)))
    mean = change = zero + 0j
    for weight in forces.weights:
        if weight.anchor.body == member.name:
            force = weight.force * to_member
            moment = weight.moment + cross(weight.anchor.point - member.length / 2, force)
            centrifugal = NEWTON * mass * motion.spin(member.name) ** 2
            mean, change = force / member.length, centrifugal + 12j * moment / member.length**2
    return FreeBody(tuple(seats), mean, change)


def section_forces(body: FreeBody, stations: Stations) -> SectionForces:
    """Sum what acts on the member before each cut."""
    x, length = stations.x, stations.member.length
    start, slope = body.line_mean - body.line_change / 2, body.line_change / length
    axial = -(start.real + slope.real * x / 2) * x
    shear = (start.imag + slope.imag * x / 2) * x
    moment = (start.imag / 2 + slope.imag * x / 6) * x**2 - body.line_moment * x
    for seat in body.seats:
        before = seat.point.real < stations.inside
        if not before.any():
            continue
        axial = axial - before * seat.force.real
        shear = shear + before * seat.force.imag
        at_origin = cross(seat.point, seat.force) + seat.moment
        moment = moment + before * (x * seat.force.imag - at_origin)
    return SectionForces(axial, shear, moment)
