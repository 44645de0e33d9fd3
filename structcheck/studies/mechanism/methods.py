"""Solving a mechanism by the beam and plane-stress methods, and comparing them with statics."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field

import numpy as np

from structcheck.analytic import virtual_power
from structcheck.beam.mechanism import BeamSolution, solve_mechanism
from structcheck.checks.strength import allowable_stress
from structcheck.errors import SolverError, located
from structcheck.model.numbers import Array
from structcheck.plane.arm import ArmSolution, solve_arm
from structcheck.studies.comparison import (
    DEFLECTION_TOLERANCE,
    Comparison,
    compare,
    compare_section_forces,
    force_scales,
)
from structcheck.studies.findings import Progress
from structcheck.studies.mechanism.screening import Screening
from structcheck.studies.members import BEAM, Diagram, compare_with_plane, governing_states
from structcheck.studies.parts import solve_decisively

# A member with less than this share of the largest force is measured against that share.
IDLE = 0.01
LIGHTLY_LOADED = 0.1  # likewise for stress, of the allowable


@dataclass
class Methods:
    """A method that broke down leaves a doubt, and no entry."""

    beam: BeamSolution | None = None
    arms: dict[str, ArmSolution] = field(default_factory=dict)
    plane_diagrams: dict[str, Diagram] = field(default_factory=dict)
    comparisons: list[Comparison] = field(default_factory=list)
    doubts: list[str] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)


def cross_check(screening: Screening, progress: Progress) -> Methods:
    solution, methods = screening.solution, Methods()
    mechanism, kinematics, forces = solution.mechanism, solution.kinematics, solution.forces
    largest = max(float(np.max(np.abs(joint.force))) for joint in forces.joints)
    scales = {
        name: force_scales(loaded.forces, float(loaded.member.section.height), IDLE * largest)
        for name, loaded in screening.members.items()
    }
    by_power = virtual_power.actuator_force(mechanism, kinematics, forces)
    methods.comparisons.append(
        compare(
            "actuator",
            "force",
            "equilibrium and virtual power",
            forces.actuator,
            by_power,
            scale=IDLE * largest,
        )
    )
    steps = len(screening.members) + 1
    progress("beam frame", 0, steps)
    try:
        methods.beam = solve_mechanism(
            mechanism,
            kinematics.motion,
            kinematics.states,
            _beam_states(screening),
            solution.stations,
            forces.friction,
        )
        methods.comparisons += _beam_comparisons(screening, methods.beam, scales, largest)
    except SolverError as error:
        methods.doubts.append(f"The beam method gave no answer: {error}.")
    for done, name in enumerate(screening.members, start=1):
        progress(f"plane stress of {name}", done, steps)
        try:
            with located(under=name):
                _add_arm(methods, screening, name, scales[name])
        except SolverError as error:
            methods.doubts.append(f"The plane-stress method gave no answer for {name}: {error}.")
    return methods


def plane_deflections(screening: Screening, arms: Mapping[str, ArmSolution]) -> dict[str, Array]:
    """By the unit-load method on the real parts, so with their shear, holes and bores."""
    if not arms or len(arms) < len(screening.members):
        return {}
    return screening.solution.mechanism.deflections(
        {
            reading: np.sum([arms[name].work(body) for name, body in bodies.items()], axis=0)
            for reading, bodies in screening.solution.unit_bodies.items()
        }
    )


def _add_arm(
    methods: Methods, screening: Screening, name: str, scales: tuple[float, float]
) -> None:
    loaded, body = screening.members[name], screening.solution.free_bodies[name]
    member = loaded.member
    arm = solve_decisively(
        lambda accuracy: solve_arm(member, body, accuracy), member.part, screening.rules
    )
    # Beam theory is rough for a stocky member under its weight alone, where nothing is at stake.
    level = max(
        loaded.stress.max(),
        LIGHTLY_LOADED * allowable_stress(member.material, screening.rules.limits),
    )
    comparisons, diagram, notes = compare_with_plane(
        body, arm.cuts, arm.convergence.field, scales, float(level)
    )
    balance = compare(
        name, "support reaction", "zero and plane stress", 0.0, arm.support_force, scale=scales[0]
    )
    methods.arms[name], methods.plane_diagrams[name] = arm, diagram
    methods.comparisons += [*comparisons, balance]
    methods.notes += notes


def _beam_states(screening: Screening) -> Array:
    """Both ends of the travel in every load case, and wherever something is at its largest."""
    solution = screening.solution
    states = solution.kinematics.states
    chosen = [*np.flatnonzero(states.steady & np.isin(states.progress, (0, 1)))]
    chosen.append(abs(solution.forces.actuator).argmax())
    chosen += [abs(parts[0]).argmax() for parts in solution.deflections.values()]
    for loaded in screening.members.values():
        chosen += governing_states(loaded.forces, loaded.stress)
    return np.unique(chosen)


def _beam_comparisons(
    screening: Screening,
    beam: BeamSolution,
    scales: Mapping[str, tuple[float, float]],
    largest: float,
) -> Iterator[Comparison]:
    solution, solved = screening.solution, beam.solved
    yield compare(
        "actuator",
        "force",
        BEAM,
        solution.forces.actuator[solved],
        beam.actuator,
        scale=IDLE * largest,
    )
    joints = {
        (joint.name, joint.anchor.body): np.asarray(joint.force) for joint in solution.forces.joints
    }
    expected = np.array([joints[key][solved] for key in beam.joints])
    yield compare("pins", "force", BEAM, expected, np.array([*beam.joints.values()]))
    for name, forces in beam.section_forces.items():
        yield from compare_section_forces(
            name, BEAM, solution.section_forces[name].take(solved), forces, scales[name]
        )
    if beam.deflections and screening.members:
        flexure = np.array([parts[0, solved] for parts in solution.deflections.values()])
        found = np.array([*beam.deflections.values()])
        members = solution.mechanism.members
        stretch = largest * max(
            float(m.length / (m.material.modulus * m.section.area)) for m in members
        )
        yield compare("frame", "deflection", BEAM, flexure, found, DEFLECTION_TOLERANCE, stretch)
