"""A fixed mesh whose elements each have a density: its responses and their exact gradients."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from scipy import sparse

from structcheck.model.numbers import Array
from structcheck.plane.assembly import assembler

VOID = 1e-6  # the stiffness of an empty element, over that of a full one
RELAXATION = 0.5  # stress is ρ to this power times that of the strain in full material
MISES = np.array([[1, -0.5, 0], [-0.5, 1, 0], [0, 0, 3]])


@dataclass(frozen=True)
class Body:
    """`dofs` (elements, k), `strain` (elements, points, 3, k) and `volume` (elements, points).

    `springs` is the stiffness of the supports, and `forces` is (degrees of freedom, states).
    `gauges` is a sparse complex matrix from the flattened displacements to what may not move far.
    """

    dofs: Array
    strain: Array
    volume: Array
    elasticity: Array
    springs: Any
    forces: Array
    gauges: Any

    @cached_property
    def strain_matrix(self) -> Any:
        """From the displacements to the strains of all points."""
        size = self.dofs.shape[1]
        columns = np.broadcast_to(self.dofs[:, None, None], self.strain.shape).ravel()
        starts = np.arange(0, self.strain.size + 1, size)
        matrix = sparse.csr_array(
            (self.strain.ravel(), columns, starts), (len(starts) - 1, len(self.forces)), copy=True
        )
        matrix.eliminate_zeros()
        return matrix

    def strains(self, displacement: Array) -> Array:
        """(elements, points, 3, states)"""
        return np.asarray(self.strain_matrix @ displacement).reshape(*self.strain.shape[:3], -1)

    @cached_property
    def factorize(self) -> Callable[[Array], Callable[[Array], Array]]:
        """From each element's share of its full stiffness to a solver, good until the next call."""
        stress = self.elasticity @ self.strain * self.volume[..., None, None]
        full = np.einsum("epsi,epsj->eij", self.strain, stress, optimize=True)
        assemble = assembler(self.dofs[:, ::2] // 2, self.springs)
        return lambda stiffness: assemble(stiffness[:, None, None] * full)


class Analysis:
    """A body solved with a stiffness of ρ to the power of `penalty`."""

    def __init__(self, body: Body, density: Array, penalty: float) -> None:
        self.body, self.density, self.penalty = body, np.maximum(density, 1e-9), penalty
        self._solve = body.factorize(VOID + (1 - VOID) * self.density**penalty)
        displacement = self._solve(body.forces)
        self.movement: Array = body.gauges @ displacement.ravel()
        self._full = body.elasticity @ body.strains(displacement)
        self._form = MISES @ self._full
        self._square = np.maximum((self._full * self._form).sum(axis=2), 1e-60)
        self._stress = self.density[:, None, None] ** RELAXATION * np.sqrt(self._square)

    @property
    def stress(self) -> Array:
        """Each element's largest von Mises stress."""
        return np.asarray(self._stress.max(axis=(1, 2)))

    def stress_norm(self, weight: Array, power: float) -> tuple[float, Array]:
        """The p-norm of the stresses times each element's `weight`, and its gradient."""
        value, slope = p_norm(weight[:, None, None] * self._stress, power)
        return value, self._stress_gradient(slope * weight[:, None, None])

    def stress_penalty(
        self, weight: Array, prices: Array, rate: float
    ) -> tuple[float, Array, Array]:
        """The mean augmented Lagrangian of `weight · stress ≤ 1` at every point, in every state.

        Also its gradient, and the next `prices`, which are its multipliers.
        """
        prices = np.maximum(prices + rate * (weight[:, None, None] * self._stress - 1), 0)
        points = self.body.volume.size
        gradient = self._stress_gradient(prices * weight[:, None, None] / points)
        return float((prices**2).sum() / (2 * rate * points)), gradient, prices

    def _stress_gradient(self, slope: Array) -> Array:
        """Of a function that has this slope by each stress."""
        share = slope * self._stress  # the slope by the stress's logarithm
        pull = self.body.elasticity @ ((share / self._square)[:, :, None] * self._form)
        load = self.body.strain_matrix.T @ pull.reshape(-1, pull.shape[-1])
        return RELAXATION * share.sum(axis=(1, 2)) / self.density + self._through_stiffness(load)

    def movement_gradient(self, direction: Array) -> Array:
        """Of the sum of each gauge's movement along its complex `direction`."""
        load = (self.body.gauges.T @ direction.conj()).real
        return self._through_stiffness(load.reshape(self.body.forces.shape))

    def _through_stiffness(self, load: Array) -> Array:
        """The gradient of `load · displacement`, by the adjoint method."""
        adjoint = self.body.strains(self._solve(load))
        work = np.einsum("ep,epsk,epsk->e", self.body.volume, adjoint, self._full)
        return -(1 - VOID) * self.penalty * self.density ** (self.penalty - 1) * work


def p_norm(values: Array, power: float) -> tuple[float, Array]:
    """A smooth upper bound of the largest of `values`, none of them negative, and its slopes."""
    largest = max(float(values.max()), 1e-300)
    ratio = values / largest
    lower = np.maximum(ratio, 1e-4) ** (power - 1)  # smaller powers are slow and add nothing
    total = float((lower * ratio).sum()) or 1.0
    return largest * total ** (1 / power), lower * total ** (1 / power - 1)


def movement_norm(
    analyses: Sequence[Analysis], offset: Array, power: float
) -> tuple[float, float, list[Array]]:
    """All bodies add to each gauge: the largest movement, the p-norm, and its gradients."""
    movement = offset + sum(analysis.movement for analysis in analyses)
    value, slope = p_norm(abs(movement), power)
    direction = slope * np.exp(1j * np.angle(movement))
    gradients = [analysis.movement_gradient(direction) for analysis in analyses]
    return float(abs(movement).max()), value, gradients
