"""Refining the mesh until the peak stress, the displacement and the probes have settled."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from structcheck.model.numbers import Array
from structcheck.model.part import Part
from structcheck.plane.field import Field
from structcheck.plane.mesh import MOST_DOFS, Mesh
from structcheck.plane.meshing import check_mesh, mesh_part
from structcheck.plane.refinement import refine
from structcheck.plane.singularities import Singularity, outside_zones

MOST_STEPS = 16
PROBE_FLOOR = 0.05  # of the peak: a probe with less stress is measured against this
BULK = 0.7  # the share of the energy error whose elements are split in one step
LOOSE = 5  # times the tolerance, beside a singular corner, where the value is only a lower bound


@dataclass(frozen=True)
class Accuracy:
    """The relative errors at which refinement stops, and how fine the first mesh is."""

    stress: float = 0.01
    displacement: float = 0.002
    fineness: float = 1.0


@dataclass(frozen=True)
class Watch:
    """Each of the `groups` of states has a peak of its own to converge.

    The stress converges at each of the `probes` too, and at the points of `sections` against the
    largest among those.
    """

    groups: Sequence[Array]
    singularities: Sequence[Singularity]
    probes: Array
    sections: Array


@dataclass(frozen=True)
class Solved:
    """`linearized` is the section stress (states) that stands in for each support's corners."""

    field: Field
    linearized: Sequence[tuple[complex, Array]] = ()


@dataclass(frozen=True)
class Step:
    """One group of states on one mesh. Errors are relative."""

    dofs: int
    peak: float
    at: complex
    state: int
    linearized: bool
    error: float
    displacement: float
    displacement_error: float
    probe_errors: Array


@dataclass(frozen=True)
class Convergence:
    """`history` holds each group's steps, from the first mesh to the last."""

    field: Field
    history: tuple[tuple[Step, ...], ...]
    singularities: tuple[Singularity, ...]

    @property
    def singular(self) -> bool:
        return any(not singularity.artifact for singularity in self.singularities)

    @property
    def last(self) -> list[Step]:
        return [steps[-1] for steps in self.history]

    @property
    def governing(self) -> Step:
        return max(self.last, key=lambda step: step.peak)


def converge(
    part: Part, solve: Callable[[Mesh], Solved], watch: Watch, accuracy: Accuracy
) -> Convergence:
    """Stops early at the size limit; the last step's errors then say that it did not converge."""
    mesh = mesh_part(part, accuracy.fineness)
    history: list[list[Step]] = [[] for _ in watch.groups]
    for _ in range(MOST_STEPS):
        solved = solve(mesh)
        marked = np.zeros(len(mesh.triangles), dtype=bool)
        for states, steps in zip(watch.groups, history, strict=True):
            step, wanted = _assess(solved, states, steps[-1] if steps else None, watch, accuracy)
            steps.append(step)
            marked |= wanted
        if not marked.any():
            break
        mesh = refine(mesh, marked)
        if mesh.dofs > MOST_DOFS:
            break
        check_mesh(mesh, least=0.0)
    return Convergence(solved.field, tuple(map(tuple, history)), tuple(watch.singularities))


def _assess(
    solved: Solved, states: Array, previous: Step | None, watch: Watch, accuracy: Accuracy
) -> tuple[Step, Array]:
    """The step's figures, and the elements to split: none once everything has converged.

    An error is the larger of two estimates: how far the elements disagree with their mean
    (Zienkiewicz and Zhu), and how much the value changed with the last refinement.
    """
    field, mesh = solved.field, solved.field.mesh
    nodes, vertex = mesh.vertices
    stress, state = field.envelope(states)
    jump = field.jumps(state)
    counted = outside_zones(mesh.points[nodes], watch.singularities)
    top = int(np.argmax(stress * counted))
    peak, at, worst, linearized = float(stress[top]), mesh.points[nodes[top]], state[top], False
    for point, values in solved.linearized:
        if values[states].max() > peak:
            peak, at, linearized = float(values[states].max()), point, True
            worst = states[values[states].argmax()]
    displacement = field.largest_displacement(states)
    probe_errors = np.zeros(len(watch.probes))
    marked = np.zeros(len(vertex), dtype=bool)
    if peak == 0:
        return Step(mesh.dofs, 0, at, int(worst), False, 0, displacement, 0, probe_errors), marked

    tolerance = accuracy.stress * (1 if all(s.artifact for s in watch.singularities) else LOOSE)
    excess = ((stress[vertex] + jump) / peak - 1) * counted[vertex]
    error = max(float(excess.max()), _change(peak, previous.peak if previous else peak))
    if error > tolerance or previous is None:
        could_govern = (stress[vertex] + 3 * jump > 0.97 * peak) & counted[vertex]
        rough = np.bincount(
            vertex[could_govern & (jump > tolerance / 4 * peak)], minlength=len(nodes)
        )
        rough[top] += 1
        marked |= rough[vertex].any(axis=1)

    volume = field.structure.quadrature.volume.sum(axis=1)
    energy = volume * _mean_square(jump) / (volume @ _mean_square(stress[vertex]))
    moved = _change(displacement, previous.displacement if previous else displacement)
    # The energy error is that of the displacement under the load; the largest may be further off.
    displacement_error = max(2 * float(energy.sum()), moved)
    if displacement_error > accuracy.displacement or (
        marked.any() and energy.sum() > accuracy.displacement / 4
    ):
        order = np.argsort(-energy)
        marked[order[: 1 + np.searchsorted(np.cumsum(energy[order]), BULK * energy.sum())]] = True

    if len(watch.probes) + len(watch.sections):
        points, count = np.r_[watch.probes, watch.sections], len(watch.probes)
        holders, _ = field.locate(points)
        scale = np.maximum(stress[vertex[holders]].max(axis=1), PROBE_FLOOR * peak)
        scale[count:] = scale[count:].max(initial=0)
        errors = jump[holders].max(axis=1) / scale
        coarse = (errors > accuracy.stress) & outside_zones(points, watch.singularities)
        marked |= np.isin(vertex, vertex[holders[coarse]]).any(axis=1)
        probe_errors = errors[:count]

    return Step(
        mesh.dofs,
        peak,
        complex(at),
        int(worst),
        linearized,
        error,
        displacement,
        displacement_error,
        probe_errors,
    ), marked


def _change(value: float, previous: float) -> float:
    return abs(value - previous) / value if value else 0.0


def _mean_square(corners: Array) -> Array:
    return np.asarray((corners**2).mean(axis=1))
