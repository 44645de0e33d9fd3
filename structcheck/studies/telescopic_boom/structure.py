"""The sections of a boom as beams: their forces, the tip's deflection and the critical load."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from structcheck.analytic.deflection import flexure, shearing
from structcheck.analytic.section_forces import section_forces
from structcheck.model.member import Seat
from structcheck.model.numbers import GRAVITY, Array, Real
from structcheck.model.response import FreeBody, SeatLoad, SectionForces
from structcheck.model.stations import Stations
from structcheck.model.telescopic_boom import Guides
from structcheck.studies.telescopic_boom.statics import Pads, Statics, rope_loads

SEATS = ("rear", "support", "inner pad", "mouth")


@dataclass(frozen=True)
class Structure:
    """Lists run over all sections, from the base outward.

    A section rests on its rear and its support: its two pads, or for the base the foot pin and the
    luffing cylinder. It carries the next section on the inner pad and at its mouth.
    """

    statics: Statics
    guides: Guides

    @cached_property
    def seats(self) -> list[tuple[Real, ...]]:
        """Where the `SEATS` lie along each section."""
        overlaps: list[Real] = [pads.overlap for pads in self.statics.pads]
        return [
            (0.0, np.minimum(support, m.length), np.maximum(m.length - inner, 0), m.length)
            for m, support, inner in zip(
                self.statics.boom.members,
                [self.guides.luffing_at, *overlaps],
                [*overlaps, 0.0],
                strict=True,
            )
        ]

    @cached_property
    def starts(self) -> list[Real]:
        """Where each section's rear lies along the boom."""
        starts: list[Real] = [0.0]
        for seats in self.seats[:-1]:
            starts.append(starts[-1] + seats[2])
        return starts

    @cached_property
    def stations(self) -> list[Stations]:
        return [
            Stations.along(
                replace(member, seats=tuple(map(Seat, SEATS, places, [0.0] * len(SEATS))))
            )
            for member, places in zip(self.statics.boom.members, self.seats, strict=True)
        ]

    @cached_property
    def luffing_direction(self) -> Array:
        foot = self.guides.luffing_foot * np.exp(-1j * self.statics.duty.angle)
        line = self.guides.luffing_at - foot
        return line / abs(line)

    @cached_property
    def bodies(self) -> list[FreeBody]:
        statics = self.statics
        weights = [GRAVITY * mass * statics.down for mass in statics.boom.masses]
        along = rope_loads(statics.boom.reeving, statics.pulls)
        along[1, 0] += statics.pulls[0]
        drag = self.guides.friction * statics.duty.states.sense
        return self._bodies(statics.tip_force, weights, statics.pads, drag, along)

    @cached_property
    def forces(self) -> list[SectionForces]:
        return list(map(section_forces, self.bodies, self.stations))

    @cached_property
    def sag(self) -> tuple[Array, Array]:
        """The tip's deflection across the boom by a unit load: from flexure, and from shear."""
        one, count = np.ones(len(self.statics.duty.states)), len(self.seats)
        pads = self.statics.pads_under(one, [0.0] * count)
        bodies = self._bodies(-1j * one, [0j * one] * count, pads, 0.0, np.zeros((count, 2, 1)))
        unit = list(map(section_forces, bodies, self.stations))
        bending, shear = (
            np.sum(list(map(share, self.forces, unit, self.stations)), axis=0)
            for share in (flexure, shearing)
        )
        return bending, shear

    @cached_property
    def thrust(self) -> Array:
        """All that presses along the boom, whether sections, ropes or the cylinder carry it."""
        statics = self.statics
        return -(statics.tip_force + GRAVITY * sum(statics.boom.masses) * statics.down).real

    def critical_thrust(self, *, lateral: bool) -> Array:
        """Dunkerley's lower bound for a stepped cantilever: 1 / ∫ (L - x) / EI dx.

        Where two sections overlap, only the weaker counts.
        """
        length, flexibility = self.statics.length, np.zeros(1)
        stiffness: Real = np.inf
        ends = [*self.starts[1:], length]
        for member, start, end in zip(self.statics.boom.members, self.starts, ends, strict=True):
            inertia = member.section.lateral_inertia if lateral else member.section.inertia
            stiffness = np.minimum(stiffness, member.material.modulus * inertia)
            flexibility = (
                flexibility + ((length - start) ** 2 - (length - end) ** 2) / 2 / stiffness
            )
        return 1 / flexibility

    def growth(self, load_factor: float = 1.0) -> Array:
        """How the thrust on the bent boom multiplies its bending; a thousandfold if it buckles."""
        reserve = 1 - load_factor * self.thrust / self.critical_thrust(lateral=False)
        return np.asarray(1 / np.maximum(reserve, 1e-3))

    @cached_property
    def deflection(self) -> Array:
        return np.asarray(np.add(*self.sag) * self.growth())

    def _bodies(
        self, tip: Array, weights: Sequence[Array], pads: Sequence[Pads], drag: Real, along: Array
    ) -> list[FreeBody]:
        """`along` holds the drive's forces on each section's rear and mouth."""
        held = [[1j * force - drag * abs(force) for force in (p.rear, p.front)] for p in pads]
        carried = [*([-rear, -front] for rear, front in held), [0 * tip, tip]]
        (inner, mouth), (_, at, inner_at, length) = carried[0], self.seats[0]
        moment = inner.imag * inner_at + (mouth + weights[0] / 2).imag * length
        luffing = -moment / at * self.luffing_direction / self.luffing_direction.imag
        # The foot pin takes the rest, and with it whatever is anchored at the base's rear.
        foot = -(luffing + inner + mouth + weights[0] + along[0].sum(axis=0))
        bodies = []
        for k, (rear, support) in enumerate([[foot, luffing], *held]):
            forces = (rear + along[k, 0], support, carried[k][0], carried[k][1] + along[k, 1])
            loads = tuple(
                SeatLoad(x, force, 0 * tip.real)
                for x, force in zip(self.seats[k], forces, strict=True)
            )
            bodies.append(FreeBody(loads, weights[k] / self.seats[k][-1], 0 * tip))
        return bodies
