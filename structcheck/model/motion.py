"""Where the links of a mechanism are and how they move. The last axis is the state."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from structcheck.model.mechanism import GROUND, Anchor
from structcheck.model.numbers import Array


@dataclass(frozen=True)
class Placement:
    """`coordinates` holds x, y and angle of each link's origin: (links, 3, states)."""

    index: Mapping[str, int]
    coordinates: Array

    def _of(self, values: Array, body: str) -> Array:
        return np.zeros(values.shape[1:]) if body == GROUND else values[self.index[body]]

    @cached_property
    def _turns(self) -> dict[str, Array]:
        return {body: np.exp(1j * self.angle(body)) for body in (GROUND, *self.index)}

    def angle(self, body: str) -> Array:
        return np.asarray(self._of(self.coordinates, body)[2])

    def turn(self, body: str) -> Array:
        """Multiply by this to go from the body's directions to the world's."""
        return self._turns[body]

    def lever(self, anchor: Anchor) -> Array:
        """From the body's origin to the anchor."""
        return self.turn(anchor.body) * anchor.point

    def position(self, anchor: Anchor) -> Array:
        x, y, _ = self._of(self.coordinates, anchor.body)
        return np.asarray(x + 1j * y + self.lever(anchor))

    def anchor_at(self, body: str, position: Array) -> Anchor:
        """The point of the body that is at `position`."""
        return Anchor(body, (position - self.position(Anchor(body, 0j))) / self.turn(body))

    def carried(self, change: Array, anchor: Anchor) -> Array:
        """How far the anchor moves with a small change of the coordinates."""
        x, y, angle = self._of(change, anchor.body)
        return np.asarray(x + 1j * y + 1j * angle * self.lever(anchor))

    def turned(self, change: Array, body: str) -> Array:
        return np.asarray(self._of(change, body)[2])


@dataclass(frozen=True)
class Motion(Placement):
    """`rate` is the coordinates' derivative by the actuator's length, `acceleration` by time²."""

    rate: Array
    acceleration: Array
    actuator_length: Array
    actuator_speed: Array
    heading: Array  # +1 while the actuator extends, however slowly, and -1 while it retracts

    def spin(self, body: str) -> Array:
        return self.turned(self.rate, body) * self.actuator_speed

    def angular_acceleration(self, body: str) -> Array:
        return self.turned(self.acceleration, body)

    def point_acceleration(self, anchor: Anchor) -> Array:
        centripetal = self.spin(anchor.body) ** 2 * self.lever(anchor)
        return np.asarray(self.carried(self.acceleration, anchor) - centripetal)
