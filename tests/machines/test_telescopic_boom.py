from dataclasses import replace

import numpy as np
import pytest
from builders import check_of, from_data, result_of, shipped

import structcheck
from structcheck import CaseError
from structcheck.case.fields import Population
from structcheck.studies import telescopic_boom as study
from structcheck.studies.estimate import worst_by_key
from structcheck.studies.telescopic_boom import frame
from structcheck.studies.telescopic_boom.screening import Screening
from structcheck.studies.telescopic_boom.statics import Duty, Statics
from structcheck.verification.run import verify_case

G, E = 9.81, 210e3
LOAD = 500 * G


def box(height, width, wall):
    return {"shape": "box", "height": height, "width": width, "wall": wall}


def inertia(height, width, wall):
    return (width * height**3 - (width - 2 * wall) * (height - 2 * wall) ** 3) / 12


# Two weightless sections of 4 m, level, with an overlap of 1 m and a prop 2 m from the foot.
SIMPLE = {
    "kind": "telescopic_boom",
    "material": "S355",
    "units": {"length": "mm", "mass": "kg"},
    "boom": {
        "length": [4000, 7000],
        "luffing": {"at": 2000, "foot": [2000, -1000]},
        "pads": {"friction": 0.1, "length": 100},
        "base": {"section": box(240, 160, 6), "mass": 0},
        "moving_sections": [{"section": box(200, 120, 5), "overlap": 1000, "mass": 0}],
    },
    "hoist": {"falls": 2, "sheave_efficiency": 1},
    "cylinder": {"pressure": "20 MPa", "bore": 63, "rod_diameter": 45},
    "loads": [{"mass": 500, "angle": "0 deg"}],
}


def screened(case):
    boom = case.design.model
    return Screening(Statics(boom, Duty.of(boom)), case.design.rules)


def used(overrides, check_id, member):
    screening = screened(from_data(SIMPLE, overrides))
    return worst_by_key([*screening.outcomes(), *screening.fit()])[check_id, member]


def published(overrides):
    return result_of(shipped("telescopic_boom", overrides))


@pytest.fixture(scope="module")
def simple():
    return result_of(from_data(SIMPLE))


@pytest.fixture(scope="module")
def sound():
    return structcheck.verify(shipped("boom_sections"))


def test_pad_forces_and_friction_follow_the_lever_rule(simple):
    case = simple["load_cases"]["rated"]
    assert case["pads"]["section1"] == pytest.approx(
        {"overlap_mm": 1000, "front_N": 4 * LOAD, "rear_N": 3 * LOAD, "friction_N": 0.7 * LOAD}
    )
    assert case["luffing_force_N"] == pytest.approx(3.5 * LOAD)
    assert simple["cylinder"]["force_N"] == pytest.approx((0.7 + 0.5) * LOAD)
    assert simple["cylinder"]["pull_N"] == pytest.approx((0.7 - 0.5) * LOAD)


@pytest.mark.parametrize("method", ["analytic", "beam"])
def test_moments_and_deflection_of_two_overhanging_beams(simple, method):
    members = simple["members"]
    assert members["base"][method]["moment_Nmm"] == pytest.approx(5000 * LOAD)
    assert members["section1"][method]["moment_Nmm"] == pytest.approx(3000 * LOAD)
    # ∫ m² dx, with m in a straight line through 0, 5000, 4000, 0 on the base and 0, 3000, 0 beyond
    base = (2000 * 5000**2 + 1000 * (5000**2 + 5000 * 4000 + 4000**2) + 1000 * 4000**2) / 3
    flexibility = base / inertia(240, 160, 6) + 4000 * 3000**2 / 3 / inertia(200, 120, 5)
    assert simple["deflection"][f"{method}_mm"] == pytest.approx(LOAD * flexibility / E, rel=1e-3)


def test_the_critical_thrust_is_a_close_lower_bound():
    # A cantilever in two steps buckles where tan(k1 l1) tan(k2 l2) = k2 / k1 (Timoshenko and Gere).
    from scipy.optimize import brentq

    def determinant(force):
        k1, k2 = (np.sqrt(force / E / i) for i in (inertia(240, 160, 6), inertia(200, 120, 5)))
        return np.tan(3000 * k1) * np.tan(4000 * k2) - k2 / k1

    exact = brentq(determinant, 1e5, 4e5)
    bound = screened(from_data(SIMPLE)).structure.critical_thrust(lateral=False).min()
    assert 0.7 * exact < bound < exact


def test_an_upright_boom_without_bending_still_buckles():
    upright = {"loads.0.angle": "90 deg", "loads.0.mass": 8000}
    assert used(upright, "stress", "section1") < 0.2
    assert used(upright, "flexural_buckling_out_of_plane", "section1") > 1


@pytest.mark.parametrize(
    ("check_id", "member", "path", "within", "beyond"),
    [
        # 3000 F / 171,258 + 0.9 F / 3100 = 87.35 MPa, just behind the front pad
        ("stress", "section1", "limits.stress", "87.4 MPa", "87.3 MPa"),
        # π³ · 210,000 · d⁴ / (64 · 3000²) = 3.5 · 1.2 · 4905 N at d = 36.74 mm
        ("rod_buckling", "actuator", "cylinder.rod_diameter", 36.8, 36.7),
        # 0.85 p - 0.2 = 5886 / (0.95 · π / 4 · 63²) at p = 2.574 MPa
        ("cylinder_pressure", "actuator", "cylinder.pressure", "2.58 MPa", "2.57 MPa"),
        ("cylinder_stroke", "actuator", "cylinder.stroke", 3000, 2990),
    ],
)
def test_each_side_of_a_limit(check_id, member, path, within, beyond):
    assert used({path: within}, check_id, member) <= 1 < used({path: beyond}, check_id, member)


@pytest.mark.parametrize(("at_full_stroke", "at_half"), [(2100, 1050), (3000, 1500), (6000, 4500)])
def test_the_rods_buckling_length_at_half_its_stroke(at_full_stroke, at_half):
    # A rod that is fixed at one end keeps its factor of 0.7, and a barrel keeps its length.
    overrides = {"cylinder.buckling_length": at_full_stroke, "loads.0.length": 5500}
    assert screened(from_data(SIMPLE, overrides)).ram.length.max() == pytest.approx(at_half)


def test_the_thrust_on_the_bent_boom_adds_to_what_pads_and_webs_carry():
    weight, angle = 2000 * G, np.radians(80)
    flexibility = (7000**2 - 4000**2) / inertia(240, 160, 6) + 4000**2 / inertia(200, 120, 5)
    growth = 1 / (1 - 1.5 * weight * (np.sin(angle) + 0.5) * flexibility / (2 * E))
    case = from_data(SIMPLE, {"loads.0.angle": "80 deg", "loads.0.mass": 2000})
    checks = [o for o in screened(case).outcomes() if o.member == "section1"]
    front, rear = (c.inputs["F"].max() for c in checks if c.id == "pad_buckling")
    shear = max(c.inputs["V"].max() for c in checks if c.id == "shear_buckling")
    assert [front, rear, shear] == pytest.approx(np.r_[4, 3, 3] * weight * np.cos(angle) * growth)


def test_back_pressure_acts_on_the_whole_piston_while_it_pulls():
    overrides = {"cylinder.rod_diameter": 60, "cylinder.back_pressure": "1 MPa"}
    annulus, piston = np.pi / 4 * (63**2 - 60**2), np.pi / 4 * 63**2
    inlet = (0.2 * LOAD / 0.95 + 1 * piston) / annulus
    assert used(overrides, "cylinder_pressure", "actuator") == pytest.approx((inlet - 1) / 16)


@pytest.mark.parametrize("moving", [1, 3, 4])
def test_any_number_of_sections_by_the_energy_of_their_weights(moving):
    result = published(
        {
            "boom.length": ["9 m", f"{9 + 6 * moving} m"],
            "boom.moving_sections": [{"mass": "500 kg"}] * moving,
            "hoist": {"falls": 4, "sheave_efficiency": 1},
            "loads": [{"mass": "2 t", "angle": "30 deg", "losses": 0}],
        }
    )

    def pull(n):
        return G * (500 * n * (n + 1) / 2 * 0.5 + n * 2000 * (0.5 + 1 / 4))

    assert result["cylinder"]["force_N"] == pytest.approx(pull(moving))
    assert result["cylinder"]["stroke_mm"] == pytest.approx(6000)
    tensions = [rope["tension_N"] for rope in result["ropes"].values()]
    assert tensions == pytest.approx([(pull(moving - 1) + 30e3) / 2, 30e3] * (moving > 1))


@pytest.mark.parametrize("seed", range(4))
def test_statics_and_the_beam_frame_agree_on_any_boom(seed):
    random, moving = np.random.default_rng(seed), seed + 1
    sections = [
        {"section": box(290 - 35 * k, 170 - 25 * k, 4), "overlap": overlap}
        for k, overlap in enumerate(sorted(random.uniform(400, 1500, moving), reverse=True))
    ]
    overrides = {
        "boom.length": [4500, 4500 + moving * random.uniform(1000, 3000)],
        "boom.moving_sections": sections,
        "loads": [{"mass": "300 kg", "angle": f"{random.uniform(0, 80)} deg"}],
        "limits.only": ["stress"],
    }
    comparisons = result_of(shipped("boom_sections", overrides))["comparisons"]
    assert len(comparisons) >= 4 * (moving + 2)
    assert max(row["difference_percent"] for row in comparisons) < 0.05


def test_the_ropes_take_the_friction_of_the_top_section(sound):
    flat = sound["load_cases.flat"]
    pull = flat["hoist_tension_N"] + flat["pads"]["section2"]["friction_N"]
    assert flat["rope_tension_N"] == pytest.approx((pull + 5000) / 2 / 0.98)
    lowering = flat["hoist_tension_N"] * 0.98**3
    back = flat["pads"]["section2"]["friction_N"] - lowering
    assert sound["ropes.retract.tension_N"] == pytest.approx((back + 5000) / 0.98)


def test_the_inner_ropes_carry_the_losses_of_the_outer_sheaves():
    sections = [
        {"section": box(200 - 20 * k, 120 - 20 * k, 5), "overlap": 1000, "mass": 0}
        for k in range(3)
    ]
    overrides = {
        "boom.length": [4000, 13000],
        "boom.moving_sections": sections,
        "hoist": {"falls": 1, "sheave_efficiency": 0.9},
        "ropes.group": 1,
        "loads.0.angle": "90 deg",
    }
    screening = screened(from_data(SIMPLE, overrides))
    # The load and the hoist rope press on the top. A sheave carries both sides of its rope.
    top, sheave = 2 * LOAD, 1 + 1 / 0.9
    assert screening.ropes["extend"].tension.max() == pytest.approx(top * sheave / 0.9)
    assert screening.statics.cylinder_force.max() == pytest.approx(top * (sheave**2 - 1 / 0.9))


def test_keys_that_only_the_sections_use_are_not_ignored_in_silence():
    case = shipped("telescopic_boom", {"material": "S355", "factors.load": 2})
    assert case.design.warnings[0].endswith("dimensions: material, factors.load.")


def test_the_sound_boom_passes_and_its_report_has_the_chart(sound, tmp_path):
    assert sound.verdict == "pass"
    sound.write(tmp_path)
    assert "Capacity against length" in (tmp_path / "report.html").read_text("utf-8")


@pytest.mark.parametrize("index", [0, 4, 17, 25, 29])
def test_a_charted_load_passes_and_one_more_kilogram_fails(sound, index):
    point = sound["load_chart"][index]
    for extra in (0, 1):
        load = {
            "mass": f"{point['capacity_kg'] + extra} kg",
            "angle": f"{point['angle_deg']} deg",
            "length": point["length_mm"],
        }
        found = worst_by_key(screened(shipped("boom_sections", {"loads": [load]})).outcomes())
        assert (max(found.values()) > 1) == bool(extra)
    assert found[point["check"], point["member"]] > 1


def test_a_boom_that_cannot_carry_itself_has_no_capacity_there():
    chart = result_of(shipped("boom_sections", {"limits.deflection": 5}))["load_chart"]
    assert chart[0]["capacity_kg"] > 0
    assert chart[4]["capacity_kg"] is None


def test_when_the_methods_disagree_there_is_no_pass_and_no_chart(monkeypatch):
    solve = frame.solve_frame
    monkeypatch.setattr(frame, "solve_frame", lambda one: replace(solve(one), sag=1.0))
    result = result_of(from_data(SIMPLE))
    assert (result["verdict"], result["load_chart"]) == ("inconclusive", [])


def test_aluminum_sections_cannot_pass():
    result = result_of(from_data(SIMPLE, {"material": "6082-T6", "loads.0.mass": 50}))
    assert (result["verdict"], result["load_chart"]) == ("inconclusive", [])


def test_a_rope_is_chosen_by_the_mechanism_group():
    ropes = {"group": 4, "extend": {"count": 2}, "retract": {"pretension": "30 kN"}}
    result = published({"ropes": ropes})
    extend = result["ropes"]["extend"]
    assert extend["required_breaking_N"] == pytest.approx(5.6 * extend["tension_N"])
    # With half the losses, 5.6 · 61.5 = 345 kN; ropes of 22 and 24 mm break at 305 and 363 kN.
    assert (extend["diameter_mm"], result["verdict"], result["warnings"]) == (24, "pass", [])


def test_a_rope_that_friction_alone_would_overload_does_not_pass():
    overrides = {
        "loads": [{"mass": "0.9 t", "angle": "5 deg", "losses": "80.9 %"}],
        "ropes.retract.pretension": "0 N",
        "ropes.extend.breaking_force": "20 kN",
    }
    row = check_of(published(overrides), "rope_breaking", "extension_rope")
    assert row["utilization"] < 0.3
    assert row["status"] == "inconclusive"


@pytest.mark.parametrize(
    ("overrides", "verdict"),
    [
        ({}, "pass"),
        ({"loads": [{"mass": "1 t", "angle": "60 deg"}]}, "inconclusive"),
        ({"limits.deflection": "1 m"}, "inconclusive"),
        ({"limits.stress": "160 MPa"}, "inconclusive"),
        ({"cylinder.bore": "120 mm"}, "fail"),
        ({"hoist.breaking_force": "31 kN"}, "fail"),  # 3.55 · 8.75 = 31.06
        ({"hoist.breaking_force": "31.1 kN"}, "pass"),
    ],
)
def test_verdicts_of_the_published_boom_with_stronger_ropes(overrides, verdict):
    assert published({"ropes.extend.breaking_force": "230 kN", **overrides})["verdict"] == verdict


def test_the_estimate_of_a_population_matches_full_solves():
    path, walls = "boom.moving_sections.0.section.wall", np.array([4.0, 7.0])
    found = [verify_case(from_data(SIMPLE, {path: wall})).findings for wall in walls]
    estimator = study.estimator(found[0], None)
    design = from_data(SIMPLE, {path: Population(walls.repeat(estimator.width), "mm")}).design
    estimate = estimator(design.model, design.rules, 2)
    for k, findings in enumerate(found):
        guess = {key: u.reshape(2, -1)[k].max() for key, u in estimate.utilizations.items()}
        assert guess == pytest.approx(worst_by_key(findings.outcomes))


FIRST = "boom.moving_sections.0"


@pytest.mark.parametrize(
    ("name", "overrides", "message"),
    [
        ("telescopic_boom", {"boom.length.1": "28 m"}, "boom.length: the boom is shorter than its"),
        ("telescopic_boom", {"boom.length.1": "8 m"}, "boom.length: must grow"),
        ("telescopic_boom", {"boom.length": "21 m"}, "boom.length: expected the least and"),
        ("telescopic_boom", {"boom.moving_sections": []}, "boom.moving_sections: has too few"),
        ("telescopic_boom", {FIRST: {}}, f"{FIRST}.mass: is missing"),
        ("telescopic_boom", {f"{FIRST}.overlap": "1 m"}, "boom.moving_sections.1.overlap: is miss"),
        ("telescopic_boom", {"ropes": {}}, "ropes.safety_factor: is missing"),
        ("telescopic_boom", {"ropes.group": 7}, "ropes.group: .* from 1 to 6"),
        ("telescopic_boom", {"loads.0.losses": 15.7}, 'loads.0.losses: .* as in "15 %"'),
        ("telescopic_boom", {"loads.0.angle": "95 deg"}, "loads.0.angle: .* 0 to 90"),
        ("telescopic_boom", {"loads.0.length": "22 m"}, "loads.0.length: is outside"),
        ("telescopic_boom", {"loads.1.name": "steep"}, "loads.1.name: .* its own name"),
        ("telescopic_boom", {"cylinder.back_pressure": "17 MPa"}, "cylinder.back_pressure: is not"),
        ("boom_sections", {"cylinder.rod_diameter": 100}, "cylinder.rod_diameter: does not fit"),
        ("boom_sections", {f"{FIRST}.length": 3900}, f"{FIRST}.length: is less than the overlap"),
        ("boom_sections", {f"{FIRST}.length": 4600}, f"{FIRST}.overlap: the boom is shorter than"),
        ("boom_sections", {f"{FIRST}.section.height": 310}, f"{FIRST}.section: does not fit"),
        ("boom_sections", {f"{FIRST}.section.shape": "I"}, f'{FIRST}.section: .* "box"'),
        ("boom_sections", {"boom.base": {}}, "boom.base.section: is missing"),
        ("boom_sections", {"boom.luffing.at": 4200}, "boom.luffing.at: lies beyond"),
        ("boom_sections", {"boom.luffing.foot": [0, 0]}, "boom.luffing.foot: at 0 deg"),
        ("boom_sections", {"boom.pads.length": 950}, "boom.pads.length: is not less"),
    ],
)
def test_bad_input_names_the_file_and_the_key(name, overrides, message):
    with pytest.raises(CaseError, match=f"{name}.toml: {message}"):
        shipped(name, overrides)
