"""The frame as a whole: its buckling in and out of the plane, its rollers and its tipping."""

from dataclasses import replace
from math import cos, pi, radians, sin

import numpy as np
import pytest
from builders import from_data
from lift_solvers import scissor_factor, sideways_factor
from rule_subjects import (
    DEFAULTS,
    LIFT,
    WEIGHT,
    assert_limit,
    flat,
    lift,
    loaded,
    member,
    omitted,
    used,
)

from structcheck.analytic.frame_buckling import inverse_factor
from structcheck.analytic.kinematics import solve_kinematics
from structcheck.analytic.solution import AnalyticSolution
from structcheck.case.fields import Population
from structcheck.checks.frame import Buckled, frame_buckling, frame_buckling_stress
from structcheck.checks.sideways import actuator_seat_buckling, sway_buckling
from structcheck.checks.standing import roller_lift_off, tipping
from structcheck.model.mechanism import (
    GROUND,
    Actuator,
    Anchor,
    Link,
    LoadCase,
    Mechanism,
    Pin,
    PointLoad,
    Travel,
)
from structcheck.model.states import States

E, G, FIRST = 210e3, 210e3 / 2.6, np.array([0])
INERTIA, LATERAL, TORSION = 20 * 100**3 / 12, 100 * 20**3 / 12, 0.291 * 100 * 20**3


def post_softening(degrees, force, *, clamped):
    """A post at an inclination, clamped at its foot or propped at its top, under an axial force."""
    angle, top = radians(degrees), Anchor("m", 1000 + 0j)
    foot, axis = Anchor(GROUND, 0j), np.exp(1j * angle)
    prop = Actuator("cylinder", Anchor(GROUND, (1000 - 500j) * axis), top)
    mechanism = Mechanism(
        (Link("m", 0j, angle, member=member(flat(100, 20))),),
        (Pin("A", (foot, Anchor("m", 0j))),),
        (),
        Actuator("crank", foot, Anchor("m", 0j)) if clamped else prop,
        Travel(angle, angle + 0.01, 2, angle, "m"),
        (LoadCase("axial", (PointLoad(top, force * axis),)),),
    )
    solution = AnalyticSolution(mechanism, solve_kinematics(mechanism, States.of(mechanism)))
    return inverse_factor(solution, FIRST)[0]


@pytest.mark.parametrize("degrees", [0, 20, 45, 90, 135, 250])
@pytest.mark.parametrize(("clamped", "length"), [(False, 1000), (True, 2000)])
def test_a_post_buckles_at_eulers_load_at_any_inclination(degrees, clamped, length):
    euler = pi**2 * E * INERTIA / length**2
    assert post_softening(degrees, -euler, clamped=clamped) == pytest.approx(1, rel=1e-3)
    assert post_softening(degrees, euler, clamped=clamped) < 1e-9  # in tension it cannot


@pytest.mark.parametrize("degrees", [8, 30, 55, 75])
@pytest.mark.parametrize("share", [0.1, 0.5, 1.3])
def test_a_scissor_buckles_as_a_finite_element_frame_does(degrees, share):
    at = share * 1000 * cos(radians(degrees))
    solution = lift({"scissor.angle": [f"{degrees} deg", "80 deg"], "loads.0.at": at}).solution
    factor = scissor_factor(1000, radians(degrees), WEIGHT, at, E * INERTIA, E * 2000)
    assert 1 / inverse_factor(solution, FIRST)[0] == pytest.approx(factor, rel=2e-3)


def test_the_frame_must_stand_three_times_the_factored_load():
    assert_limit(lambda s: frame_buckling(Buckled(np.array([0, s]), [], DEFAULTS)), 1 / (3 * 1.5))


def test_a_soft_frame_has_its_stresses_amplified():
    # EN 1993-1-1, 5.2.2(5): at a factor of 4 on the factored load, by 1 / (1 - 1 / 4).
    def outcomes(axial, factors=(4, 4)):
        arm = loaded(member(flat(100, 10)), axial=axial)
        return [*frame_buckling_stress(Buckled(1 / (1.5 * np.array(factors)), [arm], DEFAULTS))]

    assert_limit(outcomes, 1000 * 235 / 1.5 * 0.75)
    assert outcomes(1e5, (10.1, 50)) == []
    assert outcomes(1e5, (4, 50))[0].utilization[1] == 0  # whatever the other designs do


@pytest.mark.parametrize(("frames", "stages"), [(1, 1), (1, 3), (2, 3)])
def test_sway_is_that_of_an_equivalent_column(frames, stages):
    # At 60°, two arms turn about the horizontal with 2 sin θ / (sin² θ / E I + cos² θ / G J).
    rigidity = 2 * sin(pi / 3) / (0.75 / (E * LATERAL) + 0.25 / (G * TORSION))
    length = stages * 1000 * sin(pi / 3) * (2 if frames == 1 else 1)
    changes = {"scissor.frames": frames, "scissor.stages": stages}
    assert_limit(
        lambda mass: sway_buckling(lift(changes | {"loads.0.mass": f"{mass} kg"}).standing),
        frames * pi**2 * rigidity / length**2 / (3 * 1.5) / 9.81,
    )


@pytest.mark.parametrize("offset", [0, -100])
def test_an_actuator_pushes_its_seat_aside(offset):
    # Arms at 30°, and a strut of 300 mm at right angles to a1, at 750 mm. The load is on b1's top.
    foot = (750 + 1j * (offset - 300)) * np.exp(1j * pi / 6)
    changes = {
        "scissor.angle": ["30 deg", "30.001 deg"],
        "actuator.from.ground": [foot.real, foot.imag],
        "actuator.to": {"arm": "a1", "at": 750, "offset": offset},
        "loads.0.at": 0,
    }
    # For each newton: the strut has 866 / 750, and the crossing takes 2 downward. So a1 has an
    # axial force of -1 below the crossing, and a moment of 250 · 866 / 750 = 288.7 at it.
    force = 866.03 / 750
    even = 0.5 + 2 * 1000 / pi**2 * force / 300 * sin(0.75 * pi) ** 2
    # λz = 2.235 gives χ = 0.1617 on curve c; λLT = 0.475 gives χLT = 0.7969 on curve d.
    shares = even / (0.1617 * 2000 * 345) + 288.7 / (0.7969 * 20 * 100**2 / 6 * 345)
    shares += force * -offset * (1 - offset / 300) * 1000 / (4 * G * TORSION)
    assert_limit(
        lambda mass: actuator_seat_buckling(
            lift(changes | {"loads.0.mass": f"{mass} kg"}).standing
        ),
        1 / (1.5 * shares) / 9.81,
    )


def random_slender_lift(random):
    stages, degrees = int(random.integers(1, 4)), random.uniform(10, 65)
    section = [
        {"shape": "flat", "height": 100, "thickness": 5},
        {"shape": "box", "height": 100, "width": 20, "wall": 2},
    ][random.integers(2)]
    seat = {
        "arm": "a1",
        "at": random.uniform(600, 900),
        "offset": random.choice([0.0, -90, 90, -200]),
    }
    cylinder = {"actuator.from.ground": [random.uniform(500, 1000), -200], "actuator.to": seat}
    return {
        # So strong that buckling is elastic, where the design curves leave the least in hand.
        "material": {"E": "210 GPa", "poisson": 0.3, "density": "7850 kg/m^3", "yield": "3 GPa"},
        "scissor.stages": stages,
        "scissor.frames": int(random.integers(1, 3)),
        "scissor.angle": [f"{degrees} deg", f"{degrees + 0.01} deg"],
        "arms.a.section": section,
        "arms.b.section": section,
        "loads.0.at": random.uniform(0, 1000 * cos(radians(degrees))),
        "loads.0.mass": "50 kg",
    } | (cylinder if random.random() < 0.7 else {})


@pytest.mark.parametrize("seed", range(24))
def test_what_passes_the_buckling_checks_stands_in_a_grillage_solve(seed):
    screening = lift(random_slender_lift(np.random.default_rng(seed)))
    sideways = (
        "out_of_plane",
        "torsional_buckling",
        "interaction",
        "sway_buckling",
        "seat_buckling",
    )
    utilization = used(o for o in screening.outcomes if o.id.endswith(sideways))
    # The factored load, if the rollers keep the arms upright; the service load even if they don't.
    assert utilization * sideways_factor(screening.solution, 0, rollers_clamp=True) > 1.5
    assert utilization * sideways_factor(screening.solution, 0, rollers_clamp=False) > 1


def test_a_linkage_says_that_its_sway_is_not_checked():
    standing = lift().standing
    assert omitted(sway_buckling(replace(standing, rules=replace(standing.rules, tiers=()))))


def test_a_load_beyond_the_fixed_end_lifts_the_rollers():
    # The lever rule about the pin: 100 kg at 433 mm balances 216.5 kg at -200 mm.
    changes = {"platform.mass": "100 kg", "loads.0.at": -200}
    assert_limit(
        lambda m: roller_lift_off(lift(changes | {"loads.0.mass": f"{m} kg"}).standing), 216.5
    )
    assert len(omitted(roller_lift_off(lift({"base.captive_rollers": True}).standing))) == 2


@pytest.mark.parametrize("rule", [roller_lift_off, tipping])
def test_a_load_right_over_the_pin_lifts_nothing(rule):
    assert used(rule(lift({"loads.0.at": 0, "scissor.stages": 3}).standing)) == 0


@pytest.mark.parametrize("rule", [roller_lift_off, tipping])
def test_a_machine_must_also_stand_without_its_load(rule):
    changes = {"platform.mass": "50 kg", "platform.span": [-1200, 900]}
    loaded_check, *_, empty_check = rule(lift(changes).standing)
    assert used([loaded_check]) < 1 < used([empty_check])


@pytest.mark.parametrize(("at", "lever"), [(-200, 200), (1166, 300)])
def test_tipping_about_either_end_is_of_the_whole_machine(at, lever):
    # 200 kg of base and 100 kg of platform, both 433 mm from either end, however the frames share.
    changes = {"base.mass": "200 kg", "platform.mass": "100 kg", "loads.0.at": at}
    changes |= {"scissor.frames": 2, "loads.0.share": 0.8}
    assert_limit(
        lambda mass: tipping(lift(changes | {"loads.0.mass": f"{mass} kg"}).standing),
        300 * 433 / (1.5 * lever),
    )


def test_a_horizontal_force_tips_from_the_height_of_the_load():
    # At 60° it acts 866 + 500 mm up, and the weight 250 mm inside the pin.
    def outcomes(force):
        return tipping(lift({"loads.0.horizontal": f"{-force} N", "loads.0.height": 500}).standing)

    assert_limit(outcomes, WEIGHT * 250 / (1.5 * 1366))


def test_a_load_outside_the_frames_needs_an_anchored_base():
    changes = {"scissor.frames": 2, "loads.0.share": 1.2}
    assert omitted(tipping(lift(changes).standing))[0].blocks
    assert not omitted(tipping(lift(changes | {"base.anchored": True}).standing))[0].blocks


@pytest.mark.parametrize(
    ("share", "captive", "barred"), [(1.2, False, True), (1.2, True, False), (1, False, False)]
)
def test_a_load_outside_the_frames_needs_captive_rollers(share, captive, barred):
    changes = {"scissor.frames": 2, "loads.0.share": share, "base.captive_rollers": captive}
    assert any(o.blocks for o in omitted(roller_lift_off(lift(changes).standing))) == barred


def test_the_push_on_a_seat_of_aluminum_bars_a_pass():
    changes = {"material": "6082-T6", "actuator.to": {"arm": "b1", "at": 200}}
    assert omitted(actuator_seat_buckling(lift(changes).standing))[0].blocks


def test_every_rule_judges_a_population_as_it_judges_each_design():
    changes = {
        "arms.a.holes": [{"shape": "circle", "at": [250, 0], "diameter": 30}],
        "arms.a.section": {"shape": "box", "height": 100, "width": 40, "wall": 3},
        "arms.b.section": {"shape": "channel", "height": 100, "width": 40, "wall": 5},
        "arms.b.doubler": {"diameter": 60, "thickness": 4},
        "actuator": {
            "type": "cylinder",
            "pressure": "100 bar",
            "from": {"ground": [900, -300]},
            "to": {"arm": "a1", "at": 750, "offset": -90},
        },
        "pins.clearance": 0.2,
        "fatigue": {"cycles": 1e5, "category": 71},
        "platform.mass": "80 kg",
    }
    varied = {
        "arms.a.section.height": [90.0, 160.0],
        "arms.a.section.wall": [5.0, 2.0],
        "arms.b.section.width": [30.0, 60.0],
        "scissor.pin_diameter": [20.0, 35.0],
        "scissor.arm_length": [1000.0, 1150.0],
        "actuator.to.offset": [0.0, -150.0],
    }
    singles = [lift(changes | {k: v[design] for k, v in varied.items()}) for design in (0, 1)]
    states = singles[0].solution.kinematics.states
    arrays = {
        key: Population(np.repeat(values, len(states)), "mm") for key, values in varied.items()
    }
    design = from_data(LIFT, changes | arrays).design
    kinematics = solve_kinematics(design.model, states.take(np.arange(len(states)), 2))
    together = replace(
        singles[0], solution=AnalyticSolution(design.model, kinematics), rules=design.rules
    ).utilizations({})
    assert len({check_id for check_id, _ in together}) >= 24
    for key, values in together.items():
        alone = [single.utilizations({}).get(key, np.zeros(1)).max() for single in singles]
        assert values.reshape(2, -1).max(axis=1) == pytest.approx(alone, rel=1e-6), key
