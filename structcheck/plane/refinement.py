"""Splitting marked triangles in four, and their neighbors as needed to keep the mesh conforming."""

from functools import cache

import numpy as np

from structcheck.model.numbers import Array
from structcheck.plane.mesh import Mesh, add_middles, on_curves
from structcheck.plane.triangle import SIDES, triangle

# The children, as nodes of the parent, by which of its sides are split. Side 0 is the longest,
# and is always split first, so that angles do not shrink without bound.
CHILDREN = {
    (False, False, False): [[0, 1, 2]],
    (True, False, False): [[0, 3, 2], [3, 1, 2]],
    (True, True, False): [[0, 3, 2], [3, 1, 4], [3, 4, 2]],
    (True, False, True): [[0, 3, 5], [3, 2, 5], [3, 1, 2]],
    (True, True, True): [[0, 3, 5], [3, 1, 4], [5, 4, 2], [3, 4, 5]],
}


def refine(mesh: Mesh, splits: Array) -> Mesh:
    """Split each six-node triangle so many times. New boundary nodes lie on the exact curves."""
    splits = splits.astype(int)
    while (splits > 0).any():
        mesh, parent = _split(mesh, splits > 0)
        splits = splits[parent] - 1
    return mesh


def _split(mesh: Mesh, marked: Array) -> tuple[Mesh, Array]:
    """With the parent of each new element."""
    triangles = _longest_side_first(mesh)
    # A side is known by its middle node, which becomes a corner when the side is split.
    split = np.zeros(len(mesh.points), dtype=bool)
    split[triangles[marked, 3:]] = True
    while (pending := split[triangles[:, 3:]].any(axis=1) & ~split[triangles[:, 3]]).any():
        split[triangles[pending, 3]] = True
    corners, middles, parents = [], [], []
    for pattern, children in CHILDREN.items():
        chosen = np.flatnonzero((split[triangles[:, 3:]] == pattern).all(axis=1))
        for child in children:
            corners.append(triangles[chosen][:, child])
            middles.append(mesh.points[triangles[chosen]] @ _middle_shape(*child).T)
            parents.append(chosen)
    ends, edge_curve, span = _split_edges(mesh, split)
    kept, renumbered = np.unique(np.concatenate(corners), return_inverse=True)
    points, children_nodes, edges = add_middles(
        mesh.points[kept], renumbered.reshape(-1, 3), np.searchsorted(kept, ends)
    )
    points[children_nodes[:, 3:]] = np.concatenate(middles)
    points[edges[:, 2]] = on_curves(mesh.curves, edge_curve, span.mean(axis=1))
    parent = np.concatenate(parents)
    region, thickness = mesh.region[parent], mesh.thickness[parent]
    return Mesh(
        points, children_nodes, region, thickness, mesh.curves, edges, edge_curve, span
    ), parent


@cache
def _middle_shape(*corners: int) -> Array:
    """The parent's shape functions at the middles of a child's sides."""
    parent = triangle(2)
    return parent.shape(parent.nodes[np.array(corners)[SIDES]].mean(axis=1))


def _longest_side_first(mesh: Mesh) -> Array:
    corners = mesh.points[mesh.triangles[:, :3]]
    longest = abs(np.roll(corners, -1, axis=1) - corners).argmax(axis=1)
    order = (longest[:, None] + np.arange(3)) % 3
    return np.take_along_axis(mesh.triangles, np.c_[order, order + 3], axis=1)


def _split_edges(mesh: Mesh, split: Array) -> tuple[Array, Array, Array]:
    parent = np.repeat(np.arange(len(mesh.edges)), 1 + split[mesh.edges[:, 2]])
    ends, span = mesh.edges[parent, :2], mesh.edge_span[parent]
    first = np.flatnonzero(np.diff(parent) == 0)
    ends[first, 1] = ends[first + 1, 0] = mesh.edges[parent[first], 2]
    span[first, 1] = span[first + 1, 0] = span[first].mean(axis=1)
    return ends, mesh.edge_curve[parent], span
