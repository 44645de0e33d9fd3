"""Sections and grades against published tables, and the mistakes that users make with them."""

import numpy as np
import pytest
from builders import CASES, run_cli
from rule_subjects import box, flat, lift

from structcheck import CaseError
from structcheck.case.materials import Grade
from structcheck.case.sections import hollow_names, hollow_section
from structcheck.model.section import Section

CYLINDER = {"actuator.type": "cylinder", "actuator.bore": 50}


@pytest.mark.parametrize(
    ("name", "area", "inertia"),
    [  # EN 10210-2 and EN 10219-2, in cm² and cm⁴
        ("RHS 80x40x4 hot", 8.79, 68.2),
        ("RHS 80x40x4", 8.55, 64.8),
        ("rhs 100 × 50 × 4,0 mm hot", 11.2, 140),
        ("RHS 100x50x4 cold", 10.9, 134),
        ("SHS 50x50x4 hot", 7.19, 25.0),
        ("SHS 50x4", 6.95, 23.7),
    ],
)
def test_hollow_sections_have_their_tabulated_figures(name, area, inertia):
    section = hollow_section(name).build()
    assert (float(f"{section.area / 1e2:.3g}"), float(f"{section.inertia / 1e4:.3g}")) == (
        area,
        inertia,
    )


def test_every_hollow_section_has_a_flat_web_and_can_lie_on_its_side():
    assert all(hollow_section(name).build().clear_height > 0 for name in hollow_names())
    upright, lying = (hollow_section(name).build() for name in ("RHS 80x40x4", "RHS 40x80x4"))
    assert lying.inertia == pytest.approx(upright.lateral_inertia)


@pytest.mark.parametrize("shape", ["I", "channel", "box"])
def test_second_moments_are_those_of_a_count_of_squares(shape):
    y, z = np.meshgrid(np.arange(-49.9, 50, 0.2), np.arange(-24.9, 25, 0.2))
    web = {"I": abs(z) < 4, "channel": z < -17, "box": abs(z) > 21}[shape]
    inside, section = web | (abs(y) > 44), Section(shape, 100, 50, 8, 6)
    counted = 0.04 * inside.sum() * np.array([1, y[inside].var(), z[inside].var()])
    assert [section.area, section.inertia, section.lateral_inertia] == pytest.approx(
        counted, rel=1e-3
    )


@pytest.mark.parametrize(("ratio", "beta"), [(1, 0.141), (2, 0.229), (5, 0.291), (0.1, 0.312)])
def test_the_torsion_constant_of_a_flat(ratio, beta):
    # Timoshenko and Goodier, article 109.
    short, long = sorted((10, 10 * ratio))
    assert flat(10 * ratio, 10).torsion_constant == pytest.approx(beta * long * short**3, rel=0.003)


def test_thin_walled_torsion_and_warping():
    assert box(100, 50, 4).torsion_constant == pytest.approx(
        4 * (96 * 46) ** 2 * 4 / (2 * (96 + 46))
    )
    # Roark's channel of even thickness: h² b³ t / 12 · (2 h + 3 b) / (h + 6 b).
    warping = 96**2 * 48**3 * 4 / 12 * (2 * 96 + 3 * 48) / (96 + 6 * 48)
    assert Section("channel", 100, 50, 4, 4).warping_constant == pytest.approx(warping)


@pytest.mark.parametrize(
    ("grade", "strengths", "ultimate"),
    [  # EN 10025-2
        ("S235", [235, 225, 225, 215, 215, 215], 360),
        ("S275", [275, 265, 265, 255, 245, 235], 410),
        ("S355", [355, 345, 345, 335, 325, 315], 470),
    ],
)
def test_yield_falls_with_thickness(grade, strengths, ultimate):
    steel = Grade(grade).build(np.array([16, 16.1, 40, 63, 80, 100]))
    assert (list(steel.yield_strength), steel.ultimate_strength) == (strengths, ultimate)


def test_an_arm_takes_the_yield_of_its_thickest_plate_and_a_pin_that_of_its_diameter():
    section = {"shape": "I", "height": 140, "width": 60, "web": 8, "flange": 18}
    screening = lift(
        {"material": "s 355 j2+n", "arms.a.section": section, "scissor.pin_diameter": 45}
    )
    assert screening.members["a1"].member.material.yield_strength == 345
    assert screening.rules.pins.material.yield_strength == 335


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"material": "S356"}, "material: .*S355"),
        ({"pins.material": "6082"}, "pins.material: .*6082-T6"),
        ({"arms.a.section": "RHS 80x40x4.5"}, "arms.a.section: .*RHS 80x40x4, |RHS 80x40x5, "),
        ({"arms.a.section": "IPE 200"}, 'arms.a.section: .*"RHS 80x40x4"'),
        ({"arms.a.section.thickness": 101}, "material: .*up to 100 mm"),
        ({"friction.pins": -0.1}, "friction.pins: .*0 to 1"),
        (CYLINDER | {"actuator.rod_diameter": 56}, "actuator.rod_diameter: .*22 and 36 mm"),
        (CYLINDER | {"actuator.lead": 5}, "actuator.lead: .*cylinder"),
        ({"actuator.diameter": 32}, "actuator.lead: is missing"),
        ({"actuator.acceleration": "1 m/s^2"}, "actuator.acceleration: needs a speed"),
        (
            {
                "actuator.lead": 5,
                "actuator.motor": {"rated_torque": "5 N*m", "peak_torque": "2 N*m"},
            },
            "actuator.motor.peak_torque",
        ),
    ],
)
def test_a_mistake_names_its_key_and_the_cure(changes, words):
    with pytest.raises(CaseError, match=words):
        lift(changes)


def test_an_unknown_grade_ends_with_status_2(tmp_path):
    run = run_cli("verify", CASES / "lift_table.toml", "--set", "material=S356", cwd=tmp_path)
    assert run.returncode == 2
    assert "S355" in run.stderr
    assert "Traceback" not in run.stderr
