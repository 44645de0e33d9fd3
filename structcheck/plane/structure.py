"""A mesh with its material and restraints, assembled and factorized once."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from scipy import sparse

from structcheck.errors import SolverError
from structcheck.model.material import Material
from structcheck.model.numbers import Array
from structcheck.plane.assembly import condensed, gathering, unknowns
from structcheck.plane.cholesky import Solver
from structcheck.plane.mesh import Mesh
from structcheck.plane.triangle import Quadrature

PENALTY = 1e7  # a restraint's stiffness over E t
RESIDUAL = 1e-4  # of the load


@dataclass(frozen=True)
class Structure:
    """`restraints` is a sparse matrix, each row of which times the displacements is held at zero.
    It may not touch the inner nodes of an element.

    Nodal forces and displacements are complex, (nodes, columns).
    """

    mesh: Mesh
    material: Material
    restraints: Any

    @cached_property
    def quadrature(self) -> Quadrature:
        mesh = self.mesh
        return Quadrature.of(mesh.element, mesh.points[mesh.triangles], mesh.thickness)

    @cached_property
    def element_dofs(self) -> Array:
        return unknowns(self.mesh.triangles)

    @property
    def spring(self) -> float:
        return float(PENALTY * self.material.modulus * self.mesh.thickness.max())

    @cached_property
    def springs(self) -> Any:
        """The stiffness matrix of the restraints."""
        return self.spring * (self.restraints.T @ self.restraints)

    @cached_property
    def _stiffness(self) -> Array:
        return self.quadrature.stiffness(self.material)

    @cached_property
    def _solver(self) -> Solver:
        if free_motion(self.mesh, self.restraints):
            raise SolverError("the part is free to move")
        rims = self.mesh.triangles[:, : self.mesh.element.rim]
        return condensed(rims, self._stiffness, self.springs)

    def release(self) -> None:
        """Drop the matrices and their factors, until they are needed again."""
        for name in ("_stiffness", "_solver"):
            vars(self).pop(name, None)

    def solve(self, forces: Array) -> Array:
        right, dofs = to_dofs(forces), self.element_dofs
        solution = self._solver(right)
        elastic = (self._stiffness @ solution[dofs]).reshape(dofs.size, -1)
        residual = gathering(dofs) @ elastic + self.springs @ solution - right
        if not abs(residual).max() <= RESIDUAL * abs(right).sum(axis=0).max():
            raise SolverError("the plane-stress equations were not solved accurately")
        return from_dofs(solution)

    def reactions(self, displacement: Array, rows: Array | slice = slice(None)) -> Array:
        """The nodal forces that some rows of the restraints exert."""
        held = self.restraints[rows]
        return from_dofs(-self.spring * (held.T @ (held @ to_dofs(displacement))))


def to_dofs(nodal: Array) -> Array:
    """From complex (nodes, columns) to real (u1, v1, u2, ...) rows."""
    return np.stack([nodal.real, nodal.imag], axis=1).reshape(2 * len(nodal), -1)


def from_dofs(rows: Array) -> Array:
    nodal = np.empty((len(rows) // 2, rows.shape[1]), dtype=complex)
    nodal.real, nodal.imag = rows[0::2], rows[1::2]
    return nodal


def restraint_rows(mesh: Mesh, nodes: Array, directions: Array) -> Any:
    """Each row holds the sum of `directions · displacement` over `nodes`: both (rows, terms)."""
    count, terms = nodes.shape
    values = np.stack([directions.real, directions.imag], axis=-1).ravel()
    columns = unknowns(nodes).ravel()
    rows = sparse.csr_array(
        (values, (np.repeat(np.arange(count), 2 * terms), columns)), shape=(count, mesh.dofs)
    )
    rows.eliminate_zeros()
    return rows


def free_motion(mesh: Mesh, restraints: Any) -> str:
    """Words for a rigid motion that the restraints allow; empty if there is none.

    Sparse solvers return huge numbers for such a part and raise nothing.
    """
    offset = mesh.points - mesh.points.mean()
    ones = np.ones_like(offset)
    resisted = restraints @ to_dofs(np.c_[ones, 1j * ones, 1j * offset / abs(offset).max()])
    _, strength, motions = np.linalg.svd(np.r_[resisted, np.zeros((3, 3))], full_matrices=False)
    if strength[-1] > 1e-7 * strength[0]:
        return ""
    for words, column in (("slide in x", 0), ("slide in y", 1)):
        if np.linalg.norm(resisted[:, column]) <= 1e-7 * strength[0]:
            return words
    return "turn" if abs(motions[-1, 2]) > 1e-6 else "slide"
