"""The study of a mechanism."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from structcheck.analytic.frame_buckling import inverse_factor
from structcheck.analytic.move import ForceCurve, force_curves
from structcheck.analytic.solution import AnalyticSolution
from structcheck.checks.check import Outcome, Rule, any_wanted, run
from structcheck.checks.cylinder import CYLINDER_RULES
from structcheck.checks.frame import BUCKLED_RULES, Buckled
from structcheck.checks.loaded import StressedPart
from structcheck.checks.screw import SCREW_RULES
from structcheck.checks.spindle import Spindle
from structcheck.checks.stability import COLUMN_RULES
from structcheck.checks.strength import Deflected, deflection
from structcheck.errors import CaseError
from structcheck.model.mechanism import Mechanism
from structcheck.model.numbers import GRAVITY, Array
from structcheck.model.rules import Rules
from structcheck.studies.capacity import largest_factor, worst
from structcheck.studies.estimate import Key
from structcheck.studies.findings import Findings, Progress
from structcheck.studies.mechanism import notes
from structcheck.studies.mechanism.drive import as_chosen, drive_figures, spindle_of
from structcheck.studies.mechanism.estimate import MechanismEstimator
from structcheck.studies.mechanism.figures import (
    deflection_figures,
    load_case_figures,
    member_figures,
    place_of,
    total_load,
)
from structcheck.studies.mechanism.methods import Methods, cross_check, plane_deflections
from structcheck.studies.mechanism.poses import solve_finely
from structcheck.studies.mechanism.screening import (
    FRAME_RULES,
    JOINT_RULES,
    MEMBER_RULES,
    Screening,
)
from structcheck.studies.parts import PART_RULES, stressed_part

RULES: tuple[Rule, ...] = (
    *(*MEMBER_RULES, *PART_RULES, deflection, *COLUMN_RULES, *BUCKLED_RULES),
    *(*JOINT_RULES, *FRAME_RULES, *CYLINDER_RULES, *SCREW_RULES),
)
BUCKLING_POSES = 9  # in each way of moving, before the neighbors of the worst are added


@dataclass(frozen=True)
class Evidence:
    """`calibration` scales the stand-ins of the slow checks to what this solve found."""

    screening: Screening
    methods: Methods
    spindle: Spindle | None
    force_curves: list[ForceCurve]
    calibration: Mapping[Key, float]


def examine(mechanism: Mechanism, rules: Rules, progress: Progress) -> Findings:
    solution, doubts = solve_finely(mechanism)
    screening = Screening(solution, rules)
    methods = cross_check(screening, progress)
    spindle, softening = spindle_of(screening), _softening(screening)
    deflections = plane_deflections(screening, methods.arms)
    outcomes = [
        *screening.outcomes,
        *run(PART_RULES, _stressed_parts(screening, methods), rules.limits),
        *run([deflection], _deflected(screening, methods, deflections), rules.limits),
        *run(
            BUCKLED_RULES,
            [Buckled(softening, [*screening.members.values()], rules)] * bool(screening.members),
            rules.limits,
        ),
        *run(SCREW_RULES, [spindle] if spindle else [], rules.limits),
        *notes.omissions(screening),
    ]
    calibration = screening.calibrate(outcomes, float(softening.max()))
    sag = deflection_figures(solution, methods.beam, deflections)
    heaviest = int(solution.kinematics.states.load_case[abs(solution.actuator_force).argmax()])
    curves = force_curves(solution, heaviest) if mechanism.travel.speed else []
    return Findings(
        mass=float(mechanism.mass),
        outcomes=outcomes,
        place=lambda state: place_of(solution, state),
        values={
            "largest_load": _largest_load(screening, spindle, calibration)
            if screening.members
            else None,
            "drive": drive_figures(screening, spindle),
            "deflection": sag,
            "members": member_figures(screening, methods),
            "load_cases": load_case_figures(solution),
        },
        comparisons=methods.comparisons,
        doubts=[*doubts, *methods.doubts],
        warnings=[*notes.warnings(screening, sag.get("largest_mm", 0.0))],
        assumptions=[*notes.assumptions(screening), *methods.notes],
        evidence=Evidence(screening, methods, spindle, curves, calibration),
    )


def estimator(findings: Findings, previous: MechanismEstimator | None) -> MechanismEstimator:
    return MechanismEstimator.of(
        findings.evidence.screening, findings.evidence.calibration, previous
    )


def _stressed_parts(screening: Screening, methods: Methods) -> list[StressedPart]:
    return [
        stressed_part(
            name,
            member.part,
            arm.convergence,
            screening.rules,
            member.holes,
            [hole.name for hole in member.holes],
            member.section,
            vital=True,
        )
        for name, arm in methods.arms.items()
        if (member := screening.members[name].member)
    ]


def _deflected(
    screening: Screening, methods: Methods, plane: Mapping[str, Array]
) -> list[Deflected]:
    """The larger of beam theory with shear, and plane stress."""
    if not screening.members or not screening.solution.deflections:
        return []
    movements = screening.solution.gauge_deflections.values()
    error = max(
        (arm.convergence.governing.displacement_error for arm in methods.arms.values()), default=0.0
    )
    return [
        Deflected("frame", np.array([*movements, *plane.values()]), screening.rules.limits, error)
    ]


def _softening(screening: Screening) -> Array:
    """One over the frame's buckling factor in the states that matter, interpolated between them."""
    solution = screening.solution
    states = solution.kinematics.states
    if not screening.members or not any_wanted(BUCKLED_RULES, screening.rules.limits):
        return np.zeros(len(states))
    poses = len(np.unique(states.progress))
    sampled = np.unique(np.linspace(0, poses - 1, BUCKLING_POSES).round().astype(int))
    chosen = (np.arange(0, len(states), poses)[:, None] + sampled).ravel()
    softening = np.interp(np.arange(len(states)), chosen, inverse_factor(solution, chosen))
    top = int(softening.argmax())
    if 0 < top % poses < poses - 1:
        k = int(np.searchsorted(chosen, top))
        near = np.arange(chosen[k - 1], chosen[k + 1])
        softening[near] = inverse_factor(solution, near)
    return softening


def _largest_load(
    screening: Screening, spindle: Spindle | None, calibration: Mapping[Key, float]
) -> dict[str, Any] | None:
    """All given loads grow together; the weights of the links and the chosen drive stay."""
    solution, mechanism = screening.solution, screening.solution.mechanism
    rules = replace(screening.rules, drive=as_chosen(screening.ram, spindle))

    def loaded(factor: float) -> Screening:
        cases = tuple(
            replace(
                case,
                loads=tuple(
                    replace(p, force=factor * p.force, mass=factor * p.mass) for p in case.loads
                ),
            )
            for case in mechanism.load_cases
        )
        return Screening(
            AnalyticSolution(replace(mechanism, load_cases=cases), solution.kinematics), rules
        )

    unloaded = loaded(0.0)
    levels = {
        key: (screening.stand_in(key).max(), unloaded.stand_in(key).max())
        for key in calibration
        if key[1] != "actuator"
    }

    def utilization(factor: float) -> float:
        # The triangle inequality bounds a slow check by its values under full load and none.
        slow = {
            key: calibration[key] * (factor * full + abs(1 - factor) * none)
            for key, (full, none) in levels.items()
        }
        try:
            trial = loaded(factor)
            screw: list[Outcome] = run(SCREW_RULES, filter(None, [spindle_of(trial)]), rules.limits)
            return max(
                [
                    worst(screw),
                    *(float(values.max()) for values in trial.utilizations(slow).values()),
                ]
            )
        except CaseError:  # it jams
            return np.inf

    factor = largest_factor(utilization)
    if factor is None:
        return None
    weights = [total_load(case, mechanism.frames) for case in mechanism.load_cases]
    return {
        "factor": factor,
        "force_N": factor * max(weights),
        "mass_kg": factor * max(weights) / GRAVITY,
    }
