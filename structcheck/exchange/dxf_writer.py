"""A part's contours as a DXF for the laser cutter: true arcs and circles, in mm."""

import io
from typing import Any

import numpy as np

from structcheck.model.curves import Arc, Curve, Line, Loop
from structcheck.model.part import Part

LAYER = "CUT"


def part_dxf(part: Part) -> str:
    """The outline and every hole, on one layer, with nothing else that a cutter might follow."""
    import ezdxf.filemanagement
    from ezdxf import units, zoom

    drawing = ezdxf.filemanagement.new("R2000", units=units.MM)
    drawing.layers.add(LAYER)
    space = drawing.modelspace()
    _add_loop(space, part.outline)
    for hole in part.holes:
        _add_loop(space, (hole.circle,) if hole.circle else hole.loop)
    zoom.extents(space, 1.1)
    stream = io.StringIO()
    drawing.write(stream)
    return stream.getvalue()


def _add_loop(space: Any, loop: Loop) -> None:
    """One closed polyline where that is exact, so that the cutter pierces once."""
    if len(loop) > 1 and all(map(_is_line_or_circular, loop)):
        vertices = [
            (*_xy(curve.at(0.0)), np.tan(curve.sweep / 4) if isinstance(curve, Arc) else 0.0)
            for curve in loop
        ]
        space.add_lwpolyline(vertices, format="xyb", close=True, dxfattribs={"layer": LAYER})
    else:
        for curve in loop:
            _add_curve(space, curve).dxf.layer = LAYER


def _is_line_or_circular(curve: Curve) -> bool:
    return isinstance(curve, Line) or (isinstance(curve, Arc) and curve.ratio == 1)


def _add_curve(space: Any, curve: Curve) -> Any:
    if isinstance(curve, Line):
        return space.add_line(_xy(curve.start), _xy(curve.end))
    if not isinstance(curve, Arc):
        points, knots = curve.bezier_form()
        return space.add_open_spline([(*_xy(p), 0.0) for p in points], 3, knots.tolist())
    # Arcs and ellipses run counterclockwise in a DXF, and an ellipse's first axis is its longer.
    start, sweep = min(curve.start_angle, curve.start_angle + curve.sweep), abs(curve.sweep)
    whole = sweep > 2 * np.pi - 1e-9
    if curve.ratio == 1 and whole:
        return space.add_circle(_xy(curve.center), float(curve.radius))
    if curve.ratio == 1:
        first, last = np.degrees([start + curve.tilt, start + curve.tilt + sweep]).tolist()
        return space.add_arc(_xy(curve.center), float(curve.radius), first, last)
    axis, ratio = curve.radius * np.exp(1j * curve.tilt), curve.ratio
    if ratio > 1:
        axis, ratio, start = 1j * ratio * axis, 1 / ratio, start - np.pi / 2
    ends = (0, 2 * np.pi) if whole else (start % (2 * np.pi), (start + sweep) % (2 * np.pi))
    return space.add_ellipse(_xy(curve.center), _xy(axis), float(ratio), *map(float, ends))


def _xy(point: complex) -> tuple[float, float]:
    return float(point.real), float(point.imag)
