"""Cylinders and ball screws: each rule against a hand calculation, and how a size is chosen."""

from dataclasses import replace
from math import pi, sqrt

import numpy as np
import pytest
from rule_subjects import assert_limit, omitted, states

from structcheck.analytic.move import trapezoid
from structcheck.checks import cylinder, screw
from structcheck.checks.cylinder import Ram
from structcheck.checks.spindle import Spindle
from structcheck.model.drives import Cylinder, Motor, Move, Screw
from structcheck.model.rules import Fatigue

GIVEN = Cylinder(pressure=16, bore=50, rod=22)
# A 32 x 10 screw with a root of 27 mm, whose nut runs from 600 to 1000 mm.
BALL_SCREW = Screw(lead=10, diameter=32, root_diameter=27)
GEARED = replace(BALL_SCREW, gear_ratio=5, gear_efficiency=0.95)
TORQUE = 10 / (2 * pi * 0.9) / (5 * 0.95)  # N·mm at the motor, for each newton on the nut
# kg·mm² at the motor: its own 300, and 1 m of 32 mm steel behind the gearbox.
OWN = 7850e-9 * pi * 32**4 / 32 * 1000 / 5**2


def ram(force, drive=GIVEN, lengths=(700.0, 1000.0)):
    return Ram.choose(drive, states(2), np.full(2, float(force)), np.array(lengths))


def spindle(force, drive=BALL_SCREW, speed=50.0, acceleration=0.0, cycles=None):
    profile = trapezoid(400, speed, acceleration)
    move = Move(*profile, np.full(len(profile[0]), abs(force)))
    duty = cycles and Fatigue(cycles)
    return screw.choose_screw(
        Spindle(drive, np.full(2, force), np.array([600.0, 1000.0]), [move], duty)
    )


def test_pressure_acts_on_the_piston_to_push_and_on_the_annulus_to_pull():
    assert_limit(lambda f: cylinder.cylinder_pressure(ram(f)), 0.9 * 16 * pi * 50**2 / 4)
    assert_limit(lambda f: cylinder.cylinder_pressure(ram(-f)), 0.9 * 16 * pi * (50**2 - 22**2) / 4)
    assert omitted(cylinder.cylinder_pressure(ram(1, replace(GIVEN, pressure=None))))


def test_a_long_rod_buckles_by_euler_and_a_short_one_by_johnson():
    euler = pi**2 * 210e3 * pi * 22**4 / 64 / 1000**2
    assert_limit(lambda f: cylinder.rod_buckling(ram(f)), euler / 3.5)
    johnson = (300 - (300 * 400 / 5.5 / (2 * pi)) ** 2 / 210e3) * pi * 22**2 / 4
    assert_limit(lambda f: cylinder.rod_buckling(ram(f, lengths=(350, 400))), johnson / 3.5)


def test_rod_tension():
    assert_limit(lambda f: cylinder.rod_tension(ram(-f)), 300 * pi * 22**2 / 4 / 3.5)


@pytest.mark.parametrize(("dead", "taken"), [(None, 100 + 1.5 * 50), (260, 260)])
def test_a_single_stage_must_close_over_its_stroke(dead, taken):
    drive = replace(GIVEN, dead_length=dead)
    assert_limit(
        lambda far: cylinder.cylinder_closed_length(ram(1, drive, (700, far))), 1400 - taken
    )


@pytest.mark.parametrize(("dead", "reach"), [(None, 700 + 400), (200, 200 + 2 * 400)])
def test_a_given_stroke_must_reach(dead, reach):
    drive = replace(GIVEN, stroke=400, dead_length=dead)
    assert_limit(lambda far: cylinder.cylinder_stroke(ram(1, drive, (700, far))), reach)


@pytest.mark.parametrize(
    ("force", "given", "bore", "rod"),
    [
        (28.2e3, {}, 50, 36),  # 0.9 · 16 MPa on 50 mm is 28.27 kN; a 22 mm rod holds 6.8 kN
        (28.4e3, {}, 63, 45),  # a 28 mm rod holds 17.9 kN
        (-22.7e3, {}, 50, 22),  # the annulus gives 22.8 kN
        (-22.9e3, {}, 63, 28),
        (17.8e3, {"bore": 63}, 63, 28),
        (18.0e3, {"bore": 63.0000000001}, 63, 45),
        (1e3, {"rod": 45}, 63, 45),
        (1e8, {}, 320, 220),
    ],
)
def test_the_smallest_cylinder_that_holds_is_chosen(force, given, bore, rod):
    chosen = ram(force, Cylinder(pressure=16, **given))
    assert (chosen.bore[0], chosen.rod[0]) == pytest.approx((bore, rod))


def test_screw_stress_combines_force_and_torque_on_the_root():
    per_newton = sqrt((4 / (pi * 27**2)) ** 2 + 3 * (10 / (2 * pi * 0.9) * 16 / (pi * 27**3)) ** 2)
    assert_limit(lambda f: screw.screw_stress(spindle(-f)), 147 / per_newton)


@pytest.mark.parametrize(
    ("ends", "multiplier", "root_of_mode"),
    [
        ("fixed-free", 0.25, 1.875),
        ("pinned-pinned", 1, pi),
        ("fixed-pinned", 2, 3.927),
        ("fixed-fixed", 4, 4.730),
    ],
)
def test_screw_buckling_and_whirling(ends, multiplier, root_of_mode):
    drive = replace(BALL_SCREW, ends=ends)
    euler = multiplier * pi**2 * 210e3 * pi * 27**4 / 64 / 1000**2
    assert_limit(lambda f: screw.screw_buckling(spindle(f, drive)), euler / 2)
    # 80 % of a round shaft's first frequency, (λ / L)² · d / 4 · √(E / ρ). Catalogs round it down.
    turns = 0.8 * (root_of_mode / 1000) ** 2 * 27 / 4 * sqrt(210e3 / 7850e-12) / (2 * pi)
    assert_limit(
        lambda v: screw.screw_critical_speed(spindle(1, drive, v)), 10 * turns, margin=0.03
    )


def test_a_free_length_shorter_than_the_stroke_is_not_believed():
    assert spindle(1, replace(BALL_SCREW, length=100)).free_length == 400


def test_screw_life_is_cubic_in_the_force():
    # 100,000 cycles of 80 turns are 8 million turns, so Ca ≥ 2 · 1.2 · F.
    rated = replace(BALL_SCREW, rating=24e3)
    assert_limit(lambda f: screw.screw_life(spindle(f, rated, cycles=1e5)), 10e3)
    assert "24 kN" in omitted(screw.screw_life(spindle(10e3, cycles=1e5)))[0].reason


def test_the_mean_force_is_the_cubic_mean():
    drive = spindle(1.0)
    rising = replace(drive.moves[0], force=drive.moves[0].distance)
    assert replace(drive, moves=[rising]).mean_force == pytest.approx(400 / 4 ** (1 / 3), rel=1e-3)


def test_peak_torque_adds_the_inertia_of_motor_and_screw():
    # 500 mm/s² is 1571 rad/s² at the motor.
    inertial = (300 + OWN / 0.95) * 1e-3 * 500 * 2 * pi * 5 / 10
    drive = replace(GEARED, motor=Motor(peak_torque=3000, inertia=300))
    assert_limit(
        lambda f: screw.motor_peak_torque(spindle(f, drive, acceleration=500)),
        (3000 - inertial) / TORQUE,
        margin=1e-3,
    )
    assert "acceleration" in omitted(screw.motor_peak_torque(spindle(1, drive)))[0].reason


def test_rms_torque_is_over_the_time_of_the_move():
    # 0.5 s to reach 250 mm/s, 1.1 s at it and 0.5 s to stop: T² + J² α² · 1 s / 2.1 s.
    inertial = (300 + OWN / 0.95) * 1e-3 * 500 * 2 * pi * 5 / 10
    drive = replace(GEARED, motor=Motor(rated_torque=1000, inertia=300))
    assert_limit(
        lambda f: screw.motor_rms_torque(spindle(f, drive, 250, 500)),
        sqrt(1000**2 - inertial**2 / 2.1) / TORQUE,
    )


def test_motor_speed():
    drive = replace(GEARED, motor=Motor(speed=3000 * pi / 30))
    assert_limit(lambda v: screw.motor_speed(spindle(1, drive, v)), 3000 / 60 / 5 * 10)


@pytest.mark.parametrize(
    ("force", "speed", "diameter"),
    [
        (6.0e3, 50, 25),  # a root of 18.65 mm buckles at twice 6.15 kN
        (6.3e3, 50, 32),
        (100, 300, 25),  # and whirls at 1809 rpm, which is 301.5 mm/s
        (100, 303, 32),
    ],
)
def test_the_smallest_screw_that_holds_is_chosen(force, speed, diameter):
    assert spindle(force, Screw(lead=10), speed).screw.diameter == diameter
