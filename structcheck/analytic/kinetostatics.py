"""Joint and actuator forces from the equilibrium of every link, with d'Alembert's forces."""

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

from structcheck.analytic.kinematics import Kinematics
from structcheck.errors import CaseError
from structcheck.model.mechanism import ACTUATOR_ENDS, GROUND, Anchor, Mechanism
from structcheck.model.numbers import GRAVITY, NEWTON, Array, Point, Real, cross, dot
from structcheck.model.response import Action

FRICTION_ITERATIONS = 100


@dataclass(frozen=True)
class Forces:
    """On one frame. `joints` are what each pin, slider and actuator end exerts on each body."""

    loads: tuple[Action, ...]
    weights: tuple[Action, ...]
    friction: tuple[Action, ...]
    joints: tuple[Action, ...]
    actuator: Array


def solve_forces(mechanism: Mechanism, kinematics: Kinematics) -> Forces:
    loads = tuple(
        Action(
            load_case.name,
            load.anchor,
            (kinematics.states.load_case == index)
            * _carried(mechanism, kinematics, load.anchor, load.mass, load.force),
        )
        for index, load_case in enumerate(mechanism.load_cases)
        for load in load_case.loads
    )
    weights = tuple(
        Action(
            link.name,
            centroid := Anchor(link.name, link.centroid),
            _carried(mechanism, kinematics, centroid, link.mass),
            -NEWTON * link.inertia * kinematics.motion.angular_acceleration(link.name),
        )
        for link in mechanism.links
    )
    forces = balance(kinematics, loads, weights)
    if mechanism.friction.pins or mechanism.friction.sliders:
        return _with_friction(mechanism, kinematics, forces)
    return forces


def balance(
    kinematics: Kinematics,
    loads: tuple[Action, ...],
    weights: tuple[Action, ...] = (),
    friction: tuple[Action, ...] = (),
) -> Forces:
    """The joint forces that hold the given actions."""
    applied = _resultants(kinematics, (*loads, *weights, *friction))
    unknowns = -np.einsum("sij,is->js", kinematics.inverse, applied)
    joints: dict[tuple[str, str], Action] = {}
    for constraint, size in zip(kinematics.constraints, unknowns, strict=True):
        names = ACTUATOR_ENDS if constraint is kinematics.constraints[-1] else [constraint.name] * 2
        for name, anchor, sign in zip(
            names, (constraint.minus, constraint.plus), (-1, 1), strict=True
        ):
            earlier = joints.get((name, anchor.body))
            force = sign * size * constraint.direction + (earlier.force if earlier else 0)
            moment = sign * size if constraint.kind == "turn" else 0.0
            joints[name, anchor.body] = Action(name, anchor, force, moment)
    return Forces(loads, weights, friction, tuple(joints.values()), unknowns[-1])


def force_per_actuator(mechanism: Mechanism, kinematics: Kinematics, forces: Forces) -> Array:
    """A lone actuator feels the sum of its frames, however they share the load.

    How several divide it is unknown, so each is taken to drive frames like the most loaded one.
    """
    force, motion = forces.actuator, kinematics.motion
    if mechanism.actuators == 1 < mechanism.frames:
        given = [load for load_case in mechanism.load_cases for load in load_case.loads]
        for load, action in zip(given, forces.loads, strict=True):
            excess = action.force * (1 - 1 / load.bias)
            force = force + dot(excess, motion.carried(motion.rate, action.anchor))
    return force * mechanism.frames / mechanism.actuators


def _carried(
    mechanism: Mechanism, kinematics: Kinematics, anchor: Anchor, mass: Real, force: Point = 0j
) -> Array:
    inertia = -NEWTON * mass * kinematics.motion.point_acceleration(anchor)
    return np.asarray(mechanism.dynamic_factor * (force - 1j * GRAVITY * mass) + inertia)


def _resultants(kinematics: Kinematics, actions: Iterable[Action]) -> Array:
    """Force and moment about each link's origin: (3 × links, states)."""
    motion = kinematics.motion
    sums = np.zeros_like(motion.coordinates)
    for action in actions:
        if action.anchor.body != GROUND:
            x, y, moment = sums[motion.index[action.anchor.body]]
            x += action.force.real
            y += action.force.imag
            moment += cross(motion.lever(action.anchor), action.force) + action.moment
    return sums.reshape(-1, sums.shape[-1])


def _with_friction(mechanism: Mechanism, kinematics: Kinematics, forces: Forces) -> Forces:
    """Friction follows the joint forces, which follow the friction: iterate until they settle."""
    for _ in range(FRICTION_ITERATIONS):
        before = np.array([joint.force for joint in forces.joints])
        friction = _friction(mechanism, kinematics, forces)
        forces = balance(kinematics, forces.loads, forces.weights, friction)
        change = abs(np.array([joint.force for joint in forces.joints]) - before).max(axis=0)
        settled = change <= 1e-10 * abs(before).max(axis=0)
        if settled.all():
            return forces
    raise CaseError(
        "the mechanism jams, or nearly does, with this much friction; lower the coefficients or "
        "give the actuator more leverage",
        "friction",
        valid=settled,
    )


def _friction(mechanism: Mechanism, kinematics: Kinematics, forces: Forces) -> tuple[Action, ...]:
    motion, coefficients = kinematics.motion, mechanism.friction
    force = {(joint.name, joint.anchor.body): joint.force for joint in forces.joints}
    actions = []
    for pin in (pin for pin in mechanism.pins if pin.kink is None):
        holder = pin.anchors[0]  # the pin is fixed in its first body
        for anchor in pin.anchors[1:]:
            slip = motion.turned(motion.rate, anchor.body) - motion.turned(motion.rate, holder.body)
            limit = (
                coefficients.pins
                * mechanism.pin_diameter
                / 2
                * np.abs(force[pin.name, anchor.body])
            )
            moment = -limit * np.sign(slip * motion.heading)
            actions += [Action(pin.name, anchor, 0j, moment), Action(pin.name, holder, 0j, -moment)]
    for slider in kinematics.constraints:
        if slider.kind == "slider":
            along = 1j * slider.direction
            slip = motion.carried(motion.rate, slider.plus) - motion.carried(
                motion.rate, slider.minus
            )
            limit = coefficients.sliders * np.abs(force[slider.name, slider.plus.body])
            drag = -limit * along * np.sign(dot(along, slip) * motion.heading)
            actions += [
                Action(slider.name, slider.plus, drag),
                Action(slider.name, slider.minus, -drag),
            ]
    return tuple(actions)
