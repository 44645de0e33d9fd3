"""A solved part as a VTU file for ParaView."""

import tempfile
from collections.abc import Mapping
from pathlib import Path

import numpy as np

from structcheck.model.numbers import Array, von_mises
from structcheck.plane.field import Field
from structcheck.plane.mesh import SIDES


def field_vtu(field: Field, governing: int, others: Mapping[str, int]) -> bytes:
    """The state `governing`, and the `others` with their names appended, in mm and MPa.

    meshio does not escape names, so these must be plain words. Where the thickness steps, each side
    has its own points, since the stress steps there too.
    """
    import meshio

    mesh = field.mesh
    keys, cells = np.unique(
        mesh.region[:, None] * len(mesh.points) + mesh.triangles, return_inverse=True
    )
    nodes, cells = keys % len(mesh.points), cells.reshape(-1, 6)
    zero = np.zeros(len(nodes))

    def at_points(at_vertices: Array) -> Array:
        corners, values = at_vertices[mesh.vertices[1]], zero.copy()
        values[cells] = np.c_[corners, corners[:, SIDES].mean(axis=2)]
        return values

    data = {}
    for suffix, state in {"": governing, **{f"_{n}": k for n, k in others.items()}}.items():
        moved = field.basis[nodes] @ field.weights[:, state]
        sx, sy, shear = map(at_points, (field.vertex_stress @ field.weights[:, state]).T)
        data[f"displacement{suffix}"] = np.c_[moved.real, moved.imag, zero]
        data[f"stress{suffix}"] = np.c_[sx, sy, zero, shear, zero, zero]
        data[f"von_mises{suffix}"] = von_mises(sx, sy, shear)
    data["largest_von_mises"] = at_points(field.envelope(np.arange(field.weights.shape[1]))[0])
    points = np.c_[mesh.points[nodes].real, mesh.points[nodes].imag, zero]
    grid = meshio.Mesh(points, [("triangle6", cells)], data, {"thickness": [mesh.thickness]})
    with tempfile.TemporaryDirectory() as folder:
        meshio.vtu.write(path := Path(folder) / "part.vtu", grid)
        return path.read_bytes()
