"""What a design is judged against, and the details that only the checks need."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from structcheck.model.drives import Cylinder, Screw
from structcheck.model.material import Material
from structcheck.model.numbers import Real


@dataclass(frozen=True)
class Limits:
    """Allowable values under service loads; None stands for the default.

    `only` and `skip` hold check ids, or words that select every id that contains them.
    """

    stress: float | None = None
    peak_stress: float | None = None
    deflection: float | None = None
    only: tuple[str, ...] | None = None
    skip: tuple[str, ...] = ()


@dataclass(frozen=True)
class Factors:
    """`load` turns service loads into the factored loads of the limit-state checks."""

    load: float = 1.5
    frame_buckling: float = 3.0
    tipping: float = 1.5


@dataclass(frozen=True)
class Pins:
    """`gap` lies between the parts that a pin joins. In a `fork` it is held on both sides."""

    material: Material
    fork: bool = False
    gap: float = 1.0
    replaceable: bool = True
    clearance: float | None = None


@dataclass(frozen=True)
class Fatigue:
    cycles: float
    category: float | None = None
    factor: float = 1.35


@dataclass(frozen=True)
class Footing:
    """How the machine stands: from x = `start` to `end`, on a base whose `mass` is per frame."""

    start: Real
    end: Real
    mass: float = 0.0
    anchored: bool = False
    captive_rollers: bool = False
    level: float = 0.0  # of the floor


@dataclass(frozen=True)
class Rules:
    """`tiers` names the members at each level of a stack, from the ground up."""

    limits: Limits = Limits()
    factors: Factors = Factors()
    pins: Pins | None = None
    fatigue: Fatigue | None = None
    footing: Footing | None = None
    drive: Cylinder | Screw | None = None
    lateral_lengths: Mapping[str, Real] = field(default_factory=dict)
    tiers: tuple[tuple[str, ...], ...] = ()
