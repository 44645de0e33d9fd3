"""A mesh with its material and restraints, assembled and factorized once."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from scipy import sparse

from structcheck.errors import SolverError
from structcheck.model.material import Material
from structcheck.model.numbers import Array
from structcheck.plane.cholesky import factorize
from structcheck.plane.mesh import Mesh
from structcheck.plane.triangle import Quadrature

PENALTY = 1e7  # a restraint's stiffness over E t
RESIDUAL = 1e-4  # of the load


@dataclass(frozen=True)
class Structure:
    """`restraints` is a sparse matrix, each row of which times the displacements is held at zero.

    Nodal forces and displacements are complex, (nodes, columns).
    """

    mesh: Mesh
    material: Material
    restraints: Any

    @cached_property
    def quadrature(self) -> Quadrature:
        return Quadrature.of(self.mesh.points[self.mesh.triangles], self.mesh.thickness)

    @cached_property
    def element_dofs(self) -> Array:
        return (2 * self.mesh.triangles[:, :, None] + [0, 1]).reshape(-1, 12).astype(np.int32)

    @property
    def spring(self) -> float:
        return float(PENALTY * self.material.modulus * self.mesh.thickness.max())

    @cached_property
    def _lower(self) -> Any:
        i, j = np.tril_indices(12)
        first, second = self.element_dofs[:, i].ravel(), self.element_dofs[:, j].ravel()
        values = self.quadrature.stiffness(self.material)[:, i, j].ravel()
        entries = (values, (np.maximum(first, second), np.minimum(first, second)))
        elastic = sparse.csc_array(entries, shape=(self.mesh.dofs, self.mesh.dofs))
        return elastic + sparse.tril(
            self.spring * (self.restraints.T @ self.restraints), format="csc"
        )

    @cached_property
    def _solver(self) -> Any:
        if free_motion(self.mesh, self.restraints):
            raise SolverError("the part is free to move")
        return factorize(self._lower)

    def solve(self, forces: Array) -> Array:
        right = to_dofs(forces)
        solution = self._solver(right)
        lower = self._lower
        residual = (
            lower @ solution + lower.T @ solution - lower.diagonal()[:, None] * solution - right
        )
        if not abs(residual).max() <= RESIDUAL * abs(right).sum(axis=0).max():
            raise SolverError("the plane-stress equations were not solved accurately")
        return np.asarray(solution[0::2] + 1j * solution[1::2])

    def reactions(self, displacement: Array, rows: Array | slice = slice(None)) -> Array:
        """The nodal forces that some rows of the restraints exert."""
        held = self.restraints[rows]
        forces = -self.spring * (held.T @ (held @ to_dofs(displacement)))
        return np.asarray(forces[0::2] + 1j * forces[1::2])


def to_dofs(nodal: Array) -> Array:
    """From complex (nodes, columns) to real (u1, v1, u2, ...) rows."""
    return np.stack([nodal.real, nodal.imag], axis=1).reshape(2 * len(nodal), -1)


def restraint_rows(mesh: Mesh, nodes: Array, directions: Array) -> Any:
    """Each row holds the sum of `directions · displacement` over `nodes`: both (rows, terms)."""
    count, terms = nodes.shape
    values = np.stack([directions.real, directions.imag], axis=-1).ravel()
    columns = (2 * nodes[..., None] + [0, 1]).ravel()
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
