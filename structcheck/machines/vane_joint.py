"""A rotary-vane drive joint between two links of a crane."""

from pathlib import Path
from typing import Annotated

import numpy as np
from pydantic import Field

from structcheck.case import units
from structcheck.case.common import CaseTable, Design
from structcheck.case.fields import (
    Efficiency,
    Factor,
    Inertia,
    ListOrOne,
    Mass,
    Size,
    Stress,
    Text,
    Torque,
    between,
    not_negative,
    positive,
    quantity,
    whole,
)
from structcheck.case.materials import MaterialEntry
from structcheck.case.table import Table
from structcheck.errors import CaseError
from structcheck.model.material import Material
from structcheck.model.numbers import NEWTON, require
from structcheck.model.rules import Rules
from structcheck.model.vane_joint import Links, Margins, Sizes, Strengths, TorqueLoad, VaneJoint


class JointTable(Table):
    vanes: Annotated[int, whole(2, 8), Field(examples=["4"])]
    bore: Size
    length: Size
    rotor: Size
    swing: Annotated[
        float, quantity(units.ANGLE, 1e-6, np.pi, "0 to 180 deg"), Field(examples=["50 deg"])
    ]
    wall: Size | None = None
    cover: Size | None = None
    hub: Size | None = None
    blade: Size | None = None
    partition: Size | None = None
    clamp: Size | None = None
    stud: Size | None = None
    fillet: Size | None = None
    spline_module: Size = 3.0
    studs: Annotated[int, whole(2, 40)] = 4
    stud_lever: Size | None = None
    bearing_mass: Mass | None = None

    def sizes(self) -> Sizes:
        require(
            self.rotor < self.bore,
            "joint.rotor",
            "does not fit in a bore of {bore:g} mm; make it thinner, or the bore larger",
            bore=self.bore,
        )
        require(
            4 * self.spline_module < self.rotor,
            "joint.spline_module",
            "is too coarse for a rotor of {rotor:g} mm; make it less than a quarter of that",
            rotor=self.rotor,
        )
        if self.hub is not None:
            require(
                (self.rotor < self.hub) & (self.hub < self.bore),
                "joint.hub",
                "is a diameter between the rotor's {rotor:g} mm and the bore's {bore:g} mm; change"
                " it, or leave it out to have it sized",
                rotor=self.rotor,
                bore=self.bore,
            )
        return Sizes(**{name: getattr(self, name) for name in vars(Sizes())})


class LinksTable(Table):
    height: Size
    width: Size
    wall: Size
    driven_wall: Size | None = None

    def build(self) -> Links:
        require(
            2 * self.wall < np.minimum(self.height, self.width),
            "links.wall",
            "is at least half the link's height or width, so the link has no inside; make it"
            " thinner",
        )
        driven = self.wall if self.driven_wall is None else self.driven_wall
        return Links(self.height, self.width, self.wall, driven)


class HydraulicsTable(Table):
    pressure: Stress
    back_pressure: Annotated[float, not_negative(units.STRESS)] = 0.3
    density: Annotated[float, positive(units.DENSITY)] = 870e-9


class AllowableTable(Table):
    key_bearing: Stress | None = None
    rotor_shear: Stress | None = None
    stud_shear: Stress | None = None
    endurance: Stress | None = None


class JointFactors(Table):
    torque: Factor = Margins.torque
    spline_notch: Factor = Margins.spline_notch
    spline_share: Efficiency = Margins.spline_share
    fatigue: Factor = Margins.fatigue
    sizing: Annotated[float, between(1.001, 10)] = Margins.sizing


class LoadTable(Table):
    name: Text = "rated"
    torque: Torque
    inertia: Inertia = 0.0
    acceleration: Annotated[float, not_negative(units.ANGULAR_ACCELERATION)] = 0.0


class VaneJointCase(CaseTable):
    material: MaterialEntry
    rotor_material: MaterialEntry | None = None
    joint: JointTable
    links: LinksTable
    hydraulics: HydraulicsTable
    allowable: AllowableTable = Field(default_factory=AllowableTable)
    factors: JointFactors = Field(default_factory=JointFactors)
    loads: Annotated[list[LoadTable], Field(min_length=1, max_length=100), ListOrOne]

    def build(self, folder: Path) -> Design:
        table, fluid = self.joint, self.hydraulics
        require(
            fluid.back_pressure < fluid.pressure,
            "hydraulics.back_pressure",
            "is not below the pressure, so nothing turns; lower it",
        )
        self.material.build(0.0)  # so that a mistake in it is found while the case is read
        joint = VaneJoint(
            table.vanes,
            table.bore,
            table.length,
            table.rotor,
            table.swing,
            table.sizes(),
            self.links.build(),
            fluid.pressure,
            fluid.back_pressure,
            table.spline_module,
            table.studs,
            0.4 * self.links.height if table.stud_lever is None else table.stud_lever,
            table.bearing_mass,
            fluid.density,
            self.material.build,
            self._rotor_material(),
            Strengths(**dict(self.allowable)),
            Margins(**dict(self.factors)),
            self._loads(),
        )
        return Design(joint, Rules(self.limits.build()))

    def _rotor_material(self) -> Material:
        key = "rotor_material" if self.rotor_material else "material"
        try:
            material = (self.rotor_material or self.material).build(self.joint.rotor)
        except CaseError as error:
            where = "rotor_material" if error.key == "material" else f"{key}.ultimate"
            raise CaseError(error.message, where, valid=error.valid) from None
        if material.ultimate_strength is None:
            raise CaseError(
                "has no ultimate strength, which the splines and blades are judged by; give it as a"
                ' table with ultimate = "900 MPa" or the like',
                key,
            )
        return material

    def _loads(self) -> tuple[TorqueLoad, ...]:
        loads: dict[str, TorqueLoad] = {}
        for index, entry in enumerate(self.loads):
            for key in {"inertia", "acceleration"} - entry.model_fields_set:
                if {"inertia", "acceleration"} & entry.model_fields_set:
                    raise CaseError(
                        'is missing; give both, as in inertia = "4000 kg*m^2" and acceleration ='
                        f' "{units.ANGULAR_ACCELERATION.example}"',
                        f"loads.{index}.{key}",
                    )
            before = loads.get(entry.name, TorqueLoad(entry.name, 0.0, 0.0))
            starting = entry.torque + NEWTON * entry.inertia * entry.acceleration
            loads[entry.name] = TorqueLoad(
                entry.name, before.torque + entry.torque, before.starting + starting
            )
        return tuple(loads.values())
