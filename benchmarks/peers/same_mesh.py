"""Assembly and solve of a clamped 1400 x 100 mm bar with 15 holes, all on the same mesh."""

import os
import subprocess
import tempfile
from functools import partial
from pathlib import Path

import netgen.meshing
import ngsolve as ng
import numpy as np
import skfem
from skfem.models.elasticity import linear_elasticity

from peers.timing import MODULUS, POISSON, ROOT, THREADS, best_of, show
from structcheck.exchange.calculix import calculix_deck
from structcheck.machines.kinds import build_case
from structcheck.plane.mesh import Mesh
from structcheck.plane.meshing import mesh_part
from structcheck.plane.plate import nodal_loads, restrain

LAME = MODULUS * POISSON / (1 - POISSON**2), MODULUS / (2 * (1 + POISSON))
TARGETS = {"NGSolve": 1, "scikit-fem": 4, "CalculiX": 20}
CASE = {
    "kind": "plate",
    "material": "S235",
    "units": {"length": "mm"},
    "plate": {
        "thickness": 1,
        "outline": {"shape": "bar", "length": 1400, "height": 100},
        "holes": [{"shape": "circle", "at": 70, "diameter": 40, "count": 15, "pitch": 90}],
    },
    "supports": [{"on": "left", "type": "clamped"}],
    "loads": [{"on": "right", "force": ["0 N", "-100 N"]}],
}


def ours(mesh: Mesh, plate) -> float:
    structure, _ = restrain(mesh, plate)
    return -structure.solve(nodal_loads(mesh, plate)).imag.min()


def netgen_mesh(mesh: Mesh) -> ng.Mesh:
    theirs = netgen.meshing.Mesh(dim=2)
    theirs.AddPoints(np.c_[mesh.points.real, mesh.points.imag, 0 * mesh.points.real])
    face = theirs.AddRegion("bar", dim=2)
    # Netgen numbers each middle node by the corner that it faces.
    for nodes in (mesh.triangles[:, [0, 1, 2, 4, 5, 3]] + 1).tolist():
        theirs.Add(netgen.meshing.Element2D(face, nodes))
    for name in ("left", "right"):
        index = theirs.AddRegion(name, dim=1)
        for nodes in (mesh.edges[mesh.edges_on(name), :2] + 1).tolist():
            theirs.Add(netgen.meshing.Element1D(nodes, index=index))
    return ng.Mesh(theirs)


def elastic_form(space: ng.FESpace) -> ng.BilinearForm:
    u, v = space.TnT()
    strain, virtual = ng.Sym(ng.Grad(u)), ng.Sym(ng.Grad(v))
    energy = LAME[0] * ng.Trace(strain) * ng.Trace(virtual) + 2 * LAME[1] * ng.InnerProduct(
        strain, virtual
    )
    return ng.BilinearForm(energy.Compile() * ng.dx, symmetric=True)


def by_ngsolve(mesh: ng.Mesh) -> float:
    with ng.TaskManager():
        space = ng.VectorH1(mesh, order=2, dirichlet="left")
        stiffness = elastic_form(space).Assemble()
        load = ng.LinearForm(-space.TestFunction()[1] * ng.ds("right")).Assemble()
        moved = ng.GridFunction(space)
        moved.vec.data = (
            stiffness.mat.Inverse(space.FreeDofs(), inverse="sparsecholesky") * load.vec
        )
    return -moved(mesh(1400, 50))[1]


def by_scikit_fem(mesh: skfem.MeshTri2) -> float:
    basis = skfem.Basis(mesh, skfem.ElementVector(skfem.ElementTriP2()), intorder=2)
    tip = skfem.FacetBasis(
        mesh, basis.elem, facets=mesh.facets_satisfying(lambda x: x[0] > 1399.99, True)
    )
    load = skfem.LinearForm(lambda v, _: -v[1]).assemble(tip)
    held = basis.get_dofs(lambda x: x[0] < 0.01)
    return -skfem.solve(*skfem.condense(linear_elasticity(*LAME).assemble(basis), load, D=held))[
        1::2
    ].min()


def by_calculix(folder: Path) -> float:
    threads = {**os.environ, "OMP_NUM_THREADS": str(THREADS)}
    subprocess.run(["ccx", "job"], cwd=folder, env=threads, capture_output=True, check=True)
    rows = [line.split() for line in (folder / "job.dat").read_text().splitlines()]
    return -min(float(row[2]) for row in rows if len(row) == 4)


def mesh_of_about(part, dofs: int) -> Mesh:
    fineness, meshes = 5.0, []
    for _ in range(6):
        meshes.append(mesh_part(part, fineness))
        fineness *= (dofs / meshes[-1].dofs) ** 0.5
    return min(meshes, key=lambda mesh: abs(mesh.dofs - dofs))


def run() -> None:
    ng.SetNumThreads(THREADS)
    plate = build_case(CASE, "bar", ROOT).design.model
    for dofs, rounds in ((24_000, 15), (220_000, 3)):
        mesh = mesh_of_about(plate.part, dofs)
        points = np.array([mesh.points.real, mesh.points.imag])
        with tempfile.TemporaryDirectory() as folder:
            deck = calculix_deck(
                "bar", restrain(mesh, plate)[0], {"tip": nodal_loads(mesh, plate)[:, 0]}
            )
            # The others write no result file either.
            (Path(folder) / "job.inp").write_text(deck.replace("*NODE FILE\nU\n*EL FILE\nS\n", ""))
            (time, answer), *peers = best_of(
                rounds,
                partial(ours, mesh, plate),
                partial(by_ngsolve, netgen_mesh(mesh)),
                partial(by_scikit_fem, skfem.MeshTri2(points, mesh.triangles.T)),
                partial(by_calculix, Path(folder)),
            )
        for (peer, target), (theirs, other) in zip(TARGETS.items(), peers, strict=True):
            work = f"Solve, {mesh.dofs:,} unknowns, {peer}"
            show(work, time, theirs, target, abs(other / answer - 1), 1e-3)
