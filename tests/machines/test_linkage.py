import numpy as np
import pytest
from builders import from_data, listed, pin_force, result_of, shipped, statics

from structcheck.errors import CaseError
from structcheck.machines.kinds import vary

FLAT = {"shape": "flat", "height": 50, "thickness": 20}
CRANK = np.radians(np.linspace(0, 360, 25))


def linkage(points, links, actuator, loads, ground, **more):
    return {
        "kind": "linkage",
        "material": "S355",
        "units": {"length": "mm"},
        "linkage": {"ground": ground, "poses": 25, "pin_diameter": 16},
        "points": points,
        "links": {
            name: link if isinstance(link, dict) else {"points": list(link)}
            for name, link in links.items()
        },
        "actuator": actuator,
        "loads": loads,
        **more,
    }


def crank(speed="0 rpm"):
    return {"type": "crank", "link": "crank", "angle": ["0 deg", "360 deg"], "speed": speed}


def slider_crank(load, speed="0 rpm"):
    points = {"O": [0, 0], "A": [0, 100], "B": [np.sqrt(350**2 - 100**2), 0]}
    return linkage(
        points,
        {"crank": "OA", "conrod": "AB"},
        crank(speed),
        [{"on": "conrod", "at": "B", **load}],
        ["O"],
        sliders=[{"point": "B"}],
    )


def four_bar(side):
    """Crank 100, coupler 400, rocker 300 and ground 400, assembled above or below the ground."""
    tip = 100 + 400 * np.exp(side * 1j * np.arccos(2 / 3))
    points = {"O": [0, 0], "A": [100, 0], "B": [tip.real, tip.imag], "Q": [400, 0]}
    load = {"on": "rocker", "at": "B", "force": ["500 N", "0 N"]}
    return linkage(
        points, {"crank": "OA", "coupler": "AB", "rocker": "QB"}, crank(), [load], ["O", "Q"]
    )


def piston_position(angle):
    return 100 * np.cos(angle) + np.sqrt(350**2 - (100 * np.sin(angle)) ** 2)


def test_slider_crank_torque_with_a_gas_force_and_a_piston_mass():
    case = from_data(slider_crank({"force": ["-2 kN", "0 N"], "mass": "3 kg"}, "600 rpm"))
    step, spin = 1e-4, 20 * np.pi
    before, here, after = (piston_position(CRANK + k * step) for k in (-1, 0, 1))
    acceleration = (after - 2 * here + before) / step**2 * spin**2 / 1e3
    torque = (2000 + 3 * acceleration) * (after - before) / (2 * step)
    result = result_of(case)
    assert [
        pose["actuator_torque_Nmm"] for pose in result["load_cases"]["rated"]["poses"]
    ] == pytest.approx(torque, abs=1)
    assert all(comparison["agrees"] for comparison in result["comparisons"])


@pytest.mark.parametrize("side", [1, -1])
def test_a_four_bar_stays_on_the_branch_on_which_it_is_drawn(side):
    def tip(angle):  # where the coupler's and the rocker's circles meet
        pin = 100 * np.exp(1j * angle)
        gap = 400 - pin
        turn = np.arccos((400**2 + abs(gap) ** 2 - 300**2) / (800 * abs(gap)))
        return pin + 400 * gap / abs(gap) * np.exp(side * 1j * turn)

    solution = statics(from_data(four_bar(side)))
    assert listed(solution, solution.kinematics.motion.turn("rocker")) == pytest.approx(
        (tip(CRANK) - 400) / 300
    )
    torque = -500 * (tip(CRANK + 1e-6) - tip(CRANK - 1e-6)).real / 2e-6
    assert listed(solution, solution.actuator_force) == pytest.approx(torque, abs=0.1)


def test_a_slider_on_a_turning_guide_feels_the_coriolis_force():
    # A quick-return mechanism: the torque is the derivative of the lever's kinetic energy.
    points = {"O": [0, 300], "A": [0, 400], "Q": [0, 0], "T": [0, 600]}
    lever = {"points": ["Q", "T"], "mass": "0 kg", "inertia": "2 kg*m^2"}
    data = linkage(
        points,
        {"crank": "OA", "lever": lever},
        crank("60 rpm"),
        [{"on": "lever", "force": "0 N"}],
        ["O", "Q"],
        sliders=[{"point": "A", "on": "lever", "angle": "90 deg"}],
    )

    def energy(angle):
        ratio = (100 * np.exp(1j * angle) / (300j + 100 * np.exp(1j * angle))).real
        return 1e3 * (2 * np.pi * ratio) ** 2

    solution = statics(from_data(data))
    assert listed(solution, solution.actuator_force) == pytest.approx(
        (energy(CRANK + 1e-6) - energy(CRANK - 1e-6)) / 2e-6, abs=0.01
    )


def test_a_scissor_drawn_as_a_linkage_gives_the_scissor_s_results():
    scissor = result_of(shipped("servo_lift", {"scissor.poses": 2}))
    wide, high = 300 * np.cos(0.7), 300 * np.sin(0.7)
    points = {
        "L0": [0, 0],
        "R0": [wide, 0],
        "C1": [wide / 2, high / 2],
        "L1": [0, high],
        "R1": [wide, high],
        "P": [100, high],
    }
    arm = {
        "section": {"shape": "flat", "height": 70, "thickness": 20},
        "mass": "12.02 kg",
        "inertia": "0.01 kg*m^2",
    }
    links = {
        "a1": {"points": ["L0", "C1", "R1"], **arm},
        "b1": {"points": ["R0", "C1", "L1"], **arm},
        "deck": {"points": ["L1", "P"], "rigid": True},
    }
    screw = {
        "type": "screw",
        "from": {"point": "L0"},
        "to": {"point": "R0"},
        "speed": "0.01 m/s",
        "length": list(300 * np.cos(np.radians([20, 65]))),
    }
    data = linkage(
        points,
        links,
        screw,
        [{"on": "deck", "at": "P", "force": "10 kN"}],
        ["L0"],
        sliders=[{"point": "R0"}, {"point": "R1", "on": "deck"}],
    )
    drawn = result_of(from_data(data, {"linkage.poses": 2, "linkage.pin_diameter": 25}))
    ours, theirs = (result["load_cases"]["rated"]["poses"] for result in (drawn, scissor))
    for pin, body in (("L0", "a1"), ("C1", "b1"), ("R1", "a1"), ("actuator_to", "b1")):
        assert pin_force(ours, pin, body) == pytest.approx(pin_force(theirs, pin, body))
    for name in ("a1", "b1"):
        assert drawn["members"][name]["analytic"] == pytest.approx(
            scissor["members"][name]["analytic"], rel=1e-4
        )
        assert drawn["members"][name]["plane_stress"]["peak_MPa"] == pytest.approx(
            scissor["members"][name]["plane_stress"]["peak_MPa"], rel=0.01
        )
    assert drawn["verdict"] == "pass"


def test_a_bent_link_carries_its_force_times_its_offset_at_the_knee():
    data = slider_crank({"force": ["-2 kN", "0 N"]})
    data["points"] |= {"A": [100, 0], "B": [450, 0], "K": [275, 60]}
    data["links"]["conrod"] = {"points": ["A", "K", "B"], "section": FLAT, "mass": "0 kg"}
    result = result_of(from_data(data))
    force = 2000 * 350 / np.sqrt(350**2 - 100**2)  # along the chord, at its steepest
    for leg in ("conrod_1", "conrod_2"):
        assert result["members"][leg]["analytic"]["moment_Nmm"] == pytest.approx(force * 60)
    assert all(comparison["agrees"] for comparison in result["comparisons"])


@pytest.mark.parametrize("name", ["jack_sections", "car_jack", "loader_crane_arm"])
def test_the_shipped_linkages_pass_by_all_three_methods(name):
    result = result_of(shipped(name))
    assert result["verdict"] == "pass"
    assert all(
        {"analytic", "beam", "plane_stress"} <= set(member) for member in result["members"].values()
    )


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        (
            {"points.A": [0, 100], "links.brace": {"points": ["A", "Q"]}},
            "locked: crank, coupler, rocker, brace have 0 degrees",
        ),
        (
            {
                "points.C": [500, 200],
                "links.rocker.points": ["Q", "C"],
                "loads.0.at": "C",
                "links.extra": {"points": ["C", "B"]},
            },
            "2 degrees of freedom, 1 too many.*coupler, rocker, extra",
        ),
        ({"links.twin": {"points": ["A", "B"]}}, "coupler, .*twin are locked against each other"),
        ({"points.Z": [9, 9]}, 'points.Z: no link uses point "Z"'),
        ({"links.rocker.points": ["Q", "b"]}, r"links.rocker.points: .*did you mean B"),
        ({"actuator.link": "coupler"}, "no point on the ground"),
        ({"actuator.link": "rocker"}, r"actuator.angle: the mechanism cannot move past"),
        ({"loads.0.on": "roker"}, "did you mean rocker"),
    ],
)
def test_a_linkage_that_cannot_work_is_refused_in_the_user_s_terms(changes, words):
    with pytest.raises(CaseError, match=words):
        statics(from_data(four_bar(1), changes))


def test_a_stroke_that_cannot_be_reached_names_the_length():
    # Two arms of 160 mm lie flat at 320 mm.
    with pytest.raises(
        CaseError, match=r"actuator\.length: .*actuator length of (320|319\.9\d*) mm"
    ):
        statics(vary(shipped("car_jack"), {"actuator.length": [340, 120]}))
