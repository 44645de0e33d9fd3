"""The plane-stress solutions behind a study, for other programs to take up."""

from collections.abc import Mapping
from dataclasses import dataclass

from structcheck.model.numbers import Array
from structcheck.model.part import Part
from structcheck.plane.arm import nodal_loads
from structcheck.plane.convergence import Convergence
from structcheck.studies import mechanism, plate
from structcheck.studies.findings import Findings


@dataclass(frozen=True)
class SolvedPart:
    """`states` are those worth a look, by name, and `forces` their nodal loads (nodes, states)."""

    part: Part
    convergence: Convergence
    states: Mapping[str, int]
    forces: Array


def solved_parts(findings: Findings) -> dict[str, SolvedPart]:
    """A plate in every load case, or each arm of a mechanism in the state of its peak."""
    evidence = findings.evidence
    if isinstance(evidence, plate.Evidence):
        states = {name: k for k, name in enumerate(evidence.plate.load_cases)}
        solution = evidence.solution
        return {
            plate.NAME: SolvedPart(
                evidence.plate.part, solution.convergence, states, solution.forces
            )
        }
    if isinstance(evidence, mechanism.Evidence):
        return {name: _arm(findings, name) for name in evidence.methods.arms}
    return {}


def _arm(findings: Findings, name: str) -> SolvedPart:
    evidence: mechanism.Evidence = findings.evidence
    member = evidence.screening.members[name].member
    body = evidence.screening.solution.free_bodies[name]
    convergence = evidence.methods.arms[name].convergence
    field, state = convergence.field, convergence.governing.state
    forces = nodal_loads(field.structure, member, body, field.weights) @ field.weights[:, [state]]
    where = ", ".join(
        f"{key} = {value:.5g}" if isinstance(value, float) else f"{key} = {value}"
        for key, value in findings.place(state).items()
    )
    return SolvedPart(member.part, convergence, {where: state}, forces)
