"""From the loose curves of a drawing, each named for its layer, to closed contours."""

from collections import Counter, defaultdict
from collections.abc import Sequence
from dataclasses import replace

import numpy as np
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components
from scipy.spatial import KDTree

from structcheck.errors import CaseError
from structcheck.exchange.fitting import fit_circle
from structcheck.exchange.joints import MOST_KINK, kinks, weld
from structcheck.exchange.shape import extent, place
from structcheck.model.curves import Curve, Line, Loop, length, polyline
from structcheck.model.numbers import Array

GAP = 0.2  # mm, or a two-hundredth of a small drawing
SAME = 1e-6  # of the drawing's size
ROUND = 5e-4  # of the radius; four Bézier curves miss their circle by 3e-4
CURE = 'or name the layers that hold the part, as in layers = ["CUT"]'


def close_contours(curves: Sequence[Curve], rounding: float) -> tuple[list[Loop], float]:
    """The contours, and the widest gap that was closed. `rounding` is that of the file, in mm."""
    curves = _distinct(curves)
    partner = _partners(curves)
    ends = _ends(curves)
    if len(loose := np.flatnonzero(partner < 0)):
        gaps = abs(ends[loose[1:]] - ends[loose[0]])
        nearest = f", {gaps.min():.3g} mm from the nearest free end" if len(gaps) else ""
        raise CaseError(
            f'the contour on layer "{curves[loose[0] // 2].name}" is open at'
            f" {place(ends[loose[0]])}{nearest}; close it (gaps up to {_gap(curves):.2g} mm are"
            f" bridged), {CURE}"
        )
    loops, unused = [], np.ones(len(curves), dtype=bool)
    for first in range(len(curves)):
        chain, end = [], 2 * first
        while unused[end // 2]:
            unused[end // 2] = False
            chain.append(curves[end // 2].reversed() if end % 2 else curves[end // 2])
            end = partner[end ^ 1]
        if chain:
            loops.append(_closed(chain, rounding))
    gap = float(abs(ends - ends[partner]).max())
    return loops, gap if gap > SAME * extent(curves) else 0.0


def free_ends(curves: Sequence[Curve]) -> Array:
    """Whether each curve has an end that no other end is near."""
    ends = _ends(curves)
    places = np.c_[ends.real, ends.imag]
    distance, _ = KDTree(places).query(places, 2)
    return np.asarray((distance[:, 1] > _gap(curves)).reshape(-1, 2).any(axis=1))


def _gap(curves: Sequence[Curve]) -> float:
    return min(GAP, extent(curves) / 200)


def _ends(curves: Sequence[Curve]) -> Array:
    """Curve k starts at 2 k and ends at 2 k + 1."""
    return np.concatenate([curve.at(np.array([0.0, 1.0])) for curve in curves])


def _clusters(places: Array, reach: float) -> Array:
    """The same number for places (count, coordinates) that lie together."""
    places, back = np.unique(np.round(4 * places / reach), axis=0, return_inverse=True)
    pairs = KDTree(places).query_pairs(4, output_type="ndarray")
    near = coo_array((np.ones(len(pairs)), pairs.T), shape=(len(places), len(places)))
    return np.asarray(connected_components(near, directed=False)[1][back.ravel()])


def _distinct(curves: Sequence[Curve]) -> list[Curve]:
    """Without dots, and with one of each curve that is drawn twice: that on the rarer layer."""
    same, uses = SAME * extent(curves), Counter(curve.name for curve in curves)
    kept = sorted((c for c in curves if length(c) > 2 * same), key=lambda c: uses[c.name])
    if not kept:
        raise CaseError("the drawing has no contour of any size; draw the part at full scale")
    points = np.array([curve.at(np.linspace(0, 1, 5)) for curve in kept])
    # These do not depend on a curve's direction, nor on where a circle starts.
    whole = abs(points[:, 0] - points[:, 4]) < same
    middle = np.where(whole, points[:, :4].mean(axis=1), points[:, 2])
    chord = np.where(whole, middle, (points[:, 0] + points[:, 4]) / 2)
    spread = ((points[:, :4] - middle[:, None]) ** 2).mean(axis=1)
    spread = np.where(whole, spread, (points[:, 0] - chord) ** 2)
    sizes = np.array([length(curve) for curve in kept])
    marks = np.c_[middle, chord, spread / sizes]
    _, first = np.unique(_clusters(np.c_[marks.real, marks.imag, sizes], same), return_index=True)
    return [kept[k] for k in sorted(first)]


def _partners(curves: Sequence[Curve]) -> Array:
    """The end that each end joins, or -1. Ends that coincide go first, so small details survive."""
    ends = _ends(curves)
    places, partner = np.c_[ends.real, ends.imag], np.full(len(ends), -1)
    meeting = defaultdict(list)
    for end, node in enumerate(_clusters(places, SAME * extent(curves))):
        meeting[node].append(end)
    for together in meeting.values():
        if len(together) > 2:
            layers = ", ".join(sorted({f'"{curves[end // 2].name}"' for end in together}))
            raise CaseError(
                f"the contour branches or crosses itself at {place(ends[together[0]])}, on layer"
                f" {layers}; delete the extra curves there, {CURE}"
            )
        if len(together) == 2:
            partner[together] = together[::-1]
    loose = np.flatnonzero(partner < 0)
    pairs = loose[KDTree(places[loose]).query_pairs(_gap(curves), output_type="ndarray")]
    gaps = abs(ends[pairs[:, 0]] - ends[pairs[:, 1]])
    for (first, second), gap in zip(pairs[np.argsort(gaps)], np.sort(gaps), strict=True):
        on_itself = first // 2 == second // 2 and length(curves[first // 2]) < 10 * gap
        if partner[first] < 0 and partner[second] < 0 and not on_itself:
            partner[first], partner[second] = second, first
    return partner


def _closed(chain: Sequence[Curve], rounding: float) -> Loop:
    if len(chain) > 1 and (circle := _as_circle(chain, rounding)):
        return circle
    ends = _ends(chain)
    gaps = abs(ends[0::2] - np.roll(ends[1::2], 1))
    sizes, bends = np.array([(length(curve), _curvature(curve)) for curve in chain]).T
    sharpest = np.maximum(bends, np.roll(bends, 1))
    return weld(
        chain, (gaps + rounding) * sharpest + rounding / np.minimum(sizes, np.roll(sizes, 1))
    )


def _as_circle(chain: Sequence[Curve], rounding: float) -> Loop | None:
    """A circle is often exported in pieces, or as a spline. Only a true one takes a pin."""
    if any(isinstance(curve, Line) for curve in chain) or len({c.name for c in chain}) > 1:
        return None
    points, radius = polyline(tuple(chain)), sum(map(length, chain)) / (2 * np.pi)
    circle = fit_circle(points, ROUND * radius + min(rounding, ROUND * radius))
    if circle is None or abs(kinks(chain)).max() > MOST_KINK:
        return None
    return (replace(circle, start_angle=0.0, sweep=2 * np.pi, name=chain[0].name),)


def _curvature(curve: Curve) -> float:
    chords = np.diff(curve.at(np.linspace(0, 1, curve.samples + 1)))
    return float(abs(np.angle(chords[1:] * chords[:-1].conj())).sum() / abs(chords).sum())
