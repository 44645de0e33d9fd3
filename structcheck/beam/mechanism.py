"""The whole mechanism as one frame, built afresh for each state."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from structcheck.beam.frame import Element, Frame, Node
from structcheck.beam.members import Chain
from structcheck.model.mechanism import GROUND, Anchor, Link, Mechanism, Slider
from structcheck.model.motion import Motion
from structcheck.model.numbers import GRAVITY, NEWTON, Array, cross, dot
from structcheck.model.response import Action, SectionForces
from structcheck.model.states import States
from structcheck.model.stations import Stations


@dataclass(frozen=True)
class BeamSolution:
    """The last axis of each array follows `solved`, the indices of the states."""

    solved: Array
    actuator: Array
    joints: Mapping[tuple[str, str], Array]  # what each pin or slider exerts on each body
    section_forces: Mapping[str, SectionForces]
    deflections: Mapping[str, Array]


def solve_mechanism(
    mechanism: Mechanism,
    motion: Motion,
    states: States,
    solved: Array,
    stations: Mapping[str, Stations],
    friction: Sequence[Action] = (),
) -> BeamSolution:
    """Solve the states whose indices are `solved`. Friction counts as an external load."""
    frames = [
        _Assembly(mechanism, motion, int(k), int(states.load_case[k]), stations, friction)
        for k in solved
    ]
    return BeamSolution(
        solved,
        np.array([frame.actuator_force() for frame in frames]),
        {key: np.array([frame.joint_force(key) for frame in frames]) for key in frames[0].joints},
        {
            name: SectionForces(
                *np.stack([f.chains[name].section_forces() for f in frames], axis=-1)
            )
            for name in stations
        },
        {
            name: np.array([dot(direction, f.frame.displacement(f.gauges[name])) for f in frames])
            for name, (_, direction) in mechanism.readings.items()
        },
    )


class _Assembly:
    """The solved frame of one state. Links without a section are rigid, as is the actuator."""

    def __init__(
        self,
        mechanism: Mechanism,
        motion: Motion,
        state: int,
        load_case: int,
        stations: Mapping[str, Stations],
        friction: Sequence[Action],
    ) -> None:
        self.mechanism, self.motion, self.state = mechanism, motion, state
        self.frame = _empty_frame(mechanism)
        self.chains: dict[str, Chain] = {}
        self.joints: dict[tuple[str, str], Element] = {}
        self._nodes: dict[tuple[str, complex], Node] = {}
        self._hubs: dict[str, Node] = {}
        self._grounded: list[Node] = []
        for link in mechanism.links:
            self._add_link(link, stations)
        for pin in mechanism.pins:
            center = self.frame.node(self._now(motion.position(pin.anchors[0])))
            for anchor in pin.anchors:
                stub = self.frame.rigid(self._node(anchor), center, released=pin.kink is None)
                self.joints[pin.name, anchor.body] = stub
        for slider in mechanism.sliders:
            self._add_slider(slider)
        actuator = mechanism.actuator
        self._strut = None
        if actuator.kind == "crank":
            self.frame.stop_turning(self._node(actuator.end))
        else:
            self._strut = self.frame.strut(self._node(actuator.start), self._node(actuator.end))
        for load in mechanism.load_cases[load_case].loads:
            force = mechanism.dynamic_factor * load.force + self._weight(load.anchor, load.mass)
            self.frame.load(self._node(load.anchor), complex(force))
        for action in friction:
            if action.anchor.body != GROUND:
                force, moment = self._now(action.force), self._now(action.moment)
                self.frame.load(self._node(action.anchor), force, moment)
        self.gauges = {name: self._node(anchor) for name, (anchor, _) in mechanism.readings.items()}
        for node in self._grounded:
            self.frame.clamp(node)
        self.frame.solve()

    def actuator_force(self) -> float:
        if self._strut is None:
            return self.frame.reaction(self._node(self.mechanism.actuator.end))[1]
        start, end = self._strut.start, self._strut.end
        axis = end.position - start.position
        return float(dot(self.frame.end_force(self._strut, start)[0], axis) / abs(axis))

    def joint_force(self, key: tuple[str, str]) -> complex:
        element = self.joints[key]
        return -self.frame.end_force(element, element.start)[0]

    def _now(self, value: Any) -> Any:
        return (value[self.state] if np.ndim(value) else np.asarray(value)).item()

    def _weight(self, anchor: Anchor, mass: Any) -> complex:
        acceleration = self._now(self.motion.point_acceleration(anchor))
        return complex(
            -mass * (1j * GRAVITY * self.mechanism.dynamic_factor + NEWTON * acceleration)
        )

    def _add_link(self, link: Link, stations: Mapping[str, Stations]) -> None:
        centroid = Anchor(link.name, link.centroid)
        force = self._weight(centroid, link.mass)
        moment = -NEWTON * link.inertia * self._now(self.motion.angular_acceleration(link.name))
        if link.member is None:
            hub = self.frame.node(self._now(self.motion.position(centroid)))
            self._hubs[link.name] = hub
            self.frame.load(hub, force, float(moment))
            return
        origin = self._now(self.motion.position(Anchor(link.name, 0j)))
        turn, length = self._now(self.motion.turn(link.name)), float(link.member.length)
        moment += cross(link.centroid - length / 2, force / turn)
        outward = NEWTON * link.mass * self._now(self.motion.spin(link.name)) ** 2
        change = complex(outward, 12 * moment / length**2)
        self.chains[link.name] = Chain.build(
            self.frame, stations[link.name], origin, turn, force / turn / length, change
        )

    def _node(self, anchor: Anchor) -> Node:
        key = (anchor.body, complex(self._now(anchor.point)))
        if key not in self._nodes:
            if anchor.body in self.chains:
                node = self.chains[anchor.body].attach(key[1])
            else:
                node = self.frame.node(self._now(self.motion.position(anchor)))
                if anchor.body == GROUND:
                    self._grounded.append(node)
                else:
                    self.frame.rigid(self._hubs[anchor.body], node)
            self._nodes[key] = node
        return self._nodes[key]

    def _add_slider(self, slider: Slider) -> None:
        """A short strut normal to the guide; anastruct's rollers know only the ground."""
        normal = 1j * slider.direction * self.motion.turn(slider.guide.body)
        foot = self.motion.position(slider.anchor) - normal * self.frame.size / 4
        base = self._node(self.motion.anchor_at(slider.guide.body, foot))
        self.joints[slider.name, slider.anchor.body] = self.frame.strut(
            self._node(slider.anchor), base
        )


def _empty_frame(mechanism: Mechanism) -> Frame:
    members = mechanism.members
    if not members:
        size = mechanism.reach
        return Frame(size, axial=1e8, bending=1e5 * size**2)
    return Frame(
        max(float(member.length) for member in members),
        max(float(member.material.modulus * member.section.area) for member in members),
        max(float(member.material.modulus * member.section.inertia) for member in members),
    )
