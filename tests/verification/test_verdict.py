import numpy as np
import pytest
from builders import check_of, from_data, result_of, shipped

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


def test_a_doubt_is_not_hidden_by_a_more_utilized_check_of_its_id():
    sure, unsure = (
        Check("stress", "a1", demand, 100.0, "MPa", "", "", uncertainty=error)
        for demand, error in ((99.8, 0), (99.5, 0.01))
    )
    (row,) = rate_checks([sure, unsure], lambda state: {})
    assert (row["demand"], row["status"]) == (99.8, "inconclusive")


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


def test_an_expectation_alone_is_no_pass():
    changes = {"limits.only": [], "expect": [{"result": "mass_kg", "value": "16.25 kg"}]}
    assert result_of(shipped("servo_arm", changes))["verdict"] == "inconclusive"


def test_a_roller_that_runs_across_a_bar_does_not_hold_it_however_its_angle_is_written():
    def capacity(angle):
        supports = [
            {"on": "base", "type": "clamped"},
            {"on": "tip", "type": "roller", "angle": angle},
        ]
        changes = {"supports": supports, "loads.0.on": "pivot", "limits": {}}
        return check_of(result_of(shipped("servo_arm", changes)), "flexural_buckling_out_of_plane")[
            "capacity"
        ]

    assert capacity("270 deg") == capacity("90 deg") < capacity("0 deg")


@pytest.mark.parametrize(("force", "nominal"), [(["130 kN", 0], 260), ([0, "-2 kN"], 192)])
def test_a_bar_drawn_as_a_polygon_keeps_its_safety_factor(force, nominal):
    # 400 x 50 x 10: N / A, and 6 F L / (t h²). S275 allows 183 MPa, and yields at 275.
    data = {
        "kind": "plate",
        "material": "S275",
        "units": {"length": "mm"},
        "plate": {
            "thickness": 10,
            "outline": {"shape": "polygon", "points": [[0, 0], [400, 0], [400, 50], [0, 50]]},
        },
        "supports": [{"on": "edge4", "type": "clamped"}],
        "loads": [{"on": "edge2", "force": force}],
    }
    result = result_of(from_data(data))
    assert (result["verdict"], check_of(result, "peak_stress")["status"]) == ("fail", "pass")
    assert check_of(result, "stress")["demand"] == pytest.approx(nominal, rel=0.03)
    thin = result_of(from_data(data, {"plate.thickness": 2, "loads.0.force": ["-2 kN", 0]}))
    # Euler's load of that cantilever is 108 N.
    assert check_of(thin, "plate_buckling")["status"] == "fail"


@pytest.mark.parametrize("key", ["stress", "peak_stress"])
def test_a_limit_above_yield_is_warned_about_when_it_is_the_only_check(key):
    result = result_of(shipped("servo_arm", {"limits.only": key, f"limits.{key}": "900 MPa"}))
    assert [w for w in result["warnings"] if w.startswith(f"limits.{key} is above the yield")]


def test_load_cases_that_differ_only_in_letter_case_are_warned_about():
    loads = [{"name": name, "on": "link9", "force": "1 kN"} for name in ("rated", "Rated")]
    (warning,) = result_of(shipped("jack", {"loads": loads}))["warnings"]
    assert warning.startswith('"rated" and "Rated" are separate')


def test_a_material_with_a_slip_in_its_units_is_warned_about():
    warnings = result_of(shipped("servo_arm", {"material.density": "0.284 lb/ft^3"}))["warnings"]
    assert any("density" in warning for warning in warnings)


def test_fillets_that_all_but_touch_still_mesh():
    slot = {"shape": "rectangle", "at": 150, "length": 100, "height": 40.00005, "radius": 20}
    assert result_of(shipped("servo_arm", {"plate.holes.1": slot}))["verdict"] == "pass"
