"""From a converged field to the figures, doubts and checks of a part."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import Any, Protocol, TypeVar

import numpy as np

from structcheck.checks.check import wanted
from structcheck.checks.fatigue import fatigue_at_holes
from structcheck.checks.loaded import StressedPart
from structcheck.checks.stability import strut_buckling
from structcheck.checks.strength import allowable_peak, peak_stress
from structcheck.model.numbers import Array
from structcheck.model.part import Hole, Part
from structcheck.model.rules import Rules
from structcheck.model.section import Section
from structcheck.model.struts import Strut, find_struts
from structcheck.plane.convergence import Accuracy, Convergence
from structcheck.plane.field import Field

PART_RULES = (peak_stress, strut_buckling, fatigue_at_holes)
FINER = Accuracy(stress=0.002, displacement=0.0005)


class HasConvergence(Protocol):
    @property
    def convergence(self) -> Convergence: ...


Solution = TypeVar("Solution", bound=HasConvergence)


def solve_decisively(
    solve: Callable[[Accuracy], Solution], part: Part, rules: Rules, deflection: float | None = None
) -> Solution:
    """Solve again, finer, if a limit lies within the first answer's error."""
    notches = rules.fatigue is not None
    solution = solve(Accuracy(notches=notches))
    limit = float(allowable_peak(part.material, rules.limits))
    close = any(
        step.peak <= limit < step.peak * (1 + step.error)
        or step.displacement
        <= (deflection or np.inf)
        < step.displacement * (1 + step.displacement_error)
        for step in solution.convergence.last
    )
    if close and not solution.convergence.singular:
        return solve(replace(FINER, notches=notches))
    return solution


def peak_error(convergence: Convergence) -> float:
    """How far above the governing peak any group's true peak may lie."""
    peak = convergence.governing.peak
    return (
        max(step.peak * (1 + step.error) for step in convergence.last) / peak - 1 if peak else 0.0
    )


def peak_doubt(convergence: Convergence) -> str:
    """Why the peak cannot be trusted; empty if it can."""
    sharp = [singularity for singularity in convergence.singularities if not singularity.artifact]
    if sharp:
        point, more = sharp[0].point, f" (and {len(sharp) - 1} more)" if len(sharp) > 1 else ""
        if sharp[0].mirrored:
            return (
                f'the support on "{sharp[0].name}" acts as a mirror, which makes the corner at'
                f" ({point.real:.5g}, {point.imag:.5g}) mm{more} a sharp notch with no finite peak"
                " stress; round it with a fillet that meets the support at a right angle"
            )
        return (
            f'the sharp re-entrant corner of "{sharp[0].name}" at ({point.real:.5g},'
            f" {point.imag:.5g}) mm{more} has no finite peak stress; round it with a fillet"
        )
    if (error := peak_error(convergence)) > Accuracy().stress:
        point = convergence.governing.at
        return (
            f"the peak at ({point.real:.5g}, {point.imag:.5g}) mm did not converge (error"
            f" {100 * error:.1f} %); look there for a very small radius, or for the end of a load"
            " or support"
        )
    return ""


def stressed_part(
    name: str,
    part: Part,
    convergence: Convergence,
    rules: Rules,
    cut: Sequence[Hole],
    edges: Sequence[str],
    section: Section | None = None,
    *,
    vital: bool,
) -> StressedPart:
    """`cut` are the holes that leave struts, and `edges` the holes and edges that can fatigue."""
    field, step = convergence.field, convergence.governing
    struts = find_struts(part, cut, section) if wanted("strut_buckling", rules.limits) else []
    ranges = {edge: _stress_range(field, edge) for edge in edges} if rules.fatigue else {}
    return StressedPart(
        name,
        part.material,
        rules,
        step.peak,
        peak_error(convergence),
        step.state,
        peak_doubt(convergence),
        list(zip(struts, _compression(field, struts), strict=True)),
        ranges,
        vital,
    )


def plane_figures(convergence: Convergence) -> dict[str, Any]:
    step = convergence.governing
    moved = max(convergence.last, key=lambda last: last.displacement)
    return {
        "peak_MPa": step.peak,
        "peak_at_mm": [step.at.real, step.at.imag],
        "linearized": step.linearized,
        "error_percent": 100 * peak_error(convergence),
        "singular": convergence.singular,
        "displacement_mm": moved.displacement,
        "displacement_error_percent": 100 * moved.displacement_error,
        "dofs": step.dofs,
        "corners": [
            {
                "on": s.name,
                "at_mm": [s.point.real, s.point.imag],
                "kind": "support" if s.artifact else "sharp",
            }
            for s in convergence.singularities
        ],
        "history": [
            {"dofs": steps[0].dofs, "peak_MPa": max(s.peak for s in steps)}
            for steps in zip(*convergence.history, strict=True)
        ],
    }


def _compression(field: Field, struts: Sequence[Strut]) -> Array:
    """The mean stress along each strut, compression positive: (struts, states)."""
    if not struts:
        return np.zeros(0)
    start, end = np.array([(strut.start, strut.end) for strut in struts]).T[..., None]
    across = (np.arange(5) + 0.5) / 5
    _, stress = field.at((start + (end - start) * across).ravel())
    sx, sy, shear = stress.reshape(3, len(struts), len(across), -1).mean(axis=2)
    along = 1j * (end - start) / abs(end - start)
    return np.asarray(
        -(sx * along.real**2 + sy * along.imag**2 + 2 * shear * along.real * along.imag)
    )


def _stress_range(field: Field, name: str) -> float:
    """On a free edge the stress along it is the sum of σx and σy. The range includes zero."""
    sx, sy, _ = field.rim_stress(name)
    return float(np.ptp(np.c_[sx + sy, np.zeros(len(sx))], axis=1).max())
