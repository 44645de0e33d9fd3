"""The forces in a boom, by virtual work and by a free body of each section.

Lists run over the moving sections, from the base outward. The *pull* of a section is what drives
it out: the cylinder's force for the first, and for the others that of their extension ropes less
that of their retraction ropes. Those are anchored two sections in, and pass over sheaves on the
section between.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import product

import numpy as np

from structcheck.model.numbers import GRAVITY, Array, Real
from structcheck.model.states import States
from structcheck.model.telescopic_boom import Boom, Reeving

LENGTHS = 5  # solved for each load


@dataclass(frozen=True)
class Duty:
    """Arrays along the `states`. `extension` is the cylinder's, and `mass` hangs on the hook."""

    states: States
    mass: Array
    angle: Array
    extension: Array
    losses: Array

    @classmethod
    def of(cls, boom: Boom, designs: int = 1) -> "Duty":
        """Each load on its way out and back."""
        grid = product(range(len(boom.loads)), (1, -1), range(LENGTHS))
        case, sense, step = np.tile(np.array([*grid]).T, designs)
        states = States(
            case, step / (LENGTHS - 1), sense, 1 + 0 * case, 0 * case, sense > 0, designs
        )
        mass, angle, length, losses = (
            np.select(
                [case == k for k in range(len(boom.loads))],
                [_or_zero(getattr(load, name)) for load in boom.loads],
            )
            for name in ("mass", "angle", "length", "losses")
        )
        extension = states.progress * (length - boom.shortest) / boom.moving
        return cls(states, mass, angle, extension, losses)

    def at(self, state: int) -> "Duty":
        """One state, with plain numbers in place of the arrays."""
        columns = (self.mass, self.angle, self.extension, self.losses)
        return Duty(self.states.take(np.array([state])), *(column[state] for column in columns))


@dataclass(frozen=True)
class Pads:
    """What a section's two pads exert on it, upward across the boom, `overlap` apart."""

    overlap: Array
    rear: Array
    front: Array


@dataclass(frozen=True)
class Statics:
    boom: Boom
    duty: Duty

    @property
    def length(self) -> Array:
        return self.boom.shortest + self.boom.moving * self.duty.extension

    @property
    def hook(self) -> Array:
        return GRAVITY * (self.duty.mass + self.boom.hoist.hook_mass)

    @cached_property
    def hoist_tension(self) -> Array:
        """With the winch at rest, extending the boom lifts the hook and retracting lowers it."""
        hoist = self.boom.hoist
        lowering = hoist.sheave_efficiency ** (hoist.falls - 1)
        lifting = self.hook / (hoist.falls * hoist.efficiency)
        return np.where(self.duty.states.sense > 0, lifting, lifting * lowering)

    @cached_property
    def tip_force(self) -> Array:
        """In the boom's directions."""
        return self.hook * self.down - self.hoist_tension

    @cached_property
    def down(self) -> Array:
        return -1j * np.exp(-1j * self.duty.angle)

    @cached_property
    def pads(self) -> list[Pads]:
        across = -self.down.imag
        return self.pads_under(self.hook * across, [GRAVITY * m * across for m in self.boom.masses])

    def pads_under(self, tip: Array, weights: Sequence[Real]) -> list[Pads]:
        """Moments about each section's rear pad, from the tip inward. Loads count downward."""
        boom, found = self.boom, list[Pads]()
        if boom.guides is None:
            return found
        inner = Pads(0 * tip, 0 * tip, tip)
        for k in range(boom.moving, 0, -1):
            length = boom.members[k].length
            overlap = boom.guides.overlaps[k - 1] + boom.stroke - self.duty.extension
            moment = (weights[k] / 2 + inner.front) * length + inner.rear * (length - inner.overlap)
            total = weights[k] + inner.front + inner.rear
            inner = Pads(overlap, total - moment / overlap, moment / overlap)
            found.insert(0, inner)
        return found

    @cached_property
    def friction(self) -> list[Array]:
        """Between each section and the one around it, positive against extension."""
        if self.boom.guides is None:
            return [0 * self.hook] * self.boom.moving
        coefficient = self.boom.guides.friction * self.duty.states.sense
        return [coefficient * (abs(pads.rear) + abs(pads.front)) for pads in self.pads]

    @cached_property
    def ideal_force(self) -> Array:
        """The cylinder's, with no friction at all: Sheiretov, equation 8."""
        boom, sine = self.boom, np.sin(self.duty.angle)
        sections = sum(k * GRAVITY * mass for k, mass in enumerate(boom.masses))
        return sections * sine + boom.moving * self.hook * (sine + 1 / boom.hoist.falls)

    @cached_property
    def pulls_by_virtual_work(self) -> list[Array]:
        """If section j alone is let out by one, each section beyond slides by one more."""
        boom, sine = self.boom, np.sin(self.duty.angle)
        return [
            sum(k * GRAVITY * mass * sine for k, mass in enumerate(boom.masses[j:]))
            + (boom.moving - j) * (self.hook * sine + self.hoist_tension)
            + sum(self.friction[j:])
            for j in range(boom.moving)
        ]

    @cached_property
    def pulls(self) -> list[Array]:
        along = [-GRAVITY * mass * self.down.real for mass in self.boom.masses[1:]]
        along[-1] = along[-1] - self.tip_force.real
        return balance_sections(along, self.friction)

    @cached_property
    def pulls_over_sheaves(self) -> list[Array]:
        """With the losses of all sheaves beyond, each of which turns as its section slides."""
        boom, pulls = self.boom, list[Array]()
        drag = self.duty.states.sense * (1 / boom.hoist.sheave_efficiency - 1)
        taut, lost = boom.reeving.taut if boom.reeving else 0.0, 0 * self.hook
        for pull in self.pulls[::-1]:
            pulls.insert(0, pull + lost)
            lost = lost + drag * (abs(pulls[0]) + 2 * taut)
        return pulls

    @cached_property
    def loss(self) -> Array:
        """What the given share of losses adds to the ideal force: Sheiretov, equation 14."""
        return self.ideal_force * self.duty.losses / (1 - self.duty.losses)

    @cached_property
    def cylinder_force(self) -> Array:
        """Positive when it pushes."""
        if self.boom.guides is None:
            return self.ideal_force + self.duty.states.sense * self.loss
        return self.pulls_over_sheaves[0]


def balance_sections(resistances: Sequence[Array], friction: Sequence[Array]) -> list[Array]:
    """The pulls that balance each section along the boom, from the tip inward."""
    pulls: list[Array] = []
    zero = 0 * resistances[0]
    inner_friction, sheave, anchor = zero, zero, zero
    for resistance, own in zip(resistances[::-1], friction[::-1], strict=True):
        pulls.insert(0, resistance + own - inner_friction + 2 * sheave - anchor)
        inner_friction, sheave, anchor = own, pulls[0], sheave
    return pulls


def rope_forces(reeving: Reeving | None, pulls: Sequence[Array]) -> list[tuple[Array, Array]]:
    """In all extension and all retraction ropes of each section. The idle side stays taut."""
    if reeving is None:
        return []
    taut = reeving.taut
    return [(taut + np.maximum(pull, 0), taut + np.maximum(-pull, 0)) for pull in pulls[1:]]


def rope_loads(reeving: Reeving | None, pulls: Sequence[Array]) -> Array:
    """What the ropes exert along each section, at its rear and its mouth: (sections, 2, states)."""
    loads = np.zeros((len(pulls) + 1, 2, len(pulls[0])))
    for k, (out, back) in enumerate(rope_forces(reeving, pulls), 2):
        loads[k, 0] += out - back
        loads[k - 1] += 2 * back, -2 * out
        loads[k - 2] += out, -back
    return loads


def _or_zero(value: Real | None) -> Real:
    return 0.0 if value is None else value
