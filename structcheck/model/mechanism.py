"""A planar mechanism with one degree of freedom: links, pins, sliders and an actuator."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import Literal

import numpy as np

from structcheck.model.member import Member
from structcheck.model.numbers import Array, Point, Real

GROUND = "ground"
SIDEWAYS = "\tx"  # ends the name of a reading in x; no name from a case holds a tab
ACTUATOR_ENDS = ("actuator_from", "actuator_to")
ACTUATOR_BODIES = ("barrel", "rod")  # links only where their mass is given


@dataclass(frozen=True)
class Anchor:
    """A point of a body, in the body's own coordinates. Those of the ground are the world's."""

    body: str
    point: Point


@dataclass(frozen=True)
class Link:
    """A rigid body. `origin` and `angle` place it as drawn, which picks the assembly branch.

    Without a `member` its strength is unknown, which bars a pass if it is `structural`.
    """

    name: str
    origin: Point
    angle: Real
    mass: Real = 0.0
    centroid: Point = 0j
    inertia: Real = 0.0
    member: Member | None = None
    structural: bool = False


@dataclass(frozen=True)
class Pin:
    """With a `kink`, it is a rigid joint: the second body keeps that angle to the first."""

    name: str
    anchors: tuple[Anchor, ...]
    kink: float | None = None


@dataclass(frozen=True)
class Slider:
    """A pin that runs along the line through `guide` in its body's `direction`.

    The guide's surface faces left of that direction: a positive normal force presses on it.
    """

    name: str
    anchor: Anchor
    guide: Anchor
    direction: complex = 1 + 0j
    can_lift_off: bool = True


@dataclass(frozen=True)
class Actuator:
    """Pushes its two ends apart when its force is positive.

    A crank turns the body of `end` counterclockwise against the ground instead: its "length"
    is that angle and its "force" a torque.
    """

    kind: Literal["cylinder", "screw", "crank"]
    start: Anchor
    end: Anchor


@dataclass(frozen=True)
class Travel:
    """The poses, evenly spaced in the angle of `link`, or in actuator length if that is None.

    `drawn` is the coordinate at which the links are placed. `speed` and `acceleration` are the
    actuator's own. `key` says where the case file gives the range.
    """

    first: Real
    last: Real
    poses: int
    drawn: Real
    link: str | None = None
    speed: float = 0.0
    acceleration: float = 0.0
    key: str = ""

    def at(self, progress: Array) -> Array:
        """The coordinate, for a `progress` from 0 at the first pose to 1 at the last."""
        return np.asarray(self.first + (self.last - self.first) * progress)


@dataclass(frozen=True)
class PointLoad:
    """A force of fixed direction and a mass, on one frame.

    `bias` is how many times its even share of the whole load this frame takes.
    """

    anchor: Anchor
    force: Point = 0j
    mass: Real = 0.0
    bias: float = 1.0


@dataclass(frozen=True)
class LoadCase:
    name: str
    loads: tuple[PointLoad, ...]


@dataclass(frozen=True)
class Friction:
    """Coulomb coefficients. A pin's acts at its radius."""

    pins: float = 0.0
    sliders: float = 0.0


@dataclass(frozen=True)
class Mechanism:
    """One of `frames` equal, parallel frames, which `actuators` equal actuators drive together.

    `gauges` are the points whose deflection is reported: downward, and with `gauges_sideways` in x
    too. `dynamic_factor` multiplies every weight and given force.
    """

    links: tuple[Link, ...]
    pins: tuple[Pin, ...]
    sliders: tuple[Slider, ...]
    actuator: Actuator
    travel: Travel
    load_cases: tuple[LoadCase, ...]
    pin_diameter: Real = 0.0
    gauges: Mapping[str, Anchor] = field(default_factory=dict)
    gauges_sideways: bool = False
    frames: int = 1
    actuators: int = 1
    friction: Friction = Friction()
    dynamic_factor: float = 1.0

    @property
    def members(self) -> tuple[Member, ...]:
        return tuple(link.member for link in self.links if link.member)

    @property
    def readings(self) -> dict[str, tuple[Anchor, complex]]:
        """Each component of a gauge's deflection, with its direction."""
        parts = {"": -1j, SIDEWAYS: 1 + 0j} if self.gauges_sideways else {"": -1j}
        return {
            name + part: (anchor, way)
            for name, anchor in self.gauges.items()
            for part, way in parts.items()
        }

    def deflections(self, readings: Mapping[str, Array]) -> dict[str, Array]:
        """How far each gauge moves, from the values of its `readings`."""
        return {
            name: np.hypot(readings[name], readings.get(name + SIDEWAYS, 0.0))
            for name in self.gauges
        }

    @property
    def mass(self) -> Real:
        """Of all moving links in all frames."""
        return self.frames * sum(link.mass for link in self.links)

    @cached_property
    def reach(self) -> float:
        """A length that measures the links: the farthest that a joint lies from a link's origin."""
        anchors = [anchor for pin in self.pins for anchor in pin.anchors]
        anchors += [self.actuator.start, self.actuator.end, *(s.anchor for s in self.sliders)]
        return max(float(np.max(np.abs(a.point))) for a in anchors if a.body != GROUND) or 1.0
