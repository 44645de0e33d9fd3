"""Dividing the boundary into element edges: short on tight curves and in thin ligaments."""

import numpy as np
from scipy.spatial import KDTree

from structcheck.errors import CaseError
from structcheck.model.curves import Curve, Spline, area_moments, velocity
from structcheck.model.numbers import Array, distance_to_chord
from structcheck.model.part import Part
from structcheck.plane.mesh import MOST_DOFS, between, on_curves
from structcheck.plane.triangle import triangle

EDGES_PER_CIRCLE = 8
GROWTH = 1.0  # of an edge's length, with distance from a shorter one
MOST_SLANT = 0.002  # radians between a cubic edge and its curve; a bump adds twice its slope
NEIGHBORS = 12
MOST_EDGES = 60_000
DOFS_PER_ELEMENT = 16  # about, at the fourth order


def divide(
    part: Part, curves: tuple[Curve, ...], loop: Array, fineness: float
) -> tuple[Array, Array]:
    """The curve and the parameter span of every edge, in order. `loop` groups the curves."""
    longest = part.breadth / fineness
    require_size(DOFS_PER_ELEMENT * area_moments(part.outline)[0] / (0.43 * part.breadth**2))
    turn_limit = 2 * np.pi / EDGES_PER_CIRCLE / fineness
    counts = np.array([_first_count(curve, longest, turn_limit) for curve in curves])
    curve = np.repeat(np.arange(len(curves)), counts)
    step = np.concatenate([np.arange(count) for count in counts])
    span = np.c_[step, step + 1] / counts[curve, None]
    splines = [k for k, one in enumerate(curves) if isinstance(one, Spline)]
    for _ in range(30):
        require_size(MOST_DOFS * len(curve) / MOST_EDGES)
        middle = span.mean(axis=1)
        points = on_curves(curves, curve, between(span, 8))
        split = _too_long(points, loop[curve], 1.1 * turn_limit, GROWTH / fineness**0.5)
        for k in splines:
            split[curve == k] |= _skips_a_bump(curves[k], span[curve == k])
        if not split.any():
            break
        parent = np.repeat(np.arange(len(curve)), 1 + split)
        curve, span = curve[parent], span[parent]
        first = np.flatnonzero(np.diff(parent) == 0)
        span[first, 1] = span[first + 1, 0] = middle[parent[first]]
    return curve, span


def check_size(part: Part) -> None:
    """Refuse a part that is too large to mesh, without meshing it."""
    curves = tuple(curve for loop in part.boundary for curve in loop)
    divide(part, curves, np.repeat(np.arange(len(part.boundary)), [*map(len, part.boundary)]), 1.0)


def require_size(dofs: float) -> None:
    if not dofs <= MOST_DOFS:
        raise CaseError(
            f"the part needs a mesh beyond the limit of {MOST_DOFS:,} degrees of freedom; "
            "check its units, or leave out its smallest details"
        )


def is_hollow(start: Array, on: Array, end: Array) -> Array:
    """Whether each edge, with the material on its left, curves as a hole's does."""
    return np.asarray(np.angle((end - on) / (on - start)) < -1e-3)


def _first_count(curve: Curve, longest: float, turn_limit: float) -> int:
    chords = np.diff(curve.at(np.linspace(0, 1, curve.samples + 1)))
    turn = abs(np.angle(chords[1:] / chords[:-1])).sum()
    return int(np.ceil(max(abs(chords).sum() / longest, turn / turn_limit) - 1e-9)) or 1


def _skips_a_bump(curve: Curve, span: Array) -> Array:
    """Whether the curve wavers between the nodes of each edge, where no solve would see it."""
    t = (np.arange(curve.samples) + 0.5) / curve.samples
    edge = np.searchsorted(span[:, 1], t)
    _, slope = triangle(3).edge_shape((t - span[edge, 0]) / np.diff(span)[edge, 0])
    nodes = curve.at(between(span, 3)[:, [0, 3, 1, 2]])
    slant = np.angle((slope * nodes[edge]).sum(axis=1) / velocity(curve, t))
    return np.bincount(edge[abs(slant) > MOST_SLANT], minlength=len(span)) > 0


def _too_long(points: Array, loop: Array, turn_limit: float, growth: float) -> Array:
    """`points` divide each edge in eight: (edges, 9)."""
    start, middle, end = points[:, ::4].T
    size, chords = abs(end - start), np.diff(points)
    # As if the whole edge were curved like its tightest stretch.
    turn = 8 * abs(np.angle(chords[:, 1:] / chords[:, :-1])).max(axis=1)
    places = np.c_[middle.real, middle.imag]
    distance, other = KDTree(places).query(places, min(NEIGHBORS, len(places)))
    graded = (size[other] + growth * distance).min(axis=1)
    apart = np.where(loop[other] != loop[:, None], 0, np.inf)
    # A long edge would meet a small hole beside it in a fan of needles.
    beside = distance_to_chord(middle[other], start[:, None], (end - start)[:, None])
    allowed = size[other] + growth * beside
    facing = (allowed + apart).min(axis=1)
    # The flanks of a notch set the stress at its root, where no jump shows their error.
    flanking = np.where(is_hollow(start, middle, end)[other], allowed, np.inf).min(axis=1)
    # A curved edge must not bulge through the ligament beside it.
    gap = (distance_to_chord(middle[:, None], start[other], (end - start)[other]) + apart).min(
        axis=1
    )
    longest = np.min([1.5 * graded, 1.1 * facing, 1.5 * flanking, 8 * gap], axis=0)
    return np.asarray((turn > turn_limit) | (size > longest) | (size * turn > gap))
