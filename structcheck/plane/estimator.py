"""A field's error, from how far its elements disagree with their mean (Zienkiewicz and Zhu)."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from structcheck.model.numbers import Array
from structcheck.plane.field import Field
from structcheck.plane.singularities import Singularity, outside_zones

MOST_SEARCHED = 24  # elements, for a peak between their nodes


@dataclass(frozen=True)
class Estimator:
    """At each element's nodes (elements, nodes): the largest `stress` over the states, its `jump`,
    and whether the node is `counted`, which it is not beside a singular corner."""

    field: Field
    states: Array
    singularities: Sequence[Singularity]
    stress: Array
    jump: Array
    counted: Array

    @classmethod
    def of(cls, field: Field, states: Array, singularities: Sequence[Singularity]) -> "Estimator":
        nodes, site = field.mesh.sites
        stress, state = field.envelope(states)
        counted = outside_zones(field.mesh.points[nodes], singularities)
        return cls(field, states, singularities, stress[site], field.jumps(state), counted[site])

    @property
    def highest(self) -> Array:
        """Each element's largest stress that counts."""
        return np.asarray((self.stress * self.counted).max(axis=1))

    def peak(self) -> tuple[float, complex, int]:
        """The largest stress that counts, its place and its state."""
        highest = self.highest
        near = np.argsort(-highest)[:MOST_SEARCHED]
        near = near[highest[near] >= 0.97 * highest.max()]
        points, stress, state = self.field.search(near, self.states)
        stress *= outside_zones(points, self.singularities)
        best = stress.argmax()
        return float(stress[best]), complex(points[best]), int(state[best])

    def bounds(self) -> tuple[Array, Array]:
        """How high the true stress may be at each node, and by how much that exceeds `stress`.

        A node on the boundary has no neighbor to disagree with, and two elements may agree by
        symmetry. So each node is in doubt by at least half the largest jump in its element.
        """
        jump = self.jump * self.counted
        doubt = np.maximum(jump, jump.max(axis=1, keepdims=True) / 2) * self.counted
        return self.stress * self.counted + doubt, doubt

    def softness(self) -> Array:
        """Each element's share in the relative error of the largest displacement.

        That under the load errs as the strain energy does. The largest may be twice as far off.
        """
        volume = self.field.structure.quadrature.volume.sum(axis=1)
        error = (self.jump[:, : self.field.mesh.element.rim] ** 2).mean(axis=1)
        return np.asarray(2 * volume * error / (volume @ (self.stress**2).mean(axis=1)))
