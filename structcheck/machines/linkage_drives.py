"""What drives a linkage: a cylinder, a screw or a crank."""

from dataclasses import dataclass, replace
from typing import Annotated

import numpy as np
from pydantic import Field

from structcheck.case import units
from structcheck.case.fields import (
    Angle,
    Distance,
    Inertia,
    Mass,
    Size,
    Text,
    not_negative,
    whole,
)
from structcheck.case.mechanisms import DriveTable
from structcheck.case.table import Table
from structcheck.errors import CaseError
from structcheck.machines.links import LinkPoint, Sketch
from structcheck.model.mechanism import (
    ACTUATOR_BODIES,
    GROUND,
    Actuator,
    Anchor,
    Link,
    Pin,
    Slider,
    Travel,
)
from structcheck.model.numbers import require


class CylinderPart(Table):
    """`centroid` is measured from the part's own pin."""

    mass: Mass
    inertia: Inertia = 0.0
    centroid: Distance = 0.0


class LinearActuator(DriveTable):
    start: LinkPoint = Field(alias="from")
    end: LinkPoint = Field(alias="to")
    length: tuple[Size, Size] = Field(examples=[["400 mm", "600 mm"]])
    barrel: CylinderPart | None = None
    rod: CylinderPart | None = None


class Crank(Table):
    """`angle` is that of the line from the link's first point to its last."""

    type: Text
    link: Text
    angle: tuple[Angle, Angle]
    speed: Annotated[float, not_negative(units.ROTATION)] = 0.0
    count: Annotated[int, whole(1, 24)] | None = None


@dataclass(frozen=True)
class Drive:
    """An actuator with its travel, and the bodies and joints that its own parts add."""

    actuator: Actuator
    travel: Travel
    links: tuple[Link, ...] = ()
    pins: tuple[Pin, ...] = ()
    sliders: tuple[Slider, ...] = ()


def crank_drive(sketch: Sketch, crank: Crank, poses: int) -> Drive:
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
        poses,
        drawn + 2 * np.pi * turns,
        end.body,
        crank.speed,
        key="actuator.angle",
    )
    return Drive(Actuator("crank", sketch.anchor(GROUND, pivot), end), travel)


def linear_drive(sketch: Sketch, given: LinearActuator, poses: int, frames: int) -> Drive:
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
        poses,
        abs(head - foot),
        None,
        given.speed,
        given.acceleration,
        "actuator.length",
    )
    drive = Drive(Actuator(given.type, start, end), travel)
    if not (given.barrel or given.rod):
        return drive
    barrel, rod = ACTUATOR_BODIES
    share = (given.count or frames) / frames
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
