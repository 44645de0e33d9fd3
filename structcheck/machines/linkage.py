"""Any planar linkage with one degree of freedom, drawn as points and links."""

from dataclasses import replace
from pathlib import Path
from typing import Annotated, Any

import numpy as np
from pydantic import BeforeValidator, Field

from structcheck.analytic.mobility import check_mobility
from structcheck.case.common import Design
from structcheck.case.fields import (
    Angle,
    ListOrOne,
    LoadForce,
    Location,
    Mass,
    Size,
    Text,
    tagged,
    whole,
)
from structcheck.case.mechanisms import MOST_LOADS, MOST_POSES, MechanismTable
from structcheck.case.table import Table
from structcheck.errors import CaseError, located
from structcheck.machines.linkage_drives import Crank, LinearActuator, crank_drive, linear_drive
from structcheck.machines.links import Body, LinkPoint, LinkTable, Sketch
from structcheck.model.mechanism import (
    ACTUATOR_BODIES,
    ACTUATOR_ENDS,
    GROUND,
    Anchor,
    LoadCase,
    Mechanism,
    Pin,
    PointLoad,
    Slider,
)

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


def _point_name(value: Any) -> Any:
    if isinstance(value, list):
        raise CaseError("name a point: add the place to [points], and to the link's points")
    return value


class LinkLoad(Table):
    name: Text = "rated"
    on: Text
    at: Annotated[Text, BeforeValidator(_point_name)] | None = None
    force: LoadForce = 0j
    mass: Mass = 0.0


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
            crank_drive(sketch, self.actuator, self.linkage.poses)
            if isinstance(self.actuator, Crank)
            else linear_drive(sketch, self.actuator, self.linkage.poses, frames)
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
            gauges_sideways=True,
            frames=frames,
            actuators=self.actuator.count or frames,
            friction=self.friction.build(),
            dynamic_factor=self.factors.dynamic,
        )
        check_mobility(mechanism, "links")
        product = None if isinstance(self.actuator, Crank) else self.actuator.drive()
        footing = None
        if self.base.span or self.base.anchored:
            floor = min(0.0, *(self.points[point].imag for point in self.linkage.ground))
            footing = replace(self.base.build(0.0, 0.0, frames), level=floor)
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
