"""A hinge that is its own hydraulic motor: blades on a rotor swing between partitions in a body.

The symbols in the comments are those of Lagerev and Lagerev (2018).
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import reduce

import numpy as np

from structcheck.model.material import Material
from structcheck.model.numbers import Real


@dataclass(frozen=True)
class Sizes:
    """The dimensions that follow from strength where they are None."""

    wall: Real | None = None  # s_w
    cover: Real | None = None  # s_l
    hub: Real | None = None  # d_v, a diameter
    blade: Real | None = None  # h_v
    partition: Real | None = None  # h_d
    clamp: Real | None = None  # s_bt
    stud: Real | None = None  # d_bt, a diameter
    fillet: Real | None = None  # at a blade's root


@dataclass(frozen=True)
class Links:
    """The section of the link that holds the body, and the wall of the link that is driven."""

    height: Real  # H_A
    width: Real  # B_A
    wall: Real  # s_A
    driven_wall: Real  # s_B


@dataclass(frozen=True)
class Strengths:
    """Allowable stresses; None stands for the default."""

    key_bearing: float | None = None
    rotor_shear: float | None = None
    stud_shear: float | None = None
    endurance: float | None = None


@dataclass(frozen=True)
class Margins:
    torque: float = 1.2  # n_T
    spline_notch: float = 1.6  # K_ts
    spline_share: float = 0.75  # ψ
    fatigue: float = 2.0  # K
    sizing: float = 1.05  # the reserve of a dimension that follows from strength


@dataclass(frozen=True)
class TorqueLoad:
    """`starting` is the torque together with that which accelerates the link."""

    name: str
    torque: Real
    starting: Real


@dataclass(frozen=True)
class VaneJoint:
    """`housing` gives the material of the body, covers, keys and studs at a thickness.

    The rotor's material is also that of the hub, blades, partitions and clamps.
    """

    vanes: int
    bore: Real  # D
    length: Real  # H
    rotor: Real  # d_s
    swing: Real
    given: Sizes
    links: Links
    pressure: Real
    back_pressure: Real
    spline_module: Real
    studs: int
    stud_lever: Real  # h_bt
    bearing_mass: Real | None
    fluid_density: float
    housing: Callable[[Real], Material]
    rotor_material: Material
    strengths: Strengths
    margins: Margins
    loads: tuple[TorqueLoad, ...]

    @property
    def pressure_drop(self) -> Real:
        return self.pressure - self.back_pressure

    @property
    def design_torque(self) -> Real:
        """What the rotor and its connections carry: the largest torque with its margin."""
        torques = (np.maximum(self.margins.torque * o.torque, o.starting) for o in self.loads)
        return reduce(np.maximum, torques)


@dataclass(frozen=True)
class SizedJoint:
    """A joint with all its dimensions, its allowable stresses and its housing's stresses."""

    joint: VaneJoint
    housing: Material
    wall: Real
    cover: Real
    hub: Real
    height: Real  # of a blade, and of a partition
    blade: Real
    partition: Real
    clamp: Real
    stud: Real
    fillet: Real
    body_stress: Real
    cover_stress: Real
    allowable: Real
    key_bearing: Real
    rotor_shear: Real
    stud_shear: Real
    endurance: Real

    @property
    def outside(self) -> Real:
        return self.joint.bore + 2 * self.wall

    @property
    def width(self) -> Real:
        return self.joint.length + 2 * self.cover

    @property
    def displacement(self) -> Real:
        """The volume swept in one radian, which is also the torque of a unit pressure."""
        joint = self.joint
        return joint.vanes * joint.length * self.height * (joint.bore - self.height) / 2

    @property
    def torque(self) -> Real:
        return self.joint.pressure_drop * self.displacement

    @property
    def blocked_angle(self) -> Real:
        """What a blade and a partition take from a sector: as published, or at the hub if more.

        There the partition stops at the toe of the blade's fillet.
        """
        published = (self.blade + self.partition) * self.joint.vanes / self.joint.bore
        toe = (self.blade + 2 * self.fillet) / (self.hub + 2 * self.fillet)
        halves = (np.arcsin(np.minimum(sine, 1)) for sine in (toe, self.partition / self.hub))
        return np.maximum(published, 2 * sum(halves))
