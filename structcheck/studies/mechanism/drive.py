"""The figures of a mechanism's drive."""

from dataclasses import replace
from typing import Any

import numpy as np

from structcheck.analytic.move import lifting_move
from structcheck.checks.cylinder import Ram
from structcheck.checks.screw import choose_screw
from structcheck.checks.spindle import RPM, Spindle
from structcheck.model.drives import Cylinder, Screw
from structcheck.studies.mechanism.screening import Screening


def spindle_of(screening: Screening) -> Spindle | None:
    solution, rules = screening.solution, screening.rules
    if not isinstance(rules.drive, Screw):
        return None
    moves = [lifting_move(solution, k) for k in range(len(solution.mechanism.load_cases))]
    length = solution.kinematics.motion.actuator_length
    return choose_screw(Spindle(rules.drive, solution.actuator_force, length, moves, rules.fatigue))


def as_chosen(ram: Ram | None, spindle: Spindle | None) -> Cylinder | Screw | None:
    """The drive with the sizes that were chosen for it."""
    if ram:
        return replace(ram.cylinder, bore=float(np.max(ram.bore)), rod=float(np.max(ram.rod)))
    return spindle.screw if spindle else None


def drive_figures(screening: Screening, spindle: Spindle | None) -> dict[str, Any]:
    solution = screening.solution
    mechanism, length = solution.mechanism, solution.kinematics.motion.actuator_length
    figures: dict[str, Any] = {"type": mechanism.actuator.kind, "count": mechanism.actuators}
    if mechanism.actuator.kind == "crank":
        return figures | {"torque_Nmm": float(abs(solution.actuator_force).max())}
    figures |= {
        "force_N": float(abs(solution.actuator_force).max()),
        "stroke_mm": float(np.ptp(length)),
        "shortest_mm": float(length.min()),
    }
    if ram := screening.ram:
        figures |= _cylinder_figures(ram, mechanism.travel.speed)
    if spindle:
        figures |= _screw_figures(spindle)
    return figures


def _cylinder_figures(ram: Ram, speed: float) -> dict[str, Any]:
    figures = {
        "bore_mm": float(np.max(ram.bore)),
        "rod_diameter_mm": float(np.max(ram.rod)),
        "closed_length_mm": float(np.max((ram.cylinder.stroke or ram.travel) + ram.dead_length)),
        "pressure_MPa": float(ram.pressure.max()),
    }
    return figures | (
        {"flow_L_min": float(ram.working_area.max()) * speed * 60e-6} if speed else {}
    )


def _screw_figures(spindle: Spindle) -> dict[str, Any]:
    figures = {
        "lead_mm": spindle.screw.lead,
        "diameter_mm": spindle.screw.diameter,
        "root_diameter_mm": spindle.root,
        "required_rating_N": spindle.required_rating,
        "peak_torque_Nm": spindle.peak_torque / 1e3,
        "rms_torque_Nm": spindle.rms_torque / 1e3,
        "energy_J": spindle.energy / 1e3,
    }
    if spindle.speed:
        figures |= {
            "motor_speed_rpm": spindle.speed * spindle.gearing * RPM,
            "peak_power_W": spindle.peak_power / 1e3,
            "lift_time_s": float(spindle.moves[0].time[-1]),
        }
    return {key: value for key, value in figures.items() if value is not None}
