"""The servo arm's peak stress as a plain gmsh and scikit-fem script would find it.

python plain_script.py EDGES_PER_HOLE DIAMETER,DIAMETER,DIAMETER,DIAMETER ...
"""

import sys

import gmsh
import numpy as np
import skfem
from skfem.helpers import sym_grad
from skfem.models.elasticity import linear_elasticity, linear_stress

PLACES = (105, 210, 390, 510)
LAME = 205e3 * 0.29 / (1 - 0.29**2), 205e3 / (2 * 1.29)
FORCE = np.array([-4330.127, -2500]) / 26


def mesh_arm(diameters: list[float], edges: int) -> skfem.MeshTri2:
    gmsh.clear()
    shapes = gmsh.model.occ
    ends = [(2, shapes.addDisk(x, 0, 0, 60, 60)) for x in (0, 600)]
    bar, _ = shapes.fuse([(2, shapes.addRectangle(0, -60, 0, 600, 120))], ends)
    holes = zip((0, 300, 600, *PLACES), (40, 40, 40, *diameters), strict=True)
    shapes.cut(bar, [(2, shapes.addDisk(x, 0, 0, d / 2, d / 2)) for x, d in holes])
    shapes.synchronize()
    for option, value in (
        ("MeshSizeFromCurvature", edges),
        ("MeshSizeMax", 20),
        ("ElementOrder", 2),
    ):
        gmsh.option.setNumber(f"Mesh.{option}", value)
    gmsh.model.mesh.generate(2)
    tags, points, _ = gmsh.model.mesh.getNodes()
    row = np.zeros(int(tags.max()) + 1, dtype=int)
    row[tags] = np.arange(len(tags))
    return skfem.MeshTri2(
        points.reshape(-1, 3)[:, :2].T,
        row[gmsh.model.mesh.getElementsByType(9)[1]].reshape(-1, 6).T,
    )


@skfem.LinearForm
def bearing(v, w):
    pressure = np.maximum(-(FORCE[0] * w.n[0] + FORCE[1] * w.n[1]), 0) * 2 / (np.pi * 20)
    return -pressure * (w.n[0] * v[0] + w.n[1] * v[1])


def peak_stress(mesh: skfem.MeshTri2) -> float:
    basis = skfem.Basis(mesh, skfem.ElementVector(skfem.ElementTriP2()), intorder=2)
    base, tip = (
        mesh.facets_satisfying(lambda x, at=at: np.hypot(x[0] - at, x[1]) < 21, True)
        for at in (0, 600)
    )
    load = bearing.assemble(skfem.FacetBasis(mesh, basis.elem, facets=tip))
    moved = skfem.solve(
        *skfem.condense(linear_elasticity(*LAME).assemble(basis), load, D=basis.get_dofs(base))
    )
    rim = skfem.FacetBasis(mesh, basis.elem)
    (sx, shear), (_, sy) = linear_stress(*LAME)(sym_grad(rim.interpolate(moved)))
    return np.sqrt(sx**2 - sx * sy + sy**2 + 3 * shear**2).max()


if __name__ == "__main__":
    gmsh.initialize(readConfigFiles=False)
    gmsh.option.setNumber("General.Terminal", 0)
    for variant in sys.argv[2:]:
        print(peak_stress(mesh_arm([float(d) for d in variant.split(",")], int(sys.argv[1]))))
