"""The chapters on a mechanism."""

from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np

from structcheck.analytic.kinematics import solve_kinematics
from structcheck.analytic.solution import AnalyticSolution
from structcheck.model.mechanism import Mechanism
from structcheck.model.rules import Rules
from structcheck.model.states import States
from structcheck.report.animation import animation
from structcheck.report.blocks import (
    Block,
    Chapter,
    Paragraph,
    Picture,
    figures_table,
    place_words,
    table,
)
from structcheck.report.mechanism_drawing import pose_drawing
from structcheck.report.mechanism_plots import actuator_plot, hodographs, move_plot, speed_plot
from structcheck.report.pages.members import hole_blocks, method_table, section_table
from structcheck.report.part_figures import section_force_diagrams, stress_contours
from structcheck.studies.mechanism import Evidence
from structcheck.studies.members import Diagram
from structcheck.verification.run import Verification


def sketch(mechanism: Mechanism, rules: Rules) -> Picture:
    kinematics = solve_kinematics(mechanism, States.of(mechanism))
    return pose_drawing(AnalyticSolution(mechanism, kinematics), "")


def overview(verification: Verification) -> list[Block]:
    governing = verification.document["governing"]
    return [
        pose_drawing(
            verification.findings.evidence.screening.solution,
            governing["member"] if governing else "",
        )
    ]


def chapters(verification: Verification) -> Iterator[Chapter]:
    evidence: Evidence = verification.findings.evidence
    solution, result = evidence.screening.solution, verification.document
    drive: list[Block] = [
        animation(solution),
        actuator_plot(solution, evidence.methods.beam),
        figures_table(result["drive"]),
    ]
    if evidence.force_curves:
        drive.append(speed_plot(solution, evidence.force_curves))
    if evidence.spindle and evidence.spindle.speed:
        drive.append(move_plot(evidence.spindle))
    yield Chapter("Drive", drive)
    yield Chapter("Pin forces", [*hodographs(solution)])
    if not result["members"]:
        return
    members: list[Block] = [
        Paragraph(
            "For one frame. Each figure is the largest magnitude over all poses and load cases."
        ),
        section_table(solution.mechanism.members),
        method_table(result["members"]),
        *_low_peaks(evidence, result["members"]),
        *hole_blocks(result["members"]),
    ]
    if result["deflection"]:
        rows = [
            [name, *map(found.get, ("analytic_mm", "beam_mm", "plane_stress_mm"))]
            for name, found in result["deflection"]["points"].items()
        ]
        members += [
            Paragraph(
                "Deflection. The beam frame leaves out shear; plane stress includes the"
                " bores and holes too."
            ),
            table(["Point", "Analytic, mm", "Beam, mm", "Plane stress, mm"], rows),
        ]
    yield Chapter("Members", members)
    for name in result["members"]:
        yield Chapter(f"Member {name}", [*_member_figures(verification, name)])


def _low_peaks(evidence: Evidence, members: Mapping[str, Any]) -> Iterator[Block]:
    """Why a peak can be below the nominal stress, where that is largest at a seat."""
    names = []
    for name in evidence.methods.arms:
        loaded, found = evidence.screening.members[name], members[name]
        x, member = loaded.stations.x[loaded.stress.max(axis=1).argmax(), 0], loaded.member
        if found["plane_stress"]["peak_MPa"] < found["analytic"]["stress_MPa"] and any(
            abs(x - seat.point.real) <= member.height_at(x) / 2 for seat in member.seats
        ):
            names.append(name)
    if names:
        yield Paragraph(
            f"The peak of {', '.join(names)} is below the nominal stress because beam theory"
            " applies a force or a bracket's moment at one point, while plane stress spreads it"
            " over the bore, or over one section height at a bracket or knee. Both are checked."
        )


def _member_figures(verification: Verification, name: str) -> Iterator[Block]:
    evidence: Evidence = verification.findings.evidence
    loaded, methods = evidence.screening.members[name], evidence.methods
    x, state = loaded.stations.x[:, 0], int(loaded.stress.max(axis=0).argmax())
    diagrams = {"analytic": Diagram(x, np.arange(len(loaded.states)), loaded.forces)}
    if methods.beam:
        diagrams["beam"] = Diagram(x, methods.beam.solved, methods.beam.section_forces[name])
    if name in methods.arms:
        diagrams["plane stress"] = methods.plane_diagrams[name]
    yield section_force_diagrams(
        name,
        diagrams,
        state,
        f"its governing pose ({place_words(verification.findings.place(state))})",
    )
    if name in methods.arms:
        yield stress_contours(name, loaded.member.part, methods.arms[name].convergence)
