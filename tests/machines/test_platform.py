"""Loads as lifts get them. By virtual work, the screw of the test lift pulls with W / tan θ."""

from math import cos, radians, sin

import pytest
from rule_subjects import WEIGHT, lift

from structcheck import CaseError

COT = 3**0.5  # at the lowest pose
PRESET = {"mass": "900 kg", "preset": "EN 1570-1"}


def pull(changes):
    return -lift(changes).solution.actuator_force[0]


def cases(changes, **load):
    """By name: the mass on the most loaded frame, its x, and the horizontal force."""
    mechanism = lift(changes | {"loads": [PRESET | load]}).solution.mechanism
    return {
        case.name.removeprefix("rated"): (load.mass, load.anchor.point.real, load.force.real)
        for case in mechanism.load_cases
        for load in case.loads
    }


def test_the_platform_weighs_on_all_frames_and_the_dynamic_factor_on_all_weights():
    changes = {"platform.mass": "100 kg", "scissor.frames": 2, "factors.dynamic": 1.25}
    assert pull(changes) == pytest.approx(1.25 * 600 * 9.81 / 2 * COT)


@pytest.mark.parametrize(("count", "share"), [(2, 0.7), (1, 1.0)])
def test_an_uneven_share_loads_a_frame_s_own_actuator_but_not_a_common_one(count, share):
    changes = {"scissor.frames": 2, "loads.0.share": 0.7, "actuator.count": count}
    assert pull(changes) == pytest.approx(share * WEIGHT * COT)
    assert lift(changes).solution.forces.loads[0].force[0] == pytest.approx(-0.7j * WEIGHT)


def test_one_of_two_actuators_under_four_frames_can_get_the_whole_load():
    changes = {"scissor.frames": 4, "loads.0.share": 0.5, "actuator.count": 2}
    assert pull(changes) == pytest.approx(2 * 0.5 * WEIGHT * COT)


@pytest.mark.parametrize(("given", "force"), [("10 %", 0.1 * WEIGHT), ("-300 N", -300)])
def test_a_horizontal_force_reaches_the_rollers_by_its_height(given, force):
    standing = lift({"loads.0.horizontal": given, "loads.0.height": 400}).standing
    pressure = (WEIGHT * 250 + force * (500 + 400)) / (1000 * cos(radians(30)))
    assert standing.pressures["R0"].sum(axis=0)[0] == pytest.approx(pressure)


def test_roller_friction_adds_on_the_way_up_and_relieves_on_the_way_down():
    # Both rollers carry W · 250 / 866, and run as far as the screw does.
    solution = lift({"friction.rollers": 0.1}).solution
    states, drag = solution.kinematics.states, 2 * 0.1 * WEIGHT * 250 / (1000 * cos(radians(30)))
    lowest = -solution.actuator_force[states.progress == 0]
    assert lowest == pytest.approx([WEIGHT * COT + drag, WEIGHT * COT - drag])


def test_pin_friction_costs_its_work():
    # With the load over L1: that pin has W and turns by dθ, L0 has W √(1 + cot² θ) and turns by
    # dθ, and the crossing has as much and turns by 2 dθ. First order in μ.
    extra = pull({"loads.0.at": 0, "friction.pins": 0.01}) - WEIGHT * COT
    work = 0.01 * 15 * WEIGHT * (1 + 2 + 2 * 2)
    assert extra == pytest.approx(work / (1000 * sin(radians(30))), rel=0.005)


def test_the_preset_makes_the_partial_loads():
    # A third of the load stands 300 mm off the middle, between frames 800 mm apart: 7/8 on one.
    platform = {"span": [-100, 1100], "width": 1200, "track": 800}
    assert cases({"scissor.frames": 2, "platform": platform}) == {
        "": pytest.approx((450, 500, 0)),
        ", half at the fixed end": pytest.approx((225, 200, 0)),
        ", half at the roller end": pytest.approx((225, 800, 0)),
        ", a third on one side": pytest.approx((300 * 7 / 8, 500, 0)),
    }


def test_three_frames_share_an_off_center_load_as_a_rigid_platform_does():
    # 1 / 3 + e · y / Σ y², with e = W / 4 and the frames at 0 and ± W / 2.
    assert cases({"scissor.frames": 3})[", a third on one side"][0] == pytest.approx(
        300 * (1 / 3 + 1 / 4)
    )


def test_the_preset_pushes_both_ways():
    found = cases({}, horizontal="10 %")
    assert len(found) == 8
    assert (found[", pushed +x"][2], found[", pushed -x"][2]) == pytest.approx((882.9, -882.9))


def test_another_load_of_the_same_name_joins_every_partial_load():
    mechanism = lift({"loads": [PRESET, {"mass": "80 kg", "at": 100}]}).solution.mechanism
    assert [sum(p.mass for p in case.loads) for case in mechanism.load_cases] == [
        980,
        530,
        530,
        380,
    ]


@pytest.mark.parametrize(
    ("load", "key"),
    [
        ({"mass": "1 t", "force": "1 kN", "at": 0}, "force"),
        ({"at": 0}, "mass"),
        ({"mass": "1 t"}, "at"),
        (PRESET | {"at": 0}, "at"),
        (PRESET | {"preset": "EN 280"}, "preset"),
        (PRESET | {"share": 0.4}, "share"),
    ],
)
def test_a_bad_load_is_refused(load, key):
    with pytest.raises(CaseError, match=f"loads.0.{key}:"):
        lift({"scissor.frames": 2, "loads": [load]})
