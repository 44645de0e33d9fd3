"""What is the same for an arm and a bar: their figures, and setting the methods side by side."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from structcheck.analytic.handbook import hole_edge_stress
from structcheck.analytic.section_forces import section_forces
from structcheck.model.member import Member
from structcheck.model.numbers import Array, von_mises
from structcheck.model.response import FreeBody, SectionForces
from structcheck.model.stations import Stations
from structcheck.model.stress import fiber_stress, nominal_stress, plain_stress
from structcheck.plane.cuts import Cuts
from structcheck.plane.field import Field
from structcheck.studies.comparison import (
    STRESS_TOLERANCE,
    Comparison,
    compare,
    compare_section_forces,
)

BEAM = "analytic and beam"
PLANE = "analytic and plane stress"
# A plain section with less of the member's stress than this is measured against that share.
STRESS_FLOOR = 0.3


@dataclass(frozen=True)
class Diagram:
    """Section forces by one method, at `x`, in the states whose indices are `states`."""

    x: Array
    states: Array
    forces: SectionForces


def section_figures(forces: SectionForces, stations: Stations) -> dict[str, float]:
    return {
        "axial_N": float(abs(forces.axial).max()),
        "shear_N": float(abs(forces.shear).max()),
        "moment_Nmm": float(abs(forces.moment).max()),
        "stress_MPa": float(nominal_stress(forces, stations).max()),
    }


def governing_states(forces: SectionForces, stress: Array) -> list[int]:
    """The states of the largest axial force, shear force, moment and stress."""
    return [
        int(abs(values).max(axis=0).argmax())
        for values in (forces.axial, forces.shear, forces.moment, stress)
    ]


def compare_with_plane(
    body: FreeBody, cuts: Cuts, field: Field, scales: tuple[float, float], largest_stress: float
) -> tuple[list[Comparison], Diagram, list[str]]:
    """The comparisons, the plane-stress diagram, and notes on what could not be compared."""
    member, comparisons, notes = cuts.member, [], []
    measured = cuts.section_forces(field)
    if len(cuts.x):
        expected = section_forces(body, Stations.at(member, cuts.x))
        comparisons += compare_section_forces(member.name, PLANE, expected, measured, scales)
    if len(cuts.plain):
        stations = Stations.at(member, cuts.plain)
        forces, (fiber, equivalent) = section_forces(body, stations), cuts.stresses(field)
        # Sloping edges carry part of the shear, which Jourawski's formula does not know.
        quantity, nominal, found = (
            ("fiber stress", fiber_stress(forces, stations.section), fiber)
            if member.taper
            else ("stress", plain_stress(forces, stations.section), equivalent)
        )
        floor = STRESS_FLOOR * largest_stress
        comparisons.append(
            compare(member.name, quantity, PLANE, nominal, found, STRESS_TOLERANCE, floor)
        )
    else:
        notes.append(
            f"{member.name} has no plain section a height away from its bores, holes and supports, "
            "so plane stress is compared with beam theory on the section forces alone."
        )
    return comparisons, Diagram(cuts.x, np.arange(field.weights.shape[1]), measured), notes


def handbook_figures(member: Member, body: FreeBody, field: Field) -> dict[str, Any]:
    """The handbook's peak beside the plane-stress one, at each hole for which it has a formula."""
    return {
        hole.name: {
            "handbook_MPa": float(
                hole_edge_stress(
                    section_forces(body, Stations.at(member, [hole.center.real])),
                    member.section,
                    2 * hole.radius,
                ).max()
            ),
            "peak_MPa": float(von_mises(*field.rim_stress(hole.name)).max()),
        }
        for hole in member.lone_holes
    }
