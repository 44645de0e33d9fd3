"""Deflection by the unit-load method."""

import numpy as np

from structcheck.model.numbers import Array
from structcheck.model.response import SectionForces
from structcheck.model.stations import Stations


def flexure(real: SectionForces, unit: SectionForces, stations: Stations) -> Array:
    """One member's share from bending and stretching, as in an Euler-Bernoulli frame."""
    area, _, inertia = stations.net
    strain_work = real.axial * unit.axial / area + real.moment * unit.moment / inertia
    return np.asarray(
        (stations.weight * strain_work).sum(axis=0) / stations.member.material.modulus
    )


def shearing(real: SectionForces, unit: SectionForces, stations: Stations) -> Array:
    """One member's share from shear, on the uncut section."""
    stiffness = stations.member.material.shear_modulus * stations.section.shear_area
    return np.asarray((stations.weight * real.shear * unit.shear / stiffness).sum(axis=0))
