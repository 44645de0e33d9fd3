"""The exact curves that the boundary nodes of a mesh were placed on."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np

from structcheck.exchange.fitting import (
    CIRCLE_POINTS,
    fit_circle,
    fit_exactly,
    fit_line,
    splines_through,
)
from structcheck.exchange.joints import weld
from structcheck.model.curves import Arc, Curve, Line, Loop, Spline
from structcheck.model.numbers import Array
from structcheck.plane.singularities import SMOOTH

# Straight element edges that turn by more are a polygon: 12 make a circle, and 7 if the file
# says that they are one curve.
POLYGON, POLYGON_ON_A_CURVE = np.radians(31), np.radians(52)


@dataclass(frozen=True)
class Rim:
    """A closed chain of element edges. Edge k runs from `corners[k]` through `middles[k]`.

    `curve` is the number of the edge's curve in the model that was meshed, or 0 if unknown.
    """

    corners: Array
    middles: Array | None
    labels: Array
    curve: Array


def recover(rim: Rim, tolerance: float) -> Loop:
    """`tolerance` is how far a node may lie from its curve."""
    sharp = _sharp(rim, tolerance)
    breaks = sharp | (rim.labels != np.roll(rim.labels, 1)) | (rim.curve != np.roll(rim.curve, 1))
    step = 1 if rim.middles is None else 2
    ring = rim.corners if rim.middles is None else np.c_[rim.corners, rim.middles].ravel()
    starts = np.flatnonzero(breaks).tolist() or [_seam(ring, step, tolerance)]
    curves: list[Curve] = []
    for first, last in pairwise([*starts, starts[0] + len(rim.corners)]):
        points = ring.take(np.arange(step * first, step * last + 1), mode="wrap")
        curves += [replace(c, name=str(rim.labels[first])) for c in _trace(points, step, tolerance)]
    if len(curves) == 1 and isinstance(curves[0], Arc):
        return (replace(curves[0], sweep=float(np.sign(curves[0].sweep) * 2 * np.pi)),)
    doubt = np.array([(_end_doubt(c, 1), _end_doubt(c, -1)) for c in curves])
    return _one_circle(weld(curves, doubt[:, 0] + np.roll(doubt[:, 1], 1)), ring, tolerance)


def _sharp(rim: Rim, tolerance: float) -> Array:
    """Whether the boundary has a corner at the start of each edge."""
    chords = np.roll(rim.corners, -1) - rim.corners
    turn = np.angle(chords / np.roll(chords, 1))
    noise = SMOOTH + 4 * tolerance / np.minimum(abs(chords), np.roll(abs(chords), 1))
    if rim.middles is not None:
        # The circle through an edge's three nodes leaves its chord at this angle.
        bow = np.angle((np.roll(rim.corners, -1) - rim.middles) / (rim.middles - rim.corners))
        doubt = (abs(bow) + abs(np.roll(bow, 1))) / 2
        return np.asarray(abs(turn - bow - np.roll(bow, 1)) > noise + doubt)
    known = rim.curve > 0
    # On a curve, each node turns about as much for its edges' length as a neighbor does.
    span = abs(chords) + np.roll(abs(chords), 1)
    bend = abs(turn) / span
    beside = np.maximum(np.roll(bend, 1), np.roll(bend, -1)) * span
    spike = abs(turn) > noise + 2 * beside
    return np.asarray(spike | (abs(turn) > np.where(known, POLYGON_ON_A_CURVE, POLYGON)))


def _seam(ring: Array, step: int, tolerance: float) -> int:
    """Where to open a smooth rim: at the start of a straight piece, if it has one."""
    before, after = np.roll(ring, 1) - ring, np.roll(ring, -1) - ring
    straight = abs((before * after.conj()).imag) <= tolerance * abs(after - before)
    starts = np.flatnonzero(np.roll(straight, -1)[::step] & ~np.roll(straight, 1 - step)[::step])
    return int(starts[0]) if len(starts) else 0


def _trace(points: Array, step: int, tolerance: float) -> Iterator[Curve]:
    """Lines and arcs wherever enough nodes lie on one, and splines between them."""
    if exact := fit_exactly(points, tolerance):
        yield exact
        return
    start = pending = 0
    while start < len(points) - 1:
        rest = points[start:]
        line = _longest(fit_line, rest, 3, step, tolerance)
        arc = _longest(fit_circle, rest, CIRCLE_POINTS, step, tolerance)
        # On a finely divided spline any few nodes fit; a true line or arc ends abruptly.
        count = max(line, arc)
        if count and _ends_abruptly(points, start, start + count, tolerance):
            yield from _between(points[pending : start + 1], step, tolerance)
            found = (fit_line if line >= arc else fit_circle)(rest[:count], tolerance)
            assert found
            yield found
            start = pending = start + count - 1
        else:
            start += step * max(1, count // (2 * step))
    yield from _between(points[pending:], step, tolerance)


def _longest(
    fit: Callable[[Array, float], Curve | None],
    points: Array,
    least: int,
    step: int,
    tolerance: float,
) -> int:
    """How many of the first points fit, in whole edges; 0 if fewer than `least` do."""
    low, high = (least - 1) // step, (len(points) - 1) // step
    if low > high or not fit(points[:least], tolerance):
        return 0
    while low < high:
        middle = min(2 * low, (low + high + 1) // 2)
        low, high = (
            (middle, high) if fit(points[: step * middle + 1], tolerance) else (low, middle - 1)
        )
    return step * low + 1


def _ends_abruptly(points: Array, start: int, end: int, tolerance: float) -> bool:
    for wider in (points[max(start - 1, 0) : end], points[start : end + 1]):
        loose = 4 * tolerance
        if len(wider) > end - start and (fit_line(wider, loose) or fit_circle(wider, loose)):
            return False
    return True


def _between(points: Array, step: int, tolerance: float) -> list[Curve]:
    if len(points) < 2:
        return []
    if exact := fit_exactly(points, tolerance):
        return [exact]
    # Three or four nodes: a fillet if they lie on a circle. Any corner at its ends remains.
    if len(points) < CIRCLE_POINTS and (arc := fit_circle(points, tolerance)):
        return [arc]
    if len(points) < CIRCLE_POINTS and step == 1:
        return [Line(complex(a), complex(b)) for a, b in pairwise(points)]
    return splines_through(points)


def _end_doubt(curve: Curve, way: int) -> float:
    """A spline guesses its direction at an end, to a share of how much it turns there."""
    if not isinstance(curve, Spline) or len(curve.points) < 4:
        return 0.0
    chords = np.diff(curve.points[::way][:4])
    return float(abs(np.angle(chords[1:] / chords[:-1])).max() / 2)


def _one_circle(loop: Loop, ring: Array, tolerance: float) -> Loop:
    """Meshers draw a circle as several arcs, some with too few nodes to tell by themselves."""
    if len({curve.name for curve in loop}) > 1 or any(isinstance(curve, Line) for curve in loop):
        return loop
    circle = fit_circle(ring, tolerance)
    if circle is None:
        return loop
    return (Arc(circle.center, circle.radius, name=loop[0].name),)
