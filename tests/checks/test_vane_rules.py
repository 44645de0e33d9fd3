"""Each rule of a vane joint on both sides of a limit that was worked by hand."""

import numpy as np
import pytest
from builders import shipped

from structcheck.checks.check import run
from structcheck.checks.vane_joint import JOINT_RULES
from structcheck.studies.vane_joint.elasticity import body_stress, cover_moment, ring_stresses
from structcheck.studies.vane_joint.sizing import size_joint

SIZES = {"bore": 220, "wall": 25, "cover": 36, "hub": 170, "blade": 14, "partition": 14}
GIVEN = {f"joint.{key}": size for key, size in (SIZES | {"clamp": 15.8, "stud": 20}).items()}


def used(check_id, member, overrides):
    design = shipped("vane_joint", GIVEN | overrides).design
    checks = run(JOINT_RULES, [size_joint(design.model, design.rules.limits)], design.rules.limits)
    return max(c.utilization for c in checks if (c.id, c.member) == (check_id, member))


@pytest.mark.parametrize(
    ("check_id", "member", "path", "within", "beyond"),
    [
        # 15.7 · 4 · 150 · (220² - 170²) / 8 = 22.961 kN·m = 1.2 · 19.134 = 18 + 0.5 · 9.922
        ("drive_torque", "blade", "loads.0.torque", "19.1 kNm", "19.2 kNm"),
        ("starting_torque", "blade", "loads.0.inertia", "9900 kg*m^2", "9950 kg*m^2"),
        # 90° - 28 · 4 / 220 rad = 60.83°
        ("swing_angle", "blade", "joint.swing", "60.8 deg", "60.9 deg"),
        # 25 · √(3 · 15.7 / 180) = 12.79; the sleeve needs 0.3617 of the blade's height
        ("root_fatigue", "blade", "joint.blade", 12.8, 12.78),
        ("root_fatigue", "partition", "joint.partition", 12.8, 12.78),
        ("root_fatigue", "hub", "joint.hub", 168.7, 168.5),
        # 3.33 · 21.6e6 / (150² · 20) = 159.84
        ("key_bearing", "hub", "allowable.key_bearing", "159.9 MPa", "159.8 MPa"),
        # 16 · 1.6 · 21.6e6 / (π · 150³) = 52.15
        ("rotor_torsion", "rotor", "allowable.rotor_shear", "52.2 MPa", "52.1 MPa"),
        # 21.6e6 · 16 / (π d³) = 650 / (1.5 √3) in a core of 76.04 mm = 150 - 2.5 · 29.58
        ("rotor_torsion", "rotor", "joint.spline_module", 29.5, 29.7),
        # 3.16² · 21.6e6 / (0.75 · 900 · 147²) = 14.787
        ("spline_bearing", "rotor", "joint.clamp", 14.8, 14.78),
        # 21.6e6 / (2 · 80 · 345 / 1.5 / √3) = 1016.6 mm² = four studs of 17.99 mm
        ("stud_shear", "studs", "joint.stud", 18, 17.98),
        # With radii of 122.5 and 75 mm the moment is 45,255 N: √(6 · 45,255 / 230) = 34.36
        ("stress", "covers", "joint.cover", 34.4, 34.3),
        # The body is 270 mm across and 150 mm long, and 222 mm with its covers.
        ("body_diameter", "body", "links.height", 180.1, 179.9),
        ("body_diameter", "body", "links.height", 337.4, 337.6),
        ("body_length", "body", "links.width", 115.4, 115.3),
        ("joint_width", "body", "links.width", 148.1, 147.9),
        ("joint_width", "body", "links.width", 221.9, 222.1),
        ("wall_thickness", "body", "links.wall", 25, 25.1),
        ("hub_clearance", "hub", "joint.fillet", 24.9, 25.1),
        ("clamp_thickness", "clamps", "links.driven_wall", 7.91, 7.89),
        ("clamp_thickness", "clamps", "links.driven_wall", 19.7, 19.8),
    ],
)
def test_each_side_of_a_limit(check_id, member, path, within, beyond):
    assert used(check_id, member, {path: within}) <= 1 < used(check_id, member, {path: beyond})


def test_with_two_vanes_the_hub_stops_the_swing_before_the_papers_formula_does():
    # With fillets of 3.5 mm, 180° - 2 asin(21 / 177) - 2 asin(14 / 170) = 156.9°. The paper allows
    # 165.4°.
    within, beyond = (
        used("swing_angle", "blade", {"joint.vanes": 2, "joint.swing": f"{swing} deg"})
        for swing in (156.8, 157)
    )
    assert within <= 1 < beyond


def test_a_limit_above_yield_does_not_let_the_covers_yield():
    # 6 · 45,255 / 27² = 372.5 MPa, in a plate of S355 that yields at 345
    overrides = {"limits.stress": "430 MPa", "joint.cover": 27}
    assert used("stress", "covers", overrides) == pytest.approx(372.5 / 345, rel=1e-3)


def test_a_wall_that_lame_allows_fails_under_alternate_chambers():
    assert 16 * (120**2 + 110**2) / (120**2 - 110**2) + 16 < 230
    assert used("stress", "body", {"joint.wall": 10}) > 3
    assert used("stress", "body", {}) < 1


@pytest.mark.parametrize("vanes", [2, 3, 5])
def test_a_thin_ring_bends_as_its_fourier_series(vanes):
    # A pressure q cos kθ bends a thin ring by q R² / (k² - 1).
    m = np.arange(1, 2001, 2)
    moment = (2 / np.pi * (-1) ** (m // 2) / m * 1000**2 / ((m * vanes) ** 2 - 1)).sum()
    (bore, outside), _ = ring_stresses(1000.0, 1002.0, vanes, 0.5)
    assert (outside - bore) / 2 == pytest.approx(6 * moment / 2**2, rel=5e-3)


def test_the_body_stress_bounds_every_position_of_the_blades():
    random = np.random.default_rng(0)
    for vanes in range(2, 9):
        wall = random.uniform(3, 40)
        anywhere = ring_stresses(100.0, 100 + wall, vanes, np.linspace(0, 1, 201))
        assert abs(anywhere).max() <= 1.003 * body_stress(200.0, wall, vanes, 0.0, 1.0)


def test_the_partitions_add_half_their_moment_to_the_wall():
    # A partition 25 mm high under 1 MPa: 25 · (25 + 20) / 2 about the middle of a 20 mm wall.
    added = body_stress(220.0, 20.0, 3, 25.0, 1.0) - body_stress(220.0, 20.0, 3, 0.0, 1.0)
    assert added == pytest.approx(6 * (25 * 45 / 4) / 20**2, rel=0.02)


@pytest.mark.parametrize(("ratio", "k"), [(1.25, 0.592), (1.5, 0.976), (2, 1.44), (3, 1.88)])
def test_the_cover_against_the_table_of_timoshenko_and_woinowsky_krieger(ratio, k):
    assert 6 * cover_moment(1.0, 1 / ratio, 0.3, 1.0) == pytest.approx(k, rel=3e-3)
