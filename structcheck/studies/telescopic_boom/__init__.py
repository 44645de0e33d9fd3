"""The study of a telescopic boom."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from structcheck.checks.check import Omission, Outcome
from structcheck.model.rules import Rules
from structcheck.model.telescopic_boom import Boom
from structcheck.studies.capacity import largest_factor, worst
from structcheck.studies.estimate import Estimate, Estimator, worst_by_state
from structcheck.studies.findings import Findings, Progress
from structcheck.studies.telescopic_boom.chart import load_chart
from structcheck.studies.telescopic_boom.figures import drive_figures, structure_figures
from structcheck.studies.telescopic_boom.methods import (
    BeamFindings,
    compare_drive,
    compare_with_beam,
)
from structcheck.studies.telescopic_boom.screening import RULES, Screening
from structcheck.studies.telescopic_boom.statics import Duty, Statics

__all__ = ["RULES", "Evidence", "estimator", "examine"]


@dataclass(frozen=True)
class Evidence:
    screening: Screening
    beam: BeamFindings


def examine(boom: Boom, rules: Rules, progress: Progress) -> Findings:
    progress("statics", 0, 3)
    duty = Duty.of(boom)
    statics = Statics(boom, duty)
    screening, beam = Screening(statics, rules), BeamFindings()
    fit, values = screening.fit(), drive_figures(screening)
    outcomes = [*screening.outcomes(), *fit, *_beyond_the_model(boom, rules)]
    comparisons = compare_drive(statics)
    if structure := screening.structure:
        progress("beam", 1, 3)
        beam = compare_with_beam(screening, structure)
        comparisons += beam.comparisons
        values |= structure_figures(screening, structure, beam)
        progress("load chart", 2, 3)
        # No capacity is stated on the strength of a calculation that is in doubt.
        sound = (
            not beam.doubts
            and all(comparison.agrees for comparison in comparisons)
            and not any(isinstance(o, Omission) and o.blocks for o in outcomes)
            and worst(fit) <= 1
        )
        values |= _capacities(screening) if sound else {"largest_load": None, "load_chart": []}

    def place(state: int) -> dict[str, Any]:
        return {
            "load_case": boom.loads[duty.states.load_case[state]].name,
            "boom_length_mm": statics.length[state],
            "motion": "extending" if duty.states.sense[state] > 0 else "retracting",
        }

    return Findings(
        mass=float(sum(boom.masses)),
        outcomes=outcomes,
        place=place,
        values=values,
        comparisons=comparisons,
        doubts=beam.doubts,
        warnings=[*_warnings(screening)],
        assumptions=[*_assumptions(screening)],
        evidence=Evidence(screening, beam),
    )


@dataclass(frozen=True)
class BoomEstimator:
    """Every check rests on statics, so the estimate is exact."""

    width: int

    def __call__(self, model: Boom, rules: Rules, designs: int) -> Estimate:
        screening = Screening(Statics(model, Duty.of(model, designs)), rules)
        used = worst_by_state(
            [*screening.outcomes(), *screening.fit()], len(screening.statics.duty.states)
        )
        return Estimate(sum(model.masses), abs(screening.statics.cylinder_force), used)


def estimator(findings: Findings, previous: Estimator | None) -> Estimator:
    return BoomEstimator(len(findings.evidence.screening.statics.duty.states))


def _capacities(screening: Screening) -> dict[str, Any]:
    boom, duty, rules = screening.as_chosen(), screening.statics.duty, screening.rules

    def utilization(factor: float) -> float:
        heavier = Statics(boom, replace(duty, mass=factor * duty.mass))
        return worst(Screening(heavier, rules).outcomes())

    factor = largest_factor(utilization) if duty.mass.any() else None
    return {
        "largest_load": {"factor": factor} if factor else None,
        "load_chart": load_chart(boom, rules),
    }


def _beyond_the_model(boom: Boom, rules: Rules) -> Iterator[Outcome]:
    yield Omission("tipping", "", "the carrier is not part of the case")
    if rules.limits.peak_stress is not None:
        yield Omission("peak_stress", "", "a boom has no plane-stress model", blocks=True)
    if boom.guides:
        yield Omission("side_load", "", "wind and slewing act out of the boom's plane")
        yield Omission("fatigue", "", "a boom's welds and its duty are not part of the case")
        yield Omission(
            "details",
            "",
            "the pads themselves, the collars at the sections' mouths, the head, the sheaves, the"
            " pins and the luffing cylinder with its bracket have no dimensions in the case",
        )
        yield Omission(
            "flange_bending",
            "",
            "the pads bend the flanges that they slide on, and their width is not part of the case",
        )


def _warnings(screening: Screening) -> Iterator[str]:
    reeving = screening.statics.boom.reeving
    if screening.structure or reeving is None:
        return
    for key, tension in screening.with_losses(reeving).items():
        rope = screening.ropes[key]
        allowed = np.max(np.asarray(rope.breaking_force)) / (rope.factor or 1.0)
        if rope.tension.max() <= allowed < tension.max() and not rope.doubt:
            yield (
                "With its share of the losses on top of the pretension, the"
                f" {rope.name.replace('_', ' ')} would carry about {tension.max() / 1e3:.3g} kN,"
                f" and {allowed / 1e3:.3g} kN is allowed. Give the sections' dimensions to settle"
                " this."
            )


def _assumptions(screening: Screening) -> Iterator[str]:
    boom = screening.statics.boom
    yield (
        "The sections extend together and slowly, with the load on the hook and the winch at rest."
        " The hoist rope runs along the boom to its foot, and loses force only in the tackle."
    )
    if boom.reeving:
        yield (
            "The idle ropes keep their pretension, so it adds in full to the working ropes' force."
        )
    if screening.has_rod:
        yield (
            f"The barrel is guided in the boom, and the rod buckles over {boom.rod_length:.5g} mm"
            " at full stroke (cylinder.buckling_length)."
        )
    if boom.guides is None:
        yield (
            "The given losses raise the cylinder's force, but not the ropes' tension. The mass is"
            " that of the moving sections."
        )
        return
    yield (
        "Each section rests on two rigid pads without play, with a friction coefficient of"
        f" {boom.guides.friction:g}. The pads lie under the webs. Friction, ropes, the cylinders"
        " and the load act on the boom's axis, and each section's mass is spread evenly. The"
        " luffing cylinder is rigid."
    )
    if bare := [
        m.name for m, mass in zip(boom.members, boom.masses, strict=True) if mass == m.span_mass
    ]:
        yield (
            f"Only the walls are weighed for {', '.join(bare)}. Give a section's mass to count the"
            " cylinder, ropes and head that it carries."
        )
    yield (
        "The boom buckles as a stepped cantilever from its foot. Limit-state checks multiply the"
        f" loads by γF = {screening.rules.factors.load:g}. Stresses and friction are of first"
        " order. The buckling checks and the deflection include the growth by the thrust, and the"
        " deflection includes shear."
    )
