"""The subjects of the rules: members and parts together with what acts on them."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from structcheck.model.material import Material
from structcheck.model.member import Member, Seat
from structcheck.model.numbers import Array, Real
from structcheck.model.response import SectionForces
from structcheck.model.rules import Rules
from structcheck.model.states import States
from structcheck.model.stations import Stations, net_section
from structcheck.model.stress import nominal_stress
from structcheck.model.struts import Strut


@dataclass(frozen=True)
class LoadedMember:
    """`buckling_length` holds in the plane, and out of it unless the rules give another.

    If it is `vital`, as in a mechanism, a member whose stability is unchecked cannot pass.
    """

    stations: Stations
    forces: SectionForces
    states: States
    rules: Rules
    buckling_length: Real
    vital: bool = True

    @property
    def member(self) -> Member:
        return self.stations.member

    @property
    def lateral_length(self) -> Real:
        return self.rules.lateral_lengths.get(self.member.name, self.buckling_length)

    @cached_property
    def stress(self) -> Array:
        """Nominal, (stations, states)."""
        return nominal_stress(self.forces, self.stations)

    @cached_property
    def drilled(self) -> tuple[Real, Real, Real]:
        """The net section that both holes and pin bores leave, with no credit for a boss."""
        voids = list(self.stations.voids)
        for seat in self.member.seats:
            y, away = seat.point.imag, self.stations.x - seat.point.real
            chord = np.sqrt(np.maximum(seat.diameter**2 - 4 * away**2, 0)) * self.member.is_bore(
                seat
            )
            voids = [
                voids[0] + chord,
                voids[1] + chord * y,
                voids[2] + chord * (y**2 + chord**2 / 12),
            ]
        return net_section(self.stations.section, *voids)

    @cached_property
    def compression(self) -> Array:
        """The largest along the member."""
        return np.asarray(np.maximum(-self.forces.axial, 0).max(axis=0))


@dataclass(frozen=True)
class Joint:
    """A pin in a member. Arrays run along the states.

    `force` acts between the two. `pin_force` is the largest between the pin and any body, and
    `torque` is that of a crank's shaft.
    """

    member: Member
    seat: Seat
    force: Array
    rules: Rules
    pin_force: Array
    torque: Real = 0.0


@dataclass(frozen=True)
class StressedPart:
    """What the plane-stress solve found in a part.

    `struts` pairs each with its mean compressive stress (states), and `hole_ranges` holds the
    largest range of stress on each cut hole's edge.
    """

    name: str
    material: Material
    rules: Rules
    peak: float
    error: float
    state: int
    doubt: str
    struts: Sequence[tuple[Strut, Array]]
    hole_ranges: Mapping[str, float]
    vital: bool
