"""A plate on its supports, in each of its load cases."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy import sparse

from structcheck.errors import CaseError, SolverError
from structcheck.model.curves import velocity
from structcheck.model.numbers import Array, cross, dot, von_mises
from structcheck.model.part import Part
from structcheck.model.plate import Plate, Support
from structcheck.plane.convergence import Accuracy, Convergence, Solved, Watch, converge
from structcheck.plane.cuts import Cuts
from structcheck.plane.field import Field
from structcheck.plane.loading import Patch
from structcheck.plane.mesh import Mesh, between
from structcheck.plane.singularities import SMOOTH, find_singularities
from structcheck.plane.structure import Structure, free_motion, restraint_rows

BEARING_ITERATIONS = 60


@dataclass(frozen=True)
class PlateSolution:
    """`reactions`: each support's force and its moment about the support's middle, (load cases).

    `forces` are the nodal loads (nodes, load cases), those of pinned bores included.
    """

    convergence: Convergence
    reactions: Mapping[str, tuple[Array, Array]]
    forces: Array
    cuts: Cuts | None


@dataclass(frozen=True)
class PlateField:
    solved: Solved
    reactions: Mapping[str, tuple[Array, Array]]
    forces: Array


def solve_plate(plate: Plate, accuracy: Accuracy = Accuracy()) -> PlateSolution:
    cuts = Cuts.of(plate.bar.member) if plate.bar else None
    singularities = find_singularities(plate.part, plate.supports)
    linearize = {singularity.name for singularity in singularities if singularity.artifact}
    groups = [np.array([k]) for k in range(len(plate.load_cases))]
    probes = np.array(list(plate.probes.values()), dtype=complex)
    sections = cuts.watched if cuts else np.zeros(0, complex)
    free = set(plate.part.names) - plate.used_names
    watch = Watch(groups, singularities, probes, sections, free)
    latest: list[PlateField] = []

    def solve(mesh: Mesh) -> Solved:
        latest[:] = [solve_on(mesh, plate, linearize)]
        return latest[0].solved

    convergence = converge(plate.part, solve, watch, accuracy)
    return PlateSolution(convergence, latest[0].reactions, latest[0].forces, cuts)


def solve_on(mesh: Mesh, plate: Plate, linearize: set[str] | None = None) -> PlateField:
    structure, rows = restrain(mesh, plate)
    patches = {support.on: Patch.along(mesh, support.on) for support in plate.supports}
    pins = [s.on for s in plate.supports if s.hinged and plate.part.bore(s.on)]
    applied = nodal_loads(mesh, plate)
    # A pin bears on half its bore. Its force is moved from the restraint, which would pull on
    # the other half too, to a bearing load, until the restraint carries nothing.
    borne = {name: np.zeros(applied.shape[1], dtype=complex) for name in patches}
    for _ in range(BEARING_ITERATIONS):
        forces = applied + sum(_pin_load(patches[name], borne[name]) for name in pins)
        displacement = structure.solve(forces)
        held = {name: structure.reactions(displacement, rows[name]) for name in patches}
        left = sum(abs(held[name].sum(axis=0)) for name in pins)
        if np.all(left <= 1e-5 * abs(applied).sum(axis=0)):
            break
        for name in pins:
            borne[name] = borne[name] + held[name].sum(axis=0)
    else:
        raise SolverError("the forces of the pinned supports did not settle")
    reactions = {
        name: (
            borne[name] + held[name].sum(axis=0),
            cross(mesh.points[:, None] - patch.center, held[name]).sum(axis=0),
        )
        for name, patch in patches.items()
    }
    thickness = plate.part.regions[0].thickness
    linearized = [
        _linearized(mesh, edges, thickness, held[name])
        for name in sorted(linearize or ())
        for edges in _sections(mesh, plate.part, name)
    ]
    field = Field(structure, displacement, np.eye(applied.shape[1]))
    return PlateField(Solved(field, linearized), reactions, forces)


def restrain(mesh: Mesh, plate: Plate) -> tuple[Structure, dict[str, Array]]:
    """The structure, and which rows of its restraints belong to each support."""
    blocks = [_support_rows(mesh, support) for support in plate.supports]
    restraints = sparse.vstack(blocks, format="csr")
    if motion := free_motion(mesh, restraints):
        names = ", ".join(repr(support.on) for support in plate.supports)
        raise CaseError(
            f"held only at {names}, the part is free to {motion}; add a support, or clamp one",
            "supports",
        )
    owner = np.repeat(np.arange(len(blocks)), [block.shape[0] for block in blocks])
    rows = {support.on: np.flatnonzero(owner == k) for k, support in enumerate(plate.supports)}
    return Structure(mesh, plate.part.material, restraints), rows


def nodal_loads(mesh: Mesh, plate: Plate) -> Array:
    forces = np.zeros((len(mesh.points), len(plate.load_cases)), dtype=complex)
    thickness = plate.part.regions[0].thickness
    for k, loads in enumerate(plate.load_cases.values()):
        # One pin bears with the sum of its forces, which presses harder than its parts would.
        for on in dict.fromkeys(load.on for load in loads):
            own = np.array([(o.force, o.moment, o.pressure) for o in loads if o.on == on], complex)
            force, moment, pressure = own.sum(axis=0)[:, None]
            patch = Patch.along(mesh, on)
            bearing = patch.bearing(force) if plate.part.bore(on) else None
            forces[:, [k]] += patch.spread(force, moment.real, patch.center, bearing)
            forces[:, k] += patch.scatter @ (pressure.real * thickness * patch.inward)
    return forces


def _pin_load(patch: Patch, force: Array) -> Array:
    return patch.spread(force, np.zeros(len(force)), patch.center, patch.bearing(force))


def _support_rows(mesh: Mesh, support: Support) -> Any:
    if support.hinged:
        nodes, weights = Patch.along(mesh, support.on).mean_weights()
        directions = np.array(support.directions)[:, None]
        return restraint_rows(mesh, np.tile(nodes, (len(directions), 1)), directions * weights)
    chosen = mesh.edges_on(support.on)
    nodes = mesh.edges[chosen]
    if support.directions:
        nodes = np.unique(nodes)
        directions = np.repeat(support.directions, len(nodes))
        return restraint_rows(
            mesh, np.tile(nodes, len(support.directions))[:, None], directions[:, None]
        )
    span = mesh.edge_span[chosen]
    parameters = np.c_[span, between(span, mesh.element.order)[:, 1:-1]]
    tangents = np.array(
        [
            velocity(mesh.curves[c], t)
            for c, t in zip(mesh.edge_curve[chosen], parameters, strict=True)
        ]
    )
    normals = np.round(1j * tangents / abs(tangents), 9).ravel()
    # Neighboring edges share a node; at a corner it keeps both normals.
    _, first = np.unique(
        np.c_[nodes.ravel(), normals.real.round(4), normals.imag.round(4)],
        axis=0,
        return_index=True,
    )
    return restraint_rows(mesh, nodes.ravel()[first, None], normals[first, None])


def _sections(mesh: Mesh, part: Part, name: str) -> list[Array]:
    """The edges of each smooth stretch of `name`; reactions on two stretches could cancel."""
    stretch = np.zeros(0, dtype=int)
    for loop in part.boundary:
        corners = part.corners[len(stretch) : len(stretch) + len(loop)]
        starts = [c.before.name != c.after.name or abs(c.angle - np.pi) > SMOOTH for c in corners]
        stretch = np.r_[stretch, len(stretch) + np.cumsum(starts) % max(sum(starts), 1)]
    edges = mesh.edges_on(name)
    own = stretch[mesh.edge_curve[edges]]
    return [edges[own == k] for k in np.unique(own)]


def _linearized(mesh: Mesh, edges: Array, thickness: float, held: Array) -> tuple[complex, Array]:
    """The von Mises stress of the nodal reactions as membrane plus bending stress, and where."""
    patch, nodes = Patch.on_edges(mesh, edges), np.unique(mesh.edges[edges])
    force = held[nodes].sum(axis=0)
    moment = cross(mesh.points[nodes, None] - patch.center, held[nodes]).sum(axis=0)
    area = abs(patch.inward).sum() * thickness
    start, end = mesh.edge_chords[:, edges].reshape(2, -1)
    points, tangent = np.r_[start, end], np.tile((end - start) / abs(end - start), 2)[:, None]
    traction = (force + 1j * (points - patch.center)[:, None] * moment / patch.polar_moment) / area
    stress = von_mises(cross(tangent, traction), 0.0, dot(tangent, traction))
    return complex(points[stress.max(axis=1).argmax()]), stress.max(axis=0)
