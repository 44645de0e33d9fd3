"""A boom whose sections extend together: a cylinder drives the first, and ropes the others.

The boom's own x runs from its foot pin to its tip. Sections count from the base, which is 0.
"""

from dataclasses import dataclass

from structcheck.model.drives import Cylinder
from structcheck.model.member import Member
from structcheck.model.numbers import Point, Real


@dataclass(frozen=True)
class Hoist:
    """The hoist rope runs along the boom to a winch at its foot."""

    hook_mass: Real
    falls: int
    sheave_efficiency: float
    breaking_force: float | None = None

    @property
    def efficiency(self) -> float:
        """Of the tackle while it lifts: each fall carries less than the one before."""
        return sum(self.sheave_efficiency**k for k in range(self.falls)) / self.falls


@dataclass(frozen=True)
class Ropes:
    """`count` equal ropes side by side. Without a `breaking_force`, a size is chosen."""

    count: int
    breaking_force: Real | None = None


@dataclass(frozen=True)
class Reeving:
    """The ropes of each section from the second on. `pretension` is that of one retraction rope."""

    extend: Ropes
    retract: Ropes
    pretension: Real

    @property
    def taut(self) -> Real:
        """The pretension of all retraction ropes together, which the extension ropes hold."""
        return self.retract.count * self.pretension


@dataclass(frozen=True)
class BoomLoad:
    """Carried from the shortest boom out to `length` and back.

    `losses` is the share of the cylinder's force that friction takes.
    """

    name: str
    mass: Real
    angle: Real
    length: Real
    losses: float | None


@dataclass(frozen=True)
class Guides:
    """The slide pads and the luffing cylinder. `overlaps` are those of the longest boom.

    The luffing cylinder stands at `luffing_foot`, seen from the foot pin with y up.
    """

    overlaps: tuple[Real, ...]
    friction: float
    pad_length: Real
    luffing_at: Real
    luffing_foot: Point


@dataclass(frozen=True)
class Boom:
    """`masses` are those of all sections. Without dimensions, the base's is zero and there are no
    `members` or `guides`.

    The cylinder's pressure is the drop across it. `rod_length` is the rod's buckling length at full
    stroke, and `angles` is the range of the load chart.
    """

    shortest: Real
    longest: Real
    speed: float
    masses: tuple[Real, ...]
    hoist: Hoist
    cylinder: Cylinder
    back_pressure: float
    volumetric_efficiency: float
    rod_length: Real
    rope_factor: float | None
    reeving: Reeving | None
    loads: tuple[BoomLoad, ...]
    angles: tuple[float, float]
    members: tuple[Member, ...] = ()
    guides: Guides | None = None

    @property
    def moving(self) -> int:
        """How many sections move, and so how much faster the tip is than the cylinder."""
        return len(self.masses) - 1

    @property
    def stroke(self) -> Real:
        return (self.longest - self.shortest) / self.moving
