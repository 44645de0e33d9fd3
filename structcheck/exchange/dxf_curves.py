"""One DXF entity as exact curves, in the drawing's unit times `scale`."""

from itertools import pairwise
from typing import Any

import numpy as np
from scipy.interpolate import BSpline

from structcheck.errors import CaseError
from structcheck.exchange.fitting import fit_exactly, splines_through
from structcheck.model.curves import Arc, Curve, Line, Spline
from structcheck.model.numbers import Array

CURVES = ("LINE", "ARC", "CIRCLE", "ELLIPSE", "LWPOLYLINE", "POLYLINE", "SPLINE")
# These may be part of the shape, so they cannot be passed over as text and hatching are.
BODIES = (
    *("REGION", "3DSOLID", "BODY", "3DFACE", "MESH", "SURFACE", "PLANESURFACE"),
    *("MLINE", "HELIX", "ACAD_PROXY_ENTITY"),
)
NOT_FLAT = "is not flat in the x-y plane; export the face of the part as a two-dimensional drawing"
FAITHFUL = 1e-6  # of a spline's length: how closely our spline follows the drawing's
ROUNDED_TURN = 5e-3  # an ellipse may end at 6.28 or 6.2832
MOST_SAMPLES = 4000


def curves_of(entity: Any, scale: float) -> list[Curve]:
    kind, data = entity.dxftype(), entity.dxf
    if kind == "LINE":
        return [Line(*_flat([data.start, data.end], scale).tolist())]
    if kind == "SPLINE":
        return _spline(entity.construction_tool(), scale)
    if kind == "POLYLINE" and not entity.is_2d_polyline:
        if not entity.is_3d_polyline:
            raise CaseError(NOT_FLAT)
        return _polyline(_flat(entity.points(), scale), np.zeros(len(entity)), entity.is_closed)
    normal = data.extrusion.normalize()
    if abs(normal.x) + abs(normal.y) > 1e-6:
        raise CaseError(NOT_FLAT)
    # A mirrored entity is stored as seen from behind: its x runs backward, and so do its arcs.
    side = float(np.sign(normal.z))
    if kind == "ELLIPSE":
        if not 1e-3 <= abs(data.ratio) <= 1e3:
            raise CaseError("is as thin as a crack; keep its axes within 1000 to 1")
        center, axis = (complex(v.x, v.y) * scale for v in (data.center, data.major_axis))
        start, sweep = (
            side * data.start_param,
            side * _sweep(data.end_param - data.start_param, ROUNDED_TURN),
        )
        return [Arc(center, abs(axis), start, sweep, "", abs(data.ratio), float(np.angle(axis)))]
    if kind in ("ARC", "CIRCLE"):
        center = complex(side * data.center.x, data.center.y) * scale
        first, last = np.radians([data.start_angle, data.end_angle] if kind == "ARC" else [0, 360])
        start, sweep = float(first if side > 0 else np.pi - first), side * _sweep(last - first)
        return [Arc(center, abs(data.radius) * scale, start, sweep)]
    if kind == "LWPOLYLINE":
        rows = entity.get_points("xyb")
    else:  # the frame of a smoothed polyline is not part of its curve
        drawn = [v.dxf for v in entity.vertices if not v.dxf.flags & 16]
        rows = [(vertex.location.x, vertex.location.y, vertex.bulge) for vertex in drawn]
    x, y, bulge = np.array(rows, dtype=float).reshape(-1, 3).T
    return _polyline((side * x + 1j * y) * scale, side * bulge, entity.is_closed)


def _flat(vertices: Any, scale: float) -> Array:
    x, y, z = np.array([(*vertex, 0.0)[:3] for vertex in vertices], dtype=float).T * scale
    if np.ptp(z) > 1e-3 + 1e-6 * (np.ptp(x) + np.ptp(y)):
        raise CaseError(NOT_FLAT)
    return np.asarray(x + 1j * y)


def _sweep(difference: float, slack: float = 1e-9) -> float:
    """Counterclockwise. Ends at the same angle make a full turn, and so does nearly 2π."""
    sweep = float(difference % (2 * np.pi))
    whole = sweep < 1e-12 or abs(abs(difference) - 2 * np.pi) < slack
    return 2 * np.pi if whole else sweep


def _polyline(points: Array, bulges: Array, closed: bool) -> list[Curve]:
    """A bulge is the tangent of a quarter of the arc's sweep."""
    curves: list[Curve] = []
    corners = [*points.tolist(), *points[:1].tolist() * closed]
    for (start, end), bulge in zip(pairwise(corners), bulges, strict=False):
        if abs(bulge) < 1e-5:
            curves.append(Line(start, end))
        else:
            center = complex((start + end) / 2 + 0.25j * (end - start) * (1 / bulge - bulge))
            first, sweep = np.angle(start - center), 4 * np.arctan(bulge)
            curves.append(Arc(center, abs(start - center), float(first), float(sweep)))
    return curves


def _spline(nurbs: Any, scale: float) -> list[Curve]:
    """Cut at every knot where it has a corner, or stops being straight."""
    control, degree = _flat(nurbs.control_points, scale), nurbs.degree
    knots, weights = np.array(nurbs.knots()), np.array(nurbs.weights() or np.ones(len(control)))
    homogeneous = BSpline(
        knots, np.c_[control.real, control.imag, np.ones(len(control))] * weights[:, None], degree
    )

    def at(t: Array) -> Array:
        x, y, weight = np.moveaxis(homogeneous(t), -1, 0)
        return np.asarray((x + 1j * y) / weight)

    breaks = np.unique(knots[degree : len(control) + 1])
    spans = np.c_[breaks[:-1], breaks[1:]]
    near = at(spans[:, :1] + np.diff(spans) * np.array([0, 1e-4, 0.5, 1 - 1e-4, 1]))
    real = abs(np.diff(near)).sum(axis=1) > 1e-9 * abs(np.diff(control)).sum()
    spans, near = spans[real], near[real]
    if not len(spans):
        return []
    leaving, arriving = near[:, 1] - near[:, 0], near[:, 4] - near[:, 3]
    chord = (near[:, 4] - near[:, 0]).conj()
    straight = abs(np.angle(leaving * chord)) + abs(np.angle(arriving * chord)) < 1e-5
    cut = (abs(np.angle(leaving[1:] * arriving[:-1].conj())) > 2e-3) | np.diff(straight)
    return [curve for run in np.split(spans, 1 + np.flatnonzero(cut)) for curve in _follow(at, run)]


def _follow(at: Any, spans: Array) -> list[Curve]:
    count = 8
    while True:
        t = np.r_[(spans[:, :1] + np.diff(spans) * np.arange(count) / count).ravel(), spans[-1, 1]]
        points = at(t)
        tolerance = FAITHFUL * float(abs(np.diff(points)).sum())
        if exact := fit_exactly(points, tolerance):
            return [exact]
        if len(points) > MOST_SAMPLES or _miss(points) < 16 * tolerance:
            return splines_through(points)
        count *= 2


def _miss(points: Array) -> float:
    """How far the spline through every other point passes from the rest: 16 times our error."""
    coarse = points[::2]
    along = np.r_[0, np.cumsum(abs(np.diff(coarse)))]
    share = abs(points[1::2] - coarse[:-1])
    share /= share + abs(points[1::2] - coarse[1:])
    passing = Spline(tuple(coarse)).at((along[:-1] + share * np.diff(along)) / along[-1])
    return float(abs(((passing - points[1::2]) / np.diff(coarse)).imag * np.diff(along)).max())
