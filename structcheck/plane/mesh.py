"""A mesh of six-node triangles that remembers the exact curves of its boundary."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from structcheck.model.curves import Curve
from structcheck.model.numbers import Array

MOST_DOFS = 1_500_000
SIDES = np.array([[0, 1], [1, 2], [2, 0]])


@dataclass(frozen=True)
class Mesh:
    """`triangles` (elements, 6): three corners counterclockwise, then the middles of `SIDES`.

    `edges` (boundary edges, 3): start, end and middle node, with the material on the left;
    those on the rim of a pad count too. Each covers the parameters `edge_span` of the curve that
    `edge_curve` points to.
    """

    points: Array
    triangles: Array
    region: Array
    thickness: Array
    curves: tuple[Curve, ...]
    edges: Array
    edge_curve: Array
    edge_span: Array

    @property
    def dofs(self) -> int:
        return 2 * len(self.points)

    def edges_on(self, name: str) -> Array:
        """The indices of the boundary edges of a named hole or edge."""
        named = np.array([curve.name == name for curve in self.curves])
        return np.flatnonzero(named[self.edge_curve])

    @cached_property
    def vertices(self) -> tuple[Array, Array]:
        """The node of each vertex, and each element's three vertices.

        A corner node is one vertex for each region that meets it, so that stress is never
        averaged across a step in thickness.
        """
        keys = self.region[:, None] * len(self.points) + self.triangles[:, :3]
        unique, inverse = np.unique(keys, return_inverse=True)
        return unique % len(self.points), inverse.reshape(-1, 3)


def on_curves(curves: tuple[Curve, ...], curve: Array, t: Array) -> Array:
    """The points at the parameters `t` of the curves whose indices are `curve`."""
    points = np.zeros(t.shape, dtype=complex)
    order = np.argsort(curve, kind="stable")
    used, first = np.unique(curve[order], return_index=True)
    for index, chosen in zip(used, np.split(order, first[1:]), strict=False):
        points[chosen] = curves[index].at(t[chosen])
    return points


def add_middles(points: Array, corners: Array, edge_ends: Array) -> tuple[Array, Array, Array]:
    """Straight six-node triangles from three-node ones: points, triangles and boundary edges."""
    count = len(points)
    sides = np.sort(corners[:, SIDES], axis=2)
    keys, inverse = np.unique(sides[..., 0] * count + sides[..., 1], return_inverse=True)
    middles = (points[keys // count] + points[keys % count]) / 2
    edge_middles = np.searchsorted(keys, edge_ends.min(axis=1) * count + edge_ends.max(axis=1))
    return (
        np.r_[points, middles],
        np.c_[corners, count + inverse.reshape(-1, 3)],
        np.c_[edge_ends, count + edge_middles],
    )
