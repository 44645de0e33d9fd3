"""What gmsh and the sparse solvers would let through."""

import sys
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace

import numpy as np
import pytest
from plates import circle, peak_of, plate_case
from scipy import sparse

from structcheck.errors import CaseError, SetupError, SolverError
from structcheck.outputs import render_files
from structcheck.plane import assembly, convergence, structure
from structcheck.plane.gmsh_session import gmsh_model
from structcheck.plane.meshing import check_mesh, mesh_part
from structcheck.plane.plate import solve_on
from structcheck.plane.refinement import refine
from structcheck.verification.run import verify_case


@pytest.fixture(scope="module")
def case():
    return plate_case(holes=[circle(200, 20, 50)])


@pytest.fixture(scope="module")
def mesh(case):
    return mesh_part(case.design.model.part)


def test_no_node_is_an_orphan_and_refinement_keeps_to_the_curves(mesh):
    for _ in range(3):
        mesh = refine(mesh, np.random.default_rng(1).random(len(mesh.triangles)) < 0.2)
        check_mesh(mesh)
        assert len(np.unique(mesh.triangles)) == len(mesh.points)
        # With no hanging nodes, the sides that only one element has are those of the boundary.
        middles, uses = np.unique(mesh.triangles[:, 3:], return_counts=True)
        assert set(middles[uses == 1]) == set(mesh.edges[:, 2])
        assert abs(mesh.points[mesh.edges[mesh.edges_on("hole0")]] - 200 - 20j) == pytest.approx(25)


def test_an_element_inverted_by_its_middle_node_is_refused(mesh):
    points, nodes = mesh.points.copy(), mesh.triangles[0]
    points[nodes[3]] = points[nodes[2]]
    with pytest.raises(SolverError, match="inverted"):
        check_mesh(replace(mesh, points=points))


def test_loose_pieces_are_refused(mesh):
    x = mesh.points[mesh.triangles].real.mean(axis=1)
    with pytest.raises(SolverError, match="loose pieces"):
        check_mesh(replace(mesh, triangles=mesh.triangles[abs(x - 400) > 50]))


def test_threads_get_the_same_mesh(case, mesh):
    with ThreadPoolExecutor(3) as pool:
        for other in pool.map(mesh_part, [case.design.model.part] * 3):
            assert np.array_equal(other.points, mesh.points)


def test_gmsh_starts_in_any_thread_and_without_the_users_settings(monkeypatch):
    import gmsh

    with gmsh_model():
        pass
    asked = {}
    monkeypatch.setattr(gmsh, "isInitialized", lambda: False)
    monkeypatch.setattr(gmsh, "initialize", lambda **options: asked.update(options))
    with gmsh_model():
        assert asked == {"readConfigFiles": False, "interruptible": False}


def test_a_missing_gmsh_says_what_to_install(monkeypatch):
    monkeypatch.setitem(sys.modules, "gmsh", None)
    with pytest.raises(SetupError, match="pip install gmsh"), gmsh_model():
        pass


def test_superlu_stands_in_for_cholmod(case, monkeypatch):
    expected = peak_of(case)
    monkeypatch.setitem(sys.modules, "cvxopt", None)
    assert peak_of(case) == pytest.approx(expected, rel=1e-6)


def test_an_unsupported_part_never_reaches_the_solver(case, mesh):
    free = structure.Structure(
        mesh, case.design.model.part.material, sparse.csr_array((1, mesh.dofs))
    )
    with pytest.raises(SolverError, match="free to move"):
        free.solve(np.ones((len(mesh.points), 1), dtype=complex))


def test_a_wrong_solution_is_caught_by_its_residual(case, mesh, monkeypatch):
    def slightly_wrong(cells, matrices, springs):
        return assembly.condensed(cells, 0.99 * matrices, springs)

    monkeypatch.setattr(structure, "condensed", slightly_wrong)
    with pytest.raises(SolverError, match="not solved accurately"):
        solve_on(mesh, case.design.model)
    assert verify_case(case).document["verdict"] == "inconclusive"
    # Two load cases that cancel must not hide it.
    loads = [{"name": str(force), "on": "right", "force": [0, force]} for force in (-1000, 1000)]
    with pytest.raises(SolverError, match="not solved accurately"):
        solve_on(mesh, plate_case(holes=[circle(200, 20, 50)], loads=loads).design.model)


def test_a_part_beyond_the_size_limit_is_refused_before_meshing():
    with pytest.raises(CaseError, match="limit of 1,500,000 degrees of freedom"):
        peak_of(plate_case({"shape": "bar", "length": 900_000, "height": 1}))


def test_refinement_that_is_cut_short_is_no_pass(monkeypatch):
    monkeypatch.setattr(convergence, "MOST_DOFS", 10)
    result = verify_case(plate_case(holes=[circle(100, 36, 20)])).document
    assert result["verdict"] == "inconclusive"
    assert any("did not converge" in reason for reason in result["reasons"])


def test_the_field_of_a_first_solve_alone_can_be_written(case, monkeypatch):
    monkeypatch.setattr(convergence, "MOST_DOFS", 10)
    assert b"von_mises" in render_files(verify_case(case), ["vtu"])["plate.vtu"]


def test_a_tiny_hole_in_a_large_plate_gets_no_needles_and_leaves_no_trace(case, mesh):
    ellipse = {"shape": "ellipse", "at": 1000, "length": 3, "height": 10, "angle": 10}
    wide = plate_case({"shape": "bar", "length": 2000, "height": 2000}, [ellipse])
    graded = mesh_part(wide.design.model.part)
    corners = graded.points[graded.triangles[:, :3]]
    sides = abs(corners - np.roll(corners, 1, axis=1))
    assert (sides.max(axis=1) / sides.min(axis=1)).max() < 5
    assert np.array_equal(mesh_part(case.design.model.part).points, mesh.points)
