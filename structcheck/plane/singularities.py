"""Corners at which elasticity has no finite stress, and the zones set aside around them."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from structcheck.model.curves import length
from structcheck.model.numbers import Array, distance_to_chord
from structcheck.model.part import Corner, Part
from structcheck.model.plate import Support

SMOOTH = np.radians(0.5)  # a smaller kink is taken for a tangent joint
ZONE = 0.15  # of the shorter curve at the corner
BEND = np.radians(45)  # a curve that has turned so far from the corner may have a peak of its own


@dataclass(frozen=True)
class Singularity:
    """A sharp re-entrant corner of `name`, or the end of the support on `name` if an `artifact`."""

    name: str
    point: complex
    radius: float
    artifact: bool
    mirrored: bool = False  # re-entrant only with its mirror image in a sliding support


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
            # A sliding edge acts as a mirror, which doubles the angle. Whatever the support is
            # called, it may stand for the other half of the part, and the corner for a notch.
            # Only one that ends on a straight edge is taken for a pad under the part.
            straight = abs(corner.angle - np.pi) < SMOOTH
            if corner.angle > np.pi / 2 + SMOOTH and not (straight and before and after):
                zone = _zone(part, corner, support.on, artifact=straight and not support.mirror)
                found.append(replace(zone, mirrored=True))
        else:
            clamp = before if before and _clamps(before) else after or support
            found.append(_zone(part, corner, clamp.on, artifact=True))
    return tuple(found)


def outside_zones(points: Array, singularities: Sequence[Singularity]) -> Array:
    return clearance(points, singularities) > 0


def clearance(points: Array, singularities: Sequence[Singularity]) -> Array:
    """How far each point lies from the nearest zone; negative within one."""
    clear = np.full(points.shape, np.inf)
    for singularity in singularities:
        clear = np.minimum(clear, abs(points - singularity.point) - singularity.radius)
    return clear


def _clamps(support: Support | None) -> bool:
    return support is not None and len(support.directions) == 2


def _zone(part: Part, corner: Corner, name: str, *, artifact: bool) -> Singularity:
    """The zone stays well clear of holes, notches and bends, so that it hides no real peak."""
    radius = ZONE * min(length(corner.before), length(corner.after), 2 * part.breadth)
    start, chord, curve = part.chords
    own = np.zeros(len(chord), dtype=bool)
    for k, way in ((corner.curves[0], -1), (corner.curves[1], 1)):
        near = np.flatnonzero(curve == k)[::way]
        turned = np.cumsum(abs(np.angle(chord[near[1:]] / chord[near[:-1]])))
        own[near[np.r_[0, turned] < BEND]] = True
    distance = distance_to_chord(corner.point, start, chord)
    radius = min(radius, float(distance[~own].min(initial=np.inf)) / 3)
    return Singularity(name, corner.point, radius, artifact)
