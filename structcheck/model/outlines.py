"""The loops of common shapes."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from structcheck.errors import CaseError
from structcheck.model.curves import Arc, Curve, Line, Loop, counterclockwise


def filleted_polygon(points: Sequence[complex], radii: Sequence[float]) -> Loop:
    """`edge1` runs from the first point to the second, and `fillet1` rounds the first point."""
    corners = np.array(points, dtype=complex)
    sides = np.roll(corners, -1) - corners
    tiny = 1e-9 * abs(sides).max()
    if (abs(sides) <= tiny).any():
        index = int(np.argmin(abs(sides)))
        raise CaseError("the next point is the same; remove one of them", f"points.{index}")
    heading = sides / abs(sides)
    turn = np.angle(heading / np.roll(heading, 1))
    setback = np.array(radii) * np.tan(abs(turn) / 2)
    straight = abs(sides) - setback - np.roll(setback, -1)
    if (straight < -tiny).any():
        index = int(np.argmin(straight))
        raise CaseError(
            f"the fillets at the ends of edge{index + 1} need {-straight[index]:.3g} mm more "
            "than its length; make their radii smaller",
            f"points.{index}",
        )
    curves: list[Curve] = []
    for k, corner in enumerate(corners):
        start = corner + setback[k] * heading[k]
        if setback[k] > tiny:
            inward = 1j * heading[k] * np.sign(turn[k])
            first = float(np.angle(-inward) - turn[k])
            center = start + radii[k] * inward
            curves.append(Arc(center, radii[k], first, float(turn[k]), f"fillet{k + 1}"))
        if straight[k] > 1e3 * tiny:
            curves.append(Line(start, start + straight[k] * heading[k], f"edge{k + 1}"))
    return counterclockwise(tuple(curves))


def rounded_rectangle(
    center: complex, length: float, height: float, radius: float, angle: float = 0.0
) -> Loop:
    """A slot when the radius is half the height."""
    half = np.array([-1 - 1j, 1 - 1j, 1 + 1j, -1 + 1j]) / 2
    corners = center + (half.real * length + 1j * half.imag * height) * np.exp(1j * angle)
    return filleted_polygon(list(corners), [radius] * 4)


def named(loop: Loop, name: str) -> Loop:
    return tuple(replace(curve, name=name) for curve in loop)
