"""The factor on all loads at which the whole frame buckles in its plane.

A Ritz solution: each stretch of a member between seats bends in a few polynomial shapes and
stretches evenly. The frame is statically determinate, so the links' rigid motions follow from
those. The actuator and links without a section are rigid.
"""

from collections.abc import Mapping
from dataclasses import dataclass
from itertools import pairwise

import numpy as np
from numpy.polynomial import legendre

from structcheck.analytic.solution import AnalyticSolution
from structcheck.model.mechanism import GROUND, Anchor
from structcheck.model.numbers import Array, cross, dot
from structcheck.model.stations import PER_BAY, Stations

DEGREE = 4  # of the bending moment in a stretch
CHUNK = 4_000_000  # numbers held at once

_NODES = np.linspace(-1, 1, PER_BAY)
# Integrates the polynomial through a bay's stations from the first one, per length of the bay.
_RUNNING = (
    legendre.legval(_NODES, legendre.legint(np.eye(PER_BAY), lbnd=-1)).T
    @ np.linalg.inv(legendre.legvander(_NODES, PER_BAY - 1))
    / 2
)


@dataclass(frozen=True)
class Shapes:
    """A member's deformations of unit strain energy, against its tangent at x = 0.

    `moved` (complex) and `turned` are (stations, shapes).
    """

    moved: Array
    turned: Array


def inverse_factor(solution: AnalyticSolution, chosen: Array) -> Array:
    """One over the buckling factor in the `chosen` states; zero where nothing can buckle."""
    shapes = {name: _shapes(stations) for name, stations in solution.stations.items()}
    size = sum(len(s.turned) for s in shapes.values()) * sum(
        s.turned.shape[1] for s in shapes.values()
    )
    blocks = np.array_split(chosen, min(len(chosen), 1 + len(chosen) * size // CHUNK))
    softening = (-_Frame(solution, shapes, block).geometric_stiffness() for block in blocks)
    return np.concatenate(
        [np.maximum(np.linalg.eigvalsh(matrix)[:, -1], 0) for matrix in softening]
    )


def _shapes(stations: Stations) -> Shapes:
    member, x, inside = stations.member, stations.x[:, 0], stations.inside[:, 0]
    bounds = np.unique(
        np.clip([0, member.length, *(s.point.real for s in member.seats)], 0, member.length)
    )
    moments, forces = [], []
    for start, end in pairwise(bounds):
        here = ((inside > start) & (inside < end))[:, None]
        moments.append(here * legendre.legvander((2 * x - start - end) / (end - start), DEGREE))
        forces.append(here * 1.0)
    area, _, inertia = stations.net
    curvature = _unit_energy(np.hstack(moments), member.material.modulus * inertia, stations)
    strain = _unit_energy(np.hstack(forces), member.material.modulus * area, stations)
    slope = _integral(curvature, x)
    return Shapes(np.c_[1j * _integral(slope, x), _integral(strain, x)], np.c_[slope, 0 * strain])


def _unit_energy(forces: Array, stiffness: Array | float, stations: Stations) -> Array:
    """The strains of combinations of `forces` whose stiffness matrix is the identity."""
    strain = forces / stiffness
    return np.asarray(
        np.linalg.solve(np.linalg.cholesky(forces.T @ (stations.weight * strain)), strain.T).T
    )


def _integral(values: Array, x: Array) -> Array:
    span = np.ptp(x.reshape(-1, PER_BAY), axis=1)[:, None, None]
    within = span * (_RUNNING @ values.reshape(len(span), PER_BAY, -1))
    before = np.cumsum(within[:, -1:], axis=0) - within[:, -1:]
    return np.asarray((before + within).reshape(values.shape))


class _Frame:
    """Some states of the frame. A movement is a row for each state, over all members' shapes."""

    def __init__(
        self, solution: AnalyticSolution, shapes: Mapping[str, Shapes], states: Array
    ) -> None:
        self.solution, self.shapes, self.states = solution, shapes, states
        self.motion = solution.kinematics.motion
        counts = [shape.turned.shape[1] for shape in shapes.values()]
        self.columns = {
            name: slice(end - count, end)
            for name, count, end in zip(shapes, counts, np.cumsum(counts), strict=True)
        }
        links = len(self.motion.index)
        self.rigid = np.zeros((len(states), links, 3, sum(counts)))
        gaps = [
            self.turned(c.plus) - self.turned(c.minus)
            if c.kind == "turn"
            else dot(self.now(c.direction), self.apart(c.plus, c.minus))
            for c in solution.kinematics.constraints
        ]
        self.rigid = (-solution.kinematics.inverse[states] @ np.stack(gaps, axis=1)).reshape(
            self.rigid.shape
        )

    def now(self, values: Array | complex) -> Array:
        return np.broadcast_to(values, self.motion.heading.shape)[self.states, None]

    def turned(self, anchor: Anchor) -> Array:
        turned = self._rigid(anchor.body)[:, 2].copy()
        if anchor.body in self.shapes:
            turned[:, self.columns[anchor.body]] += self.shapes[anchor.body].turned[
                self._station(anchor)
            ]
        return turned

    def moved(self, anchor: Anchor) -> Array:
        x, y, angle = self._rigid(anchor.body).transpose(1, 0, 2)
        moved = x + 1j * y + 1j * angle * self.now(self.motion.lever(anchor))
        if anchor.body in self.shapes:
            shapes, k = self.shapes[anchor.body], self._station(anchor)
            local = shapes.moved[k] - anchor.point.imag * shapes.turned[k]
            moved[:, self.columns[anchor.body]] += self.now(self.motion.turn(anchor.body)) * local
        return np.asarray(moved)

    def apart(self, plus: Anchor, minus: Anchor) -> Array:
        return np.asarray(self.moved(plus) - self.moved(minus))

    def geometric_stiffness(self) -> Array:
        """The second-order work of all forces, as terms of a weight times two movements."""
        solution, forces = self.solution, self.solution.forces
        terms = []
        for name, shapes in self.shapes.items():
            slope = np.repeat(self._rigid(name)[:, 2:], len(shapes.turned), axis=1)
            slope[:, :, self.columns[name]] += shapes.turned
            tension = (
                solution.stations[name].weight * solution.section_forces[name].axial[:, self.states]
            )
            terms.append((tension.T, slope, slope))
        # A force at the end of a rigid lever; a member's own weight is in its axial force.
        weights = [weight for weight in forces.weights if weight.anchor.body not in self.shapes]
        for action in (*forces.joints, *forces.loads, *forces.friction, *weights):
            anchor = action.anchor
            lever = (
                Anchor(anchor.body, 1j * anchor.point.imag)
                if anchor.body in self.shapes
                else anchor
            )
            turned = self.turned(anchor)[:, None]
            terms.append((self.now(dot(action.force, self.motion.lever(lever))), turned, turned))
        joint = {(action.name, action.anchor.body): action.force for action in forces.joints}
        for c in solution.kinematics.constraints:
            if c.kind in ("length", "slider"):
                across = cross(self.now(c.direction), self.apart(c.plus, c.minus))[:, None]
                if c.kind == "length":
                    terms.append((self.now(-forces.actuator / c.gap), across, across))
                else:
                    pressure = dot(joint[c.name, c.plus.body], c.direction)
                    terms.append((self.now(-2 * pressure), self.turned(c.minus)[:, None], across))
        weight, left, right = (np.concatenate(parts, axis=1) for parts in zip(*terms, strict=True))
        matrix = (weight[..., None] * left).transpose(0, 2, 1) @ right
        return np.asarray((matrix + matrix.transpose(0, 2, 1)) / 2)

    def _rigid(self, body: str) -> Array:
        return 0 * self.rigid[:, 0] if body == GROUND else self.rigid[:, self.motion.index[body]]

    def _station(self, anchor: Anchor) -> int:
        return int(np.argmin(abs(self.solution.stations[anchor.body].x[:, 0] - anchor.point.real)))
