"""From a part to its first mesh. gmsh fills the graded boundary; the curves stay ours."""

from typing import Any

import numpy as np
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components
from scipy.spatial import KDTree

from structcheck.errors import SolverError
from structcheck.model.curves import Curve, Loop
from structcheck.model.numbers import Array, cross
from structcheck.model.part import Part
from structcheck.plane.gmsh_session import gmsh_model
from structcheck.plane.grading import divide
from structcheck.plane.mesh import Mesh, add_middles, on_curves
from structcheck.plane.triangle import SIDES, distortion

LEAST_DISTORTION = 0.1
INNER_GROWTH = 0.7  # of an element's size, with its distance from the boundary
NEEDLE = 3.5  # a triangle's height over the edge it stands on


def mesh_part(part: Part, fineness: float = 1.0) -> Mesh:
    """Six-node triangles, coarse enough for a higher order. `fineness` divides their sizes."""
    for retry in (1, 1.5, 3, 6, 12):
        try:
            mesh = _mesh(part, fineness * retry)
            check_mesh(mesh)
        except SolverError as error:
            problem = error
        else:
            return mesh
    raise problem


def check_elements(mesh: Mesh, least: float = 0.0) -> None:
    if not distortion(mesh.element, mesh.points[mesh.triangles]).min() > least:
        raise SolverError("the mesh has inverted elements")


def check_mesh(mesh: Mesh) -> None:
    """Refuse six-node triangles that are nearly inverted, or in loose pieces."""
    check_elements(mesh, LEAST_DISTORTION)
    # Elements hold together along a side, not at a single corner.
    middles = mesh.triangles[:, 3:]
    links = coo_array(
        (np.ones(middles.size), (middles.ravel(), np.roll(middles, 1, axis=1).ravel()))
    )
    _, piece = connected_components(links, directed=False)
    if len(np.unique(piece[middles])) > 1:
        raise SolverError("the mesh falls into loose pieces")


def _mesh(part: Part, fineness: float) -> Mesh:
    # A pad's rim is followed like a boundary: as a polygon, each corner of it would be singular.
    followed = [*part.boundary, *((pad.rim,) for pad in part.pads)]
    boundary = [curve for loop in followed for curve in loop]
    index = {part.fingerprint(curve): k for k, curve in enumerate(boundary)}
    curves = list(boundary)
    for region in part.regions:
        for curve in region.loop:
            if index.setdefault(part.fingerprint(curve), len(curves)) == len(curves):
                curves.append(curve)
    loop = np.repeat(np.arange(len(followed)), [len(loop) for loop in followed])
    loop = np.r_[loop, np.zeros(len(curves) - len(boundary), dtype=int)]
    edge_curve, span = divide(part, tuple(curves), loop, fineness)
    points, ends = _join(on_curves(tuple(curves), edge_curve, span), part.size)

    def ring(loop: Loop) -> list[int]:
        """The edges around a loop, numbered from 1 and negative where they run backward."""
        signed: list[int] = []
        for curve in loop:
            k = index[part.fingerprint(curve)]
            edges = np.flatnonzero(edge_curve == k) + 1
            signed.extend(edges if _runs_along(curve, curves[k]) else -edges[::-1])
        return signed

    surfaces = [[ring(region.loop)] for region in part.regions]
    rims = {pad.hole.name: (pad.rim,) for pad in part.pads}
    surfaces[0] += [ring(rims.get(hole.name, hole.loop)) for hole in part.holes]
    surfaces += [[ring((pad.rim,)), ring(pad.hole.loop)] for pad in part.pads]
    points, corners, region_of = _triangulate(
        points, ends, surfaces, part.breadth / fineness, fineness
    )
    outer = edge_curve < len(boundary)
    edge_curve, span = edge_curve[outer], span[outer]
    points, triangles, edges = add_middles(points, corners, ends[outer])
    if edges.max() >= len(points) or not np.allclose(
        points[edges[:, 2]], points[ends[outer]].mean(axis=1)
    ):
        raise SolverError("gmsh did not keep the boundary")
    points[edges[:, 2]] = on_curves(tuple(boundary), edge_curve, span.mean(axis=1))
    thickness = np.array([r.thickness for r in part.regions] + [p.thickness for p in part.pads])[
        region_of
    ]
    return Mesh(points, triangles, region_of, thickness, tuple(boundary), edges, edge_curve, span)


def _runs_along(curve: Curve, other: Curve) -> bool:
    return bool(abs(curve.at(0.25) - other.at(0.25)) < abs(curve.at(0.25) - other.at(0.75)))


def _join(ends: Array, size: float) -> tuple[Array, Array]:
    """Number the ends (edges, 2) of the edges so that those that meet share a point."""
    # An outline may leave out a straight that is next to nothing, as between two fillets.
    flat, reach = ends.ravel(), min(2e-6 * size, abs(np.diff(ends)).min() / 4)
    pairs = KDTree(np.c_[flat.real, flat.imag]).query_pairs(reach, output_type="ndarray")
    meets = coo_array((np.ones(len(pairs)), pairs.T), shape=(len(flat), len(flat)))
    count, label = connected_components(meets, directed=False)
    points = np.zeros(count, dtype=complex)
    points[label] = flat
    return points, label.reshape(-1, 2).astype(np.int64)


def _triangulate(
    points: Array, ends: Array, surfaces: list[list[list[int]]], longest: float, fineness: float
) -> tuple[Array, Array, Array]:
    """All points, the given ones first; counterclockwise triangles; and the surface of each."""
    origin = points.mean()
    with gmsh_model() as gmsh:
        try:
            _draw(gmsh.model.geo, points - origin, ends, surfaces)
            reach = 10 * abs(points - origin).max()
            _grade(gmsh.model.mesh.field, len(ends), reach, INNER_GROWTH / fineness**0.5)
            gmsh.option.setNumber("Mesh.MeshSizeMax", longest)
            gmsh.model.mesh.generate(2)
            if _has_needles(gmsh.model.mesh, len(points)):
                gmsh.model.mesh.clear()
                gmsh.model.mesh.setAlgorithm(2, 1, 1)  # MeshAdapt, which is much slower
                gmsh.model.mesh.generate(2)
        except MemoryError:
            raise
        except Exception as error:  # gmsh raises nothing more specific
            raise SolverError(f"gmsh could not mesh the part: {error}") from None
        tags, coordinates, _ = gmsh.model.mesh.getNodes()
        found = [gmsh.model.mesh.getElementsByType(2, k + 1)[1] for k in range(len(surfaces))]
    if not all(map(len, found)):
        raise SolverError("gmsh left a region empty")
    row = np.zeros(int(tags.max()) + 1, dtype=np.int64)
    row[tags] = np.arange(len(tags))
    everywhere = coordinates[0::3] + 1j * coordinates[1::3] + origin
    if not np.allclose(everywhere[: len(points)], points):
        raise SolverError("gmsh did not keep the boundary")
    corners = row[np.concatenate(found)].reshape(-1, 3)
    a, b, c = everywhere[corners].T
    corners = np.where((cross(b - a, c - a) > 0)[:, None], corners, corners[:, ::-1])
    return everywhere, corners, np.repeat(np.arange(len(found)), [len(f) // 3 for f in found])


def _has_needles(mesh: Any, given: int) -> bool:
    """Delaunay may leave a fan of needles on a tiny fillet. They miss its peak, and all agree."""
    tags, coordinates, _ = mesh.getNodes()
    places = np.zeros(int(tags.max()) + 1, dtype=complex)
    places[tags] = coordinates[0::3] + 1j * coordinates[1::3]
    corners = mesh.getElementsByType(2, 1)[1].reshape(-1, 3)
    side = np.diff(places[corners[:, SIDES]])[..., 0]
    height = abs(cross(side[:, :1], side[:, 1:2]) / side)
    return bool((height > NEEDLE * abs(side))[(corners[:, SIDES] <= given).all(axis=2)].any())


def _grade(field: Any, edges: int, reach: float, growth: float) -> None:
    """Elements have the size of the nearest edge, and grow with their distance from it."""
    tag = field.add("Extend")
    field.setNumbers(tag, "CurvesList", range(1, edges + 1))
    field.setNumber(tag, "DistMax", reach)
    field.setNumber(tag, "SizeMax", reach * growth)
    field.setAsBackgroundMesh(tag)


def _draw(geo: Any, points: Array, ends: Array, surfaces: list[list[list[int]]]) -> None:
    for tag, point in enumerate(points.tolist(), start=1):
        geo.addPoint(point.real, point.imag, 0, tag=tag)
    for tag, (start, end) in enumerate((ends + 1).tolist(), start=1):
        geo.addLine(start, end, tag)
        geo.mesh.setTransfiniteCurve(tag, 2)
    for tag, rings in enumerate(surfaces, start=1):
        geo.addPlaneSurface([geo.addCurveLoop(ring) for ring in rings], tag)
    geo.synchronize()
