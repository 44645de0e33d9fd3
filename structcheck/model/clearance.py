"""Refusing outlines and holes that do not make one sound part."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from structcheck.errors import CaseError
from structcheck.model.curves import Loop, polyline
from structcheck.model.numbers import Array, Point
from structcheck.model.part import Hole

# Of a hole's size: a thinner ligament counts as touching, since it cannot be meshed reliably.
THINNEST = 2e-3


def polygon(points: Array) -> Any:
    import shapely

    return shapely.Polygon(np.c_[points.real, points.imag])


def distance_to(hole: Hole, point: Point) -> Any:
    """From a point to the hole; zero inside it."""
    import shapely

    return shapely.distance(polygon(hole.points), shapely.points(point.real, point.imag))


def check_outline(outline: Loop, key: str) -> None:
    check_simple(polygon(polyline(outline)), "the outline", key)


def check_holes(holes: Sequence[Hole], outline: Loop | None = None) -> None:
    """No hole may cross itself, meet another, or leave `outline`."""
    if not holes:
        return
    import shapely

    shapes = [polygon(hole.points) for hole in holes]
    margins = np.array([THINNEST * np.sqrt(shape.area) for shape in shapes])
    names: set[str] = set()
    for hole, shape in zip(holes, shapes, strict=True):
        check_simple(shape, f'hole "{hole.name}"', hole.key)
        if hole.name in names:
            raise CaseError(f'two holes are named "{hole.name}"; rename one', hole.key)
        names.add(hole.name)
    if outline:
        part = polygon(polyline(outline))
        for hole, shape, margin in zip(holes, shapes, margins, strict=True):
            if not part.contains(shape) or part.exterior.distance(shape) <= margin:
                raise CaseError(
                    f'hole "{hole.name}" {_breach(part, shape)}; move it or make it smaller',
                    hole.key,
                )
    pairs = shapely.STRtree(shapes).query(shapes, "dwithin", margins)
    for first, second in np.sort(pairs.T[pairs[0] != pairs[1]], axis=1)[:1]:
        spot = shapely.shortest_line(shapes[first], shapes[second]).centroid
        raise CaseError(
            f'hole "{holes[second].name}" overlaps or touches hole "{holes[first].name}" near'
            f" ({spot.x:.5g}, {spot.y:.5g}) mm; move them apart or make one smaller",
            holes[second].key,
        )


def _breach(part: Any, hole: Any) -> str:
    if not part.intersects(hole):
        return "lies outside the part"
    if part.difference(hole).geom_type == "MultiPolygon":
        return "cuts the part in two"
    return "breaks or touches the outline"


def check_simple(shape: Any, what: str, key: str, cure: str = "put its points in order") -> None:
    import shapely

    if not shape.is_valid or shape.area <= 1e-9 * shape.length**2:
        place = shapely.is_valid_reason(shape).partition("[")[2].rstrip("]").split()
        near = f" near ({float(place[0]):.4g}, {float(place[1]):.4g})" if place else ""
        raise CaseError(f"{what} crosses itself{near} or has no area; {cure}", key)
