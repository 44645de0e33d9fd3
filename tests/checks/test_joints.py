"""Pins and lugs, worked by hand from EN 1993-1-8, tables 3.9 and 3.10."""

from dataclasses import replace
from math import hypot, pi

import numpy as np
import pytest
from rule_subjects import ALLOY, S355, assert_limit, box, flat, lift, member, omitted

from structcheck.checks import lugs, pins
from structcheck.checks.loaded import Joint
from structcheck.model.member import Boss, Seat
from structcheck.model.part import Hole
from structcheck.model.rules import Fatigue, Pins, Rules

# An S355 pin of 20 mm in an S235 flat of 80 x 10 with round ends, or in a box.
LUG = member(flat(80, 10), ends="round")
TUBE = member(box(80, 40, 4), overhang=50)
BUSHED = replace(LUG, boss=Boss(40, 30))
AREA, MODULUS = pi * 20**2 / 4, pi * 20**3 / 32
SHEAR = 0.6 * AREA * 470 / 1.25


def judged(rule, part=LUG, cycles=None, **details):
    rules = Rules(pins=Pins(**{"material": S355, **details}), fatigue=cycles and Fatigue(cycles))
    return lambda force: [
        *rule(Joint(part, part.seats[0], np.array([0.0, force]), rules, np.array([0.0, force])))
    ]


@pytest.mark.parametrize(("fork", "planes"), [(False, 1), (True, 2)])
def test_pin_shear(fork, planes):
    assert_limit(judged(pins.pin_shear, fork=fork), planes * SHEAR / 1.5)


@pytest.mark.parametrize(
    ("part", "fork", "lever"),
    [
        (LUG, False, 10 / 2 + 1),
        (TUBE, False, 40 / 2 + 1),
        (BUSHED, False, 30 / 2 + 1),
        (TUBE, True, (40 + 4 * 1 + 2 * 20) / 8),  # figure 3.11: (b + 4 c + 2 a) / 8
    ],
)
def test_pin_bending_with_shear_and_at_the_service_load(part, fork, lever):
    per_newton = hypot(lever / (1.5 * MODULUS * 355), 1 / (1 + fork) / SHEAR)
    assert_limit(judged(pins.pin_bending, part, fork=fork), 1 / per_newton / 1.5)
    assert_limit(judged(pins.pin_service_bending, part, fork=fork), 0.8 * MODULUS * 355 / lever)


@pytest.mark.parametrize(
    ("part", "fork", "thickness"),
    [
        (LUG, False, 10),
        (TUBE, False, 4),
        (TUBE, True, 8),
        (replace(LUG, boss=Boss(60, 16)), False, 16),
    ],
)
def test_bearing_is_on_the_weaker_steel(part, fork, thickness):
    assert_limit(judged(pins.pin_bearing, part, fork=fork), 1.5 * thickness * 20 * 235 / 1.5)
    assert_limit(judged(pins.pin_service_bearing, part, fork=fork), 0.6 * thickness * 20 * 235)


def test_a_long_bush_bears_no_more_than_the_web_around_it():
    assert_limit(judged(pins.pin_bearing, BUSHED), 1.5 * 10 * 40 * 235 / 1.5)


def test_contact_pressure():
    # 170 kN on a 50 mm pin in a 53 mm bore, 30 mm thick, gives 706 MPa; the limit is 2.5 · 235.
    rule = judged(pins.pin_contact, member(flat(200, 30), pin=50.0), clearance=3)
    assert rule(170e3)[0].demand.max() == pytest.approx(706, abs=1)
    assert_limit(rule, 170e3 * (587.5 / 706.3) ** 2)
    assert not omitted(judged(pins.pin_contact)(1))[0].blocks


@pytest.mark.parametrize(
    "rule", [pins.pin_service_bending, pins.pin_service_bearing, pins.pin_contact]
)
def test_a_pin_that_stays_in_has_no_service_checks(rule):
    assert judged(rule, replaceable=False, clearance=1)(1e9) == []


@pytest.mark.parametrize(
    ("part", "clearance", "thickness", "spare"),
    [
        (LUG, None, 10, 30 - 40 / 3),
        (LUG, 2, 10, 29 - 44 / 3),
        (TUBE, None, 4, 40 - 40 / 3),
        (BUSHED, None, 10 + 20 * 10 / 30, 30 - 40 / 3),  # the bush covers 10 of the 30 mm
        # 15 mm off the axis, the round end is √(40² - 15²) = 37.08 mm away.
        (replace(LUG, seats=(Seat("A", 15j, 20),)), None, 10, 27.08 - 40 / 3),
    ],
)
def test_lug_end_distance(part, clearance, thickness, spare):
    # a ≥ F / (2 t fy) + 2 d0 / 3
    rule = judged(lugs.lug_end_distance, part, clearance=clearance)
    assert_limit(rule, spare * 2 * thickness * 235 / 1.5)


@pytest.mark.parametrize(
    ("part", "distance"),
    [
        (LUG, 30),
        (replace(LUG, seats=(Seat("A", 500 + 15j, 20),)), 15),
        (replace(LUG, holes=(Hole.round("h", 45 + 0j, 30.0),)), 20),
        (replace(LUG, seats=(Seat("A", 0j, 20), Seat("B", 38 + 0j, 20))), 18),
    ],
)
def test_lug_side_distance_is_to_whatever_is_nearest(part, distance):
    # c ≥ F / (2 t fy) + d0 / 3
    assert_limit(judged(lugs.lug_side_distance, part), (distance - 20 / 3) * 2 * 10 * 235 / 1.5)


@pytest.mark.parametrize(("height", "beside"), [(50, 15), (200, 20)])
def test_lug_fatigue_counts_one_diameter_beside_the_bore_at_most(height, beside):
    rule = judged(lugs.lug_fatigue, member(flat(height, 10)), cycles=2e6)
    assert_limit(rule, 2 * beside * 10 * 50 / 1.35)


def test_a_bracket_has_its_pin_checked_and_no_lug():
    bracket = replace(LUG, seats=(Seat("A", 500 + 90j, 20),))
    assert_limit(judged(pins.pin_shear, bracket), SHEAR / 1.5)
    for rule in (pins.pin_bearing, lugs.lug_end_distance, lugs.lug_fatigue):
        assert judged(rule, bracket, cycles=1e6)(1e9) == []


@pytest.mark.parametrize(
    ("rule", "part", "pin"),
    [
        (pins.pin_shear, LUG, ALLOY),
        (pins.pin_shear, LUG, replace(S355, ultimate_strength=None)),
        (pins.pin_bending, LUG, replace(S355, ultimate_strength=None)),
        (pins.pin_bearing, replace(LUG, material=ALLOY), S355),
        (lugs.lug_end_distance, replace(LUG, material=ALLOY), S355),
    ],
)
def test_a_joint_that_cannot_be_checked_bars_a_pass(rule, part, pin):
    (omission,) = judged(rule, part, material=pin)(1)
    assert omission.blocks


@pytest.mark.parametrize(
    ("key", "boss", "thickness"),
    [
        ("bush", {"diameter": 60, "length": 50}, 50),
        ("doubler", {"diameter": 60, "thickness": 6}, 2 * (4 + 6)),
    ],
)
def test_bushes_and_doublers_of_a_case_reach_the_bearing_check(key, boss, thickness):
    changes = {"arms.a.section": "RHS 100x50x4", f"arms.a.{key}": boss, "pins.fork": True}
    joint = next(joint for joint in lift(changes).joints if joint.member.name == "a1")
    (check,) = pins.pin_service_bearing(joint)
    assert check.capacity == pytest.approx(0.6 * thickness * 30 * 345)


def test_a_pin_that_carries_no_torque_is_no_shaft_whatever_it_is_made_of():
    assert judged(pins.shaft_torsion, material=ALLOY)(1000) == []
