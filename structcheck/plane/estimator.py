"""A field's error, from how far its elements disagree with their mean (Zienkiewicz and Zhu)."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache

import numpy as np

from structcheck.model.numbers import Array
from structcheck.plane.field import FINE, Field
from structcheck.plane.singularities import Singularity, clearance, outside_zones
from structcheck.plane.triangle import SIDES, triangle

MOST_SEARCHED = 24  # elements, for a peak between their nodes
AT_CORNERS = 4  # times more error than the jumps show, where the stress has no limit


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
        # The stress rises toward a corner, so it may be largest on the rim of the corner's zone.
        astride = self.stress.max(axis=1) * (self.counted.any(axis=1) & ~self.counted.all(axis=1))
        near = np.union1d(*(_top(values, 0.97 * highest.max()) for values in (highest, astride)))
        points, stress, state = self.field.search(near, self.states)
        if self.singularities:
            clear = clearance(points, self.singularities)
            links = _links() + (len(points) // len(near) * np.arange(len(near)))[:, None, None]
            out, within = links[(clear[links[..., 0]] > 0) & (clear[links[..., 1]] <= 0)].T
            share = clear[out] / (clear[out] - clear[within])
            points = np.r_[points, points[out] + share * (points[within] - points[out])]
            on_rim = stress[out] + share * (stress[within] - stress[out])
            stress, state = np.r_[stress * (clear > 0), on_rim], np.r_[state, state[out]]
        best = stress.argmax()
        return float(stress[best]), complex(points[best]), int(state[best])

    def bounds(self) -> tuple[Array, Array]:
        """How high the true stress may be at each node, and by how much that exceeds `stress`.

        A node on the boundary has no neighbor to disagree with, and two elements may agree by
        symmetry. So each node is in doubt by at least half the largest jump in its element,
        even if that is at a singular corner, which spoils the whole element.
        """
        doubt = np.maximum(self.jump, self.jump.max(axis=1, keepdims=True) / 2) * self.counted
        return self.stress * self.counted + doubt, doubt

    def softness(self, displacement: float, node: int) -> Array:
        """Each element's share in the relative error of the largest `displacement`, at `node`.

        That under the load errs as the strain energy does. The largest may be twice as far off.
        In a stubby part, the error of the strain right beside the node counts too.
        """
        mesh, structure = self.field.mesh, self.field.structure
        volume = structure.quadrature.volume.sum(axis=1)
        error = (self.jump[:, : mesh.element.rim] ** 2).mean(axis=1)
        shares = 2 * volume * error / (volume @ (self.stress**2).mean(axis=1))
        shares[~self.counted.all(axis=1)] *= AT_CORNERS
        beside = (mesh.triangles == node).any(axis=1)
        size = np.sqrt(volume[beside] / mesh.thickness[beside])
        strain = self.jump[beside].max(axis=1) / structure.material.modulus
        shares[beside] += strain * size / displacement / beside.sum()
        return np.asarray(shares)


def _top(values: Array, least: float) -> Array:
    order = np.argsort(-values)[:MOST_SEARCHED]
    return order[values[order] >= least]


@cache
def _links() -> Array:
    """The pairs of neighbors among the points searched in an element, both ways."""
    pairs = triangle(FINE).pieces(1)[:, SIDES].reshape(-1, 2)
    return np.unique(np.r_[pairs, pairs[:, ::-1]], axis=0)
