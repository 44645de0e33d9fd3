"""A telescopic boom with its cylinder, ropes and hoist."""

from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path
from typing import Annotated

import numpy as np
from pydantic import Field

from structcheck.case import units
from structcheck.case.common import CaseTable, Design
from structcheck.case.fields import (
    Efficiency,
    Factor,
    Force,
    ListOrOne,
    Mass,
    Size,
    Stress,
    Text,
    between,
    not_negative,
    quantity,
    whole,
)
from structcheck.case.materials import MaterialEntry
from structcheck.case.table import Table
from structcheck.checks.ropes import GROUP_FACTORS
from structcheck.errors import CaseError
from structcheck.machines.boom_sections import ROUNDING, BoomTable, Elevation
from structcheck.model.drives import Cylinder
from structcheck.model.numbers import require
from structcheck.model.rules import Factors, Rules
from structcheck.model.telescopic_boom import Boom, BoomLoad, Hoist, Reeving, Ropes

MOST_LOAD_CASES = 20


class HoistTable(Table):
    hook_mass: Mass = 0.0
    falls: Annotated[int, whole(1, 40), Field(examples=["4"])]
    sheave_efficiency: Annotated[float, between(0.5, 1)] = 0.98
    breaking_force: Force | None = None


class CylinderTable(Table):
    pressure: Stress
    inlet_pressure_ratio: Efficiency = 0.85
    back_pressure: Annotated[float, not_negative(units.STRESS)] = 0.2
    mechanical_efficiency: Efficiency = 0.95
    volumetric_efficiency: Efficiency = 0.95
    bore: Size | None = None
    rod_diameter: Size | None = None
    stroke: Size | None = None
    buckling_length: Size | None = None
    buckling_factor: Factor = Cylinder.buckling_factor

    def build(self) -> Cylinder:
        inlet = self.inlet_pressure_ratio * self.pressure
        require(
            self.back_pressure < inlet,
            "cylinder.back_pressure",
            "is not below the {inlet:g} MPa at the inlet, so nothing moves; lower it",
            inlet=inlet,
        )
        if self.bore is not None and self.rod_diameter is not None:
            require(
                self.rod_diameter < self.bore,
                "cylinder.rod_diameter",
                "does not fit in a bore of {bore:g} mm; make it thinner",
                bore=self.bore,
            )
        return Cylinder(
            inlet - self.back_pressure,
            self.bore,
            self.rod_diameter,
            self.mechanical_efficiency,
            stroke=self.stroke,
            buckling_factor=self.buckling_factor,
        )


class RopeTable(Table):
    count: Annotated[int, whole(1, 12)] = 1
    breaking_force: Force | None = None


class RetractTable(RopeTable):
    pretension: Annotated[float, not_negative(units.FORCE)] = 0.0


class RopesTable(Table):
    safety_factor: Factor | None = None
    group: Annotated[int, whole(1, len(GROUP_FACTORS))] | None = None
    extend: RopeTable = Field(default_factory=RopeTable)
    retract: RetractTable = Field(default_factory=RetractTable)

    @property
    def factor(self) -> float | None:
        """The larger, if both are given."""
        of_group = self.group and GROUP_FACTORS[self.group - 1]
        return max(self.safety_factor or 0, of_group or 0) or None

    def build(self) -> Reeving:
        extend, retract = (Ropes(r.count, r.breaking_force) for r in (self.extend, self.retract))
        return Reeving(extend, retract, self.retract.pretension)


class LoadTable(Table):
    name: Text = "rated"
    mass: Mass
    angle: Elevation
    length: Size | None = None
    losses: Annotated[float, quantity(units.RATIO, 0, 0.99, '0 to 99 %, as in "15 %"')] | None = (
        None
    )


class BoomFactors(Table):
    load: Factor = Factors.load


class TelescopicBoomCase(CaseTable):
    material: MaterialEntry | None = None
    boom: BoomTable
    hoist: HoistTable
    cylinder: CylinderTable
    ropes: RopesTable = Field(default_factory=RopesTable)
    loads: Annotated[list[LoadTable], Field(min_length=1, max_length=100), ListOrOne]
    factors: BoomFactors = Field(default_factory=BoomFactors)

    def build(self, folder: Path) -> Design:
        table, hoist = self.boom, self.hoist
        (shortest, longest), moving = table.length, len(table.moving_sections)
        stroke = table.stroke()
        if self.ropes.factor is None and (moving > 1 or hoist.breaking_force is not None):
            raise CaseError(
                "is missing; add it, as in safety_factor = 3.55, or the mechanism's group = 1 to 6",
                "ropes.safety_factor",
            )
        loads = self._loads()
        angles = [*(table.angle or ()), *(load.angle for load in loads)]
        span = float(min(map(np.min, angles))), float(max(map(np.max, angles)))
        members = table.members(self.material, stroke) if table.has_dimensions else ()
        boom = Boom(
            shortest,
            longest,
            table.speed,
            table.masses(members),
            Hoist(hoist.hook_mass, hoist.falls, hoist.sheave_efficiency, hoist.breaking_force),
            self.cylinder.build(),
            self.cylinder.back_pressure,
            self.cylinder.volumetric_efficiency,
            stroke if self.cylinder.buckling_length is None else self.cylinder.buckling_length,
            self.ropes.factor,
            self.ropes.build() if moving > 1 else None,
            loads,
            span,
            members,
            table.guides(members[0], span) if members else None,
        )
        rules = Rules(self.limits.build(), Factors(load=self.factors.load))
        return Design(boom, rules, warnings=tuple(self._warnings(boom)))

    def _loads(self) -> tuple[BoomLoad, ...]:
        (shortest, longest), loads = self.boom.length, dict[str, BoomLoad]()
        for index, entry in enumerate(self.loads):
            length = longest if entry.length is None else entry.length
            require(
                (length >= shortest - ROUNDING) & (length <= longest + ROUNDING),
                f"loads.{index}.length",
                "is outside boom.length; make it {shortest:g} to {longest:g} mm",
                shortest=shortest,
                longest=longest,
            )
            length = np.clip(length, shortest, longest)
            load = BoomLoad(entry.name, entry.mass, entry.angle, length, entry.losses)
            if first := loads.get(entry.name):
                require(
                    np.isclose(first.angle, load.angle)
                    & np.isclose(first.length, length)
                    & (load.losses in (None, first.losses)),
                    f"loads.{index}.name",
                    "loads of one name hang on the hook together, but these differ in angle, length"
                    " or losses; give each its own name",
                )
                load = replace(first, mass=first.mass + load.mass)
            loads[entry.name] = load
        require(
            len(loads) <= MOST_LOAD_CASES,
            "loads",
            f"the limit is {MOST_LOAD_CASES} load cases; use fewer",
        )
        return tuple(loads.values())

    def _warnings(self, boom: Boom) -> Iterator[str]:
        if boom.guides and any(load.losses is not None for load in boom.loads):
            yield "The loads' losses are not used: friction follows from the slide pads' forces."
        if not boom.reeving and {"extend", "retract"} & self.ropes.model_fields_set:
            yield "ropes.extend and ropes.retract are not used: one moving section needs no ropes."
        for_sections = {
            "material": self.material is not None,
            "boom.angle": self.boom.angle is not None,
            "factors.load": "load" in self.factors.model_fields_set,
        }
        if not boom.guides and (unused := [key for key, given in for_sections.items() if given]):
            yield f"Not used without the sections' dimensions: {', '.join(unused)}."
        for member, mass in zip(boom.members, boom.masses, strict=False):
            if np.any(mass < 0.95 * member.span_mass):
                yield (
                    f"The mass given for {member.name} is less than that of its walls,"
                    f" {np.max(member.span_mass):.4g} kg."
                )
