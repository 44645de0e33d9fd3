"""The tables that every mechanism shares: its drive, pins, friction, factors and base."""

import math
from typing import Annotated, Literal

from pydantic import Field

from structcheck.case import units
from structcheck.case.common import CaseTable, FatigueTable
from structcheck.case.fields import (
    Distance,
    Efficiency,
    Factor,
    Force,
    Inertia,
    Mass,
    Position,
    Size,
    Speed,
    Stress,
    Torque,
    between,
    not_negative,
    one_of,
    positive,
    whole,
)
from structcheck.case.materials import MaterialEntry
from structcheck.case.table import Table
from structcheck.errors import CaseError, located
from structcheck.model.drives import Cylinder, Motor, Screw, usual_rods
from structcheck.model.mechanism import Friction
from structcheck.model.numbers import Real
from structcheck.model.rules import Factors, Footing, Pins, Rules

MOST_POSES = 721
MOST_LOADS = 100
SCREW_ENDS = ("fixed-free", "pinned-pinned", "fixed-pinned", "fixed-fixed")
CYLINDER_KEYS = ("pressure", "bore", "rod_diameter", "stroke", "dead_length", "buckling_factor")
SCREW_KEYS = (
    *("lead", "diameter", "root_diameter", "rating", "ends", "free_length"),
    *("service_factor", "gear_ratio", "gear_efficiency", "motor"),
)


class MotorTable(Table):
    rated_torque: Torque | None = None
    peak_torque: Torque | None = None
    speed: Annotated[float, positive(units.ROTATION)] | None = None
    inertia: Inertia = 0.0


class DriveTable(Table):
    """A linear actuator without its ends, which each machine names in its own way."""

    type: Annotated[
        Literal["cylinder", "screw"], one_of("cylinder", "screw"), Field(examples=["cylinder"])
    ]
    count: Annotated[int, whole(1, 24)] | None = None
    speed: Speed = 0.0
    acceleration: Annotated[float, not_negative(units.ACCELERATION)] = 0.0
    efficiency: Efficiency = Cylinder.efficiency
    pressure: Stress | None = None
    bore: Size | None = None
    rod_diameter: Size | None = None
    stroke: Size | None = None
    dead_length: Distance | None = None
    buckling_factor: Factor = Cylinder.buckling_factor
    lead: Size | None = None
    diameter: Size | None = None
    root_diameter: Size | None = None
    rating: Force | None = None
    ends: Annotated[str, one_of(*SCREW_ENDS)] = Screw.ends
    free_length: Size | None = None
    service_factor: Factor = Screw.service_factor
    gear_ratio: Annotated[float, between(0.01, 10_000)] = 1.0
    gear_efficiency: Efficiency = 1.0
    motor: MotorTable = Field(default_factory=MotorTable)

    def drive(self) -> Cylinder | Screw | None:
        """None if nothing is given by which to check or choose one."""
        own, foreign = (
            (CYLINDER_KEYS, SCREW_KEYS) if self.type == "cylinder" else (SCREW_KEYS, CYLINDER_KEYS)
        )
        given = self.model_fields_set
        with located(under="actuator"):
            for key in sorted(given.intersection(foreign)):
                raise CaseError(
                    f"does not belong to a {self.type}; remove it, or change the type", key
                )
            if self.acceleration and not self.speed:
                raise CaseError(
                    'needs a speed to reach; add one, as in speed = "0.05 m/s"', "acceleration"
                )
            if given.isdisjoint(own):
                return None
            return self._cylinder() if self.type == "cylinder" else self._screw()

    def _cylinder(self) -> Cylinder:
        rod = self.rod_diameter
        if self.pressure is None and self.bore is None:
            raise CaseError(
                'is missing; add it, as in "160 bar", to have a cylinder chosen', "pressure"
            )
        if rod and self.bore and rod >= self.bore:
            thin, thick = usual_rods(self.bore)
            raise CaseError(
                f"a rod of {rod:g} mm does not fit in a bore of {self.bore:g} mm; usual rods are"
                f" {thin:g} and {thick:g} mm, or leave it out to have one chosen",
                "rod_diameter",
            )
        return Cylinder(
            self.pressure,
            self.bore,
            rod,
            self.efficiency,
            self.dead_length,
            self.stroke,
            self.buckling_factor,
        )

    def _screw(self) -> Screw:
        if self.lead is None:
            raise CaseError(
                'is missing; add it, as in "10 mm", to have a screw chosen or checked', "lead"
            )
        if self.diameter and (self.root_diameter or 0) >= self.diameter:
            raise CaseError(
                f"must be less than the diameter, {self.diameter:g} mm", "root_diameter"
            )
        if (self.motor.peak_torque or math.inf) < (self.motor.rated_torque or 0):
            raise CaseError("is below the rated torque; swap or correct them", "motor.peak_torque")
        return Screw(
            self.lead,
            self.diameter,
            self.root_diameter,
            self.rating,
            self.ends,
            self.free_length,
            self.efficiency,
            self.service_factor,
            self.gear_ratio,
            self.gear_efficiency,
            Motor(**dict(self.motor)),
        )


class PinsTable(Table):
    material: MaterialEntry | None = None
    fork: bool = Pins.fork
    gap: Distance = Pins.gap
    replaceable: bool = Pins.replaceable
    clearance: Size | None = None


class FrictionTable(Table):
    pins: Annotated[float, between(0, 1)] = 0.0
    rollers: Annotated[float, between(0, 1)] = 0.0

    def build(self) -> Friction:
        return Friction(self.pins, self.rollers)


class FactorsTable(Table):
    load: Factor = Factors.load
    dynamic: Factor = 1.0
    frame_buckling: Factor = Factors.frame_buckling
    tipping: Factor = Factors.tipping


class BaseTable(Table):
    span: tuple[Position, Position] | None = None
    mass: Mass = 0.0
    anchored: bool = False
    captive_rollers: bool = False

    def build(self, start: Real, end: Real, frames: int) -> Footing:
        """`start` and `end` are the span where none is given."""
        if self.span:
            start, end = min(self.span), max(self.span)
        return Footing(start, end, self.mass / frames, self.anchored, self.captive_rollers)


class MechanismTable(CaseTable):
    material: MaterialEntry | None = None
    pins: PinsTable = Field(default_factory=PinsTable)
    friction: FrictionTable = Field(default_factory=FrictionTable)
    factors: FactorsTable = Field(default_factory=FactorsTable)
    base: BaseTable = Field(default_factory=BaseTable)
    fatigue: FatigueTable | None = None

    def rules(
        self, pin_diameter: Real, drive: Cylinder | Screw | None, footing: Footing | None
    ) -> Rules:
        pins, material = None, self.pins.material or self.material
        if material:
            with located(under="pins"):
                strength = material.build(pin_diameter)
            pins = Pins(
                strength, self.pins.fork, self.pins.gap, self.pins.replaceable, self.pins.clearance
            )
        factors = Factors(self.factors.load, self.factors.frame_buckling, self.factors.tipping)
        fatigue = self.fatigue.build() if self.fatigue else None
        return Rules(self.limits.build(), factors, pins, fatigue, footing, drive)
