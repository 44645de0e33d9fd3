"""What the solvers say about forces. The last axis of every array is the state."""

from dataclasses import dataclass

from structcheck.model.mechanism import Anchor
from structcheck.model.numbers import Array, Point, Real


@dataclass(frozen=True)
class Action:
    """A force in the world's directions and a counterclockwise moment, on a point of a body."""

    name: str
    anchor: Anchor
    force: Point
    moment: Real = 0.0


@dataclass(frozen=True)
class SeatLoad:
    """A force in the member's directions and a counterclockwise moment, at a point of it."""

    point: Point
    force: Array
    moment: Array


@dataclass(frozen=True)
class FreeBody:
    """All that acts on a member, in its own directions.

    `seats` follows the member's seats. The line load runs from 0 to the member's length:
    `line_mean + line_change * (x / length - 1/2)`, with a `line_moment` per length.
    """

    seats: tuple[SeatLoad, ...]
    line_mean: Array
    line_change: Array
    line_moment: Real = 0.0


@dataclass(frozen=True)
class SectionForces:
    """(stations, states). Tension is positive, a positive moment stretches the fibers at -y,
    and the shear force is the sum of the +y forces before the cut."""

    axial: Array
    shear: Array
    moment: Array

    def take(self, states: Array) -> "SectionForces":
        return SectionForces(self.axial[:, states], self.shear[:, states], self.moment[:, states])
