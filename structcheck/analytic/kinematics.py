"""Positions, velocities and accelerations of every link in every state."""

from dataclasses import dataclass, replace

import numpy as np

from structcheck.analytic.constraints import (
    Constraint,
    actuator_constraint,
    jacobian,
    joint_constraints,
    travel_constraint,
)
from structcheck.errors import CaseError
from structcheck.model.mechanism import Mechanism
from structcheck.model.motion import Motion, Placement
from structcheck.model.numbers import Array, cross, dot, require, rows
from structcheck.model.states import States

LARGEST_TURN = 0.2  # radians in one step, small enough to stay on the drawn branch
MOST_STEPS = 200
NEWTON_STEPS = 8
# A pose is a dead center if the actuator moves this little against the fastest joint.
DEAD_RATIO = 1e-4


@dataclass(frozen=True)
class Kinematics:
    """The actuator is the last constraint. `inverse` is the Jacobian's: (states, n, n)."""

    states: States
    motion: Motion
    constraints: list[Constraint]
    inverse: Array


def solve_kinematics(mechanism: Mechanism, states: States) -> Kinematics:
    travel = mechanism.travel
    coordinate = travel.at(states.progress)
    place = _assemble(mechanism, coordinate)
    constraints = [*joint_constraints(mechanism, place), actuator_constraint(mechanism, place)]
    heading = _heading(mechanism, place, constraints, states, coordinate)
    inverse = np.linalg.inv(jacobian(constraints, place))
    shape = place.coordinates.shape
    motion = Motion(
        place.index,
        place.coordinates,
        rate=inverse[:, :, -1].T.reshape(shape),
        acceleration=np.zeros(shape),
        actuator_length=constraints[-1].gap,
        actuator_speed=heading * states.sense * states.speed * travel.speed,
        heading=heading * states.sense,
    )
    if travel.speed or travel.acceleration:
        wanted = -rows(_velocity_terms(constraint, motion) for constraint in constraints)
        wanted[-1] += heading * states.acceleration * travel.acceleration
        motion = replace(
            motion, acceleration=np.einsum("sij,js->is", inverse, wanted).reshape(shape)
        )
    return Kinematics(states, motion, constraints, inverse)


def settle(mechanism: Mechanism, place: Placement, coordinate: Array) -> tuple[Placement, Array]:
    """Close all joints at `coordinate` by Newton's method; also say in which states they closed."""
    tolerance = 1e-12 * mechanism.reach
    for _ in range(NEWTON_STEPS):
        constraints = [*joint_constraints(mechanism, place), travel_constraint(mechanism, place)]
        gaps = rows(constraint.gap for constraint in constraints)
        gaps[-1] -= coordinate
        closed = abs(gaps).max(axis=0) <= tolerance
        if closed.all():
            break
        step = _solve(jacobian(constraints, place), gaps, place)
        place = Placement(place.index, place.coordinates - step)
    return place, closed


def as_drawn(mechanism: Mechanism, states: int) -> Placement:
    coordinates = np.zeros((len(mechanism.links), 3, states))
    for row, link in zip(coordinates, mechanism.links, strict=True):
        row[0], row[1], row[2] = link.origin.real, link.origin.imag, link.angle
    return Placement({link.name: k for k, link in enumerate(mechanism.links)}, coordinates)


def describe_pose(mechanism: Mechanism, coordinate: float) -> str:
    if mechanism.travel.link:
        return f"{np.degrees(coordinate):.4g}°"
    return f"an actuator length of {coordinate:.5g} mm"


def _assemble(mechanism: Mechanism, target: Array) -> Placement:
    """Walk all states together from the drawn pose to their own, in steps that keep the branch."""
    place = as_drawn(mechanism, len(target))
    coordinate = np.zeros_like(target) + mechanism.travel.drawn
    if link := mechanism.travel.link:  # a crank may start whole turns away from its drawn angle
        place.coordinates[place.index[link], 2] = coordinate
    rate, branch = _tangent(mechanism, place)
    caution = np.ones_like(target)
    for _ in range(MOST_STEPS):
        left = target - coordinate
        limit = caution * LARGEST_TURN / np.maximum(abs(rate[:, 2]).max(axis=0), 1e-12)
        goal = np.where(abs(left) <= limit, target, coordinate + np.sign(left) * limit)
        guess = Placement(place.index, place.coordinates + rate * (goal - coordinate))
        trial, closed = settle(mechanism, guess, goal)
        trial_rate, trial_branch = _tangent(mechanism, trial)
        drift = abs(trial.coordinates - guess.coordinates)[:, 2].max(axis=0)
        good = closed & (trial_branch == branch) & (drift < LARGEST_TURN / 2)
        place = Placement(place.index, np.where(good, trial.coordinates, place.coordinates))
        rate, coordinate = np.where(good, trial_rate, rate), np.where(good, goal, coordinate)
        caution = np.where(good, np.minimum(1, 2 * caution), caution / 4)
        if ((coordinate == target) | (caution < 1e-6)).all():
            break
    arrived = coordinate == target
    stuck = describe_pose(mechanism, coordinate[np.argmin(arrived)])
    require(
        arrived,
        mechanism.travel.key,
        f"the mechanism cannot move past {stuck}: its links lock there or reach a dead center; "
        "end the travel before that, or change the links",
    )
    return place


def _tangent(mechanism: Mechanism, place: Placement) -> tuple[Array, Array]:
    """The coordinates' derivative by the travel, and the sign that tells branches apart."""
    constraints = [*joint_constraints(mechanism, place), travel_constraint(mechanism, place)]
    matrix = jacobian(constraints, place)
    unit = np.zeros(matrix.shape[1::-1])
    unit[-1] = 1
    return _solve(matrix, unit, place), np.linalg.slogdet(matrix)[0]


def _solve(matrix: Array, right: Array, place: Placement) -> Array:
    try:
        solution = np.linalg.solve(matrix, right.T[:, :, None])
    except np.linalg.LinAlgError:  # exactly singular in some state, which will then not close
        solution = np.linalg.pinv(matrix) @ right.T[:, :, None]
    return np.asarray(solution[:, :, 0].T.reshape(place.coordinates.shape))


def _heading(
    mechanism: Mechanism,
    place: Placement,
    constraints: list[Constraint],
    states: States,
    coordinate: Array,
) -> Array:
    """+1 where the actuator extends toward the last pose. Refuses a dead center."""
    rate, _ = _tangent(mechanism, place)
    actuator, size = constraints[-1], mechanism.reach
    if actuator.kind == "turn":
        stroke = place.turned(rate, actuator.plus.body) * size
    else:
        require(
            actuator.gap > 1e-6 * size,
            "actuator",
            "its two ends meet during the travel; move one of them",
        )
        apart = place.carried(rate, actuator.plus) - place.carried(rate, actuator.minus)
        stroke = dot(actuator.direction, apart)
    fastest = np.maximum(abs(rate[:, 2]).max(axis=0) * size, abs(rate[:, :2]).max(axis=(0, 1)))
    ratio = stroke / fastest
    onward = np.diff(states.progress) > 0
    reverses = np.r_[onward & (ratio[:-1] * ratio[1:] < 0), False]
    dead = reverses | (abs(ratio) < DEAD_RATIO)
    if dead.all():
        raise CaseError(
            "its length never changes, since both ends move with one link; move one of them",
            "actuator",
            valid=~dead,
        )
    if dead.any():
        k = int(np.argmax(dead))
        where = coordinate[k]
        if reverses[k]:
            where += (coordinate[k + 1] - where) * ratio[k] / (ratio[k] - ratio[k + 1])
        raise CaseError(
            f"there is a dead center at {describe_pose(mechanism, where)}, where the actuator "
            "has no leverage and its force would be infinite; move one of its ends, or keep "
            f"{mechanism.travel.key} clear of that pose",
            "actuator",
            valid=~dead,
        )
    return np.asarray(np.sign(stroke * (mechanism.travel.last - mechanism.travel.first)))


def _velocity_terms(constraint: Constraint, motion: Motion) -> Array:
    """The gap's second time derivative while the coordinates themselves do not accelerate."""
    plus, minus, direction = constraint.plus, constraint.minus, constraint.direction
    terms = dot(direction, motion.point_acceleration(plus) - motion.point_acceleration(minus))
    apart = motion.carried(motion.rate, plus) - motion.carried(motion.rate, minus)
    velocity = apart * motion.actuator_speed
    if constraint.kind == "slider":  # Coriolis
        terms = terms - 2 * motion.spin(minus.body) * dot(direction, 1j * velocity)
    if constraint.kind == "length":  # the actuator's axis swings
        terms = terms + cross(direction, velocity) ** 2 / constraint.gap
    return np.asarray(terms)
