"""Dividing the boundary into element edges: short on tight curves and in thin ligaments."""

import numpy as np
from scipy.spatial import KDTree

from structcheck.errors import CaseError
from structcheck.model.curves import Curve, area_moments
from structcheck.model.numbers import Array, dot
from structcheck.model.part import Part
from structcheck.plane.mesh import MOST_DOFS, on_curves

EDGES_PER_CIRCLE = 24
EDGES_PER_BREADTH = 2.5
GROWTH = 0.6  # of an edge's length, with distance from a shorter one
NEIGHBORS = 12
MOST_EDGES = 60_000


def divide(
    part: Part, curves: tuple[Curve, ...], loop: Array, fineness: float
) -> tuple[Array, Array]:
    """The curve and the parameter span of every edge, in order. `loop` groups the curves."""
    longest = part.breadth / EDGES_PER_BREADTH / fineness
    # A triangle has about four degrees of freedom.
    _within_limit(4 * area_moments(part.outline)[0] / (0.43 * longest**2) <= MOST_DOFS)
    turn_limit = 2 * np.pi / EDGES_PER_CIRCLE / fineness
    counts = np.array([_first_count(curve, longest, turn_limit) for curve in curves])
    curve = np.repeat(np.arange(len(curves)), counts)
    step = np.concatenate([np.arange(count) for count in counts])
    span = np.c_[step, step + 1] / counts[curve, None]
    for _ in range(30):
        _within_limit(len(curve) <= MOST_EDGES)
        middle = span.mean(axis=1)
        points = on_curves(curves, curve, np.c_[span[:, 0], middle, span[:, 1]])
        split = _too_long(points, loop[curve], 1.1 * turn_limit, GROWTH / fineness)
        if not split.any():
            break
        parent = np.repeat(np.arange(len(curve)), 1 + split)
        curve, span = curve[parent], span[parent]
        first = np.flatnonzero(np.diff(parent) == 0)
        span[first, 1] = span[first + 1, 0] = middle[parent[first]]
    return curve, span


def _within_limit(within: bool) -> None:
    if not within:
        raise CaseError(
            f"the part needs a mesh beyond the limit of {MOST_DOFS:,} degrees of freedom; "
            "check its units, or leave out its smallest details"
        )


def _first_count(curve: Curve, longest: float, turn_limit: float) -> int:
    chords = np.diff(curve.at(np.linspace(0, 1, curve.samples + 1)))
    turn = abs(np.angle(chords[1:] / chords[:-1])).sum()
    return int(np.ceil(max(abs(chords).sum() / longest, turn / turn_limit) - 1e-9)) or 1


def _too_long(points: Array, loop: Array, turn_limit: float, growth: float) -> Array:
    start, middle, end = points.T
    size = abs(end - start)
    turn = 2 * abs(np.angle((end - middle) / (middle - start)))
    places = np.c_[middle.real, middle.imag]
    distance, other = KDTree(places).query(places, min(NEIGHBORS, len(places)))
    graded = (size[other] + growth * distance).min(axis=1)
    # A curved edge must not bulge through the ligament beside it.
    chord, offset = (end - start)[other], middle[:, None] - start[other]
    gap = abs(offset - chord * np.clip(dot(offset, chord) / abs(chord) ** 2, 0, 1))
    gap = np.where(loop[other] != loop[:, None], gap, np.inf).min(axis=1)
    return np.asarray(
        (turn > turn_limit) | (size > 1.5 * graded) | (size * turn > gap) | (size > 8 * gap)
    )
