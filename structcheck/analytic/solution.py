"""The analytic method from end to end."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from structcheck.analytic import deflection
from structcheck.analytic.kinematics import Kinematics
from structcheck.analytic.kinetostatics import Forces, balance, force_per_actuator, solve_forces
from structcheck.analytic.section_forces import free_body, section_forces
from structcheck.model.mechanism import Mechanism
from structcheck.model.numbers import Array
from structcheck.model.response import Action, FreeBody, SectionForces
from structcheck.model.stations import Stations


@dataclass(frozen=True)
class AnalyticSolution:
    """Each part is computed when first asked for, since an optimizer needs only some."""

    mechanism: Mechanism
    kinematics: Kinematics

    @cached_property
    def forces(self) -> Forces:
        return solve_forces(self.mechanism, self.kinematics)

    @cached_property
    def actuator_force(self) -> Array:
        """Of one actuator."""
        return force_per_actuator(self.mechanism, self.kinematics, self.forces)

    @cached_property
    def stations(self) -> Mapping[str, Stations]:
        return {member.name: Stations.along(member) for member in self.mechanism.members}

    @cached_property
    def free_bodies(self) -> Mapping[str, FreeBody]:
        return self._free_bodies(self.forces)

    @cached_property
    def section_forces(self) -> Mapping[str, SectionForces]:
        return {
            name: section_forces(body, self.stations[name])
            for name, body in self.free_bodies.items()
        }

    @cached_property
    def unit_bodies(self) -> Mapping[str, Mapping[str, FreeBody]]:
        """By reading and member: the free bodies under 1 N along that reading."""
        return {
            name: self._free_bodies(balance(self.kinematics, (Action(name, anchor, direction),)))
            for name, (anchor, direction) in self.mechanism.readings.items()
        }

    @cached_property
    def deflections(self) -> Mapping[str, Array]:
        """By reading: from bending and stretching, and from shear. (2, states)"""
        totals = {name: np.zeros((2, len(self.kinematics.states))) for name in self.unit_bodies}
        for gauge, bodies in self.unit_bodies.items():
            for name, body in bodies.items():
                real, stations = self.section_forces[name], self.stations[name]
                unit = section_forces(body, stations)
                totals[gauge][0] += deflection.flexure(real, unit, stations)
                totals[gauge][1] += deflection.shearing(real, unit, stations)
        return totals

    @property
    def gauge_deflections(self) -> Mapping[str, Array]:
        """How far each gauge moves, shear included."""
        return self.mechanism.deflections(
            {name: parts.sum(axis=0) for name, parts in self.deflections.items()}
        )

    def _free_bodies(self, forces: Forces) -> dict[str, FreeBody]:
        return {
            link.name: free_body(link.member, link.mass, self.kinematics.motion, forces)
            for link in self.mechanism.links
            if link.member
        }
