"""Handbook estimates of the peak stress at a round hole on the axis of a flat bar."""

import numpy as np

from structcheck.model.numbers import Array
from structcheck.model.response import SectionForces
from structcheck.model.section import Section


def howland(ratio: float) -> float:
    """Kt on the net stress in tension, for diameter over height (Peterson's fit)."""
    rest = 1 - ratio
    return 2 + 0.284 * rest - 0.6 * rest**2 + 1.32 * rest**3


def hole_edge_stress(forces: SectionForces, section: Section, diameter: float) -> Array:
    """Howland's tension and Roark's bending added up. Shear is left out."""
    height, thickness = float(section.height), float(section.width)
    tension = howland(diameter / height) * abs(forces.axial) / ((height - diameter) * thickness)
    bending = 12 * abs(forces.moment) * diameter / (thickness * (height**3 - diameter**3))
    return np.asarray(tension + bending)
