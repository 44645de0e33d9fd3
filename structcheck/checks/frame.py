"""The machine as a whole: its buckling, its rollers and its standing upright."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from structcheck.checks.check import EC3, UNCONFIRMED, Check, Omission, Outcomes
from structcheck.checks.loaded import LoadedMember
from structcheck.checks.slenderness import Column
from structcheck.checks.strength import GAMMA_M0
from structcheck.model.mechanism import Mechanism
from structcheck.model.motion import Motion
from structcheck.model.numbers import GRAVITY, Array, cross
from structcheck.model.response import Action
from structcheck.model.rules import Rules

FIRST_ORDER = 10  # the buckling factor from which second-order effects may be left out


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


@dataclass(frozen=True)
class Buckled:
    """`softening` is one over the frame's buckling factor on the service loads: (states)."""

    softening: Array
    members: Sequence[LoadedMember]
    rules: Rules


def frame_buckling(buckled: Buckled) -> Outcomes:
    factors = buckled.rules.factors
    factor = 1 / np.maximum(buckled.softening, 1e-9)
    yield Check(
        "frame_buckling",
        "frame",
        demand=factors.frame_buckling * factors.load,
        capacity=factor,
        unit="",
        source=f"{EC3}, 5.2.2(5), by a linear buckling analysis in the plane",
        formula="{required} · {γF} ≤ {αcr}",
        inputs={"required": factors.frame_buckling, "γF": factors.load, "αcr": factor},
        load_factor=factors.load,
        cure="use higher sections, or give the actuator more leverage",
    )


def frame_buckling_stress(buckled: Buckled) -> Outcomes:
    """Nearer to buckling than a factor of ten, the frame's own deflection raises its stresses."""
    gamma = buckled.rules.factors.load
    soft = gamma * buckled.softening
    if soft.max() <= 1 / FIRST_ORDER:
        return
    amplification = 1 / np.maximum(1 - soft, 1e-3)
    for loaded in buckled.members:
        stress, strength = loaded.stress.max(axis=0), loaded.member.material.yield_strength
        yield Check(
            "frame_buckling_stress",
            loaded.member.name,
            demand=gamma * stress * amplification,
            capacity=strength / GAMMA_M0,
            unit="MPa",
            source=f"{EC3}, 5.2.1(3) and 5.2.2(5)",
            formula="{γF} · {σ} · {1 / (1 - γF / αcr)} ≤ {fy} / {γM0}",
            inputs={
                "γF": gamma,
                "σ": stress,
                "1 / (1 - γF / αcr)": amplification,
                "fy": strength,
                "γM0": GAMMA_M0,
            },
            load_factor=gamma,
        )


def sway_buckling(standing: Standing) -> Outcomes:
    """A stack of tiers as one column that leans out of the plane.

    A tier bends about the horizontal in the plane, which both bends and twists a sloping member.
    One frame is a cantilever; frames that the platform ties together keep its top level.
    """
    rules, motion = standing.rules, standing.motion
    if not rules.tiers:
        return
    height, flexibility = np.zeros_like(motion.heading), np.zeros_like(motion.heading)
    for tier in rules.tiers:
        stiffness = np.zeros_like(height)
        for name in tier:
            member, turn = standing.columns[name].loaded.member, motion.turn(name)
            _, _, lateral, torsion, _ = standing.columns[name].weakest
            bending, twisting = (
                member.material.modulus * lateral,
                member.material.shear_modulus * torsion,
            )
            stiffness += abs(turn.imag) / (turn.imag**2 / bending + turn.real**2 / twisting)
        height += abs(turn.imag) * member.length
        flexibility = np.maximum(flexibility, 1 / stiffness)
    # Each weight counts by how high it sits.
    load = (
        sum(-action.force.imag * motion.position(action.anchor).imag for action in standing.actions)
        / height
    )
    length = height * (2 if standing.mechanism.frames == 1 else 1)
    yield Check(
        "sway_buckling",
        "frame",
        demand=rules.factors.frame_buckling * rules.factors.load * load,
        capacity=np.pi**2 / (flexibility * length**2),
        unit="N",
        source="an estimate: Euler's load of an equivalent column with no cross bracing",
        formula="{required} · {γF} · {P} ≤ π² · {EI} / ({L})²",
        inputs={
            "required": rules.factors.frame_buckling,
            "γF": rules.factors.load,
            "P": load,
            "EI": 1 / flexibility,
            "L": length,
        },
        load_factor=rules.factors.load,
        cure=(
            "use wider, closed sections; or brace the frames, verify that elsewhere, and skip this"
            " check"
        ),
    )


def roller_lift_off(standing: Standing) -> Outcomes:
    footing = standing.rules.footing
    if footing is None:
        return
    for name, shares in standing.pressures.items():
        lifting, pressing = np.maximum(-shares, 0).sum(axis=0), np.maximum(shares, 0).sum(axis=0)
        if footing.captive_rollers:
            yield Omission(
                "roller_lift_off",
                f"roller {name}",
                "base.captive_rollers says that a track holds it down",
            )
            continue
        yield Check(
            "roller_lift_off",
            f"roller {name}",
            demand=lifting,
            capacity=pressing,
            unit="N",
            source="statics",
            formula="{lifting} ≤ {pressing}",
            inputs={"lifting": lifting, "pressing": pressing},
            cure=(
                "run the rollers in a channel and set base.captive_rollers = true, or move the load"
                " or the actuator"
            ),
        )


def tipping(standing: Standing) -> Outcomes:
    """In the plane, about either end of the base."""
    footing, factor = standing.rules.footing, standing.rules.factors.tipping
    if footing is None or footing.anchored:
        reason = "base.anchored says that it is bolted down" if footing else "no base.span is given"
        yield Omission("tipping", "", reason)
        return
    edges = []
    for edge, outward in ((footing.start, 1), (footing.end, -1)):
        moments = np.array(
            [
                outward * (cross(standing.motion.position(action.anchor) - edge, part) + twist)
                for action in standing.actions
                for part, twist in (
                    (action.force.real + 0j, action.moment),
                    (1j * action.force.imag, 0),
                )
            ]
        )
        base = GRAVITY * footing.mass * (footing.end - footing.start) / 2
        edges.append(
            (np.maximum(moments, 0).sum(axis=0), np.maximum(-moments, 0).sum(axis=0) + base)
        )
    overturning, restoring = np.moveaxis(np.array(edges), 1, 0)
    yield Check(
        "tipping",
        "frame",
        demand=factor * overturning,
        capacity=restoring,
        unit="N·mm",
        source=f"statics; the default factor of 1.5 is {UNCONFIRMED}",
        formula="{factor} · {overturning} ≤ {restoring}",
        inputs={"factor": factor, "overturning": overturning, "restoring": restoring},
        cure=(
            "give a longer base.span or the base.mass, or bolt it down and set base.anchored = true"
        ),
    )


STANDING_RULES = (sway_buckling, roller_lift_off, tipping)
BUCKLED_RULES = (frame_buckling, frame_buckling_stress)
