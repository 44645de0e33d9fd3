"""A scissor lift of any number of stages, as links, pins and rollers."""

import re
from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path
from typing import Annotated, Any

import numpy as np
from pydantic import BeforeValidator, Field

from structcheck.case import units
from structcheck.case.common import Design
from structcheck.case.fields import ListOrOne, Location, Position, Size, quantity, whole
from structcheck.case.mechanisms import MOST_LOADS, MOST_POSES, DriveTable, MechanismTable
from structcheck.case.members import MemberTable
from structcheck.case.table import Table, fold, nearest
from structcheck.errors import CaseError, located
from structcheck.machines.platform import PLATFORM, Deck, PlatformLoad, PlatformTable
from structcheck.model.mechanism import (
    ACTUATOR_ENDS,
    GROUND,
    Actuator,
    Anchor,
    Link,
    Mechanism,
    Pin,
    Slider,
    Travel,
)
from structcheck.model.member import Seat
from structcheck.model.numbers import require, same

MOST_STAGES = 12
# Flat and upright are dead centers for every drive.
ArmAngle = Annotated[
    float,
    quantity(
        units.ANGLE,
        np.radians(0.4999),
        np.radians(89.5001),
        "0.5° to 89.5°, clear of the dead centers at 0° and 90°",
    ),
]


class ScissorTable(Table):
    stages: Annotated[int, whole(1, MOST_STAGES)] = 1
    frames: Annotated[int, whole(1, 12)] = 1
    arm_length: Size
    angle: tuple[ArmAngle, ArmAngle] = Field(examples=[["15 deg", "55 deg"]])
    poses: Annotated[int, whole(2, MOST_POSES)] = 41
    pin_diameter: Size


class ActuatorEnd(Table):
    ground: Location | None = None
    arm: Annotated[str, BeforeValidator(lambda name: fold(str(name)))] | None = None
    at: Position | None = None
    offset: Position = 0.0

    def anchor(self, arms: list[str], length: float) -> Anchor:
        if self.ground is not None and self.model_fields_set == {"ground"}:
            return Anchor(GROUND, self.ground)
        if self.ground is not None or self.arm is None or self.at is None:
            raise CaseError('write { ground = [x, y] }, or { arm = "b1", at = "980 mm" }')
        if self.arm not in arms:
            raise CaseError(
                f'there is no arm "{self.arm[:60]}"; {nearest(self.arm, arms, count=2)}', "arm"
            )
        # "55 in" and "1397 mm" are the same point, though they differ in the last digit.
        at: Any = self.at
        for pin in (0.0, length / 2, length):
            at = np.where(abs(at - pin) < 1e-6 * length, pin, at)[()]
        require(
            (at >= 0) & (at <= length),
            "at",
            f"{{at:g}} mm is off arm {self.arm}; give 0 to {{length:g}} mm from its lower pin",
            at=at,
            length=length,
        )
        require(
            abs(self.offset) <= length, "offset", "the bracket is longer than the arm; shorten it"
        )
        return Anchor(self.arm, at + 1j * self.offset)


class ScissorActuator(DriveTable):
    start: ActuatorEnd = Field(alias="from")
    end: ActuatorEnd = Field(alias="to")


def _inherit(given: Any) -> Any:
    """`[arms.a2]` starts from `[arms.a]`, and so does its section if it keeps the shape."""
    if not isinstance(given, Mapping):
        raise CaseError("expected the tables [arms.a] and [arms.b]")
    arms = {fold(name): arm for name, arm in given.items()}
    if len(arms) < len(given):
        raise CaseError("an arm is given twice, in different letter case; keep one")
    for name, arm in arms.items():
        if not re.fullmatch(r"[ab]([1-9]\d?)?", name):
            raise CaseError(
                "unknown arm; name them a and b, or one alone as a1, b2 and so on", name
            )
        if name[1:] and isinstance(arm, Mapping) and isinstance(arms.get(name[0]), Mapping):
            family, own = _folded(arms[name[0]]), _folded(arm)
            inherited, section = _folded(family.get("section")), _folded(own.get("section"))
            if (
                inherited
                and section
                and fold(str(section.get("shape", inherited.get("shape"))))
                == fold(str(inherited.get("shape")))
            ):
                own["section"] = inherited | section
            arms[name] = family | own
    return arms


def _folded(table: Any) -> dict[str, Any]:
    return {fold(key): value for key, value in table.items()} if isinstance(table, Mapping) else {}


class ScissorCase(MechanismTable):
    scissor: ScissorTable
    arms: Annotated[dict[str, MemberTable], BeforeValidator(_inherit)]
    actuator: ScissorActuator
    platform: PlatformTable = Field(default_factory=PlatformTable)
    loads: Annotated[list[PlatformLoad], Field(min_length=1, max_length=MOST_LOADS), ListOrOne]

    def build(self, folder: Path) -> Design:
        scissor = self.scissor
        length, top, (first, last) = scissor.arm_length, scissor.stages, scissor.angle
        require(
            abs(first - last) > 1e-5,
            "scissor.angle",
            "the two angles are the same; give the lowest and the highest",
        )
        tiers = tuple((f"a{k}", f"b{k}") for k in range(1, top + 1))
        names = [name for tier in tiers for name in tier]
        for name in self.arms:
            if name[1:] and name not in names:
                raise CaseError(
                    f"there is no stage {name[1:]}; remove this, or raise scissor.stages",
                    f"arms.{name}",
                )
        actuator = self._actuator(names)
        widest, narrowest = (
            length * np.cos(np.minimum(first, last)),
            length * np.cos(np.maximum(first, last)),
        )
        deck = Deck(self.platform, self.loads, scissor.frames, length, widest, narrowest)
        drawn = (first + last) / 2
        links = [self._arm(name, actuator, drawn) for name in names]
        mechanism = Mechanism(
            links=(*links, deck.link(1j * top * length * np.sin(drawn))),
            pins=_pins(top, length),
            sliders=(
                Slider("R0", Anchor("b1", 0j), Anchor(GROUND, 0j)),
                Slider(
                    f"R{top}", Anchor(f"a{top}", length + 0j), Anchor(PLATFORM, 0j), direction=-1
                ),
            ),
            actuator=actuator,
            travel=Travel(
                first,
                last,
                scissor.poses,
                drawn,
                "a1",
                self.actuator.speed,
                self.actuator.acceleration,
                "scissor.angle",
            ),
            load_cases=deck.load_cases,
            pin_diameter=scissor.pin_diameter,
            gauges={
                f"L{top}": Anchor(PLATFORM, 0j),
                f"R{top}": Anchor(f"a{top}", length + 0j),
                **deck.gauges(),
            },
            frames=scissor.frames,
            actuators=self.actuator.count or scissor.frames,
            friction=self.friction.build(),
            dynamic_factor=self.factors.dynamic,
        )
        rules = self.rules(
            scissor.pin_diameter,
            self.actuator.drive(),
            self.base.build(0.0, widest, scissor.frames),
        )
        lateral = {name: self.arms[self._entry(name)].lateral_length for name in names}
        rules = replace(
            rules, tiers=tiers, lateral_lengths={n: v for n, v in lateral.items() if v is not None}
        )
        tables = {name: (f"arms.{name}", f"arms.{name[0]}") for name in names}
        return Design(mechanism, rules, deck.assumptions(), deck.warnings(), tables=tables)

    def _actuator(self, arms: list[str]) -> Actuator:
        ends = []
        for key, end in (("from", self.actuator.start), ("to", self.actuator.end)):
            with located(under=f"actuator.{key}"):
                ends.append(end.anchor(arms, self.scissor.arm_length))
        if ends[0].body == ends[1].body:
            raise CaseError(
                f"both ends are on {ends[0].body}, so it moves nothing; put one on another body",
                "actuator.to",
            )
        return Actuator(self.actuator.type, *ends)

    def _entry(self, name: str) -> str:
        """Which table describes the arm."""
        if name not in self.arms and name[0] not in self.arms:
            raise CaseError(f"is missing; add it, with a section for arm {name}", f"arms.{name[0]}")
        return name if name in self.arms else name[0]

    def _arm(self, name: str, actuator: Actuator, angle: float) -> Link:
        length, diameter, stage = self.scissor.arm_length, self.scissor.pin_diameter, int(name[1:])
        low, high = "LR" if name[0] == "a" else "RL"
        seats = [
            Seat(f"{low}{stage - 1}", 0j, diameter),
            Seat(f"C{stage}", length / 2 + 0j, diameter),
            Seat(f"{high}{stage}", length + 0j, diameter),
        ]
        for end, anchor in zip(ACTUATOR_ENDS, (actuator.start, actuator.end), strict=True):
            if anchor.body == name and not any(same(anchor.point, seat.point) for seat in seats):
                seats.append(Seat(end, anchor.point, diameter))
        entry = self._entry(name)
        table = self.arms[entry]
        member = table.build(
            name, f"arms.{entry}", length, seats, self.material, "scissor.pin_diameter"
        )
        level = 1j * (stage - 1) * length * np.sin(angle)
        if name[0] == "a":
            return table.link(member, level, angle)
        return table.link(member, level + length * np.cos(angle), np.pi - angle)


def _pins(stages: int, length: float) -> tuple[Pin, ...]:
    middle, tip = length / 2 + 0j, length + 0j
    pins = [Pin("L0", (Anchor(GROUND, 0j), Anchor("a1", 0j)))]
    for k in range(1, stages + 1):
        above = f"a{k + 1}" if k < stages else PLATFORM
        pins.append(Pin(f"C{k}", (Anchor(f"a{k}", middle), Anchor(f"b{k}", middle))))
        pins.append(Pin(f"L{k}", (Anchor(f"b{k}", tip), Anchor(above, 0j))))
        if k < stages:
            pins.append(Pin(f"R{k}", (Anchor(f"a{k}", tip), Anchor(f"b{k + 1}", 0j))))
    return tuple(pins)
