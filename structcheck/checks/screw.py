"""A ball screw behind a gearbox and a servo motor: choosing the screw, and checking all three."""

from dataclasses import replace

import numpy as np

from structcheck.checks.check import UNCONFIRMED, Check, Omission, Outcome, Outcomes
from structcheck.checks.spindle import RPM, Spindle

DIAMETERS = (12, 16, 20, 25, 32, 40, 50, 63, 80, 100, 125)
# By how the ends are held: the multiplier on Euler's load, and that of the permitted speed.
ENDS = {
    "fixed-free": (0.25, 3.4),
    "pinned-pinned": (1, 9.7),
    "fixed-pinned": (2, 15.1),
    "fixed-fixed": (4, 21.9),
}
MODULUS = 210e3
ALLOWED_STRESS = 147.0
MAKERS = "ball screw makers' catalogs"


def choose_screw(spindle: Spindle) -> Spindle:
    """With the smallest diameter that holds, if none is given; failing that, the largest."""
    screw = spindle.screw
    if screw.diameter or screw.root_diameter:
        return spindle
    for diameter in [d for d in DIAMETERS if d >= screw.lead] or DIAMETERS[-1:]:
        trial = replace(spindle, screw=replace(screw, diameter=diameter))
        outcomes = (*screw_stress(trial), *screw_buckling(trial), *screw_critical_speed(trial))
        if all(o.utilization.max() <= 1 for o in outcomes if isinstance(o, Check)):
            break
    return trial


def _source(spindle: Spindle) -> str:
    if spindle.screw.root_diameter:
        return MAKERS
    return f"{MAKERS}; the root diameter is an estimate, {UNCONFIRMED}"


def screw_stress(spindle: Spindle) -> Outcomes:
    root, force = spindle.root, abs(spindle.force)
    axial = force / (np.pi * root**2 / 4)
    twist = (
        force * spindle.screw.lead / (2 * np.pi * spindle.screw.efficiency) / (np.pi * root**3 / 16)
    )
    yield Check(
        "screw_stress",
        "actuator",
        demand=np.sqrt(axial**2 + 3 * twist**2),
        capacity=ALLOWED_STRESS,
        unit="MPa",
        source=f"{_source(spindle)}; the limit is {UNCONFIRMED}",
        formula="√(({σ})² + 3 · ({τ})²) ≤ 147, with {root}",
        inputs={"σ": axial, "τ": twist, "root": root},
        cure="use a thicker screw",
    )


def screw_buckling(spindle: Spindle) -> Outcomes:
    multiplier, inertia = ENDS[spindle.screw.ends][0], np.pi * spindle.root**4 / 64
    push = np.maximum(spindle.force, 0)
    length = spindle.free_length if spindle.screw.length else spindle.length
    yield Check(
        "screw_buckling",
        "actuator",
        demand=push,
        capacity=0.5 * multiplier * np.pi**2 * MODULUS * inertia / length**2,
        unit="N",
        source=_source(spindle),
        formula="{F} ≤ 0.5 · {ends} · π² · {E} · {I} / ({L})²",
        inputs={"F": push, "ends": multiplier, "E": MODULUS, "I": inertia, "L": length},
        cure="use a thicker screw, or fix its ends",
    )


def screw_critical_speed(spindle: Spindle) -> Outcomes:
    if not spindle.speed:
        yield Omission("screw_critical_speed", "actuator", "no actuator.speed is given")
        return
    multiplier = ENDS[spindle.screw.ends][1]
    yield Check(
        "screw_critical_speed",
        "actuator",
        demand=60 * spindle.speed / spindle.screw.lead,
        capacity=multiplier * 1e7 * spindle.root / spindle.free_length**2,
        unit="rpm",
        source=_source(spindle),
        formula="60 · {v} / {lead} ≤ {ends} · 10⁷ · {root} / ({L})²",
        inputs={
            "v": spindle.speed,
            "lead": spindle.screw.lead,
            "ends": multiplier,
            "root": spindle.root,
            "L": spindle.free_length,
        },
        cure="use a thicker screw or a longer lead",
    )


def screw_life(spindle: Spindle) -> Outcomes:
    rating, needed = spindle.screw.rating, spindle.required_rating
    if needed is None or spindle.duty is None:
        yield Omission("screw_life", "actuator", "no fatigue.cycles is given")
    elif rating is None:
        yield Omission(
            "screw_life",
            "actuator",
            f"no actuator.rating is given; the nut needs {needed / 1e3:.3g} kN",
        )
    else:
        yield Check(
            "screw_life",
            "actuator",
            demand=needed,
            capacity=rating,
            unit="N",
            source=MAKERS,
            formula="{fw} · {Fm} · ∛({cycles} · {turns} / 10⁶) ≤ {Ca}",
            inputs={
                "fw": spindle.screw.service_factor,
                "Fm": spindle.mean_force,
                "cycles": spindle.duty.cycles,
                "turns": spindle.turns_per_cycle,
                "Ca": rating,
            },
            cure="use a nut with a higher dynamic load rating",
        )


def _motor(check: Check, key: str) -> Outcome:
    """The check, unless its capacity is zero because the rating `key` is missing."""
    if not check.capacity:
        return Omission(check.id, check.member, f"no actuator.motor.{key} is given")
    return check


def motor_peak_torque(spindle: Spindle) -> Outcomes:
    screw, motor = spindle.screw, spindle.screw.motor
    if not any(move.acceleration.any() for move in spindle.moves):
        reason = "no actuator.acceleration is given, so the torque to get up to speed is left out"
        yield Omission("motor_peak_torque", "actuator", reason)
    force, torque = abs(spindle.force), spindle.starting_torque / 1e3
    rating = (motor.peak_torque or motor.rated_torque or 0) / 1e3
    check = Check(
        "motor_peak_torque",
        "actuator",
        demand=torque,
        capacity=rating,
        unit="N·m",
        source="statics and inertia, starting at the worst pose; limit: actuator.motor.peak_torque",
        formula="{F} · {lead} / (2000 π · {η} · {i}) + {J · α} ≤ {peak}",
        inputs={
            "F": force,
            "lead": screw.lead,
            "η": screw.efficiency * screw.gear_efficiency,
            "i": screw.gear_ratio,
            "J · α": torque - spindle.torque(force, 0) / 1e3,
            "peak": rating,
        },
    )
    yield _motor(check, "peak_torque")


def motor_rms_torque(spindle: Spindle) -> Outcomes:
    torque, rating = spindle.rms_torque / 1e3, (spindle.screw.motor.rated_torque or 0) / 1e3
    check = Check(
        "motor_rms_torque",
        "actuator",
        demand=torque,
        capacity=rating,
        unit="N·m",
        source="one lift with no pause; limit: actuator.motor.rated_torque",
        formula="{√(∫ T² dt / t)} ≤ {rated}",
        inputs={"√(∫ T² dt / t)": torque, "rated": rating},
    )
    yield _motor(check, "rated_torque")


def motor_speed(spindle: Spindle) -> Outcomes:
    if not spindle.speed:
        yield Omission("motor_speed", "actuator", "no actuator.speed is given")
        return
    screw, rating = spindle.screw, (spindle.screw.motor.speed or 0) * RPM
    check = Check(
        "motor_speed",
        "actuator",
        demand=spindle.speed * spindle.gearing * RPM,
        capacity=rating,
        unit="rpm",
        source="kinematics; limit: actuator.motor.speed",
        formula="60 · {v} · {i} / {lead} ≤ {rated}",
        inputs={"v": spindle.speed, "i": screw.gear_ratio, "lead": screw.lead, "rated": rating},
    )
    yield _motor(check, "speed")


SCREW_RULES = (
    screw_stress,
    screw_buckling,
    screw_critical_speed,
    screw_life,
    motor_peak_torque,
    motor_rms_torque,
    motor_speed,
)
