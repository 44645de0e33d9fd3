"""Holding the methods of a boom against one another."""

from dataclasses import dataclass, field
from typing import Any

import numpy as np

from structcheck.errors import SolverError
from structcheck.model.numbers import GRAVITY
from structcheck.model.response import SectionForces
from structcheck.studies.comparison import (
    DEFLECTION_TOLERANCE,
    STRESS_TOLERANCE,
    Comparison,
    compare,
    compare_section_forces,
    force_scales,
)
from structcheck.studies.members import BEAM, governing_states, section_figures
from structcheck.studies.telescopic_boom.screening import Screening
from structcheck.studies.telescopic_boom.statics import Statics
from structcheck.studies.telescopic_boom.structure import Structure

FREE_BODY = "virtual work and free body"


@dataclass
class BeamFindings:
    """`solved` holds the analytic structure and the frame's section forces, by state."""

    comparisons: list[Comparison] = field(default_factory=list)
    figures: dict[str, dict[str, Any]] = field(default_factory=dict)
    solved: dict[int, tuple[Structure, list[SectionForces]]] = field(default_factory=dict)
    sag: float = 0.0
    doubts: list[str] = field(default_factory=list)


def compare_drive(statics: Statics) -> list[Comparison]:
    work, free = np.array(statics.pulls_by_virtual_work), np.array(statics.pulls)
    found = [compare("actuator", "actuator force", FREE_BODY, work[0], free[0])]
    if len(work) > 1:
        found.append(compare("ropes", "rope tension", FREE_BODY, work[1:], free[1:]))
    return found


def compare_with_beam(screening: Screening, structure: Structure) -> BeamFindings:
    """At both ends of each load's way out, and wherever a section's forces are largest."""
    from structcheck.studies.telescopic_boom.frame import solve_frame

    statics, states, found = screening.statics, screening.statics.duty.states, BeamFindings()
    chosen = {*np.flatnonzero(states.steady & np.isin(states.progress, (0, 1))).tolist()}
    chosen.add(int(structure.sag[0].argmax()))
    for loaded in screening.loaded:
        chosen.update(governing_states(loaded.forces, loaded.stress))
    # A floor for the scales, since an upright boom has no force across it.
    floor = float((statics.hook + GRAVITY * sum(statics.boom.masses)).max()) / 10
    least_sag = max(float(abs(structure.sag[0]).max()), 1e-5 * float(statics.boom.longest))
    worst: dict[tuple[str, str], Comparison] = {}
    for state in sorted(chosen):
        one = Structure(Statics(statics.boom, statics.duty.at(state)), structure.guides)
        try:
            frame = solve_frame(one)
        except SolverError as error:
            return BeamFindings(doubts=[f"The beam method gave no answer: {error}."])
        found.solved[state], found.sag = (one, frame.forces), max(found.sag, abs(frame.sag))
        pads = np.array([(p.rear[state], p.front[state]) for p in statics.pads])
        rows = [
            compare("pads", "pad force", BEAM, pads, frame.pads, scale=floor),
            compare(
                "actuator",
                "actuator force",
                BEAM,
                statics.pulls[0][state],
                frame.holds[0],
                scale=floor,
            ),
            compare(
                "tip",
                "deflection",
                BEAM,
                structure.sag[0][state],
                frame.sag,
                DEFLECTION_TOLERANCE,
                least_sag,
            ),
        ]
        for loaded, stations, own, beam in zip(
            screening.loaded, one.stations, one.forces, frame.forces, strict=True
        ):
            name, figures = loaded.member.name, section_figures(beam, stations)
            scales = force_scales(loaded.forces, float(loaded.member.section.height), floor)
            rows += compare_section_forces(name, BEAM, own, beam, scales)
            expected, scale = loaded.stress[:, state].max(), scales[0] / loaded.member.section.area
            rows.append(
                compare(
                    name,
                    "stress",
                    BEAM,
                    expected,
                    figures["stress_MPa"],
                    STRESS_TOLERANCE,
                    float(scale),
                )
            )
            before = found.figures.get(name, figures)
            found.figures[name] = {key: max(figures[key], before[key]) for key in figures}
        for row in rows:
            kept = worst.setdefault((row.member, row.quantity), row)
            if row.difference_percent > kept.difference_percent:
                worst[row.member, row.quantity] = row
    found.comparisons = list(worst.values())
    return found
