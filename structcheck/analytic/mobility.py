"""Refusing a mechanism unless it has exactly one freedom, which its actuator drives."""

import numpy as np

from structcheck.analytic.constraints import (
    Constraint,
    actuator_constraint,
    jacobian,
    joint_constraints,
)
from structcheck.analytic.kinematics import as_drawn
from structcheck.errors import CaseError
from structcheck.model.mechanism import ACTUATOR_BODIES, GROUND, Mechanism
from structcheck.model.numbers import Array

ZERO = 1e-7


def check_mobility(mechanism: Mechanism, key: str) -> None:
    """By the rank of the constraints in the drawn pose. `key` is where the case lists the links."""
    place = as_drawn(mechanism, 1)
    joints = joint_constraints(mechanism, place)
    matrix = jacobian([*joints, actuator_constraint(mechanism, place)], place)[0]
    matrix = matrix / np.tile([1, 1, mechanism.reach], len(mechanism.links))
    matrix /= np.maximum(np.linalg.norm(matrix, axis=1, keepdims=True), 1e-300)
    motions, strains, loose = (
        _null_space(matrix[:-1]),
        _null_space(matrix[:-1].T),
        _null_space(matrix),
    )
    if len(motions) == 0:
        tight = _joined(joints, strains) or _moving(mechanism, np.ones((1, matrix.shape[1])))
        raise CaseError(
            f"the linkage is locked: {tight} have 0 degrees of freedom where 1 is needed; remove a"
            " link, a slider or a ground point",
            key,
        )
    if len(motions) > 1:
        raise CaseError(
            f"the linkage has {len(motions)} degrees of freedom, {len(motions) - 1} too many: with"
            f" the actuator held, {_moving(mechanism, loose)} can still move; add a link or a"
            " slider, or draw it away from a dead center",
            key,
        )
    if len(strains):
        raise CaseError(
            f"{_joined(joints, strains)} are locked against each other by {len(strains)} constraint"
            " too many, so statics cannot share the force between them; remove a link, or merge"
            " those that move as one",
            key,
        )
    if len(loose):
        raise CaseError(
            f"as drawn, the actuator has no leverage on {_moving(mechanism, loose)}; move one of"
            " its ends, or draw the linkage away from this dead center",
            "actuator",
        )


def _null_space(matrix: Array) -> Array:
    _, strength, rows = np.linalg.svd(matrix)
    return np.asarray(rows[int((strength > ZERO).sum()) :])


def _moving(mechanism: Mechanism, motions: Array) -> str:
    moves = abs(motions).reshape(len(motions), -1, 3).max(axis=(0, 2)) > 1e-5
    names = (link.name for link, moved in zip(mechanism.links, moves, strict=True) if moved)
    return ", ".join(name for name in names if name not in ACTUATOR_BODIES)


def _joined(joints: list[Constraint], strains: Array) -> str:
    strained = abs(strains).max(axis=0, initial=0) > 1e-5
    bodies = {
        a.body
        for joint, hit in zip(joints, strained, strict=True)
        if hit
        for a in (joint.plus, joint.minus)
    }
    return ", ".join(sorted(bodies - {GROUND}))
