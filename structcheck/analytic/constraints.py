"""The equations that joints impose, one for each unknown force."""

from dataclasses import dataclass
from typing import Literal

import numpy as np

from structcheck.model.mechanism import GROUND, Anchor, Mechanism
from structcheck.model.motion import Placement
from structcheck.model.numbers import Array, Point, cross, dot


@dataclass(frozen=True)
class Constraint:
    """`gap` is how far `plus` lies beyond `minus` in `direction`, or for a turn, in angle.

    Its force acts on `plus` in that direction, and on `minus` against it.
    """

    kind: Literal["pin", "slider", "length", "turn"]
    name: str
    plus: Anchor
    minus: Anchor
    direction: Point
    gap: Array


def joint_constraints(mechanism: Mechanism, place: Placement) -> list[Constraint]:
    constraints = []
    for pin in mechanism.pins:
        holder = pin.anchors[0]
        for anchor in pin.anchors[1:]:
            gap = place.position(anchor) - place.position(holder)
            constraints += [
                Constraint("pin", pin.name, anchor, holder, 1 + 0j, gap.real),
                Constraint("pin", pin.name, anchor, holder, 1j, gap.imag),
            ]
            if pin.kink is not None:
                turn = place.angle(anchor.body) - place.angle(holder.body) - pin.kink
                constraints.append(Constraint("turn", pin.name, anchor, holder, 0j, turn))
    for slider in mechanism.sliders:
        normal = 1j * slider.direction * place.turn(slider.guide.body)
        position = place.position(slider.anchor)
        gap = dot(normal, position - place.position(slider.guide))
        contact = place.anchor_at(slider.guide.body, position)
        constraints.append(Constraint("slider", slider.name, slider.anchor, contact, normal, gap))
    return constraints


def actuator_constraint(mechanism: Mechanism, place: Placement) -> Constraint:
    start, end = mechanism.actuator.start, mechanism.actuator.end
    if mechanism.actuator.kind == "crank":
        return Constraint("turn", "actuator", end, start, 0j, place.angle(end.body))
    axis = place.position(end) - place.position(start)
    length = abs(axis)
    return Constraint("length", "actuator", end, start, axis / np.maximum(length, 1e-300), length)


def travel_constraint(mechanism: Mechanism, place: Placement) -> Constraint:
    """Its gap is the coordinate in which the poses are given."""
    link = mechanism.travel.link
    if link is None:
        return actuator_constraint(mechanism, place)
    return Constraint("turn", "travel", Anchor(link, 0j), Anchor(GROUND, 0j), 0j, place.angle(link))


def jacobian(constraints: list[Constraint], place: Placement) -> Array:
    """The gaps' derivatives by the coordinates: (states, constraints, 3 × links).

    Its transpose is the matrix of the links' equilibrium equations.
    """
    links, _, states = place.coordinates.shape
    matrix = np.zeros((len(constraints), links, 3, states))
    for row, constraint in zip(matrix, constraints, strict=True):
        for anchor, sign in ((constraint.plus, 1), (constraint.minus, -1)):
            if anchor.body != GROUND:
                x, y, angle = row[place.index[anchor.body]]
                direction = sign * constraint.direction
                x += direction.real
                y += direction.imag
                angle += (
                    sign if constraint.kind == "turn" else cross(place.lever(anchor), direction)
                )
    return matrix.reshape(len(constraints), 3 * links, states).transpose(2, 0, 1)
