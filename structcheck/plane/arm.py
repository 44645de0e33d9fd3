"""A member of a mechanism as a free body, in all its states."""

from dataclasses import dataclass

import numpy as np
from scipy import sparse

from structcheck.model.member import Member
from structcheck.model.numbers import Array, dot
from structcheck.model.response import FreeBody
from structcheck.plane.convergence import Accuracy, Convergence, Solved, Watch, converge
from structcheck.plane.cuts import Cuts, bracket_reach
from structcheck.plane.field import Field
from structcheck.plane.loading import Patch
from structcheck.plane.mesh import Mesh
from structcheck.plane.singularities import find_singularities
from structcheck.plane.structure import Structure, restraint_rows
from structcheck.plane.triangle import Quadrature

TRUNCATION = 3e-4  # of the largest load, below which a pattern of loads is dropped


@dataclass(frozen=True)
class ArmSolution:
    """`support_force` (states) is what the restraints against rigid motion carry: ideally nothing.

    `seat_motions` holds each seat's displacement and rotation against the line through the ends.
    """

    convergence: Convergence
    cuts: Cuts
    support_force: Array
    seat_motions: tuple[tuple[Array, Array], ...]

    def work(self, body: FreeBody) -> Array:
        """The work of other seat loads over this solution's displacements."""
        pairs = zip(body.seats, self.seat_motions, strict=True)
        return np.asarray(
            sum(dot(load.force, moved) + load.moment * turned for load, (moved, turned) in pairs)
        )


def solve_arm(member: Member, body: FreeBody, accuracy: Accuracy = Accuracy()) -> ArmSolution:
    weights = _load_patterns(member, body)
    cuts = Cuts.of(member)
    states = np.arange(weights.shape[1])
    watch = Watch([states], find_singularities(member.part), np.zeros(0, complex), cuts.watched)
    convergence = converge(
        member.part, lambda mesh: Solved(solve_on(mesh, member, body, weights)), watch, accuracy
    )
    field = convergence.field
    structure = field.structure
    carried = structure.reactions(field.basis)
    support_force = abs(carried[carried.any(axis=1)] @ weights).sum(axis=0)
    patches = _seat_patches(field.mesh, structure.quadrature, member)
    motions = [
        p.mean_motion(field.basis, complex(s.point))
        for p, s in zip(patches, member.seats, strict=True)
    ]
    return ArmSolution(
        convergence, cuts, support_force, tuple((u @ weights, t @ weights) for u, t in motions)
    )


def solve_on(mesh: Mesh, member: Member, body: FreeBody, weights: Array) -> Field:
    """One factorization, and one back-substitution for each pattern of loads."""
    structure = Structure(mesh, member.material, _restraints(mesh, member))
    return Field(structure, structure.solve(nodal_loads(structure, member, body, weights)), weights)


def nodal_loads(structure: Structure, member: Member, body: FreeBody, weights: Array) -> Array:
    """(nodes, patterns), each the sum of the states' loads times a row of `weights`."""
    mesh, combine = structure.mesh, weights.T
    forces = _line_load(
        structure, float(member.length), body.line_mean @ combine, body.line_change @ combine
    )
    patches = _seat_patches(mesh, structure.quadrature, member)
    for seat, load, patch in zip(member.seats, body.seats, patches, strict=True):
        pressure = patch.bearing(load.force) @ combine if member.is_bore(seat) else None
        forces += patch.spread(
            load.force @ combine, load.moment @ combine, complex(seat.point), pressure
        )
    return forces


def _load_patterns(member: Member, body: FreeBody) -> Array:
    """Orthonormal rows (patterns, states) whose span holds the loads of all states.

    Loads change smoothly from pose to pose, so a few patterns serve any number of states.
    """
    normals = np.exp(2j * np.pi * np.arange(64) / 64)[:, None]
    height, length = member.section.height, member.length
    features = [body.line_mean * length, body.line_change * length]
    for load in body.seats:
        features += [
            *np.maximum(dot(normals, load.force), 0),
            100 * load.force,
            100 * load.moment / height,
        ]
    table = np.array(features, dtype=complex)
    table[:2] *= 100
    table = np.r_[table.real, table.imag]
    _, strength, patterns = np.linalg.svd(table, full_matrices=False)
    largest = max(float(abs(load.force).max()) for load in body.seats)
    # Each state's error is at most the strengths left out, weighed by its share in them.
    left_out = np.sqrt(np.cumsum(((strength[:, None] * patterns) ** 2)[::-1], axis=0))[::-1].max(
        axis=1
    )
    return np.asarray(patterns[: max(1, int((left_out > 8 * TRUNCATION * largest).sum()))])


def _restraints(mesh: Mesh, member: Member) -> sparse.csr_array:
    """Hold the mean of the first bore, and that of the last one across the axis."""
    bores = sorted(
        (s for s in member.seats if member.is_bore(s)), key=lambda s: float(s.point.real)
    )
    rows = []
    for seat, direction in ((bores[0], 1), (bores[0], 1j), (bores[-1], 1j)):
        nodes, weights = Patch.along(mesh, seat.name).mean_weights()
        rows.append(restraint_rows(mesh, nodes[None], direction * weights[None]))
    return sparse.vstack(rows, format="csr")


def _seat_patches(mesh: Mesh, quadrature: Quadrature, member: Member) -> list[Patch]:
    patches = []
    for seat in member.seats:
        if member.is_bore(seat):
            patches.append(Patch.along(mesh, seat.name))
        else:
            point = complex(seat.point)
            away = (quadrature.points.real - point.real) / bracket_reach(member, point)
            patches.append(
                Patch.within(mesh, quadrature, quadrature.volume * np.maximum(1 - away**2, 0))
            )
    return patches


def _line_load(structure: Structure, length: float, mean: Array, change: Array) -> Array:
    """Each Gauss point between the end pins takes the load of the slice of x nearest to it."""
    x = structure.quadrature.points.real
    order = np.argsort(x, axis=None)
    ordered = x.ravel()[order]
    slices = np.zeros(x.size)
    slices[order] = np.diff(np.clip(np.r_[0, (ordered[1:] + ordered[:-1]) / 2, length], 0, length))
    patch = Patch.within(structure.mesh, structure.quadrature, slices.reshape(x.shape))
    start = (length * patch.share)[:, None] * (
        mean + change * (patch.points.real[:, None] / length - 0.5)
    )
    return patch.spread(mean * length, change.imag * length**2 / 12, length / 2, start)
