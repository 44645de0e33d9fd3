"""Each blank as a body of fine elements, with its supports, governing loads and gauges."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import shapely
from scipy import sparse
from scipy.spatial import KDTree

from structcheck.checks.check import wanted
from structcheck.model.curves import area_moments
from structcheck.model.member import Member
from structcheck.model.numbers import Array, von_mises
from structcheck.model.plate import EdgeLoad, Plate
from structcheck.model.response import FreeBody, SeatLoad
from structcheck.optimizer.shape.blanks import Blank
from structcheck.optimizer.shape.density import Body
from structcheck.optimizer.shape.points import plane_points
from structcheck.plane import arm, plate
from structcheck.plane.convergence import SIX_NODES
from structcheck.plane.field import Field
from structcheck.plane.loading import Patch
from structcheck.plane.mesh import Mesh
from structcheck.plane.meshing import mesh_part
from structcheck.plane.refinement import refine
from structcheck.plane.structure import Structure, to_dofs
from structcheck.plane.triangle import elasticity
from structcheck.verification.run import Verification

MOST_ELEMENTS = 6000  # about, in one blank
MOST_IN_ALL = 20_000
MOST_STATES = 8
COVERED = 0.95  # of a point's largest stress, which one of the chosen states must reach
MOST_GAUGES = 3
SIDE_LOAD = 0.2  # of each force
SIDE_EFFECT = 0.4  # the most that they do to the uncut part, of what the real loads do


@dataclass(frozen=True)
class Meshed:
    """`open` marks the elements that may lose their metal, whose sides are about `size` long."""

    blank: Blank
    body: Body
    mesh: Mesh
    centers: Array
    open: Array
    size: float

    @property
    def masses(self) -> Array:
        """Of each full element, in all the blank's members."""
        density = self.blank.part.material.density * len(self.blank.members)
        return np.asarray(density * self.body.volume.sum(axis=1))


def fields_of(verification: Verification) -> dict[str, Any]:
    """The plane-stress convergence of each member that has one."""
    evidence = verification.findings.evidence
    if isinstance(verification.case.design.model, Plate):
        return {"plate": evidence.solution.convergence} if evidence else {}
    return {name: solved.convergence for name, solved in evidence.methods.arms.items()}


def mesh_blanks(baseline: Verification, blanks: Sequence[Blank]) -> tuple[list[Meshed], Array]:
    """The bodies, and how far the members that are not among them move each gauge."""
    model, limits = baseline.case.design.model, baseline.case.design.rules.limits
    limited = limits.deflection is not None and wanted("deflection", limits)
    budget = min(MOST_ELEMENTS, MOST_IN_ALL / len(blanks))
    if isinstance(model, Plate):
        meshed = _plate(model, blanks[0], budget, limited=limited)
        return [meshed], np.zeros(meshed.body.gauges.shape[0])
    evidence = baseline.findings.evidence
    solution = evidence.screening.solution
    sags = {gauge: abs(parts.sum(axis=0)) for gauge, parts in solution.deflections.items()}
    worst = sorted(sags, key=lambda gauge: -sags[gauge].max())[: MOST_GAUGES * limited]
    gauges = [(gauge, int(sags[gauge].argmax())) for gauge in worst]
    others = set(evidence.methods.arms) - {name for blank in blanks for name in blank.members}
    offset = [
        sum(
            evidence.methods.arms[name].work(solution.unit_bodies[gauge][name])[state]
            for name in sorted(others)
        )
        for gauge, state in gauges
    ]
    return [_arm(evidence, blank, budget, gauges) for blank in blanks], np.array(offset, float)


def _mesh(blank: Blank, budget: float) -> tuple[Mesh, float]:
    """Split from a coarse mesh, since a fine one would be finer still around the bores."""
    part = blank.part
    size = max(blank.ligament / 2, np.sqrt(area_moments(part.outline)[0] / (0.3 * budget)))
    ratio = max(part.breadth / SIX_NODES.fineness / size, 1)
    mesh = mesh_part(part, SIX_NODES.fineness * float(ratio / 2 ** np.round(np.log2(ratio))))
    for _ in range(8):
        a, b, c = mesh.points[mesh.triangles[:, :3]].T
        coarse = ((b - a).conj() * (c - a)).imag > 1.25 * size**2
        if not coarse.any():
            break
        mesh = refine(mesh, coarse)
    return mesh, float(size)


def _zone_of(blank: Blank, mesh: Mesh) -> tuple[Array, Array, Array]:
    """The elements' centers, which of them are open, and the nodes of the others."""
    centers = mesh.points[mesh.triangles[:, 3:]].mean(axis=1)
    inside = shapely.contains_xy(blank.zone, centers.real, centers.imag) & (mesh.region == 0)
    return centers, inside, np.unique(mesh.triangles[~inside])


def _body(structure: Structure, forces: Array, gauges: Any) -> Body:
    quadrature = structure.quadrature
    return Body(
        structure.element_dofs,
        quadrature.strain,
        quadrature.volume,
        elasticity(structure.material),
        structure.springs,
        to_dofs(forces),
        gauges,
    )


def _plate(model: Plate, blank: Blank, budget: float, *, limited: bool) -> Meshed:
    mesh, size = _mesh(blank, budget)
    centers, inside, solid = _zone_of(blank, mesh)
    solved = plate.solve_on(mesh, model)
    forces = solved.forces
    if blank.free:
        forces = np.hstack([forces, _side_loads(model, solved)])
    # Only what stays solid is watched: the nodes of a void may move as they like.
    cases = forces.shape[1]
    watched = np.intersect1d(solid, mesh.edges[:, 0])[: None if limited else 0]
    along_x = (2 * cases * watched[:, None] + np.arange(cases)).ravel()
    pick = sparse.eye_array(mesh.dofs * cases, format="csr")
    gauges = pick[along_x] + 1j * pick[along_x + cases]
    body = _body(solved.solved.field.structure, forces, gauges)
    return Meshed(blank, body, mesh, centers, inside, size)


def _side_loads(model: Plate, solved: plate.PlateField) -> Array:
    """Small loads at right angles to the real ones: (nodes, load cases).

    Without them a free outline ends in single struts along each force. Those are all but
    mechanisms, and bend at the least error in their direction.
    """
    real, states = solved.solved.field, np.arange(len(model.load_cases))
    turned = {
        name: tuple(EdgeLoad(load.on, 1j * load.force) for load in loads)
        for name, loads in model.load_cases.items()
    }
    side = plate.solve_on(real.mesh, replace(model, load_cases=turned))
    effects = [
        np.array([field.envelope(states)[0].max(), field.largest_displacement(states)])
        for field in (real, side.solved.field)
    ]
    share = min(SIDE_LOAD, SIDE_EFFECT * (effects[0] / np.maximum(effects[1], 1e-300)).min())
    return np.asarray(share * side.forces)


def _arm(evidence: Any, blank: Blank, budget: float, gauges: Sequence[tuple[str, int]]) -> Meshed:
    """A gauge's movement is the work of the loads that 1 N on it causes, as in the verification."""
    mesh, size = _mesh(blank, budget)
    centers, inside, solid = _zone_of(blank, mesh)
    solution, names = evidence.screening.solution, blank.members
    member, count = evidence.screening.members[names[0]].member, len(solution.kinematics.states)
    fields = [evidence.methods.arms[name].convergence.field for name in names]
    chosen = _governing(fields, centers[:: 1 + len(centers) // 200])
    chosen = sorted({*chosen, *((k, state) for k in range(len(names)) for _, state in gauges)})
    structure = arm.solve_on(
        mesh, member, solution.free_bodies[names[0]], np.eye(1, count)
    ).structure
    # The arm's weight and inertia go to the nearest metal that stays.
    nearest = solid[KDTree(plane_points(mesh.points[solid])).query(plane_points(mesh.points))[1]]

    def load(body: Any, state: int) -> Array:
        forces = np.zeros((len(mesh.points), 1), dtype=complex)
        np.add.at(
            forces, nearest, arm.nodal_loads(structure, member, body, np.eye(1, count, state))
        )
        return forces

    forces = np.hstack([load(solution.free_bodies[names[k]], state) for k, state in chosen])
    units = np.zeros((len(gauges), mesh.dofs, len(chosen)))
    for row, (gauge, state) in enumerate(gauges):
        for k, name in enumerate(names):
            unit = _gauge_load(structure, member, solution.unit_bodies[gauge][name], state)
            units[row, :, chosen.index((k, state))] = to_dofs(unit)[:, 0]
    rows = sparse.csr_array(units.reshape(len(gauges), mesh.dofs * len(chosen)))
    return Meshed(blank, _body(structure, forces, rows), mesh, centers, inside, size)


def _gauge_load(structure: Structure, member: Member, body: FreeBody, state: int) -> Array:
    """Spread evenly around each bore, since a pin follows the bore's mean movement."""
    forces, brackets = np.zeros((len(structure.mesh.points), 1), dtype=complex), []
    for seat, load in zip(member.seats, body.seats, strict=True):
        bore = bool(member.is_bore(seat))
        brackets.append(SeatLoad(load.point, load.force * (not bore), load.moment * (not bore)))
        if bore:
            rim = Patch.along(structure.mesh, seat.name)
            forces += rim.spread(load.force[[state]], load.moment[[state]], complex(seat.point))
    weights = np.eye(1, len(body.line_mean), state)
    return forces + arm.nodal_loads(
        structure, member, replace(body, seats=tuple(brackets)), weights
    )


def _governing(fields: Sequence[Field], points: Array) -> list[tuple[int, int]]:
    """A few pairs of a member and a state that together give each point its largest stress."""
    stress = np.hstack([von_mises(*field.at(points)[1]) for field in fields])
    largest, reached = stress.max(axis=1), np.zeros(len(points))
    chosen: list[tuple[int, int]] = []
    while len(chosen) < MOST_STATES and (not chosen or (reached < COVERED * largest).any()):
        best = int((np.maximum(stress, reached[:, None]) ** 2).sum(axis=0).argmax())
        reached = np.maximum(reached, stress[:, best])
        chosen.append(divmod(best, stress.shape[1] // len(fields)))
    return chosen
