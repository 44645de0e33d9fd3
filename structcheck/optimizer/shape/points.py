"""Between complex points, and the rows of x and y that shapely and scipy take."""

from typing import Any

import numpy as np
import shapely

from structcheck.model.numbers import Array


def plane_points(points: Array) -> Array:
    return np.c_[points.real, points.imag]


def points_of(geometry: Any) -> Array:
    return np.asarray(shapely.get_coordinates(geometry) @ np.array([1, 1j]))


def corners_of(line: Any) -> Array:
    """Without the last point, which in a closed ring is the first again."""
    return points_of(line)[:-1]
