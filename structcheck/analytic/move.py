"""One lift from end to end, with the actuator on a trapezoidal speed profile."""

from dataclasses import dataclass

import numpy as np

from structcheck.analytic.kinematics import solve_kinematics
from structcheck.analytic.solution import AnalyticSolution
from structcheck.model.drives import Move
from structcheck.model.mechanism import Mechanism
from structcheck.model.numbers import Array
from structcheck.model.states import States

SAMPLES = 33  # in each of starting, cruising and stopping
SPEED_MULTIPLES = (1, 3, 10)


@dataclass(frozen=True)
class ForceCurve:
    """The actuator force at each pose, at one speed and acceleration."""

    speed: float
    acceleration: float
    force: Array


def lifting_move(solution: AnalyticSolution, load_case: int) -> Move:
    """Runs in the direction in which the actuator does work. Without a speed, it takes no time."""
    mechanism, states = solution.mechanism, solution.kinematics.states
    steady = states.travel_of(load_case)
    length, progress = solution.kinematics.motion.actuator_length[steady], states.progress[steady]
    sense = _lifting_sense(solution, load_case)
    length, progress = length[::sense], progress[::sense]
    travel = mechanism.travel
    time, distance, speed, acceleration = trapezoid(
        abs(length[-1] - length[0]), travel.speed, travel.acceleration
    )
    moving = States(
        np.full(len(time), load_case),
        np.interp(distance, abs(length - length[0]), progress),
        np.full(len(time), sense),
        speed / (travel.speed or 1),
        sense * acceleration / (travel.acceleration or 1),
        np.zeros(len(time), dtype=bool),
    )
    outward = np.sign(length[-1] - length[0])
    return Move(time, distance, speed, acceleration, outward * _force(mechanism, moving))


def _lifting_sense(solution: AnalyticSolution, load_case: int) -> int:
    """+1 if the way to the last pose takes the more work. Friction costs work in both ways."""
    states, length = solution.kinematics.states, solution.kinematics.motion.actuator_length
    cruising = (states.load_case == load_case) & (states.speed == 1) & (states.acceleration == 0)
    ways = (cruising & (states.sense == sense) for sense in (1, -1))
    work = sum(np.trapezoid(solution.actuator_force[way], length[way]) for way in ways)
    return 1 if work >= 0 else -1


def trapezoid(
    stroke: float, speed: float, acceleration: float
) -> tuple[Array, Array, Array, Array]:
    """Time, distance, speed and acceleration; a short stroke makes it a triangle."""
    step = np.linspace(0, 1, SAMPLES)
    if not acceleration:
        return step * (stroke / speed if speed else 0), step * stroke, 0 * step + speed, 0 * step
    speed = min(speed, np.sqrt(stroke * acceleration))
    ramp, ramp_length = speed / acceleration, speed**2 / (2 * acceleration)
    cruise = max(stroke - 2 * ramp_length, 0) / speed
    return (
        np.r_[ramp * step, ramp + cruise * step, ramp + cruise + ramp * step],
        np.r_[
            ramp_length * step**2,
            ramp_length + speed * cruise * step,
            stroke - ramp_length * (1 - step) ** 2,
        ],
        speed * np.r_[step, 0 * step + 1, 1 - step],
        acceleration * np.repeat([1.0, 0.0, -1.0], SAMPLES),
    )


def force_curves(solution: AnalyticSolution, load_case: int) -> list[ForceCurve]:
    """Static, passing each pose at several speeds, and starting from it."""
    states, travel = solution.kinematics.states, solution.mechanism.travel
    poses = states.take(states.travel_of(load_case))
    ways = [(0, 0), *((multiple, 0) for multiple in SPEED_MULTIPLES)] + [(0, 1)] * bool(
        travel.acceleration
    )
    ones, sense = np.ones(len(poses)), _lifting_sense(solution, load_case)
    return [
        ForceCurve(
            speed * travel.speed,
            push * travel.acceleration,
            _force(
                solution.mechanism,
                States(
                    poses.load_case,
                    poses.progress,
                    sense * poses.sense,
                    speed * ones,
                    sense * push * ones,
                    poses.listed,
                ),
            ),
        )
        for speed, push in ways
    ]


def _force(mechanism: Mechanism, states: States) -> Array:
    return AnalyticSolution(mechanism, solve_kinematics(mechanism, states)).actuator_force
