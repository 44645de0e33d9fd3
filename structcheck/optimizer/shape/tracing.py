"""From a field of densities to smooth outlines, with no member or radius below the least."""

from collections.abc import Callable, Sequence
from functools import partial
from typing import Any

import numpy as np
import shapely
from scipy.ndimage import gaussian_filter1d

from structcheck.errors import CaseError
from structcheck.model.curves import Curve, Line
from structcheck.model.numbers import Array
from structcheck.optimizer.shape.blanks import Blank
from structcheck.optimizer.shape.cutting import (
    Cut,
    Shape,
    first_sound,
    rounded_polygon,
    thin_places,
)
from structcheck.optimizer.shape.points import corners_of, plane_points

TOLERANCE = 0.03  # of the ligament: how far a polygon may stray from the traced line
ROUNDER = 1.3  # the traced radius over the least, since fitting a polygon tightens it
SMOOTHING = 0.7  # of the ligament: the length over which wiggles are averaged out


def voids_of(blank: Blank, field: Callable[[Array], Array], spacing: float) -> Any:
    """Where the `field` is below one half."""
    from contourpy import contour_generator

    left, low, right, high = blank.zone.buffer(2 * blank.ligament).bounds
    x, y = np.meshgrid(np.arange(left, right, spacing), np.arange(low, high, spacing))
    values = field((x + 1j * y).ravel()).reshape(x.shape)
    filled: Any = contour_generator(x, y, values, fill_type="OuterOffset").filled(-1.0, 0.5)
    pieces = []
    for points, offsets in zip(*filled, strict=True):
        shell, *islands = (
            _smoothed(ring, blank.ligament) for ring in np.split(points, offsets[1:-1])
        )
        pieces.append(shell.difference(shapely.union_all(islands)))
    return shapely.union_all(pieces)


def trace(
    blank: Blank, voids: Any, growth: float, edges: Sequence[Curve], hot: Sequence[Array]
) -> Cut:
    """The metal grows by `growth` on every side. A free outline keeps the straight `edges`.

    Corners grow rounder near each set of `hot` points, since the densities are too coarse to
    show what a tight radius does to the stress.
    """
    kept, ligament = blank.sheet.difference(blank.zone), blank.ligament
    metal = _without_whiskers(shapely.union(blank.sheet.difference(voids), kept), kept, ligament)
    metal = _joined(metal, kept, ligament).buffer(growth)
    if growth:
        metal = _closed(metal, ROUNDER * blank.radius + 2 * growth)
    for level, points in enumerate(hot, start=1):
        radius = ROUNDER * blank.radius * 1.6**level
        spots = shapely.multipoints(plane_points(points))
        gaps = shapely.get_parts(_closed(metal, radius).difference(metal.buffer(0.01 * radius)))
        near = [g for g in gaps if g.area < 2 * radius**2 and g.distance(spots) < blank.radius]
        metal = shapely.union_all([metal, *shapely.buffer(near, 0.012 * radius)])
    return first_sound(blank, partial(_drawn, blank, metal, kept, edges), 0.8 * _tolerance(blank))


def _tolerance(blank: Blank) -> float:
    return max(TOLERANCE * min(blank.ligament, 2 * blank.radius), 0.7 * blank.step)


def _without_whiskers(metal: Any, kept: Any, ligament: float) -> Any:
    return shapely.union(metal.buffer(-0.15 * ligament).buffer(0.15 * ligament), kept)


def _joined(metal: Any, kept: Any, ligament: float) -> Any:
    """One piece: a loose one is dropped, or tied on if it holds something that must stay."""
    pieces = sorted(shapely.get_parts(metal), key=lambda piece: -piece.area)
    whole = pieces[0]
    for piece in pieces[1:]:
        if piece.intersects(kept):
            tie = shapely.shortest_line(whole, piece).buffer(ligament / 2)
            whole = shapely.union_all([whole, tie, piece])
    return whole


def _smoothed(points: Array, ligament: float) -> Any:
    """The area within a closed line, without its wiggles."""
    ring = shapely.LineString(points)
    count = max(int(4 * ring.length / (SMOOTHING * ligament)), 32)
    along = shapely.line_interpolate_point(ring, np.arange(count) / count, normalized=True)
    once = gaussian_filter1d(shapely.get_coordinates(along), 4, axis=0, mode="wrap")
    # Averaging shrinks a bend, and this gives back what a second pass would take.
    return shapely.Polygon(2 * once - gaussian_filter1d(once, 4, axis=0, mode="wrap")).buffer(0)


def _drawn(
    blank: Blank, metal: Any, kept: Any, edges: Sequence[Curve], margin: float, radius: float
) -> Cut:
    ligament, sheet = blank.ligament, blank.sheet
    tolerance = _tolerance(blank)
    width, radius = ligament + 2 * margin, ROUNDER * radius
    within = _closed(sheet, radius) if blank.free else sheet
    metal = shapely.union(metal, kept.buffer(margin)).intersection(within)
    core = sheet.buffer(-width / 2)
    for _ in range(3):
        thin = thin_places(metal, 0.995 * width)
        thin = thin[~shapely.contains_xy(kept, thin.real, thin.imag)]
        thin = thin[np.unique(np.round(thin * 6 / width), return_index=True)[1]]
        middles = shapely.points(thin.real, thin.imag)
        if not core.is_empty:  # at the blank's edge, a member can only grow inward
            middles = shapely.get_point(shapely.shortest_line(core, middles), 0)
        metal = shapely.union_all([metal, *shapely.buffer(middles, 0.52 * width)])
        metal = _closed(metal, radius).intersection(within)
    metal = max(shapely.get_parts(metal), key=lambda piece: piece.area)
    holes = [
        _fitted(corners_of(shapely.Polygon(ring).simplify(tolerance).exterior), blank, tolerance)
        for ring in sorted(metal.interiors, key=lambda ring: ring.centroid.x)
    ]
    if not blank.free:
        return Cut(holes)
    outline, names = _outline(
        shapely.geometry.polygon.orient(metal).exterior, blank, tolerance, edges
    )
    return Cut(holes, outline, names)


def _closed(metal: Any, radius: float) -> Any:
    """With every gap filled that a disk of this radius does not reach."""
    # Buffers are polygons inside the true arcs, so the second must not undo quite all of the first.
    return metal.simplify(4e-3 * radius).buffer(radius).buffer(-0.998 * radius)


def _fitted(corners: Array, blank: Blank, tolerance: float, sharp: Any = False) -> Shape:
    """Each fillet is as large as it can be while it stays near its corner."""
    sides = np.roll(corners, -1) - corners
    half_turn = abs(np.angle(sides * np.roll(sides, 1).conj())) / 2
    radii = np.maximum(tolerance / np.maximum(1 / np.cos(half_turn) - 1, 1e-6), blank.radius)
    return rounded_polygon(corners, np.where(sharp, 0, radii), blank.step)


def _outline(
    ring: Any, blank: Blank, tolerance: float, edges: Sequence[Curve]
) -> tuple[Shape, dict[str, str]]:
    """The counterclockwise `ring` as a polygon in which each of the `edges` is a side."""
    if not edges:
        corners = corners_of(shapely.Polygon(ring).simplify(tolerance).exterior)
        return _fitted(corners, blank, tolerance), {}

    def place(z: complex) -> float:
        return float(ring.project(shapely.Point(z.real, z.imag)))

    edges = sorted(edges, key=lambda edge: place(edge.at(0.5)))
    points = corners_of(ring)
    along = np.r_[0, np.cumsum(abs(np.diff(points)))]
    chain: list[complex] = []
    for edge, following in zip(edges, [*edges[1:], edges[0]], strict=True):
        start, end = edge.at(1.0), following.at(0.0)
        chain.append(edge.at(0.0))
        if abs(end - start) > 1e-6:
            past = (along - place(start)) % ring.length
            between = (past > 2 * tolerance) & (
                past < (place(end) - place(start)) % ring.length - 2 * tolerance
            )
            z = np.r_[start, points[between][np.argsort(past[between])], end]
            line = shapely.LineString(plane_points(z)).simplify(tolerance)
            chain += list(corners_of(line))
    corners = np.array(chain)
    ends = np.array([edge.at(t) for edge in edges for t in (0.0, 1.0)])
    shape = _fitted(corners, blank, tolerance, abs(corners[:, None] - ends).min(axis=1) < 1e-6)
    names = {
        edge.name: side.name
        for edge in edges
        for side in shape.loop
        if isinstance(side, Line)
        and abs(side.start - edge.at(0.0)) + abs(side.end - edge.at(1.0)) < 1e-6
    }
    if len(names) < len(edges):
        raise CaseError("an edge that is held or loaded was lost")
    return shape, names
