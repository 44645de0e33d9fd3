"""The study of a plate."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from structcheck.checks.check import Omission, Outcome, Rule, run, wanted
from structcheck.checks.plate_buckling import plate_buckling
from structcheck.checks.stability import COLUMN_RULES
from structcheck.checks.strength import Deflected, deflection
from structcheck.errors import SolverError
from structcheck.model.numbers import cross, von_mises
from structcheck.model.plate import Plate
from structcheck.model.rules import Rules
from structcheck.plane.convergence import Accuracy, Convergence
from structcheck.plane.plate import PlateSolution, solve_plate
from structcheck.studies.bar import BAR_RULES, BarStatics, is_determinate
from structcheck.studies.capacity import largest_factor, worst
from structcheck.studies.comparison import Comparison, compare, compare_section_forces, force_scales
from structcheck.studies.findings import Findings, Progress
from structcheck.studies.free_form import FreeForm
from structcheck.studies.members import (
    BEAM,
    Diagram,
    compare_with_plane,
    handbook_figures,
    section_figures,
)
from structcheck.studies.parts import (
    PART_RULES,
    plane_figures,
    solve_decisively,
    stressed_part,
)

NAME = "plate"
RULES: tuple[Rule, ...] = (*BAR_RULES, *PART_RULES, deflection, *COLUMN_RULES, plate_buckling)
LARGE_DISPLACEMENT = 0.05  # of the part's size


@dataclass(frozen=True)
class Evidence:
    """`diagrams` holds a bar's section forces by method."""

    plate: Plate
    solution: PlateSolution
    diagrams: dict[str, Diagram]


@dataclass
class BarFindings:
    figures: dict[str, Any] = field(default_factory=dict)
    comparisons: list[Comparison] = field(default_factory=list)
    diagrams: dict[str, Diagram] = field(default_factory=dict)
    notes: list[str] = field(default_factory=list)
    doubts: list[str] = field(default_factory=list)


def examine(plate: Plate, rules: Rules, progress: Progress) -> Findings:
    names = list(plate.load_cases)

    def place(state: int) -> dict[str, str]:
        return {"load_case": names[state]}

    progress("plane stress", 0, 2)
    try:
        solution = solve_decisively(
            lambda accuracy: solve_plate(plate, accuracy),
            plate.part,
            rules,
            rules.limits.deflection,
        )
    except SolverError as error:
        return Findings(
            plate.part.mass, [], place, doubts=[f"The plane-stress method gave no answer: {error}."]
        )
    progress("beam", 1, 2)
    statics = BarStatics.of(plate.bar, rules, solution.reactions) if plate.bar else None
    bar = _cross_check(plate, solution, statics) if statics else BarFindings()
    linear = list(_field_outcomes(plate, rules, solution.convergence))
    nominal = statics or FreeForm(NAME, plate, rules, solution.convergence)
    factor = largest_factor(
        lambda factor: max(factor * worst(linear), worst(nominal.outcomes(factor)))
    )
    member = {
        "mass_kg": plate.part.mass,
        **bar.figures,
        "plane_stress": plane_figures(solution.convergence),
    }
    return Findings(
        mass=plate.part.mass,
        outcomes=[*linear, *nominal.outcomes(), *_pins(plate, rules)],
        place=place,
        values={
            "largest_load": {"factor": factor} if factor else None,
            "members": {NAME: member},
            "load_cases": {
                name: _load_case_figures(plate, solution, k) for k, name in enumerate(names)
            },
        },
        comparisons=[_equilibrium(plate, solution), *bar.comparisons],
        doubts=bar.doubts,
        warnings=[*_warnings(plate, solution.convergence)],
        assumptions=[*_assumptions(plate, solution.convergence, statics), *bar.notes],
        evidence=Evidence(plate, solution, bar.diagrams),
    )


def _field_outcomes(plate: Plate, rules: Rules, convergence: Convergence) -> Iterator[Outcome]:
    """The checks on the plane-stress field, all of which are proportional to the loads."""
    part, limits = plate.part, rules.limits
    held = {support.on for support in plate.supports}
    cut = [hole for hole in part.holes if hole.name not in plate.used_names]
    edges = (
        [hole.name for hole in cut]
        if plate.bar
        else [name for name in part.names if name not in held]
    )
    yield from run(
        PART_RULES, [stressed_part(NAME, part, convergence, rules, cut, edges, vital=False)], limits
    )
    movement = np.array([step.displacement for step in convergence.last])
    error = max(step.displacement_error for step in convergence.last)
    yield from run([deflection], [Deflected(NAME, movement, limits, error)], limits)


def _pins(plate: Plate, rules: Rules) -> Iterator[Omission]:
    pinned = [support.on for support in plate.supports if support.hinged]
    pinned += [load.on for loads in plate.load_cases.values() for load in loads if load.force]
    if wanted("pins", rules.limits) and any(map(plate.part.bore, pinned)):
        reason = "a plate has no pin or lug checks, but for the stress around its bores"
        yield Omission("pins", "", reason)


def _cross_check(plate: Plate, solution: PlateSolution, statics: BarStatics) -> BarFindings:
    from structcheck.beam.bar import solve_bar

    loaded, found, plane = statics.loaded, BarFindings(), solution.convergence.field
    member, x, cases = loaded.member, loaded.stations.x[:, 0], np.arange(len(plate.load_cases))
    scales = force_scales(
        loaded.forces,
        float(member.section.height),
        float(abs(solution.forces).sum(axis=0).max()) / 10,
    )
    found.figures = {
        "span_mass_kg": float(member.span_mass),
        "analytic": section_figures(loaded.forces, loaded.stations),
    }
    found.diagrams["analytic"] = Diagram(x, cases, loaded.forces)
    try:
        beam = solve_bar(statics.bar, loaded.stations)
        found.figures["beam"] = section_figures(beam, loaded.stations)
        found.diagrams["beam"] = Diagram(x, cases, beam)
        found.comparisons += compare_section_forces(NAME, BEAM, loaded.forces, beam, scales)
    except SolverError as error:
        found.doubts.append(f"The beam method gave no answer: {error}.")
    if solution.cuts:
        largest = max(float(loaded.stress.max()), solution.convergence.governing.peak / 3)
        comparisons, found.diagrams["plane stress"], found.notes = compare_with_plane(
            statics.body, solution.cuts, plane, scales, largest
        )
        found.comparisons += comparisons
    found.figures["holes"] = handbook_figures(member, statics.body, plane)
    if plate.bar and not is_determinate(plate.bar):
        found.notes.append(
            "The bar is statically indeterminate, so the beam methods take its redundant reactions"
            " from plane stress."
        )
    return found


def _equilibrium(plate: Plate, solution: PlateSolution) -> Comparison:
    """The reactions against the loads as the case gives them, not as the mesh received them."""
    part = plate.part
    curves = [curve for loop in part.boundary for curve in loop]
    sums = np.zeros((2, len(plate.load_cases)), dtype=complex)
    for k, loads in enumerate(plate.load_cases.values()):
        for load in loads:
            sums[:, k] += load.force, load.moment + cross(part.middle(load.on), load.force)
            for start, end in (
                (curve.at(0.0), curve.at(1.0)) for curve in curves if curve.name == load.on
            ):
                push = 1j * (end - start) * load.pressure * part.regions[0].thickness
                sums[:, k] += push, cross((start + end) / 2, push)
    held = sum(
        np.array([force, moment + cross(part.middle(on), force)])
        for on, (force, moment) in solution.reactions.items()
    )
    center = part.middle(plate.supports[0].on)
    applied, resisted = (
        np.array([f, (m - cross(center, f)) / part.size]) for f, m in (sums, -np.asarray(held))
    )
    scale = float(abs(solution.forces).sum(axis=0).max()) / 10
    return compare(
        NAME, "support reaction", "statics and plane stress", applied, resisted, scale=scale
    )


def _load_case_figures(plate: Plate, solution: PlateSolution, k: int) -> dict[str, Any]:
    step = solution.convergence.last[k]
    moved, stress = solution.convergence.field.at(np.array([*plate.probes.values()], dtype=complex))
    return {
        "peak_MPa": step.peak,
        "displacement_mm": step.displacement,
        "reactions": {
            on: {"force_N": [force[k].real, force[k].imag], "moment_Nmm": moment[k]}
            for on, (force, moment) in solution.reactions.items()
        },
        "probes": {
            name: {
                **dict(zip(("sx_MPa", "sy_MPa", "txy_MPa"), stress[:, p, k], strict=True)),
                "von_mises_MPa": float(von_mises(*stress[:, p, k])),
                "error_percent": 100 * step.probe_errors[p],
                "ux_mm": moved[p, k].real,
                "uy_mm": moved[p, k].imag,
            }
            for p, name in enumerate(plate.probes)
        },
    }


def _warnings(plate: Plate, convergence: Convergence) -> Iterator[str]:
    displacement = max(step.displacement for step in convergence.last)
    if displacement > LARGE_DISPLACEMENT * plate.part.size:
        yield (
            f"A displacement of {displacement:.3g} mm is too large for linear theory to be"
            " accurate."
        )
    for p, name in enumerate(plate.probes):
        if max(step.probe_errors[p] for step in convergence.last) > Accuracy().stress:
            yield f'The stress at probe "{name}" did not converge; it may lie at a corner.'


def _assumptions(
    plate: Plate, convergence: Convergence, statics: BarStatics | None
) -> Iterator[str]:
    yield (
        "The plate is in plane stress and linear elastic, with small displacements. Its own weight"
        " is left out."
    )
    for support in plate.supports:
        if not support.hinged and plate.part.bore(support.on):
            yield (
                f'Every point of the bore "{support.on}" is held, so the part cannot turn there as'
                " it would on a pin."
            )
    for name in sorted({s.name for s in convergence.singularities if s.artifact}):
        yield (
            f'The corners of the support on "{name}" are an artifact of its rigidity. They are'
            " judged by the linearized stress of that section."
        )
    if statics:
        yield (
            f"The bar buckles over {statics.buckling_length:.5g} mm in its plane and"
            f" {statics.loaded.lateral_length:.5g} mm out of it. Limit-state checks multiply the"
            f" loads by γF = {statics.rules.factors.load:g}."
        )
    else:
        yield (
            "This part is not described as a bar held at its bores or ends, so plane stress is the"
            " only method. Its reactions are checked against statics."
        )
        yield (
            "Out of its plane it is held at its supports alone. A pin there lets it tilt, but not"
            " turn about the line through the pins."
        )
