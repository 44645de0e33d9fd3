"""A mesh of curved triangles that remembers the exact curves of its boundary."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from structcheck.model.curves import Curve
from structcheck.model.numbers import Array, cross
from structcheck.plane.triangle import SIDES, Triangle, triangle

MOST_DOFS = 1_500_000
CANDIDATES = 6  # elements, for a point that the first one does not hold


@dataclass(frozen=True)
class Mesh:
    """`triangles` (elements, nodes) run counterclockwise, in the order of a `Triangle`'s nodes.

    `edges` (boundary edges, nodes): start, end and the nodes between, with the material on the
    left; those on the rim of a pad count too. Each covers the parameters `edge_span` of the curve
    that `edge_curve` points to.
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

    @property
    def element(self) -> Triangle:
        return triangle(self.edges.shape[1] - 1)

    @property
    def edge_chords(self) -> Array:
        """The start and the end of each step from node to node: (2, boundary edges, order)."""
        along = self.points[np.c_[self.edges[:, 0], self.edges[:, 2:], self.edges[:, 1]]]
        return np.array([along[:, :-1], along[:, 1:]])

    def edges_on(self, name: str) -> Array:
        """The indices of the boundary edges of a named hole or edge."""
        named = np.array([curve.name == name for curve in self.curves])
        return np.flatnonzero(named[self.edge_curve])

    @cached_property
    def sites(self) -> tuple[Array, Array]:
        """The node of each site at which stress is known, and each element's sites.

        A node is one site for each region that meets it, so that stress is never
        averaged across a step in thickness.
        """
        if not self.region.any():
            return np.arange(len(self.points)), self.triangles
        keys = self.region[:, None] * len(self.points) + self.triangles
        unique, inverse = np.unique(keys, return_inverse=True)
        return unique % len(self.points), inverse.reshape(keys.shape)

    @cached_property
    def edge_sites(self) -> Array:
        """The sites of `edges`, in the element that each is a side of."""
        holder = np.zeros(len(self.points), dtype=int)
        holder[self.triangles] = np.arange(len(self.triangles))[:, None]
        elements = holder[self.edges[:, 2], None]
        place = (self.triangles[elements] == self.edges[..., None]).argmax(axis=2)
        return np.asarray(self.sites[1][elements, place])


def on_curves(curves: tuple[Curve, ...], curve: Array, t: Array) -> Array:
    """The points at the parameters `t` of the curves whose indices are `curve`."""
    points = np.zeros(t.shape, dtype=complex)
    order = np.argsort(curve, kind="stable")
    used, first = np.unique(curve[order], return_index=True)
    for index, chosen in zip(used, np.split(order, first[1:]), strict=False):
        points[chosen] = curves[index].at(t[chosen])
    return points


def between(span: Array, steps: int) -> Array:
    """The parameters that divide each span (edges, 2) evenly, its ends included."""
    return np.asarray(np.linspace(span[:, 0], span[:, 1], steps + 1, axis=1))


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


def raise_order(mesh: Mesh, order: int) -> Mesh:
    """The same six-node triangles with more nodes, which on the boundary lie on its curves."""
    if order == 2:
        return mesh
    element, steps = triangle(order), np.arange(order - 1)
    # Corners keep their order. A side, known by its middle node, gets its nodes in a row.
    is_side = np.zeros(len(mesh.points), dtype=bool)
    is_side[mesh.triangles[:, 3:]] = True
    count = np.where(is_side, order - 1, 1)
    first = np.cumsum(count) - count

    def numbers(ends: Array, middle: Array) -> Array:
        rising = (ends[..., 0] < ends[..., 1])[..., None]
        return np.asarray(first[middle][..., None] + np.where(rising, steps, steps[::-1]))

    sides = numbers(mesh.triangles[:, SIDES], mesh.triangles[:, 3:])
    rim = np.c_[first[mesh.triangles[:, :3]], sides.reshape(len(sides), -1)]
    edges = np.c_[first[mesh.edges[:, :2]], numbers(mesh.edges[:, :2], mesh.edges[:, 2])]
    points = np.zeros(count.sum(), dtype=complex)
    points[rim] = mesh.points[mesh.triangles] @ mesh.element.shape(element.nodes[: element.rim]).T
    along = between(mesh.edge_span, order)[:, 1:-1]
    points[edges[:, 2:]] = on_curves(mesh.curves, mesh.edge_curve, along)
    inner = points[rim] @ element.blending.T
    triangles = np.c_[rim, len(points) + np.arange(inner.size).reshape(inner.shape)]
    return replace(mesh, points=np.r_[points, inner.ravel()], triangles=triangles, edges=edges)


def locate(mesh: Mesh, points: Array) -> tuple[Array, Array]:
    """The element that holds each point, and the point's area coordinates in it."""
    nodes = mesh.points[mesh.triangles]
    elements = _likeliest(nodes, points, 1)[:, 0]
    areas = _areas(mesh.element, nodes[elements], points)
    # A point in the bulge of a curved side lies in another element's straight triangle.
    if (lost := np.flatnonzero(areas.min(axis=1) < -1e-5)).size:
        others = _likeliest(nodes, points[lost], CANDIDATES)
        found = _areas(mesh.element, nodes[others.ravel()], points[lost].repeat(others.shape[1]))
        found = found.reshape(*others.shape, 3)
        best = np.arange(len(lost)), found.min(axis=2).argmax(axis=1)
        elements[lost], areas[lost] = others[best], found[best]
    return elements, areas


def _likeliest(nodes: Array, points: Array, count: int) -> Array:
    """The elements in whose straight triangles each point lies deepest: (points, count)."""
    a, b, c = nodes[:, :3].T
    twice = cross(b - a, c - a)
    elements = np.zeros((len(points), count), dtype=int)
    for start in range(0, len(points), step := 1 + 50_000 // len(nodes)):
        block = points[start : start + step, None]
        second, third = cross(block - a, c - a) / twice, cross(b - a, block - a) / twice
        inside = np.minimum(np.minimum(second, third), 1 - second - third)
        for k in range(count):
            elements[start : start + step, k] = best = inside.argmax(axis=1)
            inside[np.arange(len(block)), best] = -np.inf
    return elements


def _areas(element: Triangle, nodes: Array, points: Array) -> Array:
    """By Newton's method, which is kept near the element: far outside, its map may fold."""
    areas = np.full((len(points), 3), 1 / 3)
    for _ in range(6):
        miss = points - (element.shape(areas) * nodes).sum(axis=1)
        along, across = np.einsum("pdn,pn->dp", element.slopes(areas), nodes)
        step = np.c_[cross(miss, across), cross(along, miss)] / cross(along, across)[:, None]
        second, third = np.clip(areas[:, 1:] + step, -0.5, 1.5).T
        areas = np.c_[1 - second - third, second, third]
        if (abs(miss) < 1e-6 * abs(along)).all():
            break
    return areas
