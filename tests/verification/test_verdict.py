import numpy as np
import pytest
from builders import check_of, result_of, shipped

from structcheck.checks.check import Check
from structcheck.errors import CaseError
from structcheck.verification.rating import rate_checks
from structcheck.verification.verdict import list_doubts, reach_verdict


def verdict(demand, **more):
    rows = rate_checks(
        [Check("stress", "a1", demand, 100.0, "MPa", "", "", **more)], lambda state: {}
    )
    return reach_verdict(rows, list_doubts(rows, [], []))[0]


def test_an_exceeded_check_goes_before_a_doubt_and_a_doubt_before_a_pass():
    assert verdict(100.0) == "pass"
    assert verdict(100.01) == verdict(101.0, doubt="singular") == "fail"
    assert verdict(50.0, doubt="singular") == verdict(99.5, uncertainty=0.01) == "inconclusive"


def test_an_undefined_check_fails():
    assert verdict(np.array([10.0, np.nan])) == "fail"


def test_only_runs_the_named_checks_and_lists_the_others():
    result = result_of(shipped("servo_lift", {"limits.only": ["stress"]}))
    assert {row["id"] for row in result["checks"]} == {"stress"}
    assert any(
        "peak_stress" in row["id"] and "limits.only" in row["reason"]
        for row in result["not_checked"]
    )


@pytest.mark.parametrize("only", [[], ["deflection"], ["stress", "cylinder_pressure"]])
def test_a_check_that_is_asked_for_but_cannot_run_bars_a_pass(only):
    assert result_of(shipped("servo_lift", {"limits.only": only}))["verdict"] == "inconclusive"


def test_a_misspelled_check_is_refused():
    with pytest.raises(CaseError, match=r"limits\.only: .*did you mean stress"):
        result_of(shipped("servo_lift", {"limits.only": ["stres"]}))


def test_the_default_limits_follow_the_yield_strength():
    result = result_of(shipped("servo_lift"))  # S355, 20 mm thick
    assert (
        check_of(result, "stress")["capacity"],
        check_of(result, "peak_stress")["capacity"],
    ) == (230, 345)


def test_a_load_beyond_the_supports_is_warned_about():
    result = result_of(shipped("servo_lift", {"loads.0.at": "200 mm"}))
    assert any("beyond the platform" in warning for warning in result["warnings"])


def expecting(**row):
    return result_of(shipped("servo_arm", {"expect": [row]}))


@pytest.mark.parametrize(
    ("row", "status"),
    [
        ({"result": "mass_kg", "value": "16250 g", "tolerance": "0.1 %"}, "pass"),
        ({"result": "mass_kg", "value": 16, "tolerance": "200 g"}, "fail"),
        ({"result": "load_cases.rated.reactions.base.force_N.1", "value": "2.5 kN"}, "pass"),
        ({"result": "members.plate.plane_stress.singular", "value": True}, "fail"),
        ({"result": "verdict", "value": "pass"}, "pass"),
    ],
)
def test_an_expectation_is_a_check(row, status):
    result = expecting(**row)
    assert (check_of(result, "expect")["status"], result["verdict"]) == (status, status)


@pytest.mark.parametrize(
    ("row", "words"),
    [
        (
            {"result": "members.plate.mas_kg", "value": 1},
            r"expect\.0\.result: .*did you mean mass_kg",
        ),
        ({"result": "members", "value": 1}, "not a single value"),
        ({"result": "mass_kg", "value": "16 mm"}, r"expect\.0\.value"),
        ({"result": "mass_kg", "value": 16, "tolerance": 0.01}, "share or an amount"),
    ],
)
def test_a_bad_expectation(row, words):
    with pytest.raises(CaseError, match=words):
        expecting(**row)


def test_the_keys_that_format_1_promises():
    result = result_of(shipped("servo_lift"))
    member, forces = result["members"]["a1"], {"axial_N", "shear_N", "moment_Nmm", "stress_MPa"}
    promised = [
        (result, {"format", "kind", "name", "verdict", "mass_kg", "not_checked", "provenance"}),
        (
            result["load_cases"]["rated"]["poses"][0],
            {"angle_deg", "actuator_length_mm", "actuator_force_N", "pin_forces_N"},
        ),
        (member, {"mass_kg", "span_mass_kg"}),
        (member["analytic"], forces),
        (member["beam"], forces),
        (
            member["plane_stress"],
            {"peak_MPa", "error_percent", "singular", "displacement_mm", "dofs"},
        ),
        (result["comparisons"][0], {"member", "quantity", "difference_percent", "agrees"}),
        (
            result["checks"][0],
            {"id", "member", "demand", "capacity", "unit", "utilization", "status", "source"},
        ),
    ]
    assert [keys - set(table) for table, keys in promised] == [set()] * len(promised)
