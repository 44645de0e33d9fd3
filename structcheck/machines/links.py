"""The links of a linkage, from the points that they join."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from itertools import pairwise
from typing import Annotated

import numpy as np
from pydantic import Field

from structcheck.case.fields import ListOrOne, Location, Text
from structcheck.case.materials import CustomMaterial, Grade
from structcheck.case.members import MemberTable
from structcheck.case.sections import SectionEntry
from structcheck.case.table import Table, nearest
from structcheck.errors import CaseError
from structcheck.model.mechanism import GROUND, Anchor, Link, Pin
from structcheck.model.member import FREE_END, Seat
from structcheck.model.numbers import cross

STRAIGHT = 1e-4  # of a link's length: a point nearer to the axis lies on it
PLAIN_KEYS = {"points", "mass", "inertia", "centroid", "rigid"}


class LinkTable(MemberTable):
    """A link with a section runs through its points in order, but for those on `brackets`."""

    section: SectionEntry | None = None  # type: ignore[assignment]
    points: Annotated[list[Text], Field(min_length=2, max_length=20)]
    centroid: Location | None = None
    brackets: Annotated[list[Text], ListOrOne] = []
    rigid: bool = False


class LinkPoint(Table):
    link: Text | None = None
    point: Text


@dataclass
class Leg:
    """A straight piece of a link, with its x axis from `start` to `end`.

    `seats` collects the diameter of what acts at each point: a pin's, or 0 for anything welded on.
    """

    name: str
    start: complex
    end: complex
    seats: dict[complex, Seat] = field(default_factory=dict)
    knees: list[Seat] = field(default_factory=list)

    @property
    def length(self) -> float:
        return abs(self.end - self.start)

    def local(self, point: complex) -> complex:
        near, length = STRAIGHT * self.length, self.length
        local = (point - self.start) * length / (self.end - self.start)
        x = next((end for end in (0.0, length) if abs(local.real - end) < near), local.real)
        return complex(x, 0.0 if abs(local.imag) < near else local.imag)

    def distance(self, point: complex) -> float:
        local = self.local(point)
        return abs(local - min(max(local.real, 0), self.length))


@dataclass
class Body:
    """A link as it is being put together. A bent one with a section has several legs."""

    name: str
    table: LinkTable
    points: Mapping[str, complex]
    legs: list[Leg]

    @classmethod
    def of(cls, name: str, table: LinkTable, drawn: Mapping[str, complex]) -> "Body":
        for key, names, known in (
            ("points", table.points, drawn),
            ("brackets", table.brackets, table.points),
        ):
            for point in names:
                if point not in known:
                    raise CaseError(
                        f'there is no point "{point}" here; {nearest(point, known)}', key
                    )
        points = {point: drawn[point] for point in table.points}
        places = [*points.values()]
        gaps = abs(np.subtract.outer(places, places)) + np.diag(np.full(len(places), np.inf))
        if len(points) < len(table.points) or gaps.min() < 1e-3:
            raise CaseError(
                "two of its points are at the same place; list each place once", "points"
            )
        if table.section is None:
            for key in sorted(table.model_fields_set - PLAIN_KEYS):
                raise CaseError("needs a section; add one, or remove this", key)
            return cls(name, table, points, [Leg(name, places[0], places[-1])])
        corners = _corners(
            [place for point, place in points.items() if point not in table.brackets]
        )
        if len(corners) > 2:
            for key in sorted(
                table.model_fields_set & {"inertia", "centroid", "holes", "end_height"}
            ):
                raise CaseError("cannot be given for a bent link with a section; remove it", key)
        names = [name] if len(corners) == 2 else [f"{name}_{k}" for k in range(1, len(corners))]
        return cls(
            name,
            table,
            points,
            [Leg(leg, *ends) for leg, ends in zip(names, pairwise(corners), strict=True)],
        )

    @property
    def centroid(self) -> complex:
        middle = (self.legs[0].start + self.legs[-1].end) / 2
        return middle if self.table.centroid is None else self.table.centroid

    @property
    def length(self) -> float:
        return sum(leg.length for leg in self.legs)

    def attach(self, name: str, point: complex, diameter: float = 0.0) -> Anchor:
        """An anchor on the nearest leg, with a seat there."""
        leg = min(self.legs, key=lambda leg: leg.distance(point))
        local = leg.local(point)
        local = next(
            (known for known in leg.seats if abs(known - local) < STRAIGHT * leg.length), local
        )
        if self.table.section and not 0 <= local.real <= leg.length:
            raise CaseError(
                f'"{name}" lies beyond the end of {leg.name}; move it beside a straight stretch, or'
                " take it off brackets so that the link runs through it",
                f"links.{self.name}.points",
            )
        if local not in leg.seats or not np.any(leg.seats[local].diameter):
            leg.seats[local] = Seat(name, local, diameter)
        return Anchor(leg.name, local)

    def knees(self) -> list[Pin]:
        """The rigid joints between the legs. Each acts on the whole section, not on a bore."""
        knees = []
        for first, second in pairwise(self.legs):
            point = next(point for point, place in self.points.items() if place == first.end)
            name, anchors = (
                f"{self.name}_{point}_knee",
                (Anchor(first.name, first.length + 0j), Anchor(second.name, 0j)),
            )
            first.knees.append(Seat(name, anchors[0].point, 0.0))
            second.knees.append(Seat(name, anchors[1].point, 0.0))
            turn = np.angle(second.end - second.start) - np.angle(first.end - first.start)
            knees.append(Pin(name, anchors, kink=float(turn)))
        return knees

    def links(self, material: Grade | CustomMaterial | None) -> list[Link]:
        table, links = self.table, []
        for leg in self.legs:
            angle, centroid = float(np.angle(leg.end - leg.start)), leg.local(self.centroid)
            if table.section is None:
                mass = 0.0 if table.mass is None else table.mass
                inertia = mass * leg.length**2 / 12 if table.inertia is None else table.inertia
                return [
                    Link(
                        leg.name,
                        leg.start,
                        angle,
                        mass,
                        centroid,
                        inertia,
                        structural=not table.rigid,
                    )
                ]
            seats = [*sorted(leg.seats.values(), key=lambda seat: seat.point.real), *leg.knees]
            if len({seat.point for seat in seats}) == 1:
                seats.append(
                    Seat(FREE_END, leg.length * (seats[0].point.real < leg.length / 2) + 0j, 0.0)
                )
            member = table.build(
                leg.name, f"links.{self.name}", leg.length, seats, material, "linkage.pin_diameter"
            )
            share = (
                table
                if table.mass is None
                else table.model_copy(update={"mass": table.mass * leg.length / self.length})
            )
            link = share.link(member, leg.start, angle)
            links.append(link if table.centroid is None else replace(link, centroid=centroid))
        return links


@dataclass
class Sketch:
    """The bodies of a linkage, and where on them its points are."""

    points: Mapping[str, complex]
    ground: list[str]
    bodies: dict[str, Body]
    diameter: float

    def holders(self, point: str, key: str) -> list[str]:
        if point not in self.points:
            raise CaseError(f'there is no point "{point}"; {nearest(point, self.points)}', key)
        return [GROUND] * (point in self.ground) + [
            name for name, body in self.bodies.items() if point in body.points
        ]

    def body(self, name: str, key: str) -> Body:
        if name not in self.bodies:
            raise CaseError(f'there is no link "{name}"; {nearest(name, self.bodies)}', key)
        return self.bodies[name]

    def anchor(self, body: str, point: str, *, pin: bool = True) -> Anchor:
        if body == GROUND:
            return Anchor(GROUND, self.points[point])
        return self.bodies[body].attach(point, self.points[point], self.diameter if pin else 0.0)

    def named(self, given: LinkPoint, key: str, *, pin: bool = True) -> Anchor:
        holders = self.holders(given.point, key)
        if given.link not in (None, *holders):
            raise CaseError(
                f'"{given.point}" is not a point of {given.link}; it is on {", ".join(holders)}',
                key,
            )
        return self.anchor(given.link or holders[0], given.point, pin=pin)


def _corners(places: list[complex]) -> list[complex]:
    """The ends of a link's straight stretches. Points in one line may come in any order."""
    if len(places) < 2:
        raise CaseError(
            "two points must stay on the link's axis; take one off this list", "brackets"
        )
    axis = places[-1] - places[0]
    if all(abs(cross(axis, place - places[0])) < STRAIGHT * abs(axis) ** 2 for place in places):
        along = [((place - places[0]) / axis).real for place in places]
        return [places[int(np.argmin(along))], places[int(np.argmax(along))]]
    corners = [places[0]]
    for place, following in pairwise(places[1:]):
        chord = following - corners[-1]
        if abs(cross(chord, place - corners[-1])) >= STRAIGHT * abs(chord) ** 2 or abs(
            place - corners[-1]
        ) > abs(chord):
            corners.append(place)
    return [*corners, places[-1]]
