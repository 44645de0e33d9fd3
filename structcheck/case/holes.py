"""Holes, singly or in rows."""

from collections.abc import Sequence
from typing import Annotated, Any

import numpy as np
from pydantic import AfterValidator, Field

from structcheck.case import units
from structcheck.case.fields import (
    Angle,
    Distance,
    ListOrOne,
    Position,
    Size,
    Text,
    tagged,
    vector,
    whole,
)
from structcheck.case.table import Table
from structcheck.errors import CaseError, located
from structcheck.model.curves import Arc, Loop
from structcheck.model.outlines import filleted_polygon, rounded_rectangle
from structcheck.model.part import Hole

MOST_HOLES = 500
MOST_POINTS = 2000


def _with_radius(point: list[float]) -> list[float]:
    if len(point) == 3 and point[2] < 0:
        raise CaseError("a fillet radius cannot be negative; use 0 for a sharp corner", "2")
    return point


# A lone length is a distance along x.
Along = Annotated[complex, vector(units.LENGTH, single=lambda x: x + 0j)]
Points = Annotated[
    list[
        Annotated[list[Position], Field(min_length=2, max_length=3), AfterValidator(_with_radius)]
    ],
    Field(min_length=3, max_length=MOST_POINTS),
]


def polygon_loop(
    points: Sequence[Sequence[float]], radius: float = 0.0, offset: complex = 0j
) -> Loop:
    """A point's third number is its fillet radius. The first point may be repeated at the end."""
    if list(points[0][:2]) == list(points[-1][:2]):
        points = points[:-1]
    if len(points) < 3:
        raise CaseError("has too few entries; give at least 3 different points", "points")
    corners = [complex(x, y) + offset for x, y, *_ in points]
    return filleted_polygon(corners, [point[2] if len(point) == 3 else radius for point in points])


class HoleRow(Table):
    """`count` equal holes, the first centered on `at` and each next one `pitch` further."""

    shape: Text
    name: Text | None = None
    at: Along
    count: Annotated[int, whole(1, MOST_HOLES)] = 1
    pitch: Along | None = None

    def loop(self, center: complex) -> Loop:
        raise NotImplementedError


class Circle(HoleRow):
    diameter: Size

    def loop(self, center: complex) -> Loop:
        return (Arc(center, self.diameter / 2),)


class Slot(HoleRow):
    length: Size
    diameter: Size
    angle: Angle = 0.0

    def loop(self, center: complex) -> Loop:
        if self.length < self.diameter:
            raise CaseError(
                f"{self.length:g} mm is less than the diameter; give the slot's overall length",
                "length",
            )
        return rounded_rectangle(center, self.length, self.diameter, self.diameter / 2, self.angle)


class Ellipse(HoleRow):
    length: Size
    height: Size
    angle: Angle = 0.0

    def loop(self, center: complex) -> Loop:
        if not 1e-2 <= (ratio := self.height / self.length) <= 1e2:
            raise CaseError(
                "an ellipse this thin is a crack; keep its axes within 100 to 1", "height"
            )
        return (Arc(center, self.length / 2, ratio=ratio, tilt=self.angle),)


class Rectangle(HoleRow):
    length: Size
    height: Size
    radius: Distance = 0.0
    angle: Angle = 0.0

    def loop(self, center: complex) -> Loop:
        if self.radius > (most := min(self.length, self.height) / 2):
            raise CaseError(f"{self.radius:g} mm does not fit; use at most {most:g} mm", "radius")
        return rounded_rectangle(center, self.length, self.height, self.radius, self.angle)


class PolygonHole(HoleRow):
    """The points are measured from `at`. `radius` rounds those that have none of their own."""

    at: Along = 0j
    points: Points
    radius: Distance = 0.0

    def loop(self, center: complex) -> Loop:
        return polygon_loop(self.points, self.radius, center)


SHAPES: dict[str, Any] = {
    "circle": Circle,
    "slot": Slot,
    "ellipse": Ellipse,
    "rectangle": Rectangle,
    "polygon": PolygonHole,
}
Holes = Annotated[
    list[Annotated[HoleRow, tagged("shape", SHAPES)]], Field(max_length=MOST_HOLES), ListOrOne
]


def build_holes(entries: Sequence[HoleRow], key: str, word: str = "hole") -> tuple[Hole, ...]:
    """Entry k without a name is `holek`; the holes of a row add _1, _2 and so on."""
    if (total := sum(entry.count for entry in entries)) > MOST_HOLES:
        raise CaseError(f"{total} holes are more than the limit of {MOST_HOLES}; use fewer", key)
    holes = []
    for index, entry in enumerate(entries):
        name, path = entry.name or f"{word}{index}", f"{key}.{index}"
        with located(under=path):
            if entry.count > 1 and entry.pitch is None:
                raise CaseError('is missing; a row needs one, as in pitch = "100 mm"', "pitch")
            if any(isinstance(value, np.ndarray) for _, value in entry):
                raise TypeError("a hole has one shape for all designs")
            for k in range(entry.count):
                loop = entry.loop(entry.at + k * (entry.pitch or 0))
                holes.append(Hole.of(name if entry.count == 1 else f"{name}_{k + 1}", loop, path))
    return tuple(holes)
