"""Comparing what two methods found."""

from dataclasses import dataclass

import numpy as np

from structcheck.model.numbers import Point
from structcheck.model.response import SectionForces

FORCE_TOLERANCE = 0.1  # percent
STRESS_TOLERANCE = 2.0
DEFLECTION_TOLERANCE = 2.0


@dataclass(frozen=True)
class Comparison:
    member: str
    quantity: str
    methods: str
    difference_percent: float
    tolerance_percent: float

    @property
    def agrees(self) -> bool:
        return self.difference_percent <= self.tolerance_percent


def compare(
    member: str,
    quantity: str,
    methods: str,
    first: Point,
    second: Point,
    tolerance: float = FORCE_TOLERANCE,
    scale: float = 0.0,
) -> Comparison:
    """The largest signed difference, against the largest of `first`, or `scale` if that is more."""
    difference = np.max(np.abs(first - second))
    with np.errstate(divide="ignore", invalid="ignore"):
        percent = 0.0 if difference == 0 else 100 * difference / max(np.max(np.abs(first)), scale)
    return Comparison(member, quantity, methods, float(np.fmin(percent, 1e9)), tolerance)


def force_scales(forces: SectionForces, height: float, floor: float = 0.0) -> tuple[float, float]:
    """A member's largest force and moment. Each has a floor from the other, so neither is zero."""
    force = max(float(abs(forces.axial).max()), float(abs(forces.shear).max()), floor)
    moment = float(abs(forces.moment).max())
    return max(force, moment / (10 * height)), max(moment, force * height)


def compare_section_forces(
    member: str,
    methods: str,
    first: SectionForces,
    second: SectionForces,
    scales: tuple[float, float],
) -> list[Comparison]:
    return [
        compare(member, "axial force", methods, first.axial, second.axial, scale=scales[0]),
        compare(member, "shear force", methods, first.shear, second.shear, scale=scales[0]),
        compare(member, "bending moment", methods, first.moment, second.moment, scale=scales[1]),
    ]
