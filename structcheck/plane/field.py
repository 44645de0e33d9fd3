"""A solved mesh: displacements, and stresses recovered from them."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from structcheck.model.numbers import Array, von_mises
from structcheck.plane.assembly import gathering
from structcheck.plane.mesh import Mesh, locate
from structcheck.plane.structure import Structure, to_dofs
from structcheck.plane.triangle import elasticity, gradients, strain_rows, triangle

CHUNK = 20_000  # values searched at once, so that they stay in the processor's cache
# From (σx, σy, τ) to a vector as long as the von Mises stress.
MISES = np.array([[1, 1, 0], [3**0.5, -(3**0.5), 0], [0, 0, 12**0.5]]) / 2
FINE = 16  # steps along an element's side, where a peak is sought between the nodes
MOST_SEARCHED = 8  # edges, for the largest displacement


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

    def _stress(self, gradient: Array) -> Array:
        """Hooke's law, where the shape functions have this gradient."""
        moved = to_dofs(self.basis)[self.structure.element_dofs]
        stress = np.empty((*gradient.shape[:2], 3, moved.shape[-1]))
        for k, row in enumerate(strain_rows(gradient, elasticity(self.structure.material))):
            np.matmul(row, moved, out=stress[:, :, k])
        return stress

    def release(self) -> None:
        """Drop what only solving and estimating need: a search keeps many fields."""
        vars(self).pop("element_stress", None)
        self.structure.release()

    @property
    def gauss_stress(self) -> Array:
        """(elements, points, 3, basis)"""
        return self._stress(self.structure.quadrature.gradient)

    @cached_property
    def element_stress(self) -> Array:
        """Each element's own stress at its nodes: (elements, nodes, 3, basis)."""
        mesh = self.mesh
        return self._stress(gradients(mesh.points[mesh.triangles], mesh.element.node_slopes))

    @cached_property
    def site_stress(self) -> Array:
        """The mean of the elements that meet at each site: (sites, 3, basis)."""
        site = self.mesh.sites[1].ravel()
        flat = gathering(site) @ self.element_stress.reshape(len(site), -1)
        flat /= np.bincount(site)[:, None]
        return np.asarray(flat.reshape(len(flat), 3, -1))

    def envelope(self, states: Array) -> tuple[Array, Array]:
        """Each site's largest von Mises stress over `states`, and the state in which it is."""
        return self._largest(MISES @ self.site_stress, states)

    def _largest(self, vectors: Array, states: Array) -> tuple[Array, Array]:
        """The greatest length of each of `vectors` (points, components, basis), and its state."""
        weights = self.weights[:, states]
        largest, worst = np.zeros(len(vectors)), np.zeros(len(vectors), dtype=int)
        for start in range(0, len(vectors), step := 1 + CHUNK // len(states)):
            block = slice(start, start + step)
            parts = vectors[block].reshape(-1, len(weights)) @ weights
            parts = parts.reshape(-1, vectors.shape[1], len(states))
            square = np.einsum("pcs,pcs->ps", parts, parts)
            worst[block] = square.argmax(axis=1)
            largest[block] = square[np.arange(len(square)), worst[block]]
        return np.sqrt(largest), states[worst]

    def search(self, elements: Array, states: Array) -> tuple[Array, Array, Array]:
        """Points close together in some elements, with the envelope and its state at each.

        They are the nodes of `triangle(FINE)`, element by element.
        """
        mesh = self.mesh
        shape = mesh.element.shape(triangle(FINE).nodes)
        own = MISES @ self.site_stress[mesh.sites[1][elements]]
        stress = (shape @ own.reshape(*own.shape[:2], -1)).reshape(-1, *own.shape[2:])
        points = mesh.points[mesh.triangles[elements]] @ shape.T
        return points.ravel(), *self._largest(stress, states)

    def rim_stress(self, name: str) -> Array:
        """The stress along a hole or an edge, at points close together: (3, points, states)."""
        edges = self.mesh.edge_sites[self.mesh.edges_on(name)]
        shape, _ = self.mesh.element.edge_shape(np.linspace(0, 1, FINE + 1))
        stress = shape @ (self.site_stress[edges] @ self.weights).transpose(2, 0, 1, 3)
        return np.asarray(stress.reshape(3, -1, self.weights.shape[1]))

    def jumps(self, state: Array) -> Array:
        """How far each element's nodes lie from the mean, each site in its own `state`."""
        site = self.mesh.sites[1]
        weights = self.weights.T[state, :, None]
        difference = self.element_stress @ weights[site] - (self.site_stress @ weights)[site]
        return von_mises(*np.moveaxis(difference[..., 0], 2, 0))

    def largest_displacement(self, states: Array) -> float:
        return self.furthest(states)[0]

    def furthest(self, states: Array) -> tuple[float, int]:
        """The largest displacement, which may lie between nodes, and the node that moves most."""
        edges, vectors = self.mesh.edges, np.stack([self.basis.real, self.basis.imag], axis=1)
        moved, _ = self._largest(vectors, states)
        furthest = edges[np.argsort(-moved[edges].max(axis=1))[:MOST_SEARCHED]]
        shape, _ = self.mesh.element.edge_shape(np.linspace(0, 1, 2 * FINE + 1))
        between = np.tensordot(shape, vectors[furthest], (1, 1)).reshape(-1, *vectors.shape[1:])
        return float(max(moved.max(), self._largest(between, states)[0].max())), int(moved.argmax())

    def at(self, points: Array) -> tuple[Array, Array]:
        """Displacement (points, states) and stress (3, points, states)."""
        mesh = self.mesh
        elements, areas = locate(mesh, points)
        shape = mesh.element.shape(areas)
        moved = np.einsum("pn,pnb->pb", shape, self.basis[mesh.triangles[elements]])
        stress = np.einsum("pn,pnsb->spb", shape, self.site_stress[mesh.sites[1][elements]])
        return moved @ self.weights, stress @ self.weights

    def internal_forces(self) -> Array:
        """The integral of Bᵀσ: complex (nodes, basis)."""
        quadrature = self.structure.quadrature
        sx, sy, shear = np.moveaxis(self.gauss_stress, 2, 0)
        slope = (quadrature.gradient * quadrature.volume[..., None]).transpose(0, 2, 1)
        forces = slope @ ((sx + sy) / 2 + 0j) + slope.conj() @ ((sx - sy) / 2 + 1j * shear)
        return np.asarray(gathering(self.mesh.triangles) @ forces.reshape(-1, forces.shape[-1]))
