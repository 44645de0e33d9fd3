"""A ball screw behind a gearbox and a motor: its speeds, torques and mean force in a lift."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from structcheck.model.drives import Move, Screw
from structcheck.model.numbers import NEWTON, Array, Real
from structcheck.model.rules import Fatigue

DENSITY = 7850e-9
RPM = 60 / (2 * np.pi)


@dataclass(frozen=True)
class Spindle:
    """`force` and `length` run along the states; `moves` has one lift for each load case."""

    screw: Screw
    force: Array
    length: Array
    moves: Sequence[Move]
    duty: Fatigue | None

    @property
    def root(self) -> float:
        """Where none is given, the diameter less that of the usual balls for the lead."""
        diameter = self.screw.diameter or 0.0
        return self.screw.root_diameter or diameter - min(0.635 * self.screw.lead, 0.3 * diameter)

    @property
    def free_length(self) -> float:
        """Whatever is given, the nut runs its whole stroke along the screw."""
        return float(max(self.screw.length or self.length.max(), np.ptp(self.length)))

    @property
    def speed(self) -> float:
        return float(max(move.speed.max() for move in self.moves))

    @property
    def gearing(self) -> float:
        """Radians of the motor for each millimeter of travel."""
        return 2 * np.pi * self.screw.gear_ratio / self.screw.lead

    def torque(self, force: Array, acceleration: Real) -> Array:
        """At the motor. Losses add to it while it drives, and relieve it while it brakes."""
        screw = self.screw
        turning = acceleration * 2 * np.pi / screw.lead
        own = DENSITY * np.pi * (screw.diameter or self.root) ** 4 / 32 * self.free_length
        load = (
            force * screw.lead / (2 * np.pi) * screw.efficiency ** -np.sign(force)
            + NEWTON * own * turning
        )
        geared = load / screw.gear_ratio * screw.gear_efficiency ** -np.sign(load)
        return np.asarray(geared + NEWTON * screw.motor.inertia * turning * screw.gear_ratio)

    @cached_property
    def torques(self) -> list[Array]:
        return [self.torque(move.force, move.acceleration) for move in self.moves]

    @property
    def starting_torque(self) -> Array:
        """In each state: a move may start at any pose, with the full acceleration."""
        return self.torque(abs(self.force), max(move.acceleration.max() for move in self.moves))

    @property
    def peak_torque(self) -> float:
        return float(self.starting_torque.max())

    @property
    def rms_torque(self) -> float:
        """Over the lift alone, with no pause to cool."""
        pairs = zip(
            self.torques,
            (move.time if self.speed else move.distance for move in self.moves),
            strict=True,
        )
        return float(
            max(np.sqrt(np.trapezoid(torque**2, time) / time[-1]) for torque, time in pairs)
        )

    @property
    def peak_power(self) -> float:
        pairs = zip(self.torques, self.moves, strict=True)
        return float(max((torque * move.speed).max() for torque, move in pairs) * self.gearing)

    @property
    def energy(self) -> float:
        """That the motor gives in one lift; none is recovered."""
        pairs = zip(self.torques, self.moves, strict=True)
        return float(
            max(np.trapezoid(np.maximum(t, 0), move.distance) for t, move in pairs) * self.gearing
        )

    @property
    def mean_force(self) -> float:
        """The cubic mean over the turns."""
        cubes = (
            np.trapezoid(abs(move.force) ** 3, move.distance) / move.distance[-1]
            for move in self.moves
        )
        return float(max(cubes) ** (1 / 3))

    @property
    def turns_per_cycle(self) -> float:
        return float(2 * np.ptp(self.length) / self.screw.lead)

    @property
    def required_rating(self) -> float | None:
        if self.duty is None:
            return None
        return float(
            self.screw.service_factor
            * self.mean_force
            * (self.duty.cycles * self.turns_per_cycle / 1e6) ** (1 / 3)
        )
