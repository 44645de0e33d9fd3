"""Turning pin forces, edge loads and weight into nodal forces. No load acts at a single point."""

from dataclasses import dataclass
from functools import cache
from typing import Any

import numpy as np
from scipy import sparse

from structcheck.model.numbers import Array, cross, dot
from structcheck.plane.mesh import Mesh
from structcheck.plane.triangle import Quadrature, Triangle

# More points than the shape functions need, since a pin's pressure ends within an edge.
_T, _WEIGHT = np.polynomial.legendre.leggauss(12)


@dataclass(frozen=True)
class Patch:
    """Integration points of an edge or an area, each with its `share` of it.

    `scatter` (nodes, points) takes forces at the points to the nodes. On an edge, `inward` is the
    normal into the material times the point's length.
    """

    points: Array
    share: Array
    scatter: Any
    inward: Array

    @classmethod
    def along(cls, mesh: Mesh, name: str) -> "Patch":
        return cls.on_edges(mesh, mesh.edges_on(name))

    @classmethod
    def on_edges(cls, mesh: Mesh, chosen: Array) -> "Patch":
        edges = mesh.edges[chosen]
        nodes = mesh.points[edges]
        shape, slope = _edge_shape(mesh.element)
        step = (nodes @ slope.T * _WEIGHT / 2).ravel()
        scatter = _scatter(mesh, edges, shape)
        return cls((nodes @ shape.T).ravel(), abs(step) / abs(step).sum(), scatter, 1j * step)

    @classmethod
    def within(cls, mesh: Mesh, quadrature: Quadrature, weight: Array) -> "Patch":
        """The Gauss points with a positive `weight` (elements, points)."""
        used = weight.any(axis=1)
        scatter = _scatter(mesh, mesh.triangles[used], mesh.element.gauss_shape)
        share = weight[used].ravel() / weight.sum()
        return cls(quadrature.points[used].ravel(), share, scatter, np.zeros(0))

    @property
    def center(self) -> complex:
        return complex(self.share @ self.points)

    @property
    def polar_moment(self) -> float:
        return float(self.share @ abs(self.points - self.center) ** 2)

    def spread(
        self, force: Array, moment: Array, about: complex, start: Array | None = None
    ) -> Array:
        """Nodal forces with the given resultants (columns): evenly, and linearly for the moment.

        `start` (points, columns) is a distribution to begin from; only what it lacks is spread.
        """
        lever = (self.points - self.center)[:, None]
        moment = moment + cross(about - self.center, force)
        if start is not None:
            force, moment = force - start.sum(axis=0), moment - cross(lever, start).sum(axis=0)
        forces = self.share[:, None] * (force + 1j * lever * moment / self.polar_moment)
        return np.asarray(self.scatter @ (forces if start is None else forces + start))

    def bearing(self, force: Array) -> Array:
        """A pin's cosine pressure on the half of a bore that it faces: (points, columns)."""
        normal = (self.inward / abs(self.inward))[:, None]
        return np.asarray(4 * self.share[:, None] * np.maximum(dot(normal, force), 0) * normal)

    def mean_motion(self, displacement: Array, at: complex) -> tuple[Array, Array]:
        """The patch's mean displacement, carried to the point `at`, and its mean rotation."""
        moved = self.scatter.T @ displacement
        turn = self.share @ cross((self.points - self.center)[:, None], moved) / self.polar_moment
        return self.share @ moved + 1j * (at - self.center) * turn, turn

    def mean_weights(self) -> tuple[Array, Array]:
        """The nodes, and their weights in the patch's mean displacement."""
        weights = self.scatter @ self.share
        nodes = np.flatnonzero(weights)
        return nodes, weights[nodes]


@cache
def _edge_shape(element: Triangle) -> tuple[Array, Array]:
    return element.edge_shape((_T + 1) / 2)


def _scatter(mesh: Mesh, cells: Array, shapes: Array) -> Any:
    """`shapes` (points in a cell, nodes of a cell) repeated for every cell."""
    count, size = len(cells) * len(shapes), cells.shape[1]
    nodes = np.repeat(cells, len(shapes), axis=0).ravel()
    values = np.tile(shapes.ravel(), len(cells))
    return sparse.csc_array(
        (values, nodes, size * np.arange(count + 1)), shape=(len(mesh.points), count)
    )
