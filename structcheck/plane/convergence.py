"""Refining the mesh until the peak stress, the displacement and the probes have settled."""

from collections.abc import Callable, Collection, Sequence
from dataclasses import dataclass

import numpy as np

from structcheck.model.numbers import Array
from structcheck.model.part import Part
from structcheck.plane.estimator import Estimator
from structcheck.plane.field import Field
from structcheck.plane.grading import is_hollow, require_size
from structcheck.plane.mesh import MOST_DOFS, Mesh, locate, raise_order
from structcheck.plane.meshing import check_elements, mesh_part
from structcheck.plane.refinement import refine
from structcheck.plane.singularities import Singularity, outside_zones

MOST_STEPS = 16
PROBE_FLOOR = 0.05  # of the peak: a probe with less stress is measured against this
LEAST_ERROR = 0.2  # of the tolerance: a smaller estimate says more about chance than the error
LOOSE = 5  # times the tolerance, beside a singular corner, where the value is only a lower bound
# What a jump is expected to shrink by, and the shares of the tolerances that splitting aims at.
GAIN_BY_ORDER, GAIN_BY_SPLIT = 3.0, 8.0
AIM, SOFT_AIM = 0.6, 0.5


@dataclass(frozen=True)
class Accuracy:
    """The relative errors at which refinement stops, how fine the first mesh is, and the order
    of the elements. With `notches`, the stress converges at free holes and fillets too, where it
    may govern fatigue though the peak lies elsewhere."""

    stress: float = 0.01
    displacement: float = 0.002
    fineness: float = 1.0
    order: int = 4
    notches: bool = False


# For other programs, few of which have triangles of more than six nodes.
SIX_NODES = Accuracy(fineness=2.5, order=2)


@dataclass(frozen=True)
class Watch:
    """Each of the `groups` of states has a peak of its own to converge.

    The stress converges at each of the `probes` too, and at the points of `sections` against the
    largest among those. The `free` holes and edges have neither a load nor a support.
    """

    groups: Sequence[Array]
    singularities: Sequence[Singularity]
    probes: Array
    sections: Array
    free: Collection[str] = ()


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
    estimates: tuple[float, float]  # of the peak and the displacement, by the jumps alone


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
    """A first solve of one order less shows where to refine, so that the second mostly suffices.

    Stops early at the size limit; the last step's errors then say that it did not converge.
    """
    mesh = mesh_part(part, accuracy.fineness)
    history: list[list[Step]] = [[] for _ in watch.groups]
    for count in range(MOST_STEPS):
        raised = raise_order(mesh, accuracy.order if count else max(2, accuracy.order - 1))
        if count and raised.dofs > MOST_DOFS:
            break
        require_size(raised.dofs)
        check_elements(raised)
        solved, wanted = solve(raised), []
        for states, steps in zip(watch.groups, history, strict=True):
            step, splits = _assess(solved, states, steps[-1] if steps else None, watch, accuracy)
            steps.append(step)
            wanted.append(splits)
        solved.field.release()
        if count and not np.any(wanted):
            break
        mesh = refine(mesh, np.max(wanted, axis=0))
    return Convergence(solved.field, tuple(map(tuple, history)), tuple(watch.singularities))


def _assess(
    solved: Solved, states: Array, previous: Step | None, watch: Watch, accuracy: Accuracy
) -> tuple[Step, Array]:
    """The step's figures, and how often to split each element: never, once all has converged."""
    field, mesh = solved.field, solved.field.mesh
    estimator = Estimator.of(field, states, watch.singularities)
    (peak, at, state), linearized = estimator.peak(), False
    for point, values in solved.linearized:
        if values[states].max() > peak:
            peak, at, linearized = float(values[states].max()), point, True
            state = int(states[values[states].argmax()])
    displacement, furthest = field.furthest(states)
    splits = np.zeros(len(mesh.triangles), dtype=int)
    if peak == 0:
        exact = np.zeros(len(watch.probes))
        return Step(mesh.dofs, 0, at, state, False, 0, displacement, 0, exact, (0, 0)), splits

    (bound, doubt), softness = estimator.bounds(), estimator.softness(displacement, furthest)
    top = peak if linearized else estimator.highest.max()
    estimates = max(float(bound.max() / top - 1), 0.0), float(softness.sum())
    error, displacement_error = estimates
    if previous:
        error = _scaled(error, previous.estimates[0], abs(1 - previous.peak / peak))
        moved = abs(1 - previous.displacement / displacement)
        displacement_error = _scaled(displacement_error, previous.estimates[1], moved)
        if watch.singularities:  # then a split only halves the error, so as much is left
            displacement_error = max(displacement_error, moved)

    # How much smaller the jumps will be on the same elements in the next step.
    ahead = GAIN_BY_ORDER ** (accuracy.order - mesh.element.order)
    tolerance = accuracy.stress * (1 if all(s.artifact for s in watch.singularities) else LOOSE)
    if error > tolerance or previous is None:
        at_stake = (doubt * (bound > 0.98 * peak)).max(axis=1)
        splits = _splits(at_stake / (ahead * tolerance * peak))
        # Always at the peak, where two elements that mirror each other agree however they err.
        splits = np.maximum(splits, estimator.highest == estimator.highest.max())
    if accuracy.notches:
        errors = _notch_errors(estimator, watch.free, peak) / (ahead * tolerance)
        if previous is None or splits.any() or errors.max() > 1:
            splits = np.maximum(splits, _splits(errors))
    if displacement_error > accuracy.displacement or splits.any():
        left = softness / ahead**2 / GAIN_BY_SPLIT**splits
        surplus = 1 - SOFT_AIM * accuracy.displacement / max(left.sum(), 1e-300)
        if surplus > 0 or (displacement_error > accuracy.displacement and ahead == 1):
            splits[_bulk(left, np.clip(1.1 * surplus, 0.3, 0.9))] += 1
    holders, errors = _probe_errors(estimator, watch, peak)
    clear = outside_zones(np.r_[watch.probes, watch.sections], watch.singularities)
    if splits.any() or previous is None or (errors[clear] > accuracy.stress).any():
        wanted = _splits(clear * errors / (ahead * accuracy.stress))
        np.maximum.at(splits, holders, wanted)
        # With their neighbors, since a jump is between two elements.
        sides = mesh.triangles[:, 3 : mesh.element.rim]
        splits = np.maximum(splits, np.isin(sides, sides[holders[wanted > 0]]).any(axis=1))

    return Step(
        mesh.dofs,
        peak,
        at,
        state,
        linearized,
        max(error, LEAST_ERROR * accuracy.stress),
        displacement,
        max(displacement_error, LEAST_ERROR * accuracy.displacement),
        errors[: len(watch.probes)],
        estimates,
    ), np.minimum(splits, 2)


def _scaled(estimate: float, before: float, change: float) -> float:
    """If the last step changed a value by more than its estimate, this one is as much too low."""
    return max(estimate, change * estimate / before if estimate < before else change)


def _splits(error: Array) -> Array:
    """How often to split an element whose error is so many times the tolerance."""
    return np.asarray((error > AIM).astype(int) + (error > AIM * GAIN_BY_SPLIT))


def _bulk(errors: Array, share: float) -> Array:
    """The fewest elements that hold this share of the sum."""
    order = np.argsort(-errors)
    return order[: 1 + np.searchsorted(np.cumsum(errors[order]), share * errors.sum())]


def _notch_errors(estimator: Estimator, free: Collection[str], peak: float) -> Array:
    """The error of each element on a hollow free edge, against the largest stress on those."""
    mesh = estimator.field.mesh
    start, end, on = mesh.points[mesh.edges[:, :3]].T
    named = np.array([curve.name in free for curve in mesh.curves])[mesh.edge_curve]
    chosen = np.isin(mesh.triangles, mesh.edges[named & is_hollow(start, on, end)])
    chosen &= estimator.counted
    bound, doubt = estimator.bounds()
    top = max((estimator.stress * chosen).max(), PROBE_FLOOR * peak)
    # A stress that reverses has twice the range.
    return np.asarray((doubt * (chosen & (bound > top / 2))).max(axis=1) / top)


def _probe_errors(estimator: Estimator, watch: Watch, peak: float) -> tuple[Array, Array]:
    """The element and the relative error at each probe, and then at each point of the sections."""
    holders, _ = locate(estimator.field.mesh, np.r_[watch.probes, watch.sections])
    scale = np.maximum(estimator.stress[holders].max(axis=1), PROBE_FLOOR * peak)
    scale[len(watch.probes) :] = scale[len(watch.probes) :].max(initial=0)
    return holders, estimator.jump[holders].max(axis=1) / scale
