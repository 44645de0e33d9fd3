"""The states in which a mechanism is solved: every pose, load case and way of moving."""

from dataclasses import dataclass
from itertools import product

import numpy as np

from structcheck.model.mechanism import Mechanism
from structcheck.model.numbers import Array, require

# The worst pose can lie between the poses that a user asks for, so at least this many are solved.
LEAST_INTERVALS = 40
MOST_STATES = 10_000


@dataclass(frozen=True)
class States:
    """Arrays along the states.

    `progress` runs from 0 at the first pose to 1 at the last. `sense` is +1 on the way to the
    last pose and -1 on the way back. `speed` (0 or 1) and `acceleration` (-1, 0 or 1, positive
    toward the last pose) are fractions of the actuator's. `listed` marks the user's own poses in
    steady travel. In a population, `designs` equal blocks of states follow one another.
    """

    load_case: Array
    progress: Array
    sense: Array
    speed: Array
    acceleration: Array
    listed: Array
    designs: int = 1

    def __len__(self) -> int:
        return len(self.progress)

    @classmethod
    def of(cls, mechanism: Mechanism, intervals: int = LEAST_INTERVALS) -> "States":
        travel, friction = mechanism.travel, mechanism.friction
        between = int(np.ceil(intervals / (travel.poses - 1)))
        steps = (travel.poses - 1) * between
        # Standing still counts too: inertia can relieve a load as well as add to it.
        grid = list(
            product(
                range(len(mechanism.load_cases)),
                (1, -1) if friction.pins or friction.sliders else (1,),
                (1, 0) if travel.speed else (1,),
                (0, 1, -1) if travel.acceleration else (0,),
                range(steps + 1),
            )
        )
        require(
            len(grid) <= MOST_STATES,
            "loads",
            f"poses, load cases and ways of moving combine to {len(grid)} states, and the limit "
            f"is {MOST_STATES}; use fewer poses or load cases",
        )
        load_case, sense, speed, acceleration, step = np.array(grid).T
        listed = (step % between == 0) & (sense == 1) & (speed == 1) & (acceleration == 0)
        return cls(load_case, step / steps, sense, speed, acceleration, listed)

    def take(self, index: Array, designs: int = 1) -> "States":
        """Some of the states, repeated for each of `designs`."""
        index = np.tile(index, designs)
        columns = {name: values[index] for name, values in vars(self).items() if name != "designs"}
        return States(**columns, designs=designs)

    def largest(self, values: Array) -> Array:
        """In each state, the largest value that its design has in any state."""
        blocks = np.broadcast_to(values, (*np.shape(values)[:-1], len(self)))
        blocks = blocks.reshape(*blocks.shape[:-1], self.designs, -1)
        return np.repeat(blocks.max(axis=-1), blocks.shape[-1], axis=-1)

    def travel_of(self, load_case: int) -> Array:
        """The indices of a load case's steady states, from the first pose to the last."""
        return np.flatnonzero(self.steady & (self.load_case == load_case))

    @property
    def steady(self) -> Array:
        """Which states travel toward the last pose at constant speed."""
        return np.asarray((self.sense == 1) & (self.speed == 1) & (self.acceleration == 0))
