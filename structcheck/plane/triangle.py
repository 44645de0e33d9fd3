"""The isoparametric six-node triangle in plane stress."""

from dataclasses import dataclass

import numpy as np

from structcheck.model.material import Material
from structcheck.model.numbers import Array, cross

# Area coordinates of the three Gauss points, each nearest to one corner, and of the six nodes.
GAUSS = (np.ones((3, 3)) + 3 * np.eye(3)) / 6
NODES = np.r_[np.eye(3), (np.eye(3) + np.roll(np.eye(3), 1, axis=1)) / 2]
GAUSS_TO_CORNERS = np.linalg.inv(GAUSS)


def shape(area: Array) -> Array:
    """The six shape functions at area coordinates (..., 3)."""
    return np.concatenate([area * (2 * area - 1), 4 * area * np.roll(area, -1, axis=-1)], axis=-1)


def shape_slopes(area: Array) -> Array:
    """Their derivatives toward the second and third corner: (..., 2, 6)."""
    a, b, c = np.moveaxis(area, -1, 0)
    zero = 0 * a
    slopes = [
        [1 - 4 * a, 4 * b - 1, zero, 4 * (a - b), 4 * c, -4 * c],
        [1 - 4 * a, zero, 4 * c - 1, -4 * b, 4 * b, 4 * (a - c)],
    ]
    return np.moveaxis(np.array(slopes), (0, 1), (-2, -1))


def elasticity(material: Material) -> Array:
    """From (εx, εy, γ) to (σx, σy, τ)."""
    nu = material.poisson
    return material.modulus / (1 - nu**2) * np.array([[1, nu, 0], [nu, 1, 0], [0, 0, (1 - nu) / 2]])


def distortion(nodes: Array) -> Array:
    """Each element's smallest Jacobian over its largest; not positive if it is inverted."""
    along, across = np.einsum("en,pdn->dep", nodes, shape_slopes(np.r_[NODES, GAUSS]))
    jacobian = cross(along, across)
    return np.asarray(jacobian.min(axis=1) / np.maximum(abs(jacobian).max(axis=1), 1e-300))


@dataclass(frozen=True)
class Quadrature:
    """At the Gauss points: `points` and `volume` (elements, 3), and `strain`, the matrix from an
    element's (u1, v1, u2, ...) to (εx, εy, γ): (elements, 3, 3, 12)."""

    points: Array
    volume: Array
    strain: Array

    @classmethod
    def of(cls, nodes: Array, thickness: Array) -> "Quadrature":
        slopes = shape_slopes(GAUSS)
        along, across = nodes @ slopes[:, 0].T, nodes @ slopes[:, 1].T
        jacobian = cross(along, across)
        # The gradient as a complex number, by Cramer's rule.
        gradient = (1j / jacobian)[..., None] * (
            along[..., None] * slopes[:, 1] - across[..., None] * slopes[:, 0]
        )
        strain = np.zeros((len(nodes), 3, 3, 12))
        strain[:, :, 0, 0::2] = strain[:, :, 2, 1::2] = gradient.real
        strain[:, :, 1, 1::2] = strain[:, :, 2, 0::2] = gradient.imag
        return cls(nodes @ shape(GAUSS).T, jacobian * thickness[:, None] / 6, strain)

    def stiffness(self, material: Material) -> Array:
        """The sum of BᵀDB over the Gauss points: (elements, 12, 12)."""
        stress = elasticity(material) @ self.strain
        stress *= self.volume[..., None, None]
        return self.strain.reshape(-1, 9, 12).transpose(0, 2, 1) @ stress.reshape(-1, 9, 12)
