"""Solving enough poses that no peak of force hides between them."""

import numpy as np

from structcheck.analytic.kinematics import solve_kinematics
from structcheck.analytic.solution import AnalyticSolution
from structcheck.model.mechanism import Mechanism
from structcheck.model.states import LEAST_INTERVALS, MOST_STATES, States

RESOLVED, DOUBTFUL = 0.001, 0.03  # how much of a joint's largest force may hide
FINER, MOST_INTERVALS = 4, 3000
MINOR = 0.05  # of the largest force of all: a joint with less is measured against this


def solve_finely(mechanism: Mechanism) -> tuple[AnalyticSolution, list[str]]:
    """The solution, and a doubt if the forces are still too sharp at the size limit."""
    intervals = LEAST_INTERVALS
    while True:
        states = States.of(mechanism, intervals)
        solution = AnalyticSolution(mechanism, solve_kinematics(mechanism, states))
        poses = len(np.unique(states.progress))
        hidden, intervals = _hidden_share(solution, poses), FINER * (poses - 1)
        if (
            hidden <= RESOLVED
            or intervals > MOST_INTERVALS
            or 2 * FINER * len(states) > MOST_STATES
        ):
            break
    doubt = (
        "A pin force peaks too sharply between the poses to be found, close to a dead center;"
        " verify that part of the travel alone."
    )
    return solution, [doubt] * bool(hidden > DOUBTFUL)


def _hidden_share(solution: AnalyticSolution, poses: int) -> float:
    """A parabola through three poses rises at most an eighth of their second difference."""
    force = np.array([np.abs(joint.force) for joint in solution.forces.joints])
    force = force.reshape(len(force), -1, poses)
    before, here, after = force[..., :-2], force[..., 1:-1], force[..., 2:]
    summit = (here >= before) & (here >= after)
    could_be = (summit * (here + (2 * here - before - after) / 8)).max(axis=(1, 2))
    largest = force.max(axis=(1, 2))
    return float(((could_be - largest) / np.maximum(largest, MINOR * force.max() or 1)).max())
