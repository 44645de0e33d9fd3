"""How the model holds numbers.

A point or a vector in the plane is a complex number, so a rotation is a product.

A *state* is one pose under one load case, and it is the last axis of every array. Any dimension
of a mechanism may itself be an array along that axis: this is how the optimizer evaluates a
whole population of designs in one call.
"""

from collections.abc import Iterable
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from structcheck.errors import CaseError

Array: TypeAlias = NDArray[Any]
Real: TypeAlias = float | Array
Point: TypeAlias = complex | Array

GRAVITY = 9.81  # N/kg
NEWTON = 1e-3  # N in one kg·mm/s²


def dot(a: Point, b: Point) -> Any:
    return a.real * b.real + a.imag * b.imag


def cross(arm: Point, force: Point) -> Any:
    """The counterclockwise moment of `force` at the end of `arm`."""
    return arm.real * force.imag - arm.imag * force.real


def distance_to_chord(point: Point, start: Array, span: Array) -> Array:
    """From a point to the straight line from `start` to `start + span`."""
    offset = point - start
    return np.asarray(abs(offset - span * np.clip(dot(offset, span) / abs(span) ** 2, 0, 1)))


def rows(values: Iterable[Point]) -> Array:
    """Stack numbers, or arrays along the states, as (values, 1 or states)."""
    listed = list(values)
    if not any(isinstance(value, np.ndarray) for value in listed):
        return np.array(listed)[:, None]
    return np.stack(np.broadcast_arrays(*map(np.atleast_1d, listed)))


def same(a: Point, b: Point) -> bool:
    """Whether two values are equal in every design."""
    equal = a == b
    return bool(equal.all() if isinstance(equal, np.ndarray) else equal)


def von_mises(sx: Real, sy: Real, shear: Real) -> Array:
    return np.asarray(np.sqrt(sx * sx - sx * sy + sy * sy + 3 * shear * shear))


def require(valid: Any, key: str, message: str, **values: Any) -> None:
    """Raise a `CaseError` unless `valid` holds for every design; `values` fill the message."""
    if valid is True or (valid := np.asarray(valid)).all():
        return
    first = int(np.argmin(valid))
    shown = {
        name: v.flat[first % v.size] if isinstance(v, np.ndarray) else v
        for name, v in values.items()
    }
    raise CaseError(message.format(**shown), key, valid=valid)
