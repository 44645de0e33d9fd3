"""The plane-stress solutions behind a study, for other programs to take up."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass

from structcheck.model.numbers import Array
from structcheck.model.part import Part
from structcheck.plane.arm import nodal_loads, solve_arm
from structcheck.plane.convergence import SIX_NODES, Convergence
from structcheck.plane.plate import solve_plate
from structcheck.plane.structure import Structure
from structcheck.studies import mechanism, plate
from structcheck.studies.findings import Findings


@dataclass(frozen=True)
class SolvedPart:
    """`states` are those worth a look, by name.

    `in_six_nodes` converges the same problem in six-node triangles. It gives the structure and its
    nodal loads (nodes, states).
    """

    part: Part
    convergence: Convergence
    states: Mapping[str, int]
    in_six_nodes: Callable[[], tuple[Structure, Array]]


def solved_parts(findings: Findings) -> dict[str, SolvedPart]:
    """A plate in every load case, or each arm of a mechanism in the state of its peak."""
    evidence = findings.evidence
    if isinstance(evidence, plate.Evidence):
        return {plate.NAME: _plate(evidence)}
    if isinstance(evidence, mechanism.Evidence):
        return {name: _arm(findings, name) for name in evidence.methods.arms}
    return {}


def _plate(evidence: plate.Evidence) -> SolvedPart:
    def in_six_nodes() -> tuple[Structure, Array]:
        solution = solve_plate(evidence.plate, SIX_NODES)
        return solution.convergence.field.structure, solution.forces

    states = {name: k for k, name in enumerate(evidence.plate.load_cases)}
    return SolvedPart(evidence.plate.part, evidence.solution.convergence, states, in_six_nodes)


def _arm(findings: Findings, name: str) -> SolvedPart:
    evidence: mechanism.Evidence = findings.evidence
    member = evidence.screening.members[name].member
    body = evidence.screening.solution.free_bodies[name]
    convergence = evidence.methods.arms[name].convergence
    state = convergence.governing.state

    def in_six_nodes() -> tuple[Structure, Array]:
        field = solve_arm(member, body, SIX_NODES).convergence.field
        patterns = nodal_loads(field.structure, member, body, field.weights)
        return field.structure, patterns @ field.weights[:, [state]]

    where = ", ".join(
        f"{key} = {value:.5g}" if isinstance(value, float) else f"{key} = {value}"
        for key, value in findings.place(state).items()
    )
    return SolvedPart(member.part, convergence, {where: state}, in_six_nodes)
