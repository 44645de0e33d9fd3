"""The stand-in servo arm, against converged solutions by scikit-fem."""

import pytest
from builders import result_of, shipped
from plates import meets_its_expectations


@pytest.mark.parametrize("name", ["servo_arm_holes", "servo_arm_graded", "servo_arm_drawing"])
def test_shipped_case(name):
    assert meets_its_expectations(name)


def test_the_solid_arm():
    result = result_of(shipped("servo_arm"))
    plane = result["members"]["plate"]["plane_stress"]
    assert result["verdict"] == "pass"
    assert result["mass_kg"] == pytest.approx(16.251, abs=5e-4)
    assert plane["peak_MPa"] == pytest.approx(52.4, rel=0.01)
    assert plane["displacement_mm"] == pytest.approx(0.3481, rel=0.002)
