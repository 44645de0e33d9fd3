"""Buckling out of the plane that a member held at its pins does not show."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import permutations

import numpy as np

from structcheck.checks.check import NOT_STEEL, Check, Omission, Outcomes
from structcheck.checks.slenderness import Column
from structcheck.checks.standing import Standing
from structcheck.model.mechanism import Anchor
from structcheck.model.numbers import Array, Real, dot, rows


@dataclass(frozen=True)
class Push:
    """An actuator with ball joints, where it meets a member.

    Moved aside, the seat is pushed on by `force` / `length` for each millimeter. Twisted, a bracket
    is turned on by `twisting` for each radian.
    """

    column: Column
    seat: Anchor
    force: Array
    length: Array
    twisting: Array


def _pushes(standing: Standing) -> Iterator[Push]:
    motion, actuator = standing.motion, standing.mechanism.actuator
    if actuator.kind == "crank":
        return
    work = (
        dot(action.force, motion.carried(motion.rate, action.anchor))
        + action.moment * motion.turned(motion.rate, action.anchor.body)
        for action in standing.actions
    )
    force = -rows(work).sum(axis=0)
    for near, far in permutations((actuator.start, actuator.end)):
        if near.body in standing.columns:
            axis = (motion.position(near) - motion.position(far)) / motion.turn(near.body)
            offset, length = near.point.imag, motion.actuator_length
            twisting = np.maximum(force / length * offset * (offset - axis.imag), 0)
            yield Push(standing.columns[near.body], near, force, length, twisting)


def sway_buckling(standing: Standing) -> Outcomes:
    """A stack of tiers as one column that leans out of the plane.

    A tier bends about the horizontal in the plane, which both bends and twists a sloping member.
    One frame is a cantilever; frames that the platform ties together keep its top level.
    """
    rules, motion, alone = standing.rules, standing.motion, standing.mechanism.frames == 1
    if not rules.tiers:
        if standing.columns:
            reason = "the links are taken as held sideways at their pins, so the whole cannot lean"
            yield Omission("sway_buckling", "frame", reason)
        return
    height, flexibility = np.zeros((2, len(motion.heading)))
    for tier in rules.tiers:
        stiffness = np.zeros_like(height)
        for name in tier:
            member, turn = standing.columns[name].loaded.member, motion.turn(name)
            _, _, lateral, torsion, _ = standing.columns[name].weakest
            bending = member.material.modulus * lateral
            twisting = member.material.shear_modulus * torsion
            stiffness += abs(turn.imag) / (turn.imag**2 / bending + turn.real**2 / twisting)
        height += abs(turn.imag) * member.length
        flexibility = np.maximum(flexibility, 1 / stiffness)
    # Each weight counts by how high it sits, and a bracket as the weight that turns as much.
    moments = [-a.force.imag * motion.position(a.anchor).imag for a in standing.actions]
    moments += [p.twisting * motion.turn(p.seat.body).real ** 2 for p in _pushes(standing)]
    load, length = sum(moments) / height, height * (1 + alone)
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


def actuator_seat_buckling(standing: Standing) -> Outcomes:
    """An actuator that pushes on a member between its pins also pushes it aside, and twists it."""
    gamma = standing.rules.factors.load
    for push in _pushes(standing):
        column, member = push.column, push.column.loaded.member
        length = column.loaded.lateral_length
        held = (push.seat.point.real % member.length == 0) & (length <= member.length)
        if np.all(held):
            continue
        if member.material.family != "steel":
            reason = NOT_STEEL.format(member.material.name)
            yield Omission("actuator_seat_buckling", member.name, reason, blocks=True)
            continue
        even = _even_compression(push)
        resistance = column.flexural(lateral=True)[1] * column.area * column.strength
        shares = {
            "nz": gamma * np.maximum(even, 0) / resistance,
            "my": gamma * column.bending_share(),
            "twist": gamma * push.twisting * length / (4 * column.torsional_stiffness),
        }
        yield Check(
            "actuator_seat_buckling",
            member.name,
            demand=np.where(held, 0, sum(shares.values())),
            capacity=1.0,
            unit="",
            source="an estimate: Rayleigh's method, on the curves of EN 1993-1-1:2005, 6.3",
            formula="{nz} + {my} + {twist} ≤ 1, with {Neq} from {F} over {l}",
            inputs={**shares, "Neq": even, "F": push.force, "l": push.length},
            load_factor=gamma,
            cure="use a wider or closed section, or move the actuator nearer to a pin at the end",
        )


def _even_compression(push: Push) -> Real:
    """That which does the same work on one half sine wave as the axial force and the actuator."""
    loaded = push.column.loaded
    stations, length = loaded.stations, loaded.member.length
    slope = np.cos(np.pi * stations.x / length)
    axial = -2 / length * (stations.weight * loaded.forces.axial * slope**2).sum(axis=0)
    spring = 2 / np.pi**2 * loaded.lateral_length * push.force / push.length
    return np.where(
        loaded.lateral_length == length,
        axial + spring * np.sin(np.pi * push.seat.point.real / length) ** 2,
        loaded.compression + spring,  # held elsewhere, the seat may be at the wave's crest
    )


SIDEWAYS_RULES = (sway_buckling, actuator_seat_buckling)
