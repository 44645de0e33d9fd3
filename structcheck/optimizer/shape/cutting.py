"""Shapes that can be cut: rounded to the step, and checked for their ligaments and radii."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import combinations
from typing import Any

import numpy as np
import shapely
from scipy.spatial import KDTree

from structcheck.errors import CaseError
from structcheck.model.clearance import polygon
from structcheck.model.curves import Arc, Loop, polyline
from structcheck.model.numbers import Array, dot
from structcheck.model.outlines import filleted_polygon, rounded_rectangle
from structcheck.optimizer.shape.blanks import Blank
from structcheck.optimizer.shape.points import corners_of, plane_points

FACING = 0.95  # the cosine within which two edges look straight at each other
ATTEMPTS = 12
STRAIGHT = 0.08  # of each side stays so, since a sliver between two fillets meshes badly


@dataclass(frozen=True)
class Shape:
    """`entry` is the case file's table for `loop`, with lengths in mm."""

    entry: Mapping[str, Any]
    loop: Loop

    @property
    def area(self) -> Any:
        return polygon(polyline(self.loop))


@dataclass(frozen=True)
class Cut:
    """What is cut from a blank. `edges` gives the new name of each held or loaded edge."""

    holes: Sequence[Shape] = ()
    outline: Shape | None = None
    edges: Mapping[str, str] = field(default_factory=dict)


def on_step(value: Any, step: float) -> Any:
    return np.round(np.asarray(value) / step) * step


def below_step(value: Any, step: float) -> Any:
    return np.floor(np.asarray(value) / step + 1e-9) * step


def round_hole(center: complex, length: float, diameter: float, angle: float, step: float) -> Shape:
    """A slot of that overall length, or a circle if it is hardly longer than wide."""
    center = complex(on_step(center, step))
    length, diameter = (float(below_step(size, step)) for size in (length, diameter))
    entry = {"at": [center.real, center.imag], "diameter": diameter}
    if length < 1.05 * diameter:
        return Shape({"shape": "circle", **entry}, (Arc(center, diameter / 2),))
    degrees = round((np.degrees(angle) + 90) % 180 - 90, 1)
    loop = rounded_rectangle(center, length, diameter, diameter / 2, np.radians(degrees))
    return Shape({"shape": "slot", **entry, "length": length, "angle": f"{degrees:g} deg"}, loop)


def rounded_polygon(corners: Array, radii: Array, step: float) -> Shape:
    """Each corner gets its radius, or the largest that its sides have room for.

    A corner with no radius stays exactly where it is.
    """
    corners = np.where(radii > 0, on_step(corners, step), corners)
    while True:  # a fillet on a corner that hardly turns is too short to mesh
        sides = np.roll(corners, -1) - corners
        turn = abs(np.angle(sides * np.roll(sides, 1).conj()))
        needless = np.flatnonzero((turn < 0.01) & (radii > 0))
        if not len(needless) or len(corners) <= 3:
            break
        corners, radii = np.delete(corners, needless[0]), np.delete(radii, needless[0])
    reach, fitted = np.tan(turn / 2) * (radii > 0), np.zeros(len(corners))
    # All fillets grow alike, and each stops at its radius or where it meets a neighbor.
    growing = radii > 0
    while growing.any():
        fixed, rate = fitted * reach * ~growing, reach * growing
        spare, rate = (
            (1 - STRAIGHT) * abs(sides) - fixed - np.roll(fixed, -1),
            rate + np.roll(rate, -1),
        )
        room = np.where(rate > 0, spare / np.maximum(rate, 1e-300), np.inf)
        most = np.where(growing, np.minimum(radii, np.minimum(room, np.roll(room, 1))), np.inf)
        done = most <= most.min()
        fitted[done], growing = most[done], growing & ~done
    fitted = below_step(fitted, step)
    points = [
        [float(z.real), float(z.imag), float(r)] for z, r in zip(corners, fitted, strict=True)
    ]
    loop = filleted_polygon(list(corners), list(fitted))
    return Shape({"shape": "polygon", "points": points}, loop)


def thin_places(metal: Any, width: float) -> Array:
    """The middle of each short line across the metal whose ends lie on edges that face."""
    points, inward = [], []
    for piece in shapely.get_parts(metal):
        for ring in shapely.get_rings(shapely.geometry.polygon.orient(piece)):
            z = corners_of(shapely.segmentize(ring, width / 10))
            chord = np.roll(z, -1) - z
            points.append(z + chord / 2)
            inward.append(1j * np.exp(1j * np.angle(chord)))
    z, normal = np.concatenate(points), np.concatenate(inward)
    first, second = KDTree(plane_points(z)).query_pairs(width, output_type="ndarray").T
    across = np.exp(1j * np.angle(z[second] - z[first]))
    facing = (dot(across, normal[first]) > FACING) & (dot(across, normal[second]) < -FACING)
    return np.asarray((z[first] + z[second])[facing] / 2)


def first_sound(blank: Blank, draw: Callable[[float, float], Cut], margin: float = 0.0) -> Cut:
    """`draw` takes a margin of metal and a radius. Each grows until the rounded cut has enough."""
    margin += 0.5 * blank.step + 0.002 * blank.ligament
    radius = blank.radius + blank.step
    for _ in range(ATTEMPTS):
        try:
            cut = draw(margin, radius)
            clear, smooth = is_clear(blank, cut), is_smooth(blank, cut)
        except (CaseError, shapely.errors.GEOSException):  # rounding made two corners one
            clear = smooth = False
        if clear and smooth:
            return cut
        margin, radius = margin * (1 if clear else 1.4), radius * (1 if smooth else 1.1)
    return Cut()


def is_smooth(blank: Blank, cut: Cut) -> bool:
    bends = [(hole, 1) for hole in cut.holes] + ([(cut.outline, -1)] if cut.outline else [])
    return all(_tightest(shape.loop, side) > blank.radius - 1e-6 for shape, side in bends)


def is_clear(blank: Blank, cut: Cut) -> bool:
    """Whether the cut keeps to its zone and leaves the ligament everywhere."""
    holes, ligament = [hole.area for hole in cut.holes], blank.ligament * 1.001
    if not all(hole.is_valid and blank.zone.contains(hole) for hole in holes):
        return False
    if any(first.distance(second) < ligament for first, second in combinations(holes, 2)):
        return False
    metal = cut.outline.area if cut.outline else blank.sheet
    if not metal.is_valid or not all(metal.contains(hole) for hole in holes):
        return False
    if cut.outline:
        rings = blank.sheet.buffer(-0.05 * blank.ligament - blank.step).difference(blank.zone)
        if not metal.contains(rings):
            return False
    if any(metal.exterior.distance(hole) < ligament for hole in holes):
        return False
    given = thin_places(blank.sheet, blank.ligament)  # the blank's own thin places are its own
    thin = thin_places(metal.difference(shapely.union_all(holes)), blank.ligament)
    return bool((abs(thin[:, None] - given).min(axis=1, initial=np.inf) < blank.ligament).all())


def _tightest(loop: Loop, side: int) -> float:
    """The least radius of a loop where it bends to the left (1) or right (-1); 0 at a corner."""
    radii = [c.radius for c in loop if isinstance(c, Arc) and c.sweep * side > 0]
    for before, after in zip((loop[-1], *loop), loop, strict=False):
        turn = (after.at(1e-4) - after.at(0.0)) / (before.at(1.0) - before.at(1 - 1e-4))
        if side * np.angle(turn) > 5e-3:
            return 0.0
    return min(radii, default=np.inf)
