"""A straight structural member: its section, its ends, its holes and the seats of its pins.

The member's own x runs along its axis from 0 to `length`, and y points to the left of that.
"""

from dataclasses import dataclass, replace
from functools import cached_property
from itertools import pairwise
from typing import Any, Literal

import numpy as np

from structcheck.model.curves import Arc, Line, Loop
from structcheck.model.material import Material
from structcheck.model.numbers import Point, Real, same
from structcheck.model.part import Hole, Pad, Part, Region
from structcheck.model.section import Section

FREE_END = "free end"  # the seat by which an unloaded end is held in plane stress


@dataclass(frozen=True)
class Seat:
    """Where force enters a member: the bore of a pin, or a bracket (always, with no diameter)."""

    name: str
    point: Point
    diameter: Real


@dataclass(frozen=True)
class Taper:
    """The height falls linearly from the section's, at `at`, to `end_height` at both ends."""

    end_height: Real
    at: Real


@dataclass(frozen=True)
class Boss:
    """A welded bush or doubler plates around every bore; `thickness` includes the webs."""

    diameter: Real
    thickness: Real


@dataclass(frozen=True)
class Member:
    name: str
    length: Real
    section: Section
    material: Material
    seats: tuple[Seat, ...] = ()
    holes: tuple[Hole, ...] = ()
    ends: Literal["round", "square"] = "square"
    overhang: Real = 0.0  # of a square end, beyond 0 and `length`
    taper: Taper | None = None
    boss: Boss | None = None

    def footprint(self, seat: Seat) -> Real:
        """The diameter that a bore takes up, with its boss."""
        return self.boss.diameter if self.boss else seat.diameter

    def seat_of(self, name: str, point: Point) -> Seat | None:
        """Where an action enters: the seat of its name at that point, or else the first there."""
        there = [seat for seat in self.seats if same(seat.point, point)]
        return next((seat for seat in there if seat.name == name), there[0] if there else None)

    def height_at(self, x: Real) -> Real:
        if self.taper is None:
            return self.section.height
        toward_end = np.maximum(1 - x / self.taper.at, 1 - (self.length - x) / self._far_leg)
        return self.section.height - (self.section.height - self.taper.end_height) * toward_end

    @property
    def _far_leg(self) -> Real:
        return self.length - (self.taper.at if self.taper else 0.0)

    def section_at(self, x: Real) -> Section:
        if self.taper is None:
            return self.section
        return replace(self.section, height=self.height_at(x))

    def is_bore(self, seat: Seat) -> Any:
        """A pin off the axis goes through the web if there is room, otherwise on a bracket."""
        if same(seat.point.imag, 0):
            return np.greater(seat.diameter, 0)
        section, offset = self.section_at(seat.point.real), np.abs(seat.point.imag)
        in_web = offset + 0.55 * self.footprint(seat) <= section.clear_height / 2
        fits = (offset == 0) | (in_web & (offset + seat.diameter <= section.height / 2))
        return fits & (seat.diameter > 0)

    @cached_property
    def lone_holes(self) -> tuple[Arc, ...]:
        """The round holes on the axis that are a height or more from anything else."""
        things = [(hole.points.real.min(), hole.points.real.max()) for hole in self.holes]
        things += [
            (s.point.real - s.diameter / 2, s.point.real + s.diameter / 2) for s in self.seats
        ]
        first, last = np.array([*things, (0, 0), (self.length, self.length)], dtype=float).T
        return tuple(
            circle
            for hole in self.holes
            if (circle := hole.circle) and abs(circle.center.imag) < 1e-6 * circle.radius
            if (
                np.maximum(first - circle.center.real, circle.center.real - last)
                < self.section.height
            ).sum()
            == 1
            if self.section.shape == "flat" and self.taper is None
        )

    @property
    def span_mass(self) -> Real:
        """Section area times pin-to-pin length, as hand calculations take it."""
        return self.material.density * self.section.area * self.length

    @cached_property
    def mass_properties(self) -> tuple[Real, Point, Real]:
        """Mass, centroid and moment of inertia about it, of the real part."""
        pieces = self._solid_pieces()
        web = self.section.web
        for hole in self.holes:
            area, first, polar = hole.moments
            pieces.append((-web * area, first / area, -web * (polar - abs(first) ** 2 / area)))
        for seat in self.seats:
            cut = web * np.pi * seat.diameter**2 / 4 * self.is_bore(seat)
            pieces.append((-cut, seat.point, -cut * seat.diameter**2 / 8))
            if self.boss:
                outer, inner = self.boss.diameter**2, seat.diameter**2
                ring = (
                    (self.boss.thickness - web) * np.pi * (outer - inner) / 4 * self.is_bore(seat)
                )
                pieces.append((ring, seat.point, ring * (outer + inner) / 8))
        volume = sum(v for v, _, _ in pieces)
        centroid = sum(v * center for v, center, _ in pieces) / volume
        polar_moment = sum(own + v * np.abs(center - centroid) ** 2 for v, center, own in pieces)
        return self.material.density * volume, centroid, self.material.density * polar_moment

    def _solid_pieces(self) -> list[tuple[Real, Point, Real]]:
        """Volume, center and own polar moment of slices that add up to the uncut member."""
        pieces: list[tuple[Real, Point, Real]] = []
        knots = self._knots()
        for start, end in pairwise(knots):
            for gauss in (0.5 - 0.5 / np.sqrt(3), 0.5 + 0.5 / np.sqrt(3)):
                x, weight = start + (end - start) * gauss, (end - start) / 2
                section = self.section_at(x)
                pieces.append((section.area * weight, x, section.inertia * weight))
        if self.ends == "round":
            radius = self.height_at(0.0) / 2
            volume, reach = self.section.web * np.pi * radius**2 / 2, 4 * radius / (3 * np.pi)
            own = volume * (radius**2 / 2 - reach**2)
            pieces += [(volume, -reach, own), (volume, self.length + reach, own)]
        return pieces

    def _knots(self) -> list[Real]:
        """Where the straight edges start, bend and end."""
        beyond = self.overhang if self.ends == "square" else 0.0
        return [-beyond, *([self.taper.at] if self.taper else []), self.length + beyond]

    @cached_property
    def part(self) -> Part:
        """The member as strips: flanges as thick as it is wide, and the webs together."""
        section = self.section
        bores = tuple(
            Hole.round(seat.name, complex(seat.point), float(seat.diameter))
            for seat in self.seats
            if self.is_bore(seat)
        )
        x = np.array(self._knots(), dtype=float)
        top = x + 0.5j * self.height_at(x)
        web_top = top - 1j * section.flange
        web = _round_bar(top) if self.ends == "round" else _strip(web_top.conj(), web_top)
        regions = [Region(web, float(section.web))]
        if section.shape != "flat":
            regions += [
                Region(_strip(web_top, top), float(section.strip_width)),
                Region(_strip(top.conj(), web_top.conj()), float(section.strip_width)),
            ]
        # Loads find a rim by its name, and a pin or a hole may well be called "left".
        taken = {hole.name for hole in (*bores, *self.holes)}
        regions = [
            replace(
                region,
                loop=tuple(replace(c, name="") if c.name in taken else c for c in region.loop),
            )
            for region in regions
        ]
        pads = tuple(
            Pad(bore, Arc(bore.center, float(boss.diameter) / 2), float(boss.thickness))
            for bore in bores
            if (boss := self.boss)
        )
        return Part(tuple(regions), (*bores, *self.holes), self.material, pads)


def _lines(points: Any, name: str) -> Loop:
    return tuple(Line(complex(a), complex(b), name) for a, b in pairwise(points))


def _strip(lower: Any, upper: Any) -> Loop:
    return (
        *_lines(lower, "bottom"),
        *_lines([lower[-1], upper[-1]], "right"),
        *_lines(upper[::-1], "top"),
        *_lines([upper[0], lower[0]], "left"),
    )


def _round_bar(top: Any) -> Loop:
    """End arcs about the axis' ends, tangent to the straight edges."""
    rise, fall = np.angle(top[1] - top[0]), np.angle(top[-1] - top[-2])
    left = Arc(top[0].real, top[0].imag * np.cos(rise), np.pi / 2 + rise, np.pi - 2 * rise, "left")
    right = Arc(
        top[-1].real, top[-1].imag * np.cos(fall), -np.pi / 2 - fall, np.pi + 2 * fall, "right"
    )
    edge = np.array([left.at(0.0), *top[1:-1], right.at(1.0)])
    return (*_lines(edge.conj(), "bottom"), right, *_lines(edge[::-1], "top"), left)
