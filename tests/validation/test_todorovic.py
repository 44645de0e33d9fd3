"""Todorović and others (2021): the lift table. The table is an independent solve of their model."""

import numpy as np
import pytest
from builders import check_of, expected_table, pin_force, result_of, shipped

from structcheck.optimizer.run import optimize_case


@pytest.fixture(scope="module")
def result():
    return result_of(shipped("lift_table_published"))


def test_forces_match_the_reference_table(result):
    table = expected_table("lift_table_published")
    poses = result["load_cases"]["rated"]["poses"][::10]
    found = {
        "actuator_force_N": [pose["actuator_force_N"] for pose in poses],
        "L0_on_a1_x_N": pin_force(poses, "L0", "a1").real,
        "L0_on_a1_y_N": pin_force(poses, "L0", "a1").imag,
        "R0_on_b1_y_N": pin_force(poses, "R0", "b1").imag,
        "C1_on_a1_x_N": pin_force(poses, "C1", "a1").real,
        "C1_on_a1_y_N": pin_force(poses, "C1", "a1").imag,
    }
    assert [pose["angle_deg"] for pose in poses] == list(table["angle_deg"])
    assert [p["actuator_length_mm"] for p in poses] == pytest.approx(
        table["actuator_length_mm"], abs=0.06
    )
    for key, values in found.items():
        assert values == pytest.approx(table[key], abs=0.002 * np.abs(table[key]).max()), key
    for arm in ("a1", "b1"):
        for method in ("analytic", "beam"):
            moment = result["members"][arm][method]["moment_Nmm"]
            assert moment == pytest.approx(table[f"{arm}_moment_Nmm"].max(), rel=0.002)


def test_span_masses_are_the_papers(result):
    masses = [result["members"][arm]["span_mass_kg"] for arm in ("a1", "b1")]
    assert masses == pytest.approx([5.6365, 10.2611], rel=1e-4)


def test_the_published_optimum_fails_although_the_methods_agree(result):
    # The load's moment at the crossing, 9810 N x 420 mm / 2, on W = 3478 mm³; N / A adds 10 MPa.
    bending = 9810 * 420 / 2 / 3478
    assert bending < check_of(result, "stress", "a1")["demand"] < bending + 15
    assert (result["verdict"], result["governing"]["member"]) == ("fail", "a1")
    assert all(comparison["agrees"] for comparison in result["comparisons"])


def test_the_ground_roller_is_reported_to_lift_off(result):
    assert any("R0 lifts off" in warning for warning in result["warnings"])


def test_sizing_reaches_the_optimum_of_their_formulas():
    case = shipped("lift_table_sizing", {"optimize.iterations": 40})
    result = optimize_case(case).verification.document
    assert result["verdict"] == "pass"
    assert sum(arm["span_mass_kg"] for arm in result["members"].values()) == pytest.approx(
        18.30, rel=0.01
    )


def test_the_lift_optimized_under_all_checks_passes_them():
    result = result_of(shipped("lift_table_optimized"))
    assert (result["verdict"], result["utilization"] > 0.98) == ("pass", True)
