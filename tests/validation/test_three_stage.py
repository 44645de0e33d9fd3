"""A three-stage platform with its cylinder on brackets, against an independent multibody solve."""

import numpy as np
import pytest
from builders import expected_table, listed, pin_force, result_of, shipped, statics

TABLE = expected_table("three_stage")


def test_pin_and_actuator_forces_and_the_three_methods():
    result = result_of(shipped("three_stage"))
    poses = result["load_cases"]["rated"]["poses"]
    assert [pose["actuator_force_N"] for pose in poses] == pytest.approx(
        TABLE["actuator_force_N"], abs=0.1
    )
    for pin in ("L0", "C1"):
        expected = TABLE[f"{pin}_on_a1_x_N"] + 1j * TABLE[f"{pin}_on_a1_y_N"]
        assert pin_force(poses, pin, "a1") == pytest.approx(expected, abs=0.2)
    assert pin_force(poses, "R0", "b1").imag == pytest.approx(TABLE["R0_on_b1_y_N"], abs=0.1)
    assert result["verdict"] == "pass"


def test_moments_at_every_pose():
    solution = statics(shipped("three_stage"))
    for arm, forces in solution.section_forces.items():
        largest = listed(solution, np.abs(forces.moment).max(axis=0))
        assert largest == pytest.approx(TABLE[f"{arm}_moment_Nmm"], rel=1e-5)
