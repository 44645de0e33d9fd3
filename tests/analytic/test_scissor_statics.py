import numpy as np
import pytest
from builders import listed, shipped, statics

from structcheck.analytic import virtual_power
from structcheck.errors import CaseError
from structcheck.model.mechanism import GROUND
from structcheck.model.numbers import cross

ANGLES = np.radians(np.linspace(20, 65, 10))
STATIC = {"actuator.speed": "0 m/s"}


def random_lift(seed):
    random = np.random.default_rng(seed)
    stages = int(random.integers(2, 7))
    return {
        "scissor.stages": stages,
        "scissor.frames": int(random.integers(1, 4)),
        "actuator.to.arm": f"a{random.integers(2, stages + 1)}",
        "actuator.from.at": f"{random.uniform(100, 500)} mm",
        "actuator.to.at": f"{random.uniform(1000, 1500)} mm",
        "actuator.speed": f"{random.uniform(0, 300)} mm/s",
        "loads.0.at": f"{random.uniform(-300, 1900)} mm",
        "loads.0.horizontal": f"{random.uniform(-500, 500)} N",
    }


@pytest.mark.parametrize("stages", [1, 2, 5, 12])
def test_a_base_screw_pulls_n_times_the_load_and_half_the_weight_over_tan(stages):
    solution = statics(shipped("servo_lift", {**STATIC, "scissor.stages": stages}))
    weight = 2 * stages * 12.02 * 9.81
    assert listed(solution, -solution.actuator_force) == pytest.approx(
        stages * (10e3 + weight / 2) / np.tan(ANGLES)
    )


def test_a_mass_has_inertia_and_a_force_has_none():
    # y = L sin θ and x = L cos θ, so at a steady ẋ = v, ÿ = -v² / (L sin³ θ).
    light = {f"arms.{arm}.{key}": 0 for arm in "ab" for key in ("mass", "inertia")}
    load = {"loads": [{"mass": "100 kg", "at": "100 mm"}], "actuator.speed": "0.2 m/s"}
    solution = statics(shipped("servo_lift", light | load))
    pull = 100 * (9.81 - 0.2**2 / (0.3 * np.sin(ANGLES) ** 3)) / np.tan(ANGLES)
    assert listed(solution, -solution.actuator_force) == pytest.approx(pull)


@pytest.mark.parametrize("seed", range(6))
def test_every_link_is_in_equilibrium_and_virtual_power_agrees(seed):
    solution = statics(shipped("three_stage", random_lift(seed)))
    mechanism, motion, forces = solution.mechanism, solution.kinematics.motion, solution.forces
    largest = max(np.abs(joint.force).max() for joint in forces.joints)
    for link in mechanism.links:
        actions = [
            a
            for a in (*forces.joints, *forces.loads, *forces.weights)
            if a.anchor.body == link.name
        ]
        assert np.abs(sum(a.force for a in actions)).max() < 1e-9 * largest
        moment = sum(cross(motion.position(a.anchor), a.force) + a.moment for a in actions)
        assert np.abs(moment).max() < 1e-5 * largest
    assert virtual_power.actuator_force(mechanism, solution.kinematics, forces) == pytest.approx(
        forces.actuator, rel=1e-6
    )
    for name, along in solution.section_forces.items():
        assert np.abs(along.moment[[0, -1]]).max() < 1e-5 * largest, name


@pytest.mark.parametrize("seed", range(3))
def test_forces_are_linear_in_the_load_and_independent_of_the_direction_of_travel(seed):
    def force(mass, **more):
        solution = statics(
            shipped("three_stage", random_lift(seed) | {"loads.0.mass": mass} | more)
        )
        return listed(solution, solution.actuator_force)

    assert force("900 kg") - force("450 kg") == pytest.approx(force("450 kg") - force("0 kg"))
    assert force("450 kg", **{"scissor.angle": ["50 deg", "10 deg"]})[::-1] == pytest.approx(
        force("450 kg")
    )


def test_a_load_mirrored_on_the_platform_swaps_the_arms():
    def moments(share):
        at = f"{300 * np.cos(np.radians(20)) * share} mm"
        forces = statics(shipped("servo_lift", {**STATIC, "loads.0.at": at})).section_forces
        return [np.abs(forces[arm].moment[:, 0]).max() for arm in ("a1", "b1")]

    assert moments(0.2) == pytest.approx(moments(0.8)[::-1])


def test_scaling_all_lengths_keeps_the_forces():
    bigger = {"scissor.arm_length": "0.9 m", "loads.0.at": "300 mm"}
    small, large = (statics(shipped("servo_lift", STATIC | more)) for more in ({}, bigger))
    assert large.actuator_force == pytest.approx(small.actuator_force)
    assert np.abs(large.section_forces["a1"].moment).max() == pytest.approx(
        3 * np.abs(small.section_forces["a1"].moment).max()
    )


def test_frames_share_the_load_and_actuators_share_the_frames():
    def solved(frames, count):
        return statics(
            shipped("servo_lift", {**STATIC, "scissor.frames": frames, "actuator.count": count})
        )

    total = (10e3 + 2 * 12.02 * 9.81) / np.tan(ANGLES)
    for count in (1, 2, 4):
        solution = solved(2, count)
        assert listed(solution, -solution.actuator_force) == pytest.approx(total / count)
    ground = sum(j.force for j in solution.forces.joints if j.anchor.body == GROUND)
    assert -ground.imag == pytest.approx(5e3 + 2 * 12.02 * 9.81)


def test_the_worst_pose_is_found_between_the_two_that_are_asked_for():
    def pull(poses):
        joints = statics(shipped("lift_table_published", {"scissor.poses": poses})).forces.joints
        return -next(j.force for j in joints if (j.name, j.anchor.body) == ("R0", "b1")).imag

    assert pull(2).max() > 1.02 * max(pull(2)[[0, -1]])
    assert pull(2).max() == pytest.approx(pull(401).max(), rel=1e-4)


@pytest.mark.parametrize("poses", [2, 41])
def test_a_dead_center_inside_the_travel_is_refused_with_its_angle(poses):
    # The crossing swings on a circle about L0, so a cylinder from the line at 37° is radial there.
    foot = [f"{2000 * np.cos(np.radians(37.3))} mm", f"{2000 * np.sin(np.radians(37.3))} mm"]
    changes = {"actuator.from.ground": foot, "actuator.to.at": "700 mm", "scissor.poses": poses}
    with pytest.raises(CaseError, match=r"dead center at 37\.3°"):
        statics(shipped("lift_table_published", changes))


def test_deflection_of_two_cantilevers_on_the_crossing():
    # A load over a base screw's fixed side bends each half of b1 by P cos θ, and no more of a1
    # than its own axial force allows; stiff axial terms are kept, by the unit-load method.
    light = {f"arms.{arm}.mass": 0 for arm in "ab"}
    solution = statics(shipped("servo_lift", {**STATIC, **light, "loads.0.at": "0 mm"}))
    sin, cos, half = np.sin(ANGLES), np.cos(ANGLES), 150
    bending = 2 * cos**2 * half**3 / (3 * 210e3 * 20 * 70**3 / 12)
    # Axial force per unit load: the upper half of b1, its lower half, and the lower half of a1.
    stretching = (sin**2 + (cos**2 / sin) ** 2 + (1 / sin) ** 2) * half / (210e3 * 1400)
    assert listed(solution, solution.deflections["load"][0]) == pytest.approx(
        10e3 * (bending + stretching)
    )
