"""The actuator as a product. A dimension that is None is to be chosen."""

from dataclasses import dataclass

from structcheck.model.numbers import Array

# ISO 3320 bores with their usual rods.
RODS: dict[float, tuple[float, float]] = {
    25: (12, 18),
    32: (14, 22),
    40: (18, 28),
    50: (22, 36),
    63: (28, 45),
    80: (36, 56),
    100: (45, 70),
    125: (56, 90),
    160: (70, 110),
    200: (90, 140),
    250: (110, 180),
    320: (140, 220),
}


def usual_rods(bore: float) -> tuple[float, float]:
    """Those of the series, or for another bore the same proportions."""
    return RODS.get(round(bore, 6)) or (float(f"{0.45 * bore:.2g}"), float(f"{0.7 * bore:.2g}"))


@dataclass(frozen=True)
class Cylinder:
    """`dead_length` is the closed length less the stroke."""

    pressure: float | None
    bore: float | None = None
    rod: float | None = None
    efficiency: float = 0.9
    dead_length: float | None = None
    stroke: float | None = None
    buckling_factor: float = 3.5


@dataclass(frozen=True)
class Motor:
    """Ratings, with `speed` in rad/s; `inertia` is all that turns with the motor's shaft."""

    rated_torque: float | None = None
    peak_torque: float | None = None
    speed: float | None = None
    inertia: float = 0.0


@dataclass(frozen=True)
class Screw:
    """A ball screw behind a gearbox. `rating` is its dynamic load rating."""

    lead: float
    diameter: float | None = None
    root_diameter: float | None = None
    rating: float | None = None
    ends: str = "pinned-pinned"
    length: float | None = None
    efficiency: float = 0.9
    service_factor: float = 1.2
    gear_ratio: float = 1.0
    gear_efficiency: float = 1.0
    motor: Motor = Motor()


@dataclass(frozen=True)
class Move:
    """One lift in time. `force` is one actuator's, positive when it drives the movement."""

    time: Array
    distance: Array
    speed: Array
    acceleration: Array
    force: Array
