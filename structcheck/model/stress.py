"""Nominal stress by beam theory, from section forces that any method may have found."""

import numpy as np

from structcheck.model.numbers import Array, Real
from structcheck.model.response import SectionForces
from structcheck.model.section import Section
from structcheck.model.stations import Stations

# Fractions of the web's half height at which the von Mises stress is evaluated.
WEB_LEVELS = (0.0, 0.15, 0.3, 0.45, 0.6, 0.8, 1.0)


def fiber_stress(forces: SectionForces, section: Section) -> Array:
    """The larger normal stress of the two outer fibers."""
    return abs(forces.axial) / section.area + abs(forces.moment) / section.modulus


def plain_stress(forces: SectionForces, section: Section) -> Array:
    """The largest von Mises stress over the height of an uncut section, with Jourawski's shear."""
    mean, gradient = abs(forces.axial) / section.area, abs(forces.moment) / section.inertia
    flow = 3 * (forces.shear / (section.inertia * section.web)) ** 2
    square = fiber_stress(forces, section) ** 2
    for level in WEB_LEVELS:
        y = level * section.web_height / 2
        square = np.maximum(
            square, (mean + gradient * y) ** 2 + flow * section.first_moment(y) ** 2
        )
    return np.asarray(np.sqrt(square))


def net_stress(forces: SectionForces, section: Section, net: tuple[Real, Real, Real]) -> Array:
    """The von Mises stress in a section cut by holes: outer fiber with the mean shear."""
    area, centroid, inertia = net
    gradient = (forces.moment + forces.axial * centroid) / inertia
    mean = forces.axial / area + gradient * centroid
    fiber = abs(mean) + abs(gradient) * section.height / 2
    return np.asarray(np.sqrt(fiber**2 + 3 * (forces.shear / area) ** 2))


def nominal_stress(forces: SectionForces, stations: Stations) -> Array:
    """At each station: on the net section through a hole, otherwise on the whole section."""
    plain = plain_stress(forces, stations.section)
    if not stations.member.holes:
        return plain
    net = net_stress(forces, stations.section, stations.net)
    return np.where(stations.voids[0] > 0, np.maximum(net, plain), plain)
