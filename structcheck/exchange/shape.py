"""Telling the outline of a file from its holes, and naming them."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from structcheck.case.fields import LONGEST, SHORTEST
from structcheck.case.holes import MOST_HOLES
from structcheck.case.table import fold, printable
from structcheck.errors import CaseError
from structcheck.model.clearance import check_simple, polygon
from structcheck.model.curves import Curve, Loop, counterclockwise, polyline
from structcheck.model.part import Hole

MOST_CURVES = 5000
# Until a curve is named, its name holds the layer or groups that it is in, parted by this.
AND = "\n"


@dataclass(frozen=True)
class Shape:
    """An outline, with the holes that came with it. `aliases` are other names for some of them."""

    loop: Loop
    holes: tuple[Hole, ...] = ()
    aliases: Mapping[str, tuple[str, ...]] = field(default_factory=dict)
    notes: tuple[str, ...] = ()
    warnings: tuple[str, ...] = ()
    files: Mapping[str, str] = field(default_factory=dict)


def place(point: complex) -> str:
    return f"({round(point.real, 4) + 0:.6g}, {round(point.imag, 4) + 0:.6g}) mm"


def extent(curves: Sequence[Curve]) -> float:
    """The diagonal of the bounding box, near enough."""
    points = np.concatenate([curve.at(np.linspace(0, 1, 5)) for curve in curves])
    return checked_size(float(np.hypot(np.ptp(points.real), np.ptp(points.imag))))


def checked_size(size: float) -> float:
    if not SHORTEST <= size <= LONGEST:
        raise CaseError(f"the part measures {size:.3g} mm, not 0.001 mm to 1 km; check its unit")
    return size


def clean(name: str) -> str:
    """As a case's text is read, so that any name in a file can be typed."""
    return printable(name)[:200]


def arrange(loops: Sequence[Loop], key: str, general: float) -> Shape:
    """The largest contour is the outline, and the others are holes in it.

    Edges count counterclockwise from the lowest corner (the leftmost, if several are as low), and
    holes from left to right, then upward. A layer or group with more than the share `general` of
    the outline's curves says nothing about them, so they keep their numbers.
    """
    if len(loops) > MOST_HOLES + 1:
        raise CaseError(
            f"{len(loops) - 1} holes are more than the limit of {MOST_HOLES}; use fewer"
        )
    if (count := sum(map(len, loops))) > MOST_CURVES:
        raise CaseError(
            f"{count} curves are more than the limit of {MOST_CURVES}; simplify the part"
        )
    loops = [counterclockwise(loop) for loop in loops]
    shapes = [polygon(np.resize(points := polyline(loop), max(3, len(points)))) for loop in loops]
    for loop, shape in zip(loops, shapes, strict=True):
        check_simple(shape, f"the contour through {place(loop[0].at(0.0))}", "", "redraw it there")
    outer = max(range(len(loops)), key=lambda k: shapes[k].area)
    for loop, shape in zip(loops, shapes, strict=True):
        if not shapes[outer].intersects(shape):
            raise CaseError(
                f"the contour through {place(loop[0].at(0.0))} lies outside the part, as a second"
                " piece; keep one part in the file, and other views on other layers"
            )
    grid = 1e-4 * extent(loops[outer])
    starts = [curve.at(0.0) for curve in loops[outer]]
    bottom = min(point.imag for point in starts) + grid
    first = min(range(len(starts)), key=lambda k: (starts[k].imag > bottom, starts[k].real))
    centers = {k: shape.centroid for k, shape in enumerate(shapes) if k != outer}
    order = sorted(centers, key=lambda k: centers[k].x)
    columns = np.cumsum(np.diff([centers[k].x for k in order], prepend=-np.inf) > grid)
    order = [
        k
        for _, k in sorted(zip(columns, order, strict=True), key=lambda c: (c[0], centers[c[1]].y))
    ]
    return _named(
        (*loops[outer][first:], *loops[outer][:first]), [loops[k] for k in order], key, general
    )


def _named(outline: Loop, holes: Sequence[Loop], key: str, general: float) -> Shape:
    """A layer or group is the name of the one hole that it holds, or of its edges.

    One that holds several holes, or overlaps a smaller one, stands for all their names.
    """
    curves = [*outline, *(curve for loop in holes for curve in loop)]
    owner = np.repeat(np.arange(len(holes) + 1), [len(outline), *map(len, holes)])
    numbers = [f"hole{o}" if o else f"edge{k + 1}" for k, o in enumerate(owner)]
    members: dict[str, list[int]] = defaultdict(list)
    for k, curve in enumerate(curves):
        for label in filter(None, curve.name.split(AND)):
            members[label].append(k)
    names, taken = list(numbers), set[int]()
    for label, held in sorted(members.items(), key=lambda item: len(item[1])):
        vague = not owner[held[0]] and len(held) > max(1, general * len(outline))
        if len(set(owner[held])) == 1 and taken.isdisjoint(held) and not vague:
            taken.update(held)
            for k in held:
                names[k] = label
    # A file's own "edge1" or "hole2" goes before ours, and a hole in parts keeps its number whole.
    labels, parted = {fold(label) for label in members}, {owner[k] for k in taken} - {0}
    for k in set(range(len(curves))) - taken:
        if fold(names[k]) in labels or owner[k] in parted:
            names[k] += "_rest"
    for k, number in enumerate(numbers):
        if fold(number) not in labels:
            members[number].append(k)
    aliases = {}
    for label, held in members.items():
        meant = tuple(dict.fromkeys(names[k] for k in held))
        if label not in names and sum(map(names.count, meant)) == len(held):
            aliases[label] = meant
    curves = [replace(curve, name=name) for curve, name in zip(curves, names, strict=True)]
    loops = [tuple(curves[k] for k in np.flatnonzero(owner == o)) for o in range(len(holes) + 1)]
    named = [
        Hole(loop[0].name if len({c.name for c in loop}) == 1 else f"hole{o}", loop, key)
        for o, loop in enumerate(loops[1:], start=1)
    ]
    return Shape(loops[0], tuple(named), aliases)
