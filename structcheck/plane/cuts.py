"""Reading beam quantities off the field of a member, where beam theory should hold."""

from dataclasses import dataclass

import numpy as np

from structcheck.model.member import Member
from structcheck.model.numbers import Array, cross, von_mises
from structcheck.model.response import SectionForces
from structcheck.plane.field import Field

# Fractions of the web's half height; the last stays just inside it.
WEB_LEVELS = (0.0, 0.5, 0.999)
STEEPEST_EDGE = 0.05
MOST_CUTS = 9


@dataclass(frozen=True)
class Cuts:
    """Section forces are taken at `x`, over `band` to each side, in the stretches between seats.

    Stresses are taken at `plain`, which lie a height or more from any seat, hole or kink.
    """

    member: Member
    x: Array
    band: Array
    plain: Array

    @classmethod
    def of(cls, member: Member, spill: float = 0.0) -> "Cuts":
        """`spill` is how far beyond a bracket there may be nodes that take part of its load."""
        height, length = float(member.section.height), float(member.length)
        seats = [_extent(member, k) for k in range(len(member.seats))]
        pads = [0.0 if member.is_bore(seat) else spill for seat in member.seats]
        free = _gaps(
            [(a - pad, b + pad) for (a, b), pad in zip(seats, pads, strict=True)], 0, length
        )
        x, band = [], []
        # The mesh spreads a line load too coarsely for a stretch shorter than a height.
        for start, end in [(start, end) for start, end in free if end - start > height] or free:
            for share in (0.25, 0.5, 0.75) if end - start > 4 * height else (0.5,):
                x.append(start + share * (end - start))
                band.append(0.95 * min(share, 1 - share) * (end - start))
        disturbed = [*seats, *((h.points.real.min(), h.points.real.max()) for h in member.holes)]
        if member.taper:
            disturbed.append((float(member.taper.at), float(member.taper.at)))
        # Where there is room, further out: behind a pin, the bar has no stress to hide 1 % in.
        reach, spare = height * _decay(member), height / 4
        plain = np.array(
            [
                position
                for start, end in _gaps([(a - reach, b + reach) for a, b in disturbed], 0, length)
                for position in (
                    [start + spare, end - spare] if end - start > height else [(start + end) / 2]
                )
            ]
        )
        slope = np.abs(member.height_at(plain + 0.5) - member.height_at(plain - 0.5)) / 2
        plain = plain[np.broadcast_to(slope <= STEEPEST_EDGE, plain.shape)]
        return cls(member, np.array(x), np.array(band), plain[:: 1 + len(plain) // (MOST_CUTS + 1)])

    @property
    def watched(self) -> Array:
        """Where the stress must converge: on the plain sections, and on the lone holes."""
        rims = [
            hole.center + side * hole.radius
            for hole in self.member.lone_holes
            for side in (1j, -1j)
        ]
        return np.r_[self.probes, np.array(rims, dtype=complex)]

    @property
    def probes(self) -> Array:
        """Points over the height of each plain section, flattened; the outer fibers come first."""
        section = self.member.section_at(self.plain)
        levels = [section.height / 2, *(level * section.web_height / 2 for level in WEB_LEVELS)]
        heights = [sign * level for level in levels for sign in (1, -1)]
        return np.concatenate([self.plain + 1j * y for y in heights])

    def stresses(self, field: Field) -> tuple[Array, Array]:
        """The outer fibers' normal stress and the largest von Mises stress: (plain, states)."""
        if not len(self.plain):
            empty = np.zeros((0, field.weights.shape[1]))
            return empty, empty
        _, stress = field.at(self.probes)
        stress = stress.reshape(3, -1, len(self.plain), stress.shape[-1])
        return abs(stress[0, :2]).max(axis=0), von_mises(*stress).max(axis=0)

    def section_forces(self, field: Field) -> SectionForces:
        """The virtual work of the stresses when all that lies before a cut moves rigidly."""
        points, internal = field.mesh.points, field.internal_forces()
        across = np.clip((points.real - self.x[:, None]) / self.band[:, None], -1, 1)
        # A smooth step whose slope has no second moment, so a line load counts as at a sharp cut.
        before = 0.5 - across * (45 - 50 * across**2 + 21 * across**4) / 32
        force = before @ internal @ field.weights
        at_origin = before @ cross(points[:, None], internal) @ field.weights
        return SectionForces(-force.real, force.imag, self.x[:, None] * force.imag - at_origin)


def bracket_reach(member: Member, point: complex) -> float:
    """A bracket is taken to be welded on over one section height, half to each side."""
    return float(member.height_at(point.real)) / 2


def _extent(member: Member, index: int) -> tuple[float, float]:
    seat = member.seats[index]
    point = complex(seat.point)
    half = (
        float(member.footprint(seat)) / 2 if member.is_bore(seat) else bracket_reach(member, point)
    )
    return point.real - half, point.real + half


def _decay(member: Member) -> float:
    """Heights in which a pin's disturbance falls under 1 %; flanges take up its force slowly.

    Fitted to plane-stress solves of sections with up to eight times as much flange as web.
    """
    section = member.section
    flanges = 2 * (section.width - section.web) * section.flange / (section.web * section.height)
    return 1 + 0.75 * float(np.sqrt(flanges))


def _gaps(taken: list[tuple[float, float]], start: float, end: float) -> list[tuple[float, float]]:
    gaps = []
    for first, last in [*sorted(taken), (end, end)]:
        if min(first, end) > start:
            gaps.append((start, min(first, end)))
        start = max(start, last)
    return gaps
