"""A solved part as a VTU file for ParaView."""

import tempfile
from collections.abc import Mapping
from pathlib import Path

import numpy as np

from structcheck.model.numbers import von_mises
from structcheck.plane.field import Field


def field_vtu(field: Field, governing: int, others: Mapping[str, int]) -> bytes:
    """The state `governing`, and the `others` with their names appended, in mm and MPa.

    meshio does not escape names, so these must be plain words. Where the thickness steps, each side
    has its own points, since the stress steps there too. Each element is written as six-node
    triangles on its own nodes.
    """
    import meshio

    mesh = field.mesh
    # The order is odd if the size limit allowed no second solve.
    kind, order = ("triangle", 1) if mesh.element.order % 2 else ("triangle6", 2)
    (nodes, site), pieces = mesh.sites, mesh.element.pieces(order)
    zero = np.zeros(len(nodes))
    data = {}
    for suffix, state in {"": governing, **{f"_{n}": k for n, k in others.items()}}.items():
        moved = field.basis[nodes] @ field.weights[:, state]
        sx, sy, shear = (field.site_stress @ field.weights[:, state]).T
        data[f"displacement{suffix}"] = np.c_[moved.real, moved.imag, zero]
        data[f"stress{suffix}"] = np.c_[sx, sy, zero, shear, zero, zero]
        data[f"von_mises{suffix}"] = von_mises(sx, sy, shear)
    data["largest_von_mises"] = field.envelope(np.arange(field.weights.shape[1]))[0]
    points = np.c_[mesh.points[nodes].real, mesh.points[nodes].imag, zero]
    cells, thickness = (
        site[:, pieces].reshape(-1, pieces.shape[1]),
        np.repeat(mesh.thickness, len(pieces)),
    )
    grid = meshio.Mesh(points, [(kind, cells)], data, {"thickness": [thickness]})
    with tempfile.TemporaryDirectory() as folder:
        meshio.vtu.write(path := Path(folder) / "part.vtu", grid)
        return path.read_bytes()
