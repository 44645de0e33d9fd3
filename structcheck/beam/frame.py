"""The one adapter to anastruct, which keeps its traps away from the rest.

Here y is up, moments are counterclockwise, and nodes are joined only when asked to be.
"""

from collections import defaultdict
from dataclasses import dataclass
from typing import Any

import numpy as np
from anastruct.fem.system import SystemElements

from structcheck.errors import SolverError
from structcheck.model.numbers import cross

IMBALANCE = 1e-4  # of the loads


@dataclass(frozen=True)
class Node:
    position: complex


@dataclass(frozen=True)
class Element:
    id: int
    start: Node
    end: Node


class Frame:
    """Solved once: anastruct returns zeros when solved again with new loads.

    `size` is a typical member's length, `axial` and `bending` the stiffest one's EA and EI.
    """

    def __init__(self, size: float, axial: float, bending: float) -> None:
        self.size, self._axial, self._bending = size, axial, bending
        self.shortest = size / 50  # stiffer elements than this ruin the conditioning
        self._system = SystemElements(invert_y_loads=False)
        self._taken: set[complex] = set()
        self._ids: dict[Node, int] = {}
        self._elements: list[Element] = []
        self._held: list[Node] = []
        # A second load on a node would replace the first, so they are summed here.
        self._forces: dict[Node, complex] = defaultdict(complex)
        self._moments: dict[Node, float] = defaultdict(float)
        self._resultants: list[tuple[complex, complex, float]] = []
        self._displacements = np.zeros(0)

    def node(self, position: complex) -> Node:
        """A new node. anastruct merges equal float32 coordinates, so a twin is moved a hair."""
        x, y = float(np.float32(position.real)) + 0.0, float(np.float32(position.imag)) + 0.0
        while complex(x, y) in self._taken:
            x = float(np.float32(x + 2e-7 * max(abs(x), self.size / 10)))
        self._taken.add(complex(x, y))
        return Node(complex(x, y))

    def beam(self, start: Node, end: Node, axial: float, bending: float) -> Element:
        return self._add(start, end, EA=axial, EI=bending)

    def rigid(self, start: Node, end: Node, *, released: bool = False) -> Element:
        """Join two nodes stiffly, and return the element at `start`.

        Nodes that are close, or the same point, are joined by way of a detour. With `released`,
        no moment passes at `end`: this is how a pin goes through a continuous arm.
        """
        length = abs(end.position - start.position)
        if length < self.shortest:
            detour = self.node(start.position + 2.5 * self.shortest * (0.6 + 0.8j))
            first = self.rigid(start, detour)
            self.rigid(detour, end, released=released)
            return first
        share = length / self.size
        return self._add(
            start,
            end,
            EA=1e3 * self._axial * share,
            EI=max(self._bending * max(30, 1e4 * share**2), 300 * self._axial * share * length**2),
            spring={2: 0} if released else None,
        )

    def strut(self, start: Node, end: Node) -> Element:
        """A stiff bar that carries force along its axis only."""
        share = abs(end.position - start.position) / self.size
        return self._add(start, end, EA=1e4 * self._axial * share, element_type="truss")

    def clamp(self, node: Node) -> None:
        self._system.add_support_fixed(self._ids[node])
        self._held.append(node)

    def stop_turning(self, node: Node) -> None:
        self._system.add_support_rotational(self._ids[node])
        self._held.append(node)

    def load(self, node: Node, force: complex, moment: float = 0.0) -> None:
        self._forces[node] += force
        self._moments[node] += moment
        self._resultants.append((node.position, force, moment))

    def line_load(self, element: Element, at_start: complex, at_end: complex) -> None:
        """A linearly varying force per length, in the element's own directions."""
        chord = element.end.position - element.start.position
        along, across = (at_start + at_end).real / 2, [-at_start.imag, -at_end.imag]
        if self._is_swapped(element):
            along, across = -along, [-across[1], -across[0]]
        self._system.q_load(across, element.id, "element", q_perp=[along, along])
        middle = element.start.position + chord / 2
        moment = (at_end - at_start).imag * abs(chord) ** 2 / 12
        self._resultants.append((middle, (at_start + at_end) / 2 * chord, moment))

    def solve(self) -> None:
        # anastruct refuses a frame without loads, so every node that is held gets a zero one.
        for node in dict.fromkeys([*self._forces, *self._held]):
            force = self._forces[node]
            self._system.point_load(self._ids[node], Fx=force.real, Fy=-force.imag)
            self._system.moment_load(self._ids[node], Tz=self._moments[node])
        try:
            self._displacements = self._system.solve(naked=True)
        except np.linalg.LinAlgError:
            raise SolverError("the beam frame is a mechanism") from None
        self._check_equilibrium()

    def displacement(self, node: Node) -> complex:
        first = 3 * (self._ids[node] - 1)
        return complex(self._displacements[first], -self._displacements[first + 1])

    def end_force(self, element: Element, node: Node) -> tuple[complex, float]:
        """The force and moment that `node` exerts on the element."""
        solved = self._system.element_map[element.id]
        forces = solved.element_force_vector + solved.element_primary_force_vector
        x, down, moment = forces[:3] if self._ids[node] == solved.node_id1 else forces[3:]
        return complex(x, -down), float(moment)

    def reaction(self, node: Node) -> tuple[complex, float]:
        """The force and moment that a support exerts on its node."""
        ends = [self.end_force(e, node) for e in self._elements if node in (e.start, e.end)]
        force, moment = (sum(parts) for parts in zip(*ends, strict=True))
        return force - self._forces[node], moment - self._moments[node]

    def _add(self, start: Node, end: Node, **properties: Any) -> Element:
        ends = [[node.position.real, node.position.imag] for node in (start, end)]
        element = Element(self._system.add_element(ends, **properties), start, end)
        added = self._system.element_map[element.id]
        ids = (added.node_id1, added.node_id2)
        self._ids[start], self._ids[end] = ids[::-1] if self._is_swapped(element) else ids
        self._elements.append(element)
        return element

    @staticmethod
    def _is_swapped(element: Element) -> bool:
        """anastruct turns an element around that is given from right to left."""
        return element.end.position.real < element.start.position.real

    def _check_equilibrium(self) -> None:
        """With a strut in it, a mechanism "solves" without complaint, but not in equilibrium."""
        actions = list(self._resultants)
        scale = sum(abs(force) + abs(moment) / self.size for _, force, moment in actions)
        actions += [(node.position, *self.reaction(node)) for node in self._held]
        scale = max(scale, *(abs(force) for _, force, _ in actions))
        force = sum(force for _, force, _ in actions)
        moment = sum(cross(point, force) + moment for point, force, moment in actions)
        if not abs(force) + abs(moment) / self.size <= IMBALANCE * scale:
            raise SolverError("the beam frame is not in equilibrium")
