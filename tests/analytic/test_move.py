"""The trapezoidal move, against the kinematics of constant acceleration and against m g h."""

from math import cos, radians, sin

import numpy as np
import pytest
from rule_subjects import WEIGHT, lift

from structcheck.analytic.move import force_curves, lifting_move, trapezoid
from structcheck.studies.mechanism.drive import drive_figures, spindle_of

MOVING = {"actuator.speed": "100 mm/s", "actuator.acceleration": "200 mm/s^2"}
UP, DOWN = ["30 deg", "60 deg"], ["60 deg", "30 deg"]
RISE = 1000 * (sin(radians(60)) - sin(radians(30)))  # which is also the stroke


@pytest.mark.parametrize(
    ("acceleration", "duration", "top"), [(0, 4, 100), (200, 4 + 0.5, 100), (4, 20, 40)]
)
def test_the_profile_covers_the_stroke(acceleration, duration, top):
    time, distance, speed, _ = trapezoid(400, 100, acceleration)
    assert (time[-1], distance[-1], speed.max()) == pytest.approx((duration, 400, top))
    assert np.diff(distance) == pytest.approx(np.diff(time) * (speed[1:] + speed[:-1]) / 2)


@pytest.mark.parametrize("angles", [UP, DOWN])
def test_the_work_of_a_lift_is_m_g_h_in_whichever_order_the_angles_are_given(angles):
    move = lifting_move(lift(MOVING | {"scissor.angle": angles}).solution, 0)
    assert np.trapezoid(move.force, move.distance) == pytest.approx(WEIGHT * RISE, rel=1e-3)
    # From rest at 30°, the load rises 1 / tan θ times as fast as the roller runs.
    assert move.force[0] == pytest.approx((WEIGHT + 500 * 0.2 * 3**0.5) * 3**0.5)


@pytest.mark.parametrize("angles", [UP, DOWN])
def test_the_force_curves_are_those_of_lifting(angles):
    static, steady, *_, starting = force_curves(
        lift(MOVING | {"scissor.angle": angles}).solution, 0
    )
    lowest, angle = 0 if angles == UP else -1, radians(30)
    assert -static.force[lowest] == pytest.approx(WEIGHT * 3**0.5)
    # y = √(L² - x²), so a steady roller slows the load by v² / (L sin³ θ).
    slowed = WEIGHT - 500 * 0.1**2 / sin(angle) ** 3
    assert -steady.force[lowest] == pytest.approx(slowed * cos(angle) / sin(angle))
    assert -starting.force[lowest] == pytest.approx((WEIGHT + 500 * 0.2 * 3**0.5) * 3**0.5)


def test_a_lift_that_locks_itself_is_still_sized_for_going_up():
    changes = {"scissor.angle": ["80 deg", "70 deg"], "friction.rollers": 0.5, "loads.0.at": 170}
    lowering = lift(changes).solution
    lifting = lift(changes | {"scissor.angle": ["70 deg", "80 deg"]}).solution
    assert lowering.actuator_force[lowering.kinematics.states.steady].min() > 0
    assert lifting_move(lowering, 0).force == pytest.approx(lifting_move(lifting, 0).force)


def test_the_motor_gives_m_g_h_and_the_losses():
    drive = {"actuator.lead": 10, "actuator.gear_ratio": 4, "actuator.gear_efficiency": 0.95}
    screening = lift(MOVING | drive | {"actuator.motor.inertia": "200 kg*mm^2"})
    figures = drive_figures(screening, spindle_of(screening))
    assert figures["energy_J"] == pytest.approx(WEIGHT * RISE / 1000 / (0.9 * 0.95), rel=2e-3)
    assert figures["lift_time_s"] == pytest.approx(RISE / 100 + 0.5)
    assert figures["motor_speed_rpm"] == pytest.approx(60 * 100 / 10 * 4)
