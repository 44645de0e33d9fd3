"""Corners at which elasticity has no finite stress, and the zones set aside around them."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from structcheck.model.curves import length
from structcheck.model.numbers import Array
from structcheck.model.part import Corner, Part
from structcheck.model.plate import Support
from structcheck.plane.grading import breadth

SMOOTH = np.radians(0.5)  # a smaller kink is taken for a tangent joint
ZONE = 0.15  # of the shorter curve at the corner


@dataclass(frozen=True)
class Singularity:
    """A sharp re-entrant corner of `name`, or the end of the support on `name` if an `artifact`."""

    name: str
    point: complex
    radius: float
    artifact: bool


def find_singularities(part: Part, supports: Sequence[Support] = ()) -> tuple[Singularity, ...]:
    held = {support.on: support for support in supports if not support.hinged}
    found = []
    for corner in part.corners:
        before, after = held.get(corner.before.name), held.get(corner.after.name)
        support = before or after
        if corner.angle > np.pi + SMOOTH and not (_clamps(before) and _clamps(after)):
            found.append(_zone(part, corner, corner.after.name, artifact=False))
        elif support is None or before is after:
            continue
        elif not (_clamps(before) or _clamps(after)):
            # A sliding edge acts as a mirror, which doubles the angle.
            straight = before and after and abs(corner.angle - np.pi) < SMOOTH
            if corner.angle > np.pi / 2 + SMOOTH and not straight:
                found.append(_zone(part, corner, support.on, artifact=not support.mirror))
        else:
            clamp = before if before and _clamps(before) else after or support
            found.append(_zone(part, corner, clamp.on, artifact=True))
    return tuple(found)


def outside_zones(points: Array, singularities: Sequence[Singularity]) -> Array:
    clear = np.ones(len(points), dtype=bool)
    for singularity in singularities:
        clear &= abs(points - singularity.point) > singularity.radius
    return clear


def _clamps(support: Support | None) -> bool:
    return support is not None and len(support.directions) == 2


def _zone(part: Part, corner: Corner, name: str, *, artifact: bool) -> Singularity:
    """The zone stays well clear of other holes, so that it hides no real peak."""
    radius = ZONE * min(length(corner.before), length(corner.after), 2 * breadth(part))
    for hole in part.holes:
        if hole.name != corner.after.name:
            radius = min(radius, float(abs(hole.points - corner.point).min()) / 3)
    return Singularity(name, corner.point, radius, artifact)
