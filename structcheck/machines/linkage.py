"""Any planar linkage with one degree of freedom, drawn as points and links."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Annotated

import numpy as np
from pydantic import Field

from structcheck.analytic.mobility import check_mobility
from structcheck.case import units
from structcheck.case.common import Design
from structcheck.case.fields import (
    Angle,
    Distance,
    Inertia,
    ListOrOne,
    Location,
    Mass,
    Size,
    Text,
    not_negative,
    tagged,
    whole,
)
from structcheck.case.mechanisms import MOST_LOADS, MOST_POSES, DriveTable, MechanismTable
from structcheck.case.table import Table, nearest
from structcheck.errors import CaseError, located
from structcheck.machines.links import Body, LinkTable
from structcheck.machines.platform import LoadForce
from structcheck.model.mechanism import (
    ACTUATOR_BODIES,
    ACTUATOR_ENDS,
    GROUND,
    Actuator,
    Anchor,
    Link,
    LoadCase,
    Mechanism,
    Pin,
    PointLoad,
    Slider,
    Travel,
)
from structcheck.model.numbers import require

MOST_LINKS = 30


class LinkageTable(Table):
    ground: Annotated[list[Text], Field(min_length=1), ListOrOne]
    poses: Annotated[int, whole(2, MOST_POSES)] = 41
    frames: Annotated[int, whole(1, 12)] = 1
    pin_diameter: Size | None = None


class SliderTable(Table):
    """`point` runs along a line of the body `on`, at `angle` as drawn."""

    point: Text
    on: Text = GROUND
    angle: Angle = 0.0


class LinkPoint(Table):
    link: Text | None = None
    point: Text


class CylinderPart(Table):
    """`centroid` is measured from the part's own pin."""

    mass: Mass
    inertia: Inertia = 0.0
    centroid: Distance = 0.0


class LinearActuator(DriveTable):
    start: LinkPoint = Field(alias="from")
    end: LinkPoint = Field(alias="to")
    length: tuple[Size, Size]
    barrel: CylinderPart | None = None
    rod: CylinderPart | None = None


class Crank(Table):
    """`angle` is that of the line from the link's first point to its last."""

    type: Text
    link: Text
    angle: tuple[Angle, Angle]
    speed: Annotated[float, not_negative(units.ROTATION)] = 0.0
    count: Annotated[int, whole(1, 24)] | None = None


class LinkLoad(Table):
    name: Text = "rated"
    on: Text
    at: Text | None = None
    force: LoadForce = 0j
    mass: Mass = 0.0


@dataclass
class Sketch:
    """The bodies of a linkage, and where on them its points are."""

    points: Mapping[str, complex]
    ground: list[str]
    bodies: dict[str, Body]
    diameter: float

    def holders(self, point: str, key: str) -> list[str]:
        if point not in self.points:
            raise CaseError(f'there is no point "{point}"; {nearest(point, self.points)}', key)
        return [GROUND] * (point in self.ground) + [
            name for name, body in self.bodies.items() if point in body.points
        ]

    def body(self, name: str, key: str) -> Body:
        if name not in self.bodies:
            raise CaseError(f'there is no link "{name}"; {nearest(name, self.bodies)}', key)
        return self.bodies[name]

    def anchor(self, body: str, point: str, *, pin: bool = True) -> Anchor:
        if body == GROUND:
            return Anchor(GROUND, self.points[point])
        return self.bodies[body].attach(point, self.points[point], self.diameter if pin else 0.0)

    def named(self, given: LinkPoint, key: str, *, pin: bool = True) -> Anchor:
        holders = self.holders(given.point, key)
        if given.link not in (None, *holders):
            raise CaseError(
                f'"{given.point}" is not a point of {given.link}; it is on {", ".join(holders)}',
                key,
            )
        return self.anchor(given.link or holders[0], given.point, pin=pin)


@dataclass(frozen=True)
class Drive:
    """An actuator with its travel, and the bodies and joints that its own parts add."""

    actuator: Actuator
    travel: Travel
    links: tuple[Link, ...] = ()
    pins: tuple[Pin, ...] = ()
    sliders: tuple[Slider, ...] = ()


class LinkageCase(MechanismTable):
    linkage: LinkageTable
    points: Annotated[dict[Text, Location], Field(min_length=2, max_length=200)]
    links: Annotated[dict[Text, LinkTable], Field(min_length=1, max_length=MOST_LINKS)]
    sliders: Annotated[list[SliderTable], Field(max_length=MOST_LINKS), ListOrOne] = []
    actuator: Annotated[
        LinearActuator | Crank,
        tagged("type", {"cylinder": LinearActuator, "screw": LinearActuator, "crank": Crank}),
    ]
    loads: Annotated[list[LinkLoad], Field(min_length=1, max_length=MOST_LOADS), ListOrOne]

    def build(self, folder: Path) -> Design:
        sketch, frames = self._sketch(), self.linkage.frames
        pins = [
            Pin(point, tuple(sketch.anchor(body, point) for body in holders))
            for point in self.points
            if len(holders := sketch.holders(point, "points")) > 1
        ]
        sliders = [self._slider(sketch, index) for index in range(len(self.sliders))]
        drive = (
            self._crank(sketch, self.actuator)
            if isinstance(self.actuator, Crank)
            else self._linear(sketch, self.actuator)
        )
        load_cases, gauges = self._loads(sketch)
        pins += [knee for body in sketch.bodies.values() for knee in body.knees()]
        mechanism = Mechanism(
            links=(
                *(link for body in sketch.bodies.values() for link in body.links(self.material)),
                *drive.links,
            ),
            pins=(*pins, *drive.pins),
            sliders=(*sliders, *drive.sliders),
            actuator=drive.actuator,
            travel=drive.travel,
            load_cases=load_cases,
            pin_diameter=sketch.diameter,
            gauges=gauges,
            frames=frames,
            actuators=self.actuator.count or frames,
            friction=self.friction.build(),
            dynamic_factor=self.factors.dynamic,
        )
        check_mobility(mechanism, "links")
        product = None if isinstance(self.actuator, Crank) else self.actuator.drive()
        footing = (
            self.base.build(0.0, 0.0, frames) if self.base.span or self.base.anchored else None
        )
        # Nothing says that a link's ends are held sideways, so it counts as a cantilever.
        lateral = {
            leg.name: (
                2 * body.length if body.table.lateral_length is None else body.table.lateral_length
            )
            for body in sketch.bodies.values()
            for leg in body.legs
        }
        rules = replace(self.rules(sketch.diameter, product, footing), lateral_lengths=lateral)
        tables = {
            name: (f"links.{name}",) for name, body in sketch.bodies.items() if len(body.legs) == 1
        }
        return Design(mechanism, rules, tuple(self._assumptions(sketch)), tables=tables)

    def _sketch(self) -> Sketch:
        needs_pins = self.friction.pins or any(link.section for link in self.links.values())
        if self.linkage.pin_diameter is None and needs_pins:
            raise CaseError(
                'is missing; sections and pin friction need it, as in "20 mm"',
                "linkage.pin_diameter",
            )
        bodies = {}
        for name, table in self.links.items():
            with located(under=f"links.{name}"):
                bodies[name] = Body.of(name, table, self.points)
        taken = [GROUND, "frame", "actuator", *ACTUATOR_BODIES]
        for name, leg in ((name, leg) for name, body in bodies.items() for leg in body.legs):
            if leg.name in taken:
                raise CaseError(
                    f'the name "{leg.name}" is taken; give the link another', f"links.{name}"
                )
            taken.append(leg.name)
        diameter = 0.0 if self.linkage.pin_diameter is None else self.linkage.pin_diameter
        sketch = Sketch(self.points, self.linkage.ground, bodies, diameter)
        for point in self.linkage.ground:
            sketch.holders(point, "linkage.ground")
        driven = (
            []
            if isinstance(self.actuator, Crank)
            else [self.actuator.start.point, self.actuator.end.point]
        )
        for point in self.points:
            if point in ACTUATOR_ENDS or point.endswith(("_pin", "_knee", "_slider")):
                raise CaseError("this name is taken; give the point another", f"points.{point}")
            if sketch.holders(point, "points") in ([], [GROUND] * (point not in driven)):
                raise CaseError(
                    f'no link uses point "{point}"; add it to a link\'s points, or remove it',
                    f"points.{point}",
                )
        return sketch

    def _slider(self, sketch: Sketch, index: int) -> Slider:
        given, key = self.sliders[index], f"sliders.{index}"
        holders = sketch.holders(given.point, f"{key}.point")
        if given.on in holders:
            raise CaseError(
                f'"{given.point}" is fixed to {given.on}, so it cannot slide on it; take it off'
                " that body",
                f"{key}.point",
            )
        if any(other.point == given.point for other in self.sliders[:index]):
            raise CaseError(
                f'"{given.point}" slides already; keep one slider for it', f"{key}.point"
            )
        place, direction = sketch.points[given.point], complex(np.exp(1j * given.angle))
        guide = Anchor(GROUND, place)
        if given.on != GROUND:
            body = sketch.body(given.on, f"{key}.on")
            if body.table.section:
                raise CaseError(
                    f"a load that travels along {given.on} cannot be checked; leave out its"
                    " section",
                    f"{key}.on",
                )
            leg = body.legs[0]
            guide, direction = (
                Anchor(leg.name, leg.local(place)),
                direction * leg.length / (leg.end - leg.start),
            )
        name = given.point if len(holders) == 1 else f"{given.point}_slider"
        return Slider(
            name, sketch.anchor(holders[0], given.point), guide, direction, can_lift_off=False
        )

    def _crank(self, sketch: Sketch, crank: Crank) -> Drive:
        body = sketch.body(crank.link, "actuator.link")
        pivot = next((point for point in body.points if point in sketch.ground), None)
        if pivot is None:
            raise CaseError(
                f"{crank.link} has no point on the ground to turn about; drive a link that has",
                "actuator.link",
            )
        require(
            1e-5 < abs(crank.angle[0] - crank.angle[1]) <= 2.001 * np.pi,
            "actuator.angle",
            "give two different angles, at most a turn apart",
        )
        end, places = sketch.anchor(crank.link, pivot), [*body.points.values()]
        leg = next(leg for leg in body.legs if leg.name == end.body)
        if abs(np.angle((leg.end - leg.start) / (places[-1] - places[0]))) > 1e-3:
            raise CaseError(
                "a crank with a section must be straight, from its first point to its last; put its"
                " other points under brackets",
                "actuator.link",
            )
        drawn = float(np.angle(leg.end - leg.start))
        # Start from the turn of the drawing that lies nearest to the travel.
        turns = round((sum(crank.angle) / 2 - drawn) / (2 * np.pi))
        travel = Travel(
            *crank.angle,
            self.linkage.poses,
            drawn + 2 * np.pi * turns,
            end.body,
            crank.speed,
            key="actuator.angle",
        )
        return Drive(Actuator("crank", sketch.anchor(GROUND, pivot), end), travel)

    def _linear(self, sketch: Sketch, given: LinearActuator) -> Drive:
        start, end = (
            sketch.named(given.start, "actuator.from"),
            sketch.named(given.end, "actuator.to"),
        )
        foot, head = sketch.points[given.start.point], sketch.points[given.end.point]
        if start.body == end.body or abs(head - foot) < 1e-3:
            raise CaseError(
                "both ends are on one body or at one place, so it moves nothing; move one",
                "actuator.to",
            )
        require(
            abs(given.length[0] - given.length[1]) > 1e-3,
            "actuator.length",
            "the two lengths are the same; give the first and the last",
        )
        travel = Travel(
            *given.length,
            self.linkage.poses,
            abs(head - foot),
            None,
            given.speed,
            given.acceleration,
            "actuator.length",
        )
        drive = Drive(Actuator(given.type, start, end), travel)
        if not (given.barrel or given.rod):
            return drive
        share, (barrel, rod) = (
            (given.count or self.linkage.frames) / self.linkage.frames,
            ACTUATOR_BODIES,
        )
        links = [
            Link(
                name,
                origin,
                float(np.angle(toward - origin)),
                *((share * part.mass, part.centroid + 0j, share * part.inertia) if part else ()),
            )
            for name, part, origin, toward in (
                (barrel, given.barrel, foot, head),
                (rod, given.rod, head, foot),
            )
        ]
        pins = (
            Pin(f"{barrel}_pin", (start, Anchor(barrel, 0j))),
            Pin(f"{rod}_pin", (end, Anchor(rod, 0j))),
        )
        # Two points of the rod run on the barrel's axis.
        guides = [
            Slider(
                f"{rod}_{k}_slider",
                Anchor(rod, k * min(given.length) / 2 + 0j),
                Anchor(barrel, 0j),
                can_lift_off=False,
            )
            for k in (0, 1)
        ]
        return replace(drive, links=tuple(links), pins=pins, sliders=tuple(guides))

    def _loads(self, sketch: Sketch) -> tuple[tuple[LoadCase, ...], dict[str, Anchor]]:
        cases: dict[str, list[PointLoad]] = {}
        gauges = {}
        for index, load in enumerate(self.loads):
            body = sketch.body(load.on, f"loads.{index}.on")
            if load.model_fields_set.isdisjoint(("force", "mass")):
                raise CaseError(
                    'is missing; add force = ["0 N", "-2 kN"] or a mass', f"loads.{index}.force"
                )
            if load.at:
                anchor = sketch.named(
                    LinkPoint(link=load.on, point=load.at), f"loads.{index}.at", pin=False
                )
            elif len(body.legs) > 1:
                raise CaseError(
                    "is missing; on a bent link, name the point at which the load acts",
                    f"loads.{index}.at",
                )
            else:
                anchor = body.attach("centroid", body.centroid)
            gauges[load.at or load.on] = anchor
            cases.setdefault(load.name, []).append(
                PointLoad(anchor, load.force / self.linkage.frames, load.mass / self.linkage.frames)
            )
        return tuple(LoadCase(name, tuple(loads)) for name, loads in cases.items()), gauges

    def _assumptions(self, sketch: Sketch) -> list[str]:
        notes = ["The linkage stays on the branch on which it is drawn."]
        notes += ["Sliders are held on both sides of their guides."] * bool(self.sliders)
        for body in sketch.bodies.values():
            if len(body.legs) > 1:
                notes.append(
                    f"{body.name} is bent, and is checked as the straight legs"
                    f" {', '.join(leg.name for leg in body.legs)}. Each knee needs an inner radius"
                    " of half the height, or a stiffener across a hollow section."
                )
        return notes
