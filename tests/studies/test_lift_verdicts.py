"""The rules from the case file to the verdict, and the largest load."""

import pytest
from builders import ROOT, check_of, from_data, result_of, shipped
from rule_subjects import LIFT

from structcheck.studies.capacity import largest_factor
from structcheck.studies.mechanism import RULES

STEEL = {"E": "210 GPa", "poisson": 0.3, "density": "7850 kg/m^3", "yield": "350 MPa"}


def test_slender_flats_fail_on_buckling_at_a_low_stress():
    result = result_of(shipped("slender_flats"))
    assert result["verdict"] == "fail"
    assert check_of(result, "stress")["utilization"] < 0.6
    assert check_of(result, "expect")["status"] == "pass"
    assert all("buckling" in c["id"] for c in result["checks"] if c["status"] != "pass")


def test_the_screw_lift_passes_with_all_of_its_drive_checked():
    result = result_of(shipped("screw_lift"))
    assert result["verdict"] == "pass"
    assert not [row for row in result["not_checked"] if row["id"].startswith(("screw", "motor"))]
    assert check_of(result, "motor_rms_torque")["loads"] == "service"
    assert check_of(result, "pin_shear")["load_factor"] == 1.5


@pytest.mark.parametrize(
    ("changes", "unchecked"),
    [
        ({"material": "6082-T6", "pins.material": "S355"}, "lateral_torsional_buckling"),
        ({"material": STEEL}, "pin_shear"),
    ],
)
def test_what_cannot_be_checked_bars_a_pass_unless_it_is_excluded(changes, unchecked):
    result = result_of(from_data(LIFT, changes))
    assert result["verdict"] == "inconclusive"
    assert result["largest_load"] is None
    assert any(row["id"] == unchecked and row["blocks_pass"] for row in result["not_checked"])
    skipped = changes | {"limits.skip": ["buckling", "pins", "lugs"]}
    assert result_of(from_data(LIFT, skipped))["verdict"] == "pass"


@pytest.mark.parametrize(
    ("changes", "governs"),
    [
        ({"arms.a.section.thickness": 6, "friction.pins": 0.1}, "buckling_interaction"),
        ({"limits.peak_stress": "80 MPa", "platform.mass": "10 kg"}, "peak_stress"),
        ({"limits.deflection": "0.1 mm", "platform.mass": "30 kg"}, "deflection"),
    ],
)
def test_the_largest_load_passes_and_a_little_more_does_not(changes, governs):
    largest = result_of(from_data(LIFT, changes))["largest_load"]["mass_kg"]
    at, above = (
        result_of(from_data(LIFT, changes | {"loads.0.mass": f"{k * largest} kg"}))
        for k in (1, 1.04)
    )
    assert (at["verdict"], above["verdict"]) == ("pass", "fail")
    assert above["governing"]["id"] == governs


def test_the_largest_load_of_aluminum_keeps_the_margin_against_buckling():
    changes = {"material": "6082-T6", "limits.only": ["elastic_buckling"], "loads.0.mass": "50 kg"}
    result = result_of(from_data(LIFT, changes))
    # With weightless arms the check is linear in the load, and it is decided only up to a third.
    assert result["largest_load"]["factor"] * result["utilization"] == pytest.approx(
        1 / 3, rel=0.01
    )


@pytest.mark.parametrize(("limit", "factor"), [(2.3456, 2.34), (0.012345, 0.0123), (1e-4, None)])
def test_the_largest_factor_is_rounded_down(limit, factor):
    assert largest_factor(lambda k: k / limit) == factor


def test_the_manual_lists_every_rule():
    manual = "".join(
        (ROOT / "docs" / f"{page}.md").read_text("utf-8") for page in ("checks", "drives")
    )
    assert [rule.__name__ for rule in RULES if f"`{rule.__name__}`" not in manual] == []
