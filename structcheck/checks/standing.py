"""The machine standing upright: its rollers on their tracks, and its base on the ground."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import chain, repeat

import numpy as np

from structcheck.checks.check import UNCONFIRMED, Check, Omission, Outcomes
from structcheck.checks.slenderness import Column
from structcheck.model.mechanism import Mechanism
from structcheck.model.motion import Motion
from structcheck.model.numbers import GRAVITY, Array, rows
from structcheck.model.response import Action
from structcheck.model.rules import Rules

EMPTY = ", with the loads taken off"


@dataclass(frozen=True)
class Standing:
    """`actions` are the loads and weights on one frame.

    `pressures` holds what each of them adds to each slider's normal force: (actions, states).
    """

    mechanism: Mechanism
    motion: Motion
    rules: Rules
    actions: Sequence[Action]
    pressures: Mapping[str, Array]
    columns: Mapping[str, Column]

    @cached_property
    def biases(self) -> list[float]:
        """Of the given loads, which come first among the actions."""
        return [load.bias for case in self.mechanism.load_cases for load in case.loads]

    @property
    def overhung(self) -> bool:
        """Whether one frame takes more than a whole load, so that another is pulled up."""
        return any(np.any(bias > self.mechanism.frames * (1 + 1e-9)) for bias in self.biases)

    @cached_property
    def noise(self) -> Array:
        """A force so small that it is rounding."""
        return np.asarray(1e-9 * sum(np.abs(action.force) for action in self.actions))


def roller_lift_off(standing: Standing) -> Outcomes:
    """Under each load case, and with the platform empty."""
    footing = standing.rules.footing
    for name, shares in standing.pressures.items():
        if footing and footing.captive_rollers:
            reason = "base.captive_rollers says that a track holds it down"
            yield Omission("roller_lift_off", f"roller {name}", reason)
            continue
        if standing.overhung:
            reason = (
                "a load stands outside the frames and pulls the far one up; run the rollers in a"
                " channel and set base.captive_rollers = true"
            )
            yield Omission("roller_lift_off", f"roller {name}", reason, blocks=True)
        weights = shares[len(standing.biases) : len(standing.actions)]
        for acting, when in ((shares, ""), (weights, EMPTY)):
            lifting, pressing = _opposed(-acting, standing.noise)
            yield Check(
                "roller_lift_off",
                f"roller {name}",
                demand=lifting,
                capacity=pressing,
                unit="N",
                source=f"statics{when}",
                formula="{lifting} ≤ {pressing}",
                inputs={"lifting": lifting, "pressing": pressing},
                cure=(
                    "run the rollers in a channel and set base.captive_rollers = true, or move the"
                    " load or the actuator"
                ),
            )


def tipping(standing: Standing) -> Outcomes:
    """The whole machine in the plane, about either end of the base, loaded and empty."""
    footing, factor = standing.rules.footing, standing.rules.factors.tipping
    if footing is None or footing.anchored:
        reason = "base.anchored says that it is bolted down" if footing else "no base.span is given"
        yield Omission("tipping", "", reason)
        return
    if standing.overhung:
        reason = (
            "a load stands outside the frames and may tip the machine sideways; bolt it down and"
            " set base.anchored = true"
        )
        yield Omission("tipping", "", reason, blocks=True)
    # Each action's horizontal and vertical parts count apart: (actions, 2, edges, states).
    edges, outward = rows([footing.start, footing.end]) + 1j * footing.level, np.array([[1], [-1]])
    moments, biases = [], chain(standing.biases, repeat(1.0))
    for action, bias in zip(standing.actions, biases, strict=False):
        lever, force = standing.motion.position(action.anchor) - edges, action.force / bias
        moments.append(
            outward * np.array([action.moment - lever.imag * force.real, lever.real * force.imag])
        )
    span = footing.end - footing.start
    for acting, when in ((moments, ""), (moments[len(standing.biases) :], EMPTY)):
        overturning, restoring = _opposed(np.concatenate(acting), standing.noise * span)
        restoring = restoring + GRAVITY * footing.mass * span / 2
        yield Check(
            "tipping",
            "frame",
            demand=factor * overturning,
            capacity=restoring,
            unit="N·mm",
            source=f"statics{when}; the default factor of 1.5 is {UNCONFIRMED}",
            formula="{factor} · {overturning} ≤ {restoring}",
            inputs={"factor": factor, "overturning": overturning, "restoring": restoring},
            cure=(
                "give a longer base.span or the base.mass, or bolt it down and set base.anchored ="
                " true"
            ),
        )


def _opposed(effects: Array, noise: Array) -> tuple[Array, Array]:
    """The sums of the positive and of the negative `effects`, without the rounding."""
    effects = np.where(abs(effects) > noise, effects, 0)
    return np.maximum(effects, 0).sum(axis=0), np.maximum(-effects, 0).sum(axis=0)


STANDING_RULES = (roller_lift_off, tipping)
