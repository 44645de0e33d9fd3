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
LONGEST_SIDE = 1.1  # of an element, in section heights
HELD_NODES = 24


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
    cuts = Cuts.of(member, spill=LONGEST_SIDE * float(member.section.height))
    states = np.arange(weights.shape[1])
    singularities, free = find_singularities(member.part), {hole.name for hole in member.holes}
    watch = Watch([states], singularities, np.zeros(0, complex), cuts.watched, free)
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
    forces = _line_load(structure, member, body.line_mean @ combine, body.line_change @ combine)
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
    resultants = np.array(
        [
            body.line_mean * length,
            body.line_change * length,
            *(load.force for load in body.seats),
            *(load.moment / height for load in body.seats),
        ]
    )
    pressures = [np.maximum(dot(normals, load.force), 0) for load in body.seats]
    # The resultants weigh more, since equilibrium is compared on them.
    table = np.vstack([100 * resultants.real, 100 * resultants.imag, *pressures])
    _, strength, patterns = np.linalg.svd(table[table.any(axis=1)], full_matrices=False)
    largest = max(float(abs(load.force).max()) for load in body.seats)
    # Each state's error is at most the strengths left out, weighed by its share in them.
    left_out = np.sqrt(np.cumsum(((strength[:, None] * patterns) ** 2)[::-1], axis=0))[::-1].max(
        axis=1
    )
    return np.asarray(patterns[: max(1, int((left_out > 8 * TRUNCATION * largest).sum()))])


def _restraints(mesh: Mesh, member: Member) -> sparse.csr_array:
    """Hold the mean of the first seat, and that of the last one across the axis."""
    seats = sorted(member.seats, key=lambda seat: float(seat.point.real))
    rows = []
    for seat, direction in ((seats[0], 1), (seats[0], 1j), (seats[-1], 1j)):
        # A member ends in a bore, or else is held by the nodes around its last seat.
        if member.is_bore(seat):
            nodes, weights = Patch.along(mesh, seat.name).mean_weights()
        else:
            outer = np.unique(mesh.triangles[:, : mesh.element.rim])
            nodes = outer[np.argsort(abs(mesh.points[outer] - seat.point.real))[:HELD_NODES]]
            weights = np.full(len(nodes), 1 / len(nodes))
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


def _line_load(structure: Structure, member: Member, mean: Array, change: Array) -> Array:
    """Between the end pins, each stretch takes its load by volume, centered on the axis.

    A stretch shorter than the section's height might hold too few Gauss points.
    """
    quadrature, length = structure.quadrature, float(member.length)
    points, count = quadrature.points.ravel(), int(np.ceil(length / member.section.height))
    volume = quadrature.volume.ravel() * ((points.real > 0) & (points.real < length))
    stretch = np.clip(points.real / length * count, 0, count - 1).astype(int)
    offset = points / length * count - (stretch + 0.5)
    # A density in each stretch with the sum and the moments of an even load on its axis.
    terms = np.array(
        [np.ones(len(points)), offset.real, offset.imag, offset.real**2, offset.real * offset.imag]
    )
    moments = np.array([[np.bincount(stretch, volume * a * b) for a in terms] for b in terms]).T
    density = np.linalg.pinv(moments) @ [1, 0, 0, 1 / 12, 0] * length / count
    share = volume * (density[stretch].T * terms).sum(axis=0)
    # The real and imaginary parts of the mean and the change, each as a load of its own.
    start = np.c_[share, share * (points.real / length - 0.5)] @ [[1, 1j, 0, 0], [0, 0, 1, 1j]]
    force, moment = length * np.array([1, 1j, 0, 0]), np.array([0, 0, 0, length**2 / 12])
    patch = Patch.within(structure.mesh, quadrature, quadrature.volume)
    units = patch.spread(force, moment, length / 2, start)
    return np.asarray(units @ [mean.real, mean.imag, change.real, change.imag])
