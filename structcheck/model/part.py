"""A flat part as the plane-stress method sees it: regions of constant thickness, and holes."""

from collections import Counter
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from structcheck.model.curves import (
    Arc,
    Curve,
    Loop,
    area_moments,
    counterclockwise,
    length,
    polyline,
    reverse,
    velocity,
)
from structcheck.model.material import Material
from structcheck.model.numbers import Array, cross
from structcheck.model.outlines import named


@dataclass(frozen=True)
class Hole:
    """`loop` runs counterclockwise. `key` says where the case file describes the hole."""

    name: str
    loop: Loop
    key: str = ""

    @classmethod
    def of(cls, name: str, loop: Loop, key: str = "") -> "Hole":
        return cls(name, named(counterclockwise(loop), name), key)

    @classmethod
    def round(cls, name: str, center: complex, diameter: float, key: str = "") -> "Hole":
        return cls(name, (Arc(center, diameter / 2, name=name),), key)

    @property
    def circle(self) -> Arc | None:
        """The hole's circle, if it is one."""
        first = self.loop[0]
        if not isinstance(first, Arc):
            return None
        for arc in self.loop:
            if not isinstance(arc, Arc) or arc.ratio != 1:
                return None
            if abs(arc.center - first.center) + abs(arc.radius - first.radius) > 1e-6 * arc.radius:
                return None
        return Arc(first.center, first.radius, name=self.name)

    @cached_property
    def points(self) -> Array:
        return polyline(self.loop)

    @cached_property
    def moments(self) -> tuple[float, complex, float]:
        return area_moments(self.loop)

    @property
    def center(self) -> complex:
        area, first, _ = self.moments
        return complex(first / area)


@dataclass(frozen=True)
class Region:
    """`loop` runs counterclockwise. Neighbors meet along identical straight lines."""

    loop: Loop
    thickness: float


@dataclass(frozen=True)
class Pad:
    """A ring of its own thickness, from a hole out to `rim`."""

    hole: Hole
    rim: Arc
    thickness: float


@dataclass(frozen=True)
class Corner:
    """Where two boundary curves meet; `angle` is measured through the material."""

    point: complex
    angle: float
    before: Curve
    after: Curve
    curves: tuple[int, int]  # the numbers of those two along the whole boundary


@dataclass(frozen=True)
class Part:
    """The holes and pads lie in the first region."""

    regions: tuple[Region, ...]
    holes: tuple[Hole, ...]
    material: Material
    pads: tuple[Pad, ...] = ()

    @cached_property
    def mass(self) -> float:
        solid = sum(area_moments(region.loop)[0] * region.thickness for region in self.regions)
        cut = sum(hole.moments[0] for hole in self.holes) * self.regions[0].thickness
        rings = sum(
            (np.pi * pad.rim.radius**2 - pad.hole.moments[0])
            * (pad.thickness - self.regions[0].thickness)
            for pad in self.pads
        )
        return float(self.material.density * (solid - cut + rings))

    @cached_property
    def size(self) -> float:
        """The diagonal of the bounding box."""
        points = np.concatenate([polyline(region.loop) for region in self.regions])
        return float(np.hypot(np.ptp(points.real), np.ptp(points.imag)))

    def fingerprint(self, curve: Curve) -> tuple[float, ...]:
        """The same for a curve and its reverse."""
        middle = curve.at(0.5) / self.size
        return round(middle.real, 9), round(middle.imag, 9)

    @cached_property
    def outline(self) -> Loop:
        """The outer boundary, counterclockwise."""
        if len(self.regions) == 1:
            return self.regions[0].loop
        curves = [curve for region in self.regions for curve in region.loop]
        uses = Counter(map(self.fingerprint, curves))
        loose = [curve for curve in curves if uses[self.fingerprint(curve)] == 1]
        chain = [loose.pop(0)]
        while loose:
            gaps = [abs(curve.at(0) - chain[-1].at(1)) for curve in loose]
            chain.append(loose.pop(int(np.argmin(gaps))))
        return tuple(chain)

    @cached_property
    def boundary(self) -> tuple[Loop, ...]:
        """The outline and then the holes, each with the material on its left."""
        return (self.outline, *(reverse(hole.loop) for hole in self.holes))

    @cached_property
    def corners(self) -> tuple[Corner, ...]:
        corners: list[Corner] = []
        for loop in self.boundary:
            first = len(corners)
            for k, after in enumerate(loop):
                before, point = loop[k - 1], complex(after.at(0.0))
                turn = np.angle(velocity(after, 0.0) / velocity(before, 1.0))
                if abs(turn) > np.pi - 1e-4:
                    # At a cusp the tangents do not tell a crack from a spike, but the chords do.
                    step = 0.01 * min(length(before), length(after))
                    back = before.at(1 - step / length(before))
                    turn = np.pi * np.sign(
                        cross(point - back, after.at(step / length(after)) - point)
                    )
                numbers = first + (k - 1) % len(loop), first + k
                corners.append(Corner(point, float(np.pi - turn), before, after, numbers))
        return tuple(corners)

    @cached_property
    def chords(self) -> tuple[Array, Array, Array]:
        """Short chords along the whole boundary: their starts, their spans and their curves."""
        rings = [polyline(loop) for loop in self.boundary]
        counts = [curve.samples for loop in self.boundary for curve in loop]
        spans = np.concatenate([np.roll(ring, -1) - ring for ring in rings])
        return np.concatenate(rings), spans, np.repeat(np.arange(len(counts)), counts)

    @cached_property
    def breadth(self) -> float:
        """Twice the area over the perimeter: the height of a long bar."""
        return 2 * area_moments(self.outline)[0] / sum(map(length, self.outline))

    @property
    def names(self) -> list[str]:
        """What supports and loads can be put on."""
        return list(dict.fromkeys(c.name for loop in self.boundary for c in loop if c.name))

    def middle(self, name: str) -> complex:
        """The centroid of the rim of a hole or an edge."""
        curves = [curve for loop in self.boundary for curve in loop if curve.name == name]
        t = [(np.arange(4 * curve.samples) + 0.5) / (4 * curve.samples) for curve in curves]
        points = np.concatenate([curve.at(at) for curve, at in zip(curves, t, strict=True)])
        lengths = np.concatenate(
            [abs(velocity(c, at)) / len(at) for c, at in zip(curves, t, strict=True)]
        )
        return complex(lengths @ points / lengths.sum())

    def bore(self, name: str) -> Arc | None:
        """The circle of the round hole of this name, if there is one."""
        return next((hole.circle for hole in self.holes if hole.name == name), None)
