"""Yıldız and others (2023): the screw-driven lift, against the closed form of its virtual work."""

import numpy as np
import pytest
from builders import expected_table, listed, shipped, statics


@pytest.mark.parametrize(
    ("speed", "column"),
    [
        ("0 m/s", "static_force_N"),
        ("0.01 m/s", "force_at_0.01_m_s_N"),
        ("0.2 m/s", "force_at_0.2_m_s_N"),
    ],
)
def test_screw_force_matches_the_reference_table(speed, column):
    solution = statics(shipped("servo_lift", {"actuator.speed": speed}))
    assert listed(solution, solution.actuator_force) == pytest.approx(
        expected_table("servo_lift")[column], abs=0.5
    )


def test_steady_speed_lowers_the_pull_as_the_closed_form_says():
    mass, inertia, length, speed = 12.02, 0.01, 0.3, 0.5
    angle = np.radians(np.linspace(20, 65, 10))
    relief = (
        2
        * (inertia + mass * length**2 / 4)
        * speed**2
        * np.cos(angle)
        / (length**3 * np.sin(angle) ** 4)
    )
    solution = statics(shipped("servo_lift", {"actuator.speed": "0.5 m/s"}))
    pull = (10e3 + mass * 9.81) / np.tan(angle) - relief
    assert listed(solution, -solution.actuator_force) == pytest.approx(pull, rel=1e-9)


def test_standing_still_counts_because_it_is_worse_than_moving():
    solution = statics(shipped("servo_lift", {"actuator.speed": "0.5 m/s"}))
    assert -solution.actuator_force.min() == pytest.approx(
        (10e3 + 12.02 * 9.81) / np.tan(np.radians(20))
    )
