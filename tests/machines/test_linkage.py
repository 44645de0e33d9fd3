import numpy as np
import pytest
from builders import check_of, from_data, listed, pin_force, result_of, shipped, statics

from structcheck.errors import CaseError
from structcheck.machines.kinds import vary
from structcheck.studies.mechanism.poses import solve_finely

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


def mast(shift=0j, turn=1, **more):
    """A 2.5 m mast on a pivot, stayed by a cylinder at 500 mm, and pushed sideways at its tip."""
    points = {"O": 0j, "S": 500j, "T": 2500j, "G": 500 + 0j}
    force = 1500 * turn
    return linkage(
        {name: [(turn * p + shift).real, (turn * p + shift).imag] for name, p in points.items()},
        {"mast": {"points": ["O", "S", "T"], "section": "RHS 120x80x6", "mass": "0 kg"}},
        {"type": "cylinder", "from": {"point": "G"}, "to": {"point": "S"}, "length": [707, 707.2]},
        [{"on": "mast", "at": "T", "force": [f"{force.real} N", f"{force.imag} N"]}],
        ["O", "G"],
        **more,
    )


@pytest.mark.parametrize("turn", [1, 1j])
def test_deflection_counts_in_any_direction(turn):
    case = from_data(mast(turn=turn, limits={"deflection": 2}))
    overhang = 1500 * 2000**2 * 2500 / (3 * 210e3 * case.design.model.members[0].section.inertia)
    assert check_of(result_of(case), "deflection")["demand"] == pytest.approx(overhang, rel=0.04)


@pytest.mark.parametrize("shift", [0j, -2400j])
def test_it_tips_about_its_own_floor(shift):
    result = result_of(from_data(mast(shift, base={"span": [-600, 600], "mass": "200 kg"})))
    assert check_of(result, "tipping")["utilization"] == pytest.approx(
        1.5 * 1500 * 2500 / (200 * 9.81 * 600), rel=1e-3
    )


def test_a_load_without_a_point_acts_midway_however_the_points_are_listed():
    data = mast()
    del data["loads"][0]["at"]
    result = result_of(from_data(data, {"links.mast.points": ["O", "T", "S"]}))
    assert result["members"]["mast"]["analytic"]["moment_Nmm"] == pytest.approx(
        1500 * 750, rel=1e-3
    )


def test_a_force_that_peaks_between_the_poses_is_found():
    tip = 200 + 350.5 * np.exp(1j * np.arccos((350.5**2 + 300**2 - 350**2) / (2 * 350.5 * 300)))
    changes = {
        "points.A": [200, 0],
        "points.B": [tip.real, tip.imag],
        "points.Q": [500, 0],
        "loads.0.force": "500 N",
    }
    case = from_data(
        four_bar(1), changes | {"actuator.angle": ["4.5 deg", "364.5 deg"], "linkage.poses": 41}
    )

    def largest(solution):
        return max(np.abs(joint.force).max() for joint in solution.forces.joints)

    dense = largest(
        statics(vary(case, {"actuator.angle": ["170 deg", "190 deg"], "linkage.poses": 721}))
    )
    assert largest(statics(case)) < 0.9 * dense
    assert largest(solve_finely(case.design.model)[0]) == pytest.approx(dense, rel=2e-3)


def test_a_shared_pin_passes_the_sum_of_its_links_to_the_ground():
    result = result_of(shipped("car_jack", {"actuator.length": [100, 60], "expect": []}))
    assert check_of(result, "pin_shear", "pin foot")["demand"] == pytest.approx(
        1.5 * 6020 / 2, rel=2e-3
    )


@pytest.mark.parametrize(
    ("force", "frames", "status"), [(90, 1, "pass"), (115, 1, "fail"), (115, 2, "fail")]
)
def test_a_crank_s_pin_is_twisted(force, frames, status):
    # 1.5 x √0.75 x F x 1000 mm on W = 402 mm³ reaches 355 MPa at 110 N. One drive turns all frames.
    arm = {"points": ["O", "A"], "section": FLAT, "mass": "0 kg"}
    data = linkage(
        {"O": [0, 0], "A": [1000, 0]},
        {"crank": arm},
        crank(),
        [{"on": "crank", "at": "A", "force": f"{force} N"}],
        ["O"],
    )
    case = from_data(data, {"linkage.frames": frames, "actuator.count": 1})
    assert check_of(result_of(case), "shaft_torsion")["status"] == status


def test_a_pin_at_a_slight_knee_does_not_take_the_moment_on_its_bore():
    def peak(y):
        changes = {
            "links.boom.brackets": [],
            "actuator.length": [850, 1200],
            "points.lug": [600, y],
        }
        return check_of(result_of(shipped("loader_crane_arm", changes)), "peak_stress")["demand"]

    assert peak(1200) < peak(1199.8) < 1.5 * peak(1200)  # five times, with the moment on the bore


def test_an_unloaded_leg_is_solved_too():
    assert result_of(shipped("loader_crane_arm", {"loads.0.at": "knee"}))["verdict"] == "pass"


def test_a_deflection_limit_on_rigid_links_bars_a_pass():
    rigid = {f"links.{name}.rigid": True for name in ("crank", "coupler", "rocker")}
    result = result_of(
        from_data(
            four_bar(1),
            rigid | {"limits.deflection": 1, "base.span": [-900, 900], "base.mass": "1 t"},
        )
    )
    assert result["reasons"] == ["Not checked: deflection, because no link has a section."]
    assert [row["member"] for row in result["not_checked"] if row["id"] == "pins"] == ["O, A, B, Q"]


def test_braces_in_a_link_s_name_stay_text_in_a_message():
    data = mast()
    data["links"], data["loads"][0]["on"] = {"m{1}": data["links"]["mast"]}, "m{1}"
    with pytest.raises(CaseError, match=r"web of m\{1\};"):
        from_data(data, {"linkage.pin_diameter": 100})
