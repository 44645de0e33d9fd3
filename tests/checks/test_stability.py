"""Buckling of members, walls and struts, worked by hand from EN 1993-1-1 and EN 1993-1-5."""

from dataclasses import replace
from math import pi, sqrt

import numpy as np
import pytest
from rule_subjects import (
    ALLOY,
    DEFAULTS,
    S235,
    S355,
    assert_limit,
    box,
    column,
    flat,
    member,
    omitted,
    used,
)

from structcheck.checks import stability
from structcheck.checks.loaded import StressedPart
from structcheck.checks.slenderness import reduction
from structcheck.model.outlines import rounded_rectangle
from structcheck.model.part import Hole
from structcheck.model.rules import Rules
from structcheck.model.section import Section
from structcheck.model.struts import Strut, find_struts

E, G = 210e3, 210e3 / 2.6
EULER = pi * sqrt(E / 235)  # the slenderness L / i at which λ = 1
# χ at λ = 1: Φ = 1 + 0.4 α, and χ = 1 / (Φ + √(Φ² - 1)).
CHI_A, CHI_B, CHI_C, CHI_D = 0.6656, 0.5970, 0.5399, 0.4671
# A 100 x 10 flat, with Saint-Venant's β = 0.312 (Timoshenko and Goodier, article 109).
AREA, MODULUS, LATERAL, TORSION = 1000, 10 * 100**2 / 6, 100 * 10**3 / 12, 0.312 * 100 * 10**3


def slotted(part, length, height):
    return replace(
        part,
        holes=(Hole.of("slot", rounded_rectangle(part.length / 2, length, height, height / 2)),),
    )


@pytest.mark.parametrize(
    ("slenderness", "alpha", "chi"),
    [(0.1, 0.76, 1), (0.2, 0.49, 1), (1, 0.21, CHI_A), (1, 0.76, CHI_D), (2, 0.49, 0.1962)],
)
def test_the_buckling_curves(slenderness, alpha, chi):
    assert reduction(slenderness, alpha) == pytest.approx(chi, abs=1e-4)


@pytest.mark.parametrize(
    ("finish", "wall", "chi"),
    [("hot", 5, CHI_A), ("cold", 5, CHI_C), ("welded", 3, CHI_B), ("welded", 5, CHI_C)],
)
def test_flexural_buckling_in_plane_takes_the_curve_of_table_6_2(finish, wall, chi):
    inside = 100 - 2 * wall
    area, inertia = 100**2 - inside**2, (100**4 - inside**4) / 12
    part = member(box(100, 100, wall, finish), EULER * sqrt(inertia / area))
    rule = stability.flexural_buckling_in_plane
    assert_limit(lambda n: rule(column(part, axial=-n)), chi * area * 235 / 1.5)
    assert used(rule(column(part, axial=1e6))) == 0


def test_flexural_buckling_out_of_plane_spans_the_member_or_the_given_length():
    length, rule = EULER * 10 / sqrt(12), stability.flexural_buckling_out_of_plane
    limit, braced = CHI_C * AREA * 235 / 1.5, Rules(lateral_lengths={"m": length})
    assert_limit(lambda n: rule(column(member(flat(100, 10), length), axial=-n)), limit)
    assert_limit(lambda n: rule(column(member(flat(100, 10), 2000), axial=-n, rules=braced)), limit)


def test_a_short_wide_i_section_twists_before_it_bends():
    # Timoshenko and Gere, 5.2: (G J + π² E Iw / L²) A / (Iy + Iz), on center lines.
    torsion, warping = (2 * 100 + 58) * 2**3 / 3, 2 * 100**3 * 58**2 / 24
    polar, area = 2 * 200 * 29**2 + 2 * 56**3 / 12 + 2 * 2 * 100**3 / 12, 512
    twisting = (G * torsion + pi**2 * E * warping / 1000**2) * area / polar
    found = column(member(Section("I", 60, 100, 2, 2))).critical_force(lateral=True)
    assert found == pytest.approx(twisting, rel=0.01)
    assert found < pi**2 * E * (2 * 2 * 100**3 / 12) / 1000**2


def test_lateral_torsional_buckling_of_a_flat_is_prandtls_on_curve_d():
    length = pi * sqrt(E * LATERAL * G * TORSION) / (MODULUS * 235)  # so that λLT = 1
    part, limit = member(flat(100, 10), length), CHI_D * MODULUS * 235 / 1.5
    assert_limit(lambda m: stability.lateral_torsional_buckling(column(part, moment=m)), limit)


def test_a_flat_bent_about_its_weak_axis_does_not_tip():
    part, limit = member(flat(30, 100), 9000), 100 * 30**2 / 6 * 235 / 1.5
    assert_limit(lambda m: stability.lateral_torsional_buckling(column(part, moment=m)), limit)


def test_the_critical_moment_of_an_i_section_includes_warping():
    lateral, torsion = 2 * 8 * 100**3 / 12, (2 * 100 * 8**3 + 184 * 5**3) / 3
    moment = (
        pi**2
        * E
        * lateral
        / 2000**2
        * sqrt(192**2 / 4 + 2000**2 * G * torsion / (pi**2 * E * lateral))
    )
    found = column(member(Section("I", 200, 100, 5, 8), 2000)).critical_moment
    assert found == pytest.approx(moment, rel=0.015)


def test_a_slot_parts_a_flat_and_opens_a_box():
    # Two strips of 30 x 10 with β = 0.263.
    strips = column(slotted(member(flat(100, 10)), 300, 40)).weakest[3]
    assert strips == pytest.approx(2 * 0.263 * 30 * 10**3, rel=0.01)
    # Each half of the box is a beam clamped at both ends of the slot: G J = 3 E Iz h² / l².
    lateral = (100 * 50**3 - 92 * 42**3) / 12 - 2 * 5 * 4 * 23**2
    opened = column(slotted(member(box(100, 50, 4)), 800, 5)).weakest[3]
    assert opened == pytest.approx(3 * 2.6 * lateral * 96**2 / 800**2, rel=0.01)


def test_interaction_of_a_flat_out_of_plane():
    # Annex B at λz = 1 and nz = 0.5: kzy = 1 - 0.05 · 0.5 / 0.75, so my may reach 0.5172.
    length = EULER * 10 / sqrt(12)
    slenderness = sqrt(MODULUS * 235 * length / (pi * sqrt(E * LATERAL * G * TORSION)))
    assert slenderness == pytest.approx(0.401, abs=0.001)  # on curve d, χLT = 0.850
    part, axial = member(flat(100, 10), length), -0.5 * CHI_C * AREA * 235 / 1.5
    limit = 0.5172 * 0.850 * MODULUS * 235 / 1.5
    assert_limit(
        lambda m: stability.buckling_interaction(column(part, axial=axial, moment=m)), limit
    )


def test_interaction_of_a_box_in_plane():
    # Annex B at λy = 1 and ny = 0.5: kyy = 1 + 0.6 · 0.5, so my may reach 0.5 / 1.3.
    area, inertia = 100**2 - 90**2, (100**4 - 90**4) / 12
    part, axial = (
        member(box(100, 100, 5), EULER * sqrt(inertia / area)),
        -0.5 * CHI_C * area * 235 / 1.5,
    )
    limit = 0.5 / 1.3 * inertia / 50 * 235 / 1.5
    assert_limit(
        lambda m: stability.buckling_interaction(column(part, axial=axial, moment=m)), limit
    )


def test_a_channel_is_also_bent_sideways_by_a_force_in_its_web():
    # 100 x 50 x 6: A = 1128, the centroid 11.70 from mid-web, Iz = 262,516, 35.30 to a tip.
    part, limit = member(Section("channel", 100, 50, 6, 6)), 235 / 1.5 * 262_516 / 35.30 / 11.70
    assert_limit(lambda n: stability.buckling_interaction(column(part, axial=n)), limit)


@pytest.mark.parametrize(
    ("section", "force", "limit"),
    [
        # Table 5.2 with 5.5.2(9): c / t ≤ limit · √(235 / σ), so σ ≤ 235 · (limit / (c / t))².
        (box(200, 100, 2), "axial", 235 * (42 / 98) ** 2 * 1184),
        (box(100, 200, 2), "moment", 235 * (42 / 98) ** 2 * (200e6 - 196 * 96**3) / 12 / 50),
        (
            box(400, 40, 2),
            "moment",
            235 * (124 / 198) ** 2 * (40 * 400**3 - 36 * 396**3) / 12 / 198,
        ),
        (Section("I", 100, 104, 4, 2), "axial", 235 * (14 / 25) ** 2 * 800),
        (Section("channel", 100, 54, 4, 2), "axial", 235 * (14 / 25) ** 2 * 600),
    ],
)
def test_local_buckling(section, force, limit):
    part = member(section)
    assert_limit(lambda v: stability.local_buckling(column(part, **{force: -v})), limit / 1.5)


def test_a_slender_wall_counts_with_its_effective_width():
    # EN 1993-1-5, 4.4: λp = 98 / (28.4 · 2) = 1.725 and ρ = (λp - 0.22) / λp² = 0.5057.
    part, area = member(box(200, 200, 2), 500), 1584 - 4 * (1 - 0.5057) * 196 * 2
    rule = stability.flexural_buckling_in_plane
    assert_limit(lambda n: rule(column(part, axial=-n)), area * 235 / 1.5)


@pytest.mark.parametrize(("wall", "chi"), [(2, 0.83 * 86.4 * 2 * sqrt(235 / 355) / 296), (8, 1)])
def test_shear_buckling(wall, chi):
    # EN 1993-1-5, table 5.1: χw = 0.83 / λw, with λw = hw / (86.4 t ε).
    part = member(box(300, 100, wall), material=S355)
    limit = chi * 2 * wall * (300 - 2 * wall) * 355 / sqrt(3) / 1.5
    assert_limit(lambda v: stability.shear_buckling(column(part, shear=v)), limit)


def test_aluminum_is_held_to_the_elastic_loads_together():
    # Timoshenko and Gere, 5.6: N / Ncr + (M / Mcr)² = 1, here with 0.75 and 0.5.
    part = member(flat(100, 10), material=ALLOY)
    force, moment = pi**2 * E / 3 * LATERAL / 1e6, pi / 1000 * sqrt(E * LATERAL * G * TORSION) / 3

    def outcomes(k):
        return [
            *stability.elastic_buckling(
                column(part, axial=-0.75 * k * force, moment=0.5 * k * moment)
            )
        ]

    assert_limit(outcomes, 1 / 1.5)
    assert outcomes(1.02 / 4.5)[0].doubt
    assert not outcomes(0.98 / 4.5)[0].doubt


@pytest.mark.parametrize("vital", [True, False])
@pytest.mark.parametrize("rule", stability.COLUMN_RULES[:-1])
def test_the_steel_rules_leave_aluminum_unchecked(rule, vital):
    (omission,) = rule(column(member(box(100, 50, 4), material=ALLOY), axial=-1, vital=vital))
    assert (omission.id, omission.blocks) == (rule.__name__, vital)


def test_a_strut_is_a_column_on_curve_c():
    def outcomes(stress, material=S235):
        struts = [(Strut("h", 0j, 1j, EULER), np.array([-500, stress]))]
        return stability.strut_buckling(
            StressedPart("p", material, DEFAULTS, 0, 0, 0, "", struts, {}, True)
        )

    assert_limit(outcomes, CHI_C * 235 / 1.5)
    assert omitted(outcomes(1, ALLOY))[0].blocks


@pytest.mark.parametrize(
    ("section", "height", "gyration"),
    [
        (flat(100, 4), 60, 4 / sqrt(12)),  # sideways
        (flat(100, 20), 90, 5 / sqrt(12)),  # in the plane
        # A 50 x 4 flange with two stubs of 6 x 4: I = 267 + 144 + 38.7 · 5², over 248 mm².
        (box(100, 50, 4), 80, sqrt(1378 / 248)),
        # A 20 x 6 flange with a stub of 34 x 10, sideways, on the flange's stiffness alone.
        (Section("I", 100, 20, 10, 6), 20, sqrt(4000 / 460)),
    ],
)
def test_a_slot_leaves_a_strut_on_each_side(section, height, gyration):
    part = slotted(member(section, overhang=50), 700, height)
    struts = find_struts(part.part, part.holes, section)
    assert len(struts) == 2
    for strut in struts:  # it is free between the straight part of the slot and its whole length
        assert 0.99 * (700 - height) <= strut.slenderness * gyration <= 1.01 * 700


def test_a_small_hole_far_from_everything_leaves_no_strut():
    part = member(flat(400, 4), holes=(Hole.round("h", 500 + 0j, 5.0),)).part
    disk = replace(part.regions[0], loop=Hole.round("rim", 500 + 0j, 3000.0).loop)
    assert find_struts(replace(part, regions=(disk,)), part.holes[2:]) == []
