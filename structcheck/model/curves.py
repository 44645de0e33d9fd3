"""Exact boundary curves, each traced by a parameter from 0 to 1, and closed loops of them."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, TypeAlias

import numpy as np

from structcheck.model.numbers import Array, Real, cross

_T, _WEIGHT = np.array([-1, 0, 1]) * 0.6**0.5, np.array([5, 8, 5]) / 9  # Gauss's rule


@dataclass(frozen=True)
class Line:
    start: complex
    end: complex
    name: str = ""

    def at(self, t: Real) -> Any:
        return self.start + (self.end - self.start) * t

    def reversed(self) -> "Line":
        return Line(self.end, self.start, self.name)

    @property
    def samples(self) -> int:
        """How many chords follow the curve closely."""
        return 1


@dataclass(frozen=True)
class Arc:
    """Part of a circle, or of an ellipse whose second semi-axis is `ratio` times the first."""

    center: complex
    radius: float
    start_angle: float = 0.0
    sweep: float = 2 * np.pi
    name: str = ""
    ratio: float = 1.0
    tilt: float = 0.0

    def at(self, t: Real) -> Any:
        angle = self.start_angle + self.sweep * t
        unit = np.cos(angle) + 1j * self.ratio * np.sin(angle)
        return self.center + self.radius * np.exp(1j * self.tilt) * unit

    def reversed(self) -> "Arc":
        return replace(self, start_angle=self.start_angle + self.sweep, sweep=-self.sweep)

    @property
    def samples(self) -> int:
        slender = np.sqrt(max(self.ratio, 1 / self.ratio))
        return 4 * int(np.ceil(abs(self.sweep) / (2 * np.pi) * 32 * slender))


@dataclass(frozen=True)
class Spline:
    """The cubic spline through `points`; periodic if the last point is the first."""

    points: tuple[complex, ...]
    name: str = ""

    @cached_property
    def _cubic(self) -> Any:
        from scipy.interpolate import CubicSpline

        points = np.array(self.points, dtype=complex)
        along = np.r_[0, np.cumsum(abs(np.diff(points)))]
        ends = "periodic" if points[0] == points[-1] else "not-a-knot"
        return CubicSpline(along / along[-1], np.c_[points.real, points.imag], bc_type=ends)

    def at(self, t: Real) -> Any:
        return self._cubic(t) @ np.array([1, 1j])

    def bezier_form(self) -> tuple[Array, Array]:
        """The control points and knots of the same curve as a B-spline."""
        knots = self._cubic.x
        points, slopes = self.at(knots), self._cubic(knots, 1) @ np.array([1, 1j])
        third = np.diff(knots) / 3
        spans = np.c_[
            points[:-1], points[:-1] + third * slopes[:-1], points[1:] - third * slopes[1:]
        ]
        return np.r_[spans.ravel(), points[-1]], np.r_[0, np.repeat(knots, 3), 1]

    def reversed(self) -> "Spline":
        return Spline(self.points[::-1], self.name)

    @property
    def samples(self) -> int:
        return max(32, 4 * len(self.points))


Curve: TypeAlias = Line | Arc | Spline
Loop: TypeAlias = tuple[Curve, ...]


def velocity(curve: Curve, t: Real) -> Any:
    """The derivative of the curve's point by its parameter."""
    step = 1e-6
    return (curve.at(t + step) - curve.at(t - step)) / (2 * step)


def polyline(loop: Loop) -> Array:
    """Points that follow the loop closely; the first is not repeated at the end."""
    return np.concatenate([curve.at(np.arange(curve.samples) / curve.samples) for curve in loop])


def area_moments(loop: Loop) -> tuple[float, complex, float]:
    """Area, first moment and polar moment about the origin, by Green's theorem.

    All are positive for a counterclockwise loop.
    """
    area, first, polar = 0.0, 0j, 0.0
    for curve in loop:
        t = (np.arange(curve.samples)[:, None] + (_T + 1) / 2) / curve.samples
        point = curve.at(t)
        swept = cross(point, velocity(curve, t)) * _WEIGHT / (2 * curve.samples)
        area += swept.sum() / 2
        first += (swept * point).sum() / 3
        polar += (swept * abs(point) ** 2).sum() / 4
    return area, first, polar


def reverse(loop: Loop) -> Loop:
    return tuple(curve.reversed() for curve in loop[::-1])


def counterclockwise(loop: Loop) -> Loop:
    points = polyline(loop)
    points = points - points[0]
    return loop if cross(points, np.roll(points, -1)).sum() > 0 else reverse(loop)


def length(curve: Curve) -> float:
    return float(abs(np.diff(curve.at(np.linspace(0, 1, curve.samples + 1)))).sum())
