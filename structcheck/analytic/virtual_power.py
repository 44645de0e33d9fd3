"""The actuator force a second time, from the work of all loads over a small movement."""

import numpy as np

from structcheck.analytic.constraints import actuator_constraint, travel_constraint
from structcheck.analytic.kinematics import Kinematics, settle
from structcheck.analytic.kinetostatics import Forces
from structcheck.model.mechanism import Mechanism
from structcheck.model.numbers import Array, dot

NUDGE = 1e-5  # of the travel


def actuator_force(mechanism: Mechanism, kinematics: Kinematics, forces: Forces) -> Array:
    """From two neighboring poses, with no equilibrium equation and no joint force."""
    motion = kinematics.motion
    coordinate = travel_constraint(mechanism, motion).gap
    nudge = NUDGE * (mechanism.travel.last - mechanism.travel.first)
    before, _ = settle(mechanism, motion, coordinate - nudge)
    after, _ = settle(mechanism, motion, coordinate + nudge)
    work = sum(
        dot(action.force, after.position(action.anchor) - before.position(action.anchor))
        + action.moment * (after.angle(action.anchor.body) - before.angle(action.anchor.body))
        for action in (*forces.loads, *forces.weights, *forces.friction)
    )
    stroke = actuator_constraint(mechanism, after).gap - actuator_constraint(mechanism, before).gap
    return np.asarray(-work / stroke)
