"""A mechanism's numbers under the keys of the result."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from structcheck.analytic.solution import AnalyticSolution
from structcheck.beam.mechanism import BeamSolution
from structcheck.model.mechanism import LoadCase
from structcheck.model.numbers import GRAVITY, Array
from structcheck.studies.mechanism.methods import Methods
from structcheck.studies.mechanism.screening import Screening
from structcheck.studies.members import handbook_figures, section_figures
from structcheck.studies.parts import plane_figures


def pose_of(solution: AnalyticSolution, state: int) -> dict[str, float]:
    mechanism, motion = solution.mechanism, solution.kinematics.motion
    travel = mechanism.travel
    pose = {}
    if travel.link:
        coordinate = travel.at(solution.kinematics.states.progress[state])
        pose["angle_deg"] = round(float(np.degrees(coordinate)), 9)
    if mechanism.actuator.kind != "crank":
        pose["actuator_length_mm"] = float(motion.actuator_length[state])
    return pose


def place_of(solution: AnalyticSolution, state: int) -> dict[str, Any]:
    """The load case, the pose, and the way of moving if it is not steady travel."""
    states = solution.kinematics.states
    place: dict[str, Any] = {
        "load_case": solution.mechanism.load_cases[states.load_case[state]].name
    }
    push = states.acceleration[state] * states.sense[state]
    ways = ["returning"] * int(states.sense[state] < 0) + ["at rest"] * int(
        states.speed[state] == 0
    )
    ways += ["accelerating"] * int(push > 0) + ["braking"] * int(push < 0)
    return place | pose_of(solution, state) | ({"motion": ", ".join(ways)} if ways else {})


def total_load(case: LoadCase, frames: int) -> float:
    """As given, on all frames together, positive downward."""
    return float(sum((GRAVITY * p.mass - p.force.imag) * frames / p.bias for p in case.loads))


def load_case_figures(solution: AnalyticSolution) -> dict[str, Any]:
    states, mechanism = solution.kinematics.states, solution.mechanism
    effort = "actuator_torque_Nmm" if mechanism.actuator.kind == "crank" else "actuator_force_N"
    return {
        case.name: {
            "total_load_N": total_load(case, mechanism.frames),
            "poses": [
                pose_of(solution, k)
                | {
                    effort: float(solution.actuator_force[k]),
                    "pin_forces_N": _pin_forces(solution, k),
                }
                for k in np.flatnonzero(states.listed & (states.load_case == index)).tolist()
            ],
        }
        for index, case in enumerate(mechanism.load_cases)
    }


def member_figures(screening: Screening, methods: Methods) -> dict[str, Any]:
    figures = {}
    for link in screening.solution.mechanism.links:
        if (member := link.member) is None:
            continue
        loaded = screening.members[link.name]
        entry: dict[str, Any] = {
            "mass_kg": float(link.mass),
            "span_mass_kg": float(member.span_mass),
            "analytic": section_figures(loaded.forces, loaded.stations),
        }
        if methods.beam:
            entry["beam"] = section_figures(methods.beam.section_forces[link.name], loaded.stations)
        if arm := methods.arms.get(link.name):
            entry["plane_stress"] = plane_figures(arm.convergence)
            entry["holes"] = handbook_figures(
                member, screening.solution.free_bodies[link.name], arm.convergence.field
            )
        figures[link.name] = entry
    return figures


def deflection_figures(
    solution: AnalyticSolution, beam: BeamSolution | None, plane: Mapping[str, Array]
) -> dict[str, Any]:
    """The largest movement of each gauge, by each method."""
    if not solution.stations or not solution.deflections:
        return {}
    gauges = {}
    by_beam = solution.mechanism.deflections(beam.deflections) if beam else {}
    for name, analytic in solution.gauge_deflections.items():
        found = {
            "analytic_mm": analytic,
            "beam_mm": by_beam.get(name),
            "plane_stress_mm": plane.get(name),
        }
        gauges[name] = {
            key: float(abs(values).max()) for key, values in found.items() if values is not None
        }
    return {"largest_mm": max(max(gauge.values()) for gauge in gauges.values()), "points": gauges}


def _pin_forces(solution: AnalyticSolution, state: int) -> dict[str, dict[str, list[float]]]:
    pins: dict[str, dict[str, list[float]]] = {}
    for joint in solution.forces.joints:
        force = complex(np.asarray(joint.force)[state])
        pins.setdefault(joint.name, {})[joint.anchor.body] = [force.real + 0.0, force.imag + 0.0]
    return pins
