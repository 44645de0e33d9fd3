"""The study of a rotary-vane joint."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from structcheck.checks.check import Check, Omission, Outcome, Rule, run, wanted
from structcheck.checks.strength import allowable_peak, peak_stress
from structcheck.checks.vane_joint import (
    JOINT_RULES,
    KEY_FACTOR,
    SHAFT_RULES,
    BladeRoot,
    fillet_fatigue,
)
from structcheck.errors import SolverError
from structcheck.model.numbers import Real
from structcheck.model.rules import Rules
from structcheck.model.vane_joint import SizedJoint, VaneJoint
from structcheck.studies.capacity import worst
from structcheck.studies.estimate import Estimate, Estimator, Key, worst_by_state
from structcheck.studies.findings import Findings, Progress
from structcheck.studies.parts import peak_doubt, peak_error, plane_figures, stressed_part
from structcheck.studies.vane_joint.elasticity import cantilever_stress
from structcheck.studies.vane_joint.fields import PartField, solve_blade, solve_body
from structcheck.studies.vane_joint.sizing import masses, size_joint

RULES: tuple[Rule, ...] = (*JOINT_RULES, peak_stress, fillet_fatigue)
SLENDEREST = 200  # a part's length over its thickness, beyond which it is not meshed


@dataclass(frozen=True)
class Evidence:
    sized: SizedJoint
    fields: Mapping[str, PartField]


def examine(joint: VaneJoint, rules: Rules, progress: Progress) -> Findings:
    sized, limits = size_joint(joint, rules.limits), rules.limits
    outcomes = [*run(JOINT_RULES, [sized], limits), *_beyond_the_model(rules)]
    fields, doubts = {}, []
    for done, (name, solve) in enumerate((("body", solve_body), ("blade", solve_blade))):
        progress("plane stress", done, 2)
        try:
            _check_proportions(sized, name)
            fields[name] = found = solve(sized, rules)
        except SolverError as error:
            doubts.append(f"The plane-stress method gave no answer for the {name}: {error}.")
            continue
        part = stressed_part(name, found.part, found.convergence, rules, (), (), vital=True)
        outcomes += run([peak_stress], [part], limits)
        if name == "blade":
            root = BladeRoot(part.peak, sized.endurance, part.error, peak_doubt(found.convergence))
            outcomes += run([fillet_fatigue], [root], limits)
    parts = masses(sized)
    return Findings(
        mass=float(sum(parts.values())),
        outcomes=[_placed(outcome) for outcome in outcomes],
        place=lambda state: {"load_case": joint.loads[state].name},
        values=_figures(sized, parts, fields),
        comparisons=[row for found in fields.values() for row in found.comparisons],
        doubts=doubts,
        warnings=[*_warnings(sized, rules)],
        assumptions=[*_assumptions(sized), *(n for found in fields.values() for n in found.notes)],
        evidence=Evidence(sized, fields),
    )


@dataclass(frozen=True)
class JointEstimator:
    """`peaks` are the plane-stress peaks over the nominal stresses, from the last full solve."""

    peaks: Mapping[str, float]
    width: int = 1

    def __call__(self, model: VaneJoint, rules: Rules, designs: int) -> Estimate:
        sized, limits = size_joint(model, rules.limits), rules.limits
        peaks = {name: self.peaks[name] * stress for name, stress in _nominal(sized).items()}
        root = BladeRoot(peaks["blade"], sized.endurance)
        checks = [*run(JOINT_RULES, [sized], limits), *run([fillet_fatigue], [root], limits)]
        used: dict[Key, Real] = {**worst_by_state(checks, designs)}
        if wanted("peak_stress", limits):
            for name, material in (("body", sized.housing), ("blade", model.rotor_material)):
                used["peak_stress", name] = peaks[name] / allowable_peak(material, limits)
        return Estimate(sum(masses(sized).values()), np.nan, used)


def estimator(findings: Findings, previous: Estimator | None) -> Estimator:
    evidence: Evidence = findings.evidence
    peaks = dict.fromkeys(("body", "blade"), 1.0)
    for name, found in evidence.fields.items():
        peak = found.convergence.governing.peak * (1 + peak_error(found.convergence))
        peaks[name] = peak / float(_nominal(evidence.sized)[name])
    return JointEstimator(peaks)


def _nominal(sized: SizedJoint) -> dict[str, Real]:
    blade = cantilever_stress(sized.height, sized.blade, sized.joint.pressure_drop)
    return {"body": sized.body_stress, "blade": blade}


def _check_proportions(sized: SizedJoint, name: str) -> None:
    if name == "blade" and sized.hub + 2.002 * sized.fillet >= sized.joint.bore:
        raise SolverError("the hub and the fillet leave no room for it")
    blade = sized.height, sized.blade, 10 * sized.fillet
    sizes = np.array(blade if name == "blade" else (sized.joint.bore / 2, sized.wall))
    if sizes.max() > SLENDEREST * sizes.min():
        raise SolverError("its proportions are too extreme to mesh; check its dimensions")


def _placed(outcome: Outcome) -> Outcome:
    """The states of a plane-stress solve are not the case's loads."""
    if isinstance(outcome, Check) and outcome.id == "peak_stress":
        return replace(outcome, state=None)
    return outcome


def _figures(
    sized: SizedJoint, parts: Mapping[str, Real], fields: Mapping[str, PartField]
) -> dict[str, Any]:
    joint = sized.joint
    own = {"body": parts["body"], "blade": parts["blades"] / joint.vanes}
    members: dict[str, Any] = {
        name: {"mass_kg": own[name], "analytic": {"stress_MPa": stress}}
        for name, stress in _nominal(sized).items()
    }
    for name, found in fields.items():
        members[name] |= {
            "plane_stress": plane_figures(found.convergence),
            "compared": found.figures(),
        }
    return {
        "joint": {
            "vanes": joint.vanes,
            **{f"{name}_mm": getattr(joint, name) for name in ("bore", "length", "rotor")},
            **{f"{name}_mm": getattr(sized, name) for name in vars(joint.given)},
            "outside_diameter_mm": sized.outside,
            "width_mm": sized.width,
            "swing_deg": max(360 / joint.vanes - np.degrees(sized.blocked_angle), 0.0),
            "torque_Nm": sized.torque / 1e3,
            "design_torque_Nm": joint.design_torque / 1e3,
        },
        "masses": {f"{name}_kg": mass for name, mass in parts.items()},
        "members": members,
    }


def _beyond_the_model(rules: Rules) -> Iterator[Omission]:
    if rules.limits.deflection is not None:
        yield Omission("deflection", "", "a vane joint has no rule for it", blocks=True)
    yield Omission("fatigue", "body, covers", "they are checked for static strength only")
    yield Omission("bearings", "", "the forces that the links pass through the joint are not given")
    yield Omission(
        "details",
        "",
        "the seals, the covers' bolts, the keyways, the clamps' own strength, the studs' holes and"
        " the fastening of the partitions and of the body have no dimensions in the case",
    )


def _warnings(sized: SizedJoint, rules: Rules) -> Iterator[str]:
    if (rules.limits.stress or 0.0) > sized.allowable:
        yield (
            f"limits.stress is above the yield strength of {sized.allowable:g} MPa, so the body and"
            " the covers are held to that."
        )
    excess = float(sized.torque / sized.joint.design_torque)
    if excess > 1 and excess * worst(run(SHAFT_RULES, [sized], rules.limits)) > 1:
        yield (
            f"If the link is blocked, the full pressure gives {excess:.3g} times the design torque,"
            " which is more than the keys, rotor, splines or studs allow; set a relief valve."
        )


def _assumptions(sized: SizedJoint) -> Iterator[str]:
    joint = sized.joint
    if derived := [name for name, size in vars(joint.given).items() if size is None]:
        yield (
            f"Not given, and so derived: {', '.join(derived)}. Each is the least that its checks"
            f" allow with a reserve of {joint.margins.sizing:g}, and the fillet is a quarter of"
            " the blade. The joint passes only if it is built with them."
        )
    yield (
        "The body is a free ring, with no help from its covers, and every other chamber is under"
        " the full pressure. Its plane-stress model leaves out the partitions' moment and the"
        " covers' pull, which the nominal stress includes."
    )
    yield (
        f"The rotor and its connections carry {joint.margins.torque:g} times the largest torque, or"
        " the starting torque if that is more. The seals' friction must lie within that margin."
    )
    flanks = 2 * joint.rotor * (sized.hub - joint.rotor) / KEY_FACTOR
    yield (
        f"The keys together bear on {flanks:.0f} mm² of the hub, and on as much of the rotor. The"
        " paper's rule for them takes this for granted, whatever the joint's length."
    )
    if joint.bearing_mass is None:
        yield "The bearings' mass is an estimate from the rotor's diameter (joint.bearing_mass)."
    yield "The mass is that of the parts listed, with the fluid and without the clamps."
