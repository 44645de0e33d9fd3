"""A solved mesh: displacements, and stresses recovered from them."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy import sparse

from structcheck.model.numbers import Array, cross, von_mises
from structcheck.plane.mesh import Mesh
from structcheck.plane.structure import Structure, to_dofs
from structcheck.plane.triangle import GAUSS_TO_CORNERS, elasticity, shape, shape_slopes

CHUNK = 2_000_000  # numbers held at once while searching the states


@dataclass(frozen=True)
class Field:
    """The state k has the displacements `basis @ weights[:, k]`.

    Stresses are (σx, σy, τ) on the last axis but one, and the basis on the last.
    """

    structure: Structure
    basis: Array
    weights: Array

    @property
    def mesh(self) -> Mesh:
        return self.structure.mesh

    @cached_property
    def gauss_stress(self) -> Array:
        """(elements, 3, 3, basis)"""
        nodal = to_dofs(self.basis)[self.structure.element_dofs]
        stress = elasticity(self.structure.material) @ self.structure.quadrature.strain
        return np.asarray((stress.reshape(-1, 9, 12) @ nodal).reshape(len(nodal), 3, 3, -1))

    @cached_property
    def corner_stress(self) -> Array:
        """Each element's own stress at its corners: (elements, 3, 3, basis)."""
        gauss = self.gauss_stress
        return np.asarray(
            (GAUSS_TO_CORNERS @ gauss.reshape(len(gauss), 3, -1)).reshape(gauss.shape)
        )

    @cached_property
    def vertex_stress(self) -> Array:
        """The mean of the elements that meet at each vertex: (vertices, 3, basis)."""
        vertex = self.mesh.vertices[1].ravel()
        mean = sparse.csr_array((1 / np.bincount(vertex)[vertex], (vertex, np.arange(len(vertex)))))
        flat = mean @ self.corner_stress.reshape(len(vertex), -1)
        return np.asarray(flat.reshape(len(flat), 3, -1))

    def envelope(self, states: Array) -> tuple[Array, Array]:
        """Each vertex's largest von Mises stress over `states`, and the state in which it is."""
        stress, weights = self.vertex_stress, self.weights[:, states]
        largest, where = [], []
        for block in np.array_split(stress, 1 + len(stress) * len(states) // CHUNK):
            values = von_mises(*(block[:, k] @ weights for k in range(3)))
            largest.append(values.max(axis=1))
            where.append(states[values.argmax(axis=1)])
        return np.concatenate(largest), np.concatenate(where)

    def rim_stress(self, name: str) -> Array:
        """The stress along a hole or an edge at its vertices: (3, vertices, states)."""
        on_rim = np.isin(self.mesh.vertices[0], self.mesh.edges[self.mesh.edges_on(name), :2])
        return np.asarray((self.vertex_stress[on_rim] @ self.weights).transpose(1, 0, 2))

    def jumps(self, state: Array) -> Array:
        """How far each element's corners lie from the mean, each vertex in its own `state`."""
        vertex = self.mesh.vertices[1]
        difference = self.corner_stress - self.vertex_stress[vertex]
        return von_mises(*np.einsum("ecsb,ecb->sec", difference, self.weights.T[state[vertex]]))

    def largest_displacement(self, states: Array) -> float:
        blocks = np.array_split(self.basis, 1 + len(self.basis) * len(states) // CHUNK)
        return float(max(abs(block @ self.weights[:, states]).max() for block in blocks))

    def locate(self, points: Array) -> tuple[Array, Array]:
        """The element that holds each point, and the point's area coordinates in it."""
        nodes = self.mesh.points[self.mesh.triangles]
        a, b, c = nodes[:, :3].T
        twice = cross(b - a, c - a)
        elements, areas = np.zeros(len(points), dtype=int), np.zeros((len(points), 3))
        for k, point in enumerate(points):
            second, third = cross(point - a, c - a) / twice, cross(b - a, point - a) / twice
            elements[k] = best = np.minimum(np.minimum(second, third), 1 - second - third).argmax()
            areas[k] = 1 - second[best] - third[best], second[best], third[best]
        for _ in range(3):  # Newton's method, for curved elements
            miss = points - (shape(areas) * nodes[elements]).sum(axis=1)
            along, across = np.einsum("pdn,pn->dp", shape_slopes(areas), nodes[elements])
            second, third = np.array([cross(miss, across), cross(along, miss)]) / cross(
                along, across
            )
            areas += np.c_[-second - third, second, third]
        return elements, areas

    def at(self, points: Array) -> tuple[Array, Array]:
        """Displacement (points, states) and stress (3, points, states)."""
        elements, areas = self.locate(points)
        moved = np.einsum("pn,pnb->pb", shape(areas), self.basis[self.mesh.triangles[elements]])
        stress = np.einsum(
            "pc,pcsb->spb", areas, self.vertex_stress[self.mesh.vertices[1][elements]]
        )
        return moved @ self.weights, stress @ self.weights

    def internal_forces(self) -> Array:
        """The integral of Bᵀσ: complex (nodes, basis)."""
        quadrature, dofs = self.structure.quadrature, self.structure.element_dofs.ravel()
        weighted = (self.gauss_stress * quadrature.volume[..., None, None]).reshape(
            len(self.gauss_stress), 9, -1
        )
        element = quadrature.strain.reshape(-1, 9, 12).transpose(0, 2, 1) @ weighted
        gather = sparse.csr_array((np.ones(len(dofs)), (dofs, np.arange(len(dofs)))))
        forces = gather @ element.reshape(len(dofs), -1)
        return np.asarray(forces[0::2] + 1j * forces[1::2])
