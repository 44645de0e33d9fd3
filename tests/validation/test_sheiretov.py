"""Sheiretov, Calculation of the mechanism for the stretching and retracting of the boom of a truck
mounted crane: the KS-45717."""

import tomllib

import numpy as np
import pytest
from builders import CASES, check_of, result_of, shipped

SINE = np.sin(np.radians(75))
MIDDLE, UPPER, HOOK = 642 * 9.81, 657 * 9.81, (6350 + 306) * 9.81
TACKLE = (1 - 0.98**8) / (0.02 * 8)  # equation 33
IDEAL = (MIDDLE + 2 * UPPER) * SINE + 2 * HOOK * (SINE + 1 / 8)  # equation 8


@pytest.fixture(scope="module")
def result():
    return result_of(shipped("telescopic_boom"))


def test_the_cylinder_follows_the_papers_equations(result):
    force, cylinder = IDEAL * 100 / (100 - 13 - 2.7), result["cylinder"]
    assert cylinder["force_N"] == pytest.approx(force)
    assert cylinder["required_bore_mm"] == pytest.approx(np.sqrt(4 * force / (np.pi * 16.8 * 0.95)))
    assert cylinder["flow_L_min"] == pytest.approx(0.06 * np.pi * 125**2 / 4 * 0.15 / 0.95)


def test_the_printed_cylinder_is_met_within_its_rounding(result):
    printed = {"force_N": 190e3, "required_bore_mm": 123, "flow_L_min": 116}
    assert {key: result["cylinder"][key] for key in printed} == pytest.approx(printed, rel=0.006)
    assert (result["cylinder"]["bore_mm"], result["cylinder"]["stroke_mm"]) == (125, 6000)


def test_the_rope_tension_is_that_of_the_top_sections_free_body(result):
    hoist = HOOK / (8 * TACKLE)
    assert result["hoist"] == pytest.approx({"efficiency": TACKLE, "tension_N": hoist})
    tension = result["ropes"]["extend"]["tension_N"]
    assert tension == pytest.approx(((UPPER + HOOK) * SINE + hoist + 30e3) / 2)
    # Equation 31 takes the hoist rope without its losses in one term, and with them in another.
    equation_31 = (IDEAL + 30e3 - (MIDDLE + UPPER + HOOK) * SINE - hoist) / 2
    assert equation_31 == pytest.approx(53.4e3, rel=1e-3)
    assert tension - equation_31 == pytest.approx(hoist - HOOK / 8)


def test_the_published_extension_rope_fails_and_nothing_else(result):
    failed = [(row["id"], row["member"]) for row in result["checks"] if row["status"] != "pass"]
    assert (result["verdict"], failed) == ("fail", [("rope_breaking", "extension_rope")])
    assert check_of(result, "rope_breaking", "retraction_rope")["demand"] == pytest.approx(106.5e3)


def test_the_printed_tension_is_that_without_pretension():
    result = result_of(shipped("telescopic_boom", {"ropes.retract.pretension": "0 N"}))
    assert result["ropes"]["extend"]["tension_N"] == pytest.approx(38e3, rel=0.03)


def test_the_shipped_expectations_hold():
    expect = tomllib.loads((CASES / "published/telescopic_boom.toml").read_text("utf-8"))["expect"]
    checks = result_of(shipped("telescopic_boom", {"expect": expect}))["checks"]
    assert [row["status"] for row in checks if row["id"] == "expect"] == ["pass"] * len(expect)
