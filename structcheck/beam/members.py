"""A member as a chain of beam elements."""

from dataclasses import dataclass

import numpy as np

from structcheck.beam.frame import Element, Frame, Node
from structcheck.model.numbers import Array
from structcheck.model.stations import PER_BAY, Stations

MOST_ELEMENTS = 32  # besides those that seats ask for


@dataclass(frozen=True)
class Chain:
    """Lies along `turn` from `origin`; the line load is as in `FreeBody`."""

    frame: Frame
    stations: Stations
    origin: complex
    turn: complex
    line_mean: complex
    line_change: complex
    knots: Array
    nodes: list[Node]
    elements: list[Element]

    @classmethod
    def build(
        cls,
        frame: Frame,
        stations: Stations,
        origin: complex,
        turn: complex,
        line_mean: complex,
        line_change: complex,
    ) -> "Chain":
        knots = _knots(stations, frame.shortest)
        nodes = [frame.node(origin + turn * x) for x in knots]
        chain = cls(frame, stations, origin, turn, line_mean, line_change, knots, nodes, [])
        chain.elements.extend(chain._element(k) for k in range(len(knots) - 1))
        return chain

    def attach(self, point: complex) -> Node:
        """The node at a seat: on the axis, or at the tip of a rigid bracket."""
        k = int(np.argmin(abs(self.knots - point.real)))
        if point == self.knots[k]:
            return self.nodes[k]
        tip = self.frame.node(self.origin + self.turn * point)
        self.frame.rigid(self.nodes[k], tip)
        return tip

    def section_forces(self) -> tuple[Array, Array, Array]:
        """N, V and M at the stations, from each element's end forces and its own line load."""
        ends = [self.frame.end_force(element, element.start) for element in self.elements]
        k = np.searchsorted(self.knots, self.stations.inside[:, 0]) - 1
        force = np.array([force for force, _ in ends])[k] / self.turn
        moment = np.array([moment for _, moment in ends])[k]
        run = self.stations.x[:, 0] - self.knots[k]
        first, last = self._line_load(self.knots[k]), self._line_load(self.stations.x[:, 0])
        total = force + (first + last) / 2 * run
        bending = force.imag * run - moment + (2 * first + last).imag * run**2 / 6
        return -total.real, total.imag, bending

    def _line_load(self, x: Array) -> Array:
        return self.line_mean + self.line_change * (x / self.stations.member.length - 0.5)

    def _element(self, k: int) -> Element:
        start, end = self.knots[k : k + 2]
        first, last = (complex(load) for load in self._line_load(self.knots[k : k + 2]))
        if end - start < self.frame.shortest / 4:
            load = (first + last) / 2 * (end - start)
            self.frame.load(self.nodes[k + 1], load * self.turn, -load.imag * (end - start) / 2)
            return self.frame.rigid(self.nodes[k], self.nodes[k + 1])
        stations = self.stations
        area, _, inertia = stations.net
        weight = stations.weight * ((stations.inside > start) & (stations.inside < end))
        # In series, the flexibilities of the sections add up.
        stiffness = stations.member.material.modulus * weight.sum()
        axial, bending = stiffness / (weight / area).sum(), stiffness / (weight / inertia).sum()
        element = self.frame.beam(self.nodes[k], self.nodes[k + 1], axial, bending)
        self.frame.line_load(element, first, last)
        return element


def _knots(stations: Stations, shortest: float) -> Array:
    """Nodes at the ends and seats, and where the section changes as far as there is room."""
    member = stations.member
    seats = np.clip([seat.point.real for seat in member.seats], 0, member.length)
    knots = sorted({0.0, float(member.length), *map(float, seats)})
    spacing = max(shortest, float(member.length) / MOST_ELEMENTS)
    for x in stations.x[::PER_BAY, 0]:
        if min(abs(x - knot) for knot in knots) >= spacing:
            knots.append(float(x))
    return np.sort(knots)
