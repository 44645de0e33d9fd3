"""The cuts along a member at which its section forces and stresses are evaluated."""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property, lru_cache

import numpy as np

from structcheck.model.member import Member
from structcheck.model.numbers import Array, Real, rows
from structcheck.model.part import Hole
from structcheck.model.section import Section

PER_BAY = 9
TAPER_BAYS = 24  # each is one uniform element of the beam frame
_STEPS = np.linspace(0, 1, PER_BAY)[:, None]
_SIMPSON = np.array([1, 4, 2, 4, 2, 4, 2, 4, 1]) / 24


@dataclass(frozen=True)
class Stations:
    """Arrays are (stations, 1 or states).

    Forces jump at a seat, so it has a station on each side. `inside` is a point of the same
    stretch between seats as `x`, and tells the two apart. `weight` integrates along the member.
    """

    member: Member
    x: Array
    inside: Array
    weight: Array

    @classmethod
    def along(cls, member: Member) -> "Stations":
        """Stations in every bay between the ends, the seats and the holes."""
        knots: list[Real] = [seat.point.real for seat in member.seats]
        if member.taper:
            knots += [
                member.taper.at,
                *(member.length * k / TAPER_BAYS for k in range(1, TAPER_BAYS)),
            ]
        for hole in member.holes:
            first, last = hole.points.real.min(), hole.points.real.max()
            knots += [first, (first + last) / 2, last]
        if any(isinstance(knot, np.ndarray) for knot in (member.length, *knots)):
            return cls(member, *_bays.__wrapped__(member.length, *knots))
        return cls(member, *_bays(float(member.length), *map(float, knots)))

    @classmethod
    def at(cls, member: Member, positions: Iterable[float]) -> "Stations":
        x = np.array(list(positions), dtype=float)[:, None]
        return cls(member, x, x, np.zeros_like(x))

    @cached_property
    def section(self) -> Section:
        """The uncut section."""
        return self.member.section_at(self.x)

    @cached_property
    def voids(self) -> Array:
        """Height, first and second moment of what the holes take from each cut: (3, *x.shape)."""
        x = self.x + 1e-7 * (self.inside - self.x)
        return sum((_voids(hole, x) for hole in self.member.holes), np.zeros((3, *x.shape)))

    @cached_property
    def net(self) -> tuple[Real, Real, Real]:
        """Area, centroid and second moment of the section that the holes leave."""
        if not self.member.holes:
            return self.section.area, 0.0, self.section.inertia
        return net_section(self.section, *self.voids)


@lru_cache(maxsize=32)
def _bays(length: Real, *knots: Real) -> tuple[Array, Array, Array]:
    """`x`, `inside` and `weight`. Remembered, since a search asks for the same many times."""
    bounds = np.clip(rows([0.0, length, *knots]), 0, length)
    bounds = np.sort(bounds, axis=0)
    bounds = bounds[np.r_[True, (np.diff(bounds, axis=0) > 0).any(axis=1)]]
    start, span = bounds[:-1, None], np.diff(bounds, axis=0)[:, None]
    x = start + span * _STEPS
    shape = (-1, bounds.shape[1])
    inside = np.broadcast_to(start + span / 2, x.shape)
    weight = span * _SIMPSON[:, None]
    return x.reshape(shape), inside.reshape(shape), weight.reshape(shape)


def net_section(
    section: Section, height: Real, first: Real, second: Real
) -> tuple[Real, Real, Real]:
    """Area, centroid and second moment left by a void in the web with the given moments."""
    area = section.area - section.web * height
    centroid = -section.web * first / area
    return area, centroid, section.inertia - section.web * second - area * centroid**2


def _voids(hole: Hole, x: Array) -> Array:
    start, end = hole.points, np.roll(hole.points, -1)
    moments = np.zeros((3, *x.shape))
    near = (x > start.real.min()) & (x < start.real.max())
    cut = x[near][:, None]
    # The loop is counterclockwise: chords that run left close a void from above.
    side = (end.real <= cut).astype(float) - (start.real <= cut)
    run = np.where(side != 0, (end - start).real, 1.0)
    y = start.imag + (end - start).imag * (cut - start.real) / run
    for power in (1, 2, 3):
        moments[power - 1][near] = (side * y**power).sum(axis=1) / power
    return moments
