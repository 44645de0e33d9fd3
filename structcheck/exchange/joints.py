"""Making neighboring curves meet exactly, with no corner that the designer did not draw."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from structcheck.model.curves import Arc, Curve, Line, Loop, Spline, length, velocity
from structcheck.model.numbers import Array, cross
from structcheck.plane.singularities import SMOOTH

MOST_KINK = np.radians(3)  # a larger kink is a corner, however coarse the file


def kinks(loop: Sequence[Curve]) -> Array:
    """How far the loop turns at the start of each curve."""
    leaving = np.array([velocity(curve, 0.0) for curve in loop])
    arriving = np.array([velocity(curve, 1.0) for curve in loop])
    return np.angle(leaving * np.roll(arriving, 1).conj())


def weld(loop: Sequence[Curve], slack: Array) -> Loop:
    """`slack` is how uncertain the direction is at the start of each curve, in radians.

    Lines stay straight. A joint that was tangent within its slack is tangent afterward, and a kink
    between two lines is never touched.
    """
    drawn = abs(kinks(loop))
    points = [_meeting(loop[k - 1], curve) for k, curve in enumerate(loop)]
    moved = [_stretch(c, points[k], points[(k + 1) % len(loop)]) for k, c in enumerate(loop)]
    turn, bends = kinks(moved), np.zeros((len(loop), 2))
    tangent = np.minimum(drawn, abs(turn)) <= np.minimum(SMOOTH + slack, MOST_KINK)
    for k in np.flatnonzero(tangent & (abs(turn) > 0.8 * SMOOTH)):
        # A spline is the least certain of its direction, so it gives way first.
        before, after = (
            (type(c) is Spline, type(c) is Arc, length(c)) for c in (moved[k - 1], moved[k])
        )
        if before > after:
            bends[k - 1, 1] = turn[k]
        else:
            bends[k, 0] = -turn[k]
    return tuple(_bend(curve, *ends) for curve, ends in zip(moved, bends, strict=True))


def _meeting(before: Curve, after: Curve) -> complex:
    end, start = complex(before.at(1.0)), complex(after.at(0.0))
    first, second = end - before.at(0.0), after.at(1.0) - start
    if isinstance(before, Line) != isinstance(after, Line):
        return start if isinstance(before, Line) else end
    if isinstance(before, Line) and abs(cross(first, second)) > 0.2 * abs(first * second):
        return complex(end + first * cross(start - end, second) / cross(first, second))
    return start if abs(first) > abs(second) else end


def _stretch(curve: Curve, start: complex, end: complex) -> Curve:
    """The same shape between new ends."""
    old = curve.at(0.0)
    if isinstance(curve, Line):
        return replace(curve, start=start, end=end)
    if start == end:
        if isinstance(curve, Arc):
            return replace(curve, sweep=float(np.sign(curve.sweep) * 2 * np.pi))
        return curve
    factor = complex((end - start) / (curve.at(1.0) - old))
    if isinstance(curve, Spline):
        return replace(curve, points=tuple(start + factor * (p - old) for p in curve.points))
    return replace(
        curve,
        center=complex(start + factor * (curve.center - old)),
        radius=curve.radius * abs(factor),
        tilt=curve.tilt + float(np.angle(factor)),
    )


def _bend(curve: Curve, at_start: float, at_end: float) -> Curve:
    """Turn the ends by these angles, with Hermite's cubics, and leave them in place."""
    if isinstance(curve, Line) or not (at_start or at_end):
        return curve
    t = np.linspace(0, 1, max(curve.samples, 32) + 1)
    first = velocity(curve, 0.0) * (np.exp(1j * at_start) - 1) * t * (1 - t) ** 2
    second = velocity(curve, 1.0) * (np.exp(1j * at_end) - 1) * t**2 * (t - 1)
    return Spline(tuple((curve.at(t) + first + second).tolist()), curve.name)
