import numpy as np
import pytest
from builders import check_of, result_of, shipped

import structcheck
from structcheck import CaseError
from structcheck.case.fields import Population
from structcheck.errors import SolverError
from structcheck.studies import vane_joint as study
from structcheck.studies.estimate import worst_by_key
from structcheck.verification.run import verify_case

STEEL = {"E": "210 GPa", "poisson": 0.3, "density": "7850 kg/m^3", "yield": "650 MPa"}


def joint(overrides=None):
    return shipped("vane_joint", {"expect": [], **(overrides or {})})


@pytest.mark.parametrize("seed", range(5))
def test_derived_sizes_have_their_reserve_and_the_methods_agree(seed):
    random = np.random.default_rng(seed)
    bore = random.uniform(150, 300)
    overrides = {
        "joint.vanes": 2 + seed,
        "joint.bore": bore,
        "joint.rotor": bore * random.uniform(0.5, 0.7),
        "hydraulics.pressure": f"{random.uniform(8, 20)} MPa",
        "loads.0.torque": "8 kNm",
        "factors.sizing": 1.25,
    }
    result = result_of(joint(overrides))
    for key in (("stress", "body"), ("stress", "covers"), ("root_fatigue",), ("stud_shear",)):
        assert check_of(result, *key)["utilization"] == pytest.approx(0.8, rel=2e-3)
    assert check_of(result, "key_bearing")["utilization"] <= 0.8001
    assert len(result["comparisons"]) >= 2
    assert all(row["agrees"] for row in result["comparisons"])
    body = result["members"]["body"]
    assert body["plane_stress"]["peak_MPa"] < body["analytic"]["stress_MPa"]


def test_a_thick_cover_gets_the_yield_strength_of_its_thickness():
    result = result_of(joint({"joint.cover": 45}))
    assert check_of(result, "stress", "covers")["capacity"] == pytest.approx(335 / 1.5)


def test_a_sharp_fillet_fails_a_blade_that_the_papers_formula_passes():
    result = result_of(joint({"joint.fillet": 0.8}))
    assert [row["id"] for row in result["checks"] if row["status"] == "fail"] == ["fillet_fatigue"]


def test_a_hub_that_fills_the_bore_fails_and_still_has_a_report(tmp_path):
    result = structcheck.verify(joint({"joint.rotor": 40}))
    assert result.verdict == "fail"
    assert check_of(result.to_dict(), "hub_clearance")["status"] == "fail"
    result.write(tmp_path)
    assert "a sector of the body" in (tmp_path / "report.html").read_text("utf-8")


def test_a_wrong_closed_form_is_inconclusive(monkeypatch):
    exact = study.fields.ring_stresses
    monkeypatch.setattr(study.fields, "ring_stresses", lambda *given: 0.97 * exact(*given))
    assert result_of(joint())["verdict"] == "inconclusive"


def test_a_failed_solve_is_inconclusive(monkeypatch):
    def refuse(plate, accuracy):
        raise SolverError("no mesh")

    monkeypatch.setattr(study.fields, "solve_plate", refuse)
    assert result_of(joint())["verdict"] == "inconclusive"


@pytest.mark.parametrize(
    ("allowable", "verdict"), [({}, "inconclusive"), ({"endurance": "115 MPa"}, "pass")]
)
def test_an_aluminum_rotor_needs_its_own_endurance_limit(allowable, verdict):
    light = {"rotor_material": "6082-T6", "loads": [{"torque": "5 kNm"}], "joint.swing": "40 deg"}
    assert result_of(joint(light | {"allowable": allowable}))["verdict"] == verdict


def test_loads_of_one_name_add_up_and_the_worst_case_governs():
    loads = [{"name": name, "torque": f"{t} kNm"} for name, t in (("a", 12), ("b", 9), ("b", 8))]
    row = check_of(result_of(joint({"loads": loads})), "drive_torque")
    assert (row["load_case"], row["demand"]) == ("b", pytest.approx(1.2 * 17e6))


def test_a_joint_that_could_break_its_own_rotor_warns():
    assert "blocked" in result_of(joint({"joint.bore": 240}))["warnings"][0]


def test_the_estimate_of_a_population_matches_full_solves():
    bores = np.array([205.0, 230.0])
    estimator = study.estimator(verify_case(joint()).findings, None)
    design = joint({"joint.bore": Population(bores, "mm")}).design
    estimate = estimator(design.model, design.rules, 2)
    for k, bore in enumerate(bores):
        findings = verify_case(joint({"joint.bore": bore})).findings
        assert estimate.mass[k] == pytest.approx(findings.mass)
        for key, used in worst_by_key(findings.outcomes).items():
            calibrated = key[0] in ("peak_stress", "fillet_fatigue")
            guess = np.broadcast_to(estimate.utilizations[key], 2)[k]
            assert guess == pytest.approx(used, rel=0.1 if calibrated else 1e-9), key


@pytest.mark.parametrize(
    ("overrides", "message"),
    [
        ({"joint.rotor": 218}, "joint.rotor: does not fit in a bore of 218 mm"),
        ({"joint.hub": 20}, "joint.hub: is a diameter between"),
        ({"joint.vanes": 1}, "joint.vanes: .* from 2 to 8"),
        ({"joint.spline_module": 150}, "joint.spline_module: is too coarse"),
        ({"links.wall": 80}, "links.wall: .* no inside"),
        ({"hydraulics.back_pressure": "16 MPa"}, "hydraulics.back_pressure: is not below"),
        ({"rotor_material": "S355"}, "rotor_material: S355 is tabulated up to 100 mm"),
        ({"rotor_material": STEEL}, "rotor_material: has no ultimate strength"),
        ({"rotor_material.ultimate": "1 MPa"}, "rotor_material.ultimate: is below"),
        ({"loads": [{"torque": "1 kNm", "inertia": "1 kg*m^2"}]}, "loads.0.acceleration: is miss"),
        ({"loads.0.acceleration": "1 m/s^2"}, "loads.0.acceleration: .* an angular acceleration"),
    ],
)
def test_bad_input_names_the_file_and_the_key(overrides, message):
    with pytest.raises(CaseError, match=f"vane_joint.toml: {message}"):
        joint(overrides)
