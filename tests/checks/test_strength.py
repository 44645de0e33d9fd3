"""Stress, net sections, deflection and fatigue, each on both sides of a hand-worked limit."""

from dataclasses import replace

import numpy as np
import pytest
from rule_subjects import (
    ALLOY,
    DEFAULTS,
    S235,
    assert_limit,
    box,
    flat,
    loaded,
    member,
    omitted,
    used,
)

from structcheck.checks.check import Check, selects
from structcheck.checks.fatigue import fatigue, fatigue_at_holes
from structcheck.checks.loaded import StressedPart
from structcheck.checks.strength import Deflected, deflection, net_section, peak_stress, stress
from structcheck.model.member import Seat
from structcheck.model.part import Hole
from structcheck.model.rules import Factors, Fatigue, Limits, Rules

BAR = member(flat(100, 10))
PLAIN = replace(BAR, seats=())
PART = StressedPart("p", S235, DEFAULTS, 0.0, 0.0, 0, "", [], {}, vital=True)


@pytest.mark.parametrize(
    ("force", "limit"),
    [
        ("axial", 235 / 1.5 * 1000),
        ("moment", 235 / 1.5 * 10 * 100**2 / 6),
        ("shear", 235 / 1.5 / 3**0.5 * 1000 / 1.5),  # Jourawski: τ = 1.5 V / A
    ],
)
def test_stress_is_held_to_two_thirds_of_yield(force, limit):
    assert_limit(lambda value: stress(loaded(BAR, **{force: value})), limit)


def test_stress_is_taken_on_the_net_section_and_against_a_given_limit():
    # Roark: the edge of a strip with a central hole has 6 M W / (t (W³ - d³)).
    holed = replace(BAR, holes=(Hole.round("h", 500 + 0j, 60.0),))
    rules = Rules(Limits(stress=100))
    limit = 100 * 10 * (100**3 - 60**3) / (6 * 100)
    assert_limit(lambda moment: stress(loaded(holed, moment=moment, rules=rules)), limit)


@pytest.mark.parametrize("gamma", [1.5, 2.0])
def test_net_section_yields_through_the_bore_under_the_factored_load(gamma):
    # EN 1993-1-1, 6.2.1(5): (100 - 20) · 10 mm² at 235 MPa.
    rules = Rules(factors=Factors(load=gamma))
    assert_limit(lambda n: net_section(loaded(BAR, axial=n, rules=rules)), 800 * 235 / gamma)


def test_a_high_strength_steel_tears_before_it_yields():
    # EN 1993-1-1, 6.2.3(2): 0.9 · 800 mm² · 770 / 1.25 is less than 800 mm² · 690.
    strong = replace(BAR, material=replace(S235, yield_strength=690, ultimate_strength=770))
    assert_limit(lambda n: net_section(loaded(strong, axial=n)), 0.9 * 800 * 770 / 1.25 / 1.5)
    assert_limit(lambda n: net_section(loaded(strong, axial=-n)), 800 * 690 / 1.5)


def test_peak_stress_is_held_to_yield():
    assert_limit(lambda peak: peak_stress(replace(PART, peak=peak)), 235)


def test_deflection_counts_in_both_directions_and_needs_a_limit():
    limits = Limits(deflection=5)
    assert_limit(lambda d: deflection(Deflected("frame", np.array([1, -d]), limits)), 5)
    assert omitted(deflection(Deflected("frame", np.ones(1), Limits())))


@pytest.mark.parametrize(
    ("cycles", "bearable"),
    [
        (2e6, 90),  # EN 1993-1-9, 7.1: the category itself
        (2.5e5, 180),  # slope 3: an eighth of the cycles bears twice the range
        (5e6, 0.737 * 90),
        (1e8, 0.549 * 0.737 * 90),
        (1e10, 0.549 * 0.737 * 90),  # the cut-off
        (10, 1.5 * 235),  # 8(1)
    ],
)
def test_fatigue_follows_the_curve_on_the_net_section(cycles, bearable):
    rules = Rules(fatigue=Fatigue(cycles))
    assert_limit(lambda n: fatigue(loaded(BAR, axial=n, rules=rules)), 800 * bearable / 1.35)


def test_a_stress_that_reverses_counts_from_peak_to_peak():
    rules, limit = Rules(fatigue=Fatigue(2e6)), 90 / 1.35 * 10 * 100**2 / 6 / 1.5
    assert_limit(lambda m: fatigue(loaded(PLAIN, moment=[m, -m / 2], rules=rules)), limit)


def test_a_high_category_does_not_hold_at_a_bore():
    rules = Rules(fatigue=Fatigue(2e6, category=160, factor=1))
    assert_limit(lambda n: fatigue(loaded(PLAIN, axial=n, rules=rules)), 1000 * 160)
    assert_limit(lambda n: fatigue(loaded(BAR, axial=n, rules=rules)), 800 * 90)


def test_fatigue_at_a_cut_edge_is_of_category_125():
    part = replace(PART, rules=Rules(fatigue=Fatigue(2e6)))
    assert_limit(
        lambda s: fatigue_at_holes(replace(part, hole_ranges={"a": 9, "b": s})), 125 / 1.35
    )


@pytest.mark.parametrize(
    "part",
    [
        member(box(100, 50, 4, "welded")),
        replace(BAR, material=ALLOY),
        replace(BAR, seats=(*BAR.seats, Seat("hook", 500 + 0j, 0.0))),
    ],
)
def test_fatigue_of_an_unknown_detail_bars_a_pass(part):
    assert omitted(fatigue(loaded(part, axial=1, rules=Rules(fatigue=Fatigue(1e5)))))[0].blocks
    assert not omitted(fatigue(loaded(part, axial=1)))[0].blocks


@pytest.mark.parametrize(("demand", "capacity"), [(np.nan, 1), (1, np.nan), (1, 0), (1, -1)])
def test_an_undefined_check_fails(demand, capacity):
    assert used([Check("any", "m", demand, capacity, "", "", "")]) > 1


def test_a_word_selects_its_group_but_stress_only_itself():
    assert selects("buckling", "flexural_buckling_in_plane")
    assert selects("pins", "pin_shear")
    assert not selects("pins", "tipping")
    assert not selects("stress", "peak_stress")
