"""The triangles against exact fields, and against scikit-fem."""

from dataclasses import replace

import numpy as np
import pytest
import skfem
from builders import shipped
from plates import MODULUS, POISSON, THICKNESS, circle, plate_case, polygon
from skfem.models.elasticity import linear_elasticity

from structcheck.model.plate import Support
from structcheck.plane.mesh import raise_order
from structcheck.plane.meshing import mesh_part
from structcheck.plane.plate import solve_on
from structcheck.plane.refinement import refine

ORDERS = pytest.mark.parametrize("order", [2, 3, 4])


@ORDERS
def test_patch_of_irregular_elements_carries_any_uniform_stress(order):
    corners = np.array([0, 90 + 10j, 120 + 70j, 40 + 110j, -20 + 50j])
    sx, sy, shear = 30.0, -12.0, 17.0
    normals = -1j * (np.roll(corners, -1) - corners) * THICKNESS
    loads = [
        {
            "on": f"edge{k + 1}",
            "force": [sx * n.real + shear * n.imag, shear * n.real + sy * n.imag],
        }
        for k, n in enumerate(normals.tolist())
    ]
    supports = {"on": "edge1", "type": "pinned"}
    outline = polygon(*zip(corners.real.tolist(), corners.imag.tolist(), strict=True))
    plate = plate_case(outline, supports=supports, loads=loads).design.model
    # The loads are in balance, so a roller that only stops the turning carries nothing.
    plate = replace(plate, supports=(*plate.supports, Support("edge3", (1 + 0j,), hinged=True)))
    mesh = mesh_part(plate.part)
    mesh = refine(mesh, np.random.default_rng(0).random(len(mesh.triangles)) < 0.3)
    stress = solve_on(raise_order(mesh, order), plate).solved.field.element_stress[..., 0]
    assert abs(stress - [sx, sy, shear]).max() < 1e-4


@ORDERS
def test_pure_bending_is_exact(order):
    plate = plate_case(loads={"on": "right", "moment": 1e6}).design.model
    supports = (Support("left"), Support("right", (1j,), hinged=True))
    mesh = raise_order(mesh_part(plate.part), order)
    field = solve_on(mesh, replace(plate, supports=supports)).solved.field
    y = mesh.points[mesh.sites[0]].imag
    assert field.site_stress[:, 0, 0] == pytest.approx(
        -1e6 * y / (THICKNESS * 100**3 / 12), abs=1e-3
    )


@ORDERS
def test_errors_on_curved_elements_fall_at_the_rate_of_their_order(order):
    """Lamé's ring has u = A r + B / r, σr = 20 - 8e5 / r² and σθ = 20 + 8e5 / r²."""
    plate = shipped("lame").design.model
    mesh, errors = mesh_part(plate.part, 1.5), []
    for _ in range(3):
        field = solve_on(raise_order(mesh, order), plate).solved.field
        z, quadrature = field.mesh.points, field.structure.quadrature
        exact = (20 * (1 - POISSON) * z + 8e5 * (1 + POISSON) / z.conj()) / MODULUS
        wave = -8e5 / quadrature.points.conj() ** 2
        miss = field.gauss_stress[..., 0] - np.stack(
            [20 + wave.real, 20 - wave.real, wave.imag], -1
        )
        errors.append(
            [
                np.mean(abs(field.basis[:, 0] - exact) ** 2),
                (quadrature.volume[..., None] * miss**2).sum(),
            ]
        )
        mesh = refine(mesh, np.ones(len(mesh.triangles), dtype=bool))
    displacement_rate, stress_rate = np.log2(np.divide(errors[1], errors[2])) / 2
    assert displacement_rate > order + 0.8
    assert stress_rate == pytest.approx(order, abs=0.15)


@pytest.mark.parametrize(
    ("order", "holes"), [(2, []), (3, []), (4, []), (2, [circle(200, 15, 50)])]
)
def test_scikit_fem_finds_the_same_displacements_on_the_same_mesh(order, holes):
    plate = plate_case(holes=holes).design.model
    mesh = mesh_part(plate.part, 3)
    theirs = skfem.MeshTri2(np.array([mesh.points.real, mesh.points.imag]), mesh.triangles.T)
    if order > 2:  # their higher orders need the sorted corners of a straight mesh
        theirs = skfem.MeshTri(theirs.p[:, : theirs.nvertices], theirs.t)
    element = getattr(skfem, f"ElementTriP{order}")()
    basis = skfem.Basis(theirs, skfem.ElementVector(element), intorder=2 * order)
    lame = MODULUS * POISSON / (1 - POISSON**2), MODULUS / (2 * (1 + POISSON))
    stiffness = THICKNESS * linear_elasticity(*lame).assemble(basis)
    tip = skfem.FacetBasis(
        theirs, basis.elem, facets=theirs.facets_satisfying(lambda x: x[0] > 599.99)
    )
    load = skfem.LinearForm(lambda v, _: -1000 / 100 * v[1]).assemble(tip)
    moved = skfem.solve(*skfem.condense(stiffness, load, D=basis.get_dofs(lambda x: x[0] < 0.01)))
    places = basis.doflocs[0, ::2] + 1j * basis.doflocs[1, ::2]
    mesh = raise_order(mesh, order)
    ours = solve_on(mesh, plate).solved.field.basis[
        abs(places[:, None] - mesh.points).argmin(axis=1), 0
    ]
    # Their quadrature is of higher order, which matters only in curved elements.
    assert (
        abs(moved[::2] + 1j * moved[1::2] - ours).max()
        < (1e-4 if holes else 1e-6) * abs(ours).max()
    )
