"""A plate of bar outline, described as a beam."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np

from structcheck.model.member import Member, Seat
from structcheck.model.numbers import cross
from structcheck.model.part import Part
from structcheck.model.plate import Bar, EdgeLoad, Restraint, Support
from structcheck.model.response import FreeBody, SeatLoad

LONG_EDGES = {"top": 1, "bottom": -1}


def as_bar(
    member: Member,
    part: Part,
    supports: Sequence[Support],
    load_cases: Mapping[str, Sequence[EdgeLoad]],
) -> Bar | None:
    """None if the part is held along its length, or slides on a curve, which no beam does."""
    if any(s.on in LONG_EDGES or (not s.directions and member.ends == "round") for s in supports):
        return None
    names = [support.on for support in supports]
    names += [
        load.on for loads in load_cases.values() for load in loads if load.on not in LONG_EDGES
    ]
    seats = {name: _seat(name, part) for name in names}
    member = replace(
        member,
        seats=tuple(seats.values()),
        holes=tuple(hole for hole in part.holes if hole.name not in seats),
    )
    restraints = [
        Restraint([*seats].index(support.on), direction)
        for support in supports
        for direction in _held(support, seats[support.on], member)
    ]
    return Bar(member, _loads(member, part, load_cases), tuple(restraints))


def _seat(name: str, part: Part) -> Seat:
    """A seat in a hole is as wide as the hole; one on an end has no width."""
    point = np.round(part.middle(name), 9)
    reach = [abs(hole.points - point).max() for hole in part.holes if hole.name == name]
    return Seat(name, complex(point), 2 * float(sum(reach)))


def _held(support: Support, seat: Seat, member: Member) -> tuple[complex, ...]:
    """The directions in which the seat is held, with 0 for its turning."""
    directions = support.directions or (1 + 0j,)
    turns_freely = not seat.diameter and member.ends == "square" and directions == (1j,)
    return directions if support.hinged or turns_freely else (*directions, 0j)


def _loads(member: Member, part: Part, load_cases: Mapping[str, Sequence[EdgeLoad]]) -> FreeBody:
    """Each load as its resultant on a seat, or as a line load if it is on a long edge."""
    count, length, height = len(load_cases), float(member.length), float(member.section.height)
    seats = {
        s.name: SeatLoad(s.point, np.zeros(count, complex), np.zeros(count)) for s in member.seats
    }
    mean, change, couple = np.zeros(count, complex), np.zeros(count, complex), np.zeros(count)
    for k, loads in enumerate(load_cases.values()):
        for load in loads:
            chord = sum(c.at(1.0) - c.at(0.0) for c in part.outline if c.name == load.on)
            force = load.force + 1j * chord * load.pressure * member.section.width
            if load.on in LONG_EDGES:
                mean[k] += force / length
                change[k] += 12j * load.moment / length**2
                couple[k] += cross(0.5j * height * LONG_EDGES[load.on], force) / length
            else:
                seats[load.on].force[k] += force
                seats[load.on].moment[k] += load.moment
    return FreeBody(tuple(seats.values()), mean, change, couple)
