import shutil
import tomllib

import numpy as np
import pytest
from builders import CASES, check_of, from_data, result_of, run_cli, shipped, statics

from structcheck.errors import CaseError
from structcheck.machines.kinds import load_case
from structcheck.optimizer.population import INVALID, SizingProblem
from structcheck.optimizer.run import optimize_case
from structcheck.optimizer.variables import read_variables
from structcheck.outputs import write_files
from structcheck.report.summary import saving
from structcheck.studies import mechanism
from structcheck.verification.run import verify_case

QUICK = {"iterations": 15, "population": 20}
HEIGHTS = {f"arms.{arm}.section.height": ["30 mm", "0.2 m"] for arm in "ab"}
OWN_MASS = {
    f"arms.{arm}": {"section": {"shape": "flat", "height": "70 mm", "thickness": "20 mm"}}
    for arm in "ab"
}
CANTILEVER = {
    "kind": "plate",
    "material": "S235",
    "units": {"length": "mm"},
    "plate": {"thickness": 30, "outline": {"shape": "bar", "length": 600, "height": 60}},
    "supports": [{"on": "left", "type": "clamped"}],
    "loads": [{"on": "right", "force": ["0 N", "-1 kN"]}],
    "limits": {"stress": "90 MPa", "only": ["stress"]},
    "optimize": {
        "vary": {"plate.thickness": [2, 40]},
        "step": 0.5,
        "iterations": 1,
        "population": 5,
    },
}


def servo(vary, limits=None, **settings):
    return shipped(
        "servo_lift",
        OWN_MASS | {"optimize": {"vary": vary, **QUICK, **settings}, "limits": limits or {}},
    )


def after(optimization):
    changes = optimization.verification.document["optimization"]["changes"]
    return [change["after"] for change in changes.values()]


def test_a_cantilever_gets_the_thickness_of_the_closed_form_rounded_up():
    assert after(optimize_case(from_data(CANTILEVER))) == [11.5]  # 6 F L / (h² σ) = 11.11


def test_a_bar_keeps_max_aspect_and_says_that_sizing_keeps_no_ligament():
    overrides = {"optimize.max_aspect": 4, "optimize.min_ligament": 5}
    optimization = optimize_case(from_data(CANTILEVER, overrides))
    assert after(optimization) == [15]  # 60 / 4
    assert "not keep optimize.min_ligament" in optimization.verification.document["warnings"][-1]


def test_a_given_mass_that_does_not_follow_its_section_is_warned_of():
    settings = {"vary": {"arms.b.section.thickness": {"choices": ["30 mm"]}}, **QUICK}
    case = shipped("servo_lift", {"optimize": settings, "limits": {"only": ["stress"]}})
    warnings = optimize_case(case).verification.document["warnings"]
    assert [line.split()[0] for line in warnings if "is given" in line] == ["arms.b.mass"]


def test_the_result_is_that_of_the_written_files_even_once_the_drawing_is_gone(tmp_path):
    drawing = tmp_path / "arm.dxf"
    shutil.copy(CASES.parent / "meshes" / "servo_arm.dxf", drawing)
    settings = {"vary": {"plate.thickness": {"choices": [30]}}, "iterations": 1}
    optimization = optimize_case(
        shipped("servo_arm_drawing", {"plate.outline.dxf": str(drawing), "optimize": settings})
    )
    drawing.unlink()
    write_files(tmp_path / "out", optimization.files([]))
    written = load_case(tmp_path / "out" / "optimized.toml")
    assert optimization.verification.document["provenance"]["case_sha256"] == written.digest


def test_the_outcome_does_not_overwrite_the_case(tmp_path):
    case = shutil.copy(CASES / "lift_table_sizing.toml", tmp_path / "optimized.toml")
    run = run_cli("optimize", case, "--out", ".", cwd=tmp_path)
    assert run.returncode == 2
    assert "would overwrite" in run.stderr


def test_the_plane_stress_peak_is_in_the_loop_and_the_written_case_passes_afresh():
    optimization = optimize_case(
        servo(HEIGHTS, {"peak_stress": "130 MPa", "only": ["peak_stress"]})
    )
    fresh = result_of(from_data(tomllib.loads(optimization.text)))
    assert fresh["verdict"] == "pass"
    for arm in ("a1", "b1"):
        assert 0.97 < check_of(fresh, "peak_stress", arm)["utilization"] <= 1
    assert {"optimized.toml", "optimized_a1.dxf", "report.html"} <= set(optimization.files())


def test_the_same_seed_gives_the_same_design():
    texts = [optimize_case(servo(HEIGHTS, {"only": ["stress"]}, seed=7)).text for _ in range(2)]
    assert texts[0] == texts[1] != None  # noqa: E711


def test_the_lightest_stock_thickness_that_passes_is_picked():
    stock = [f"{thickness} mm" for thickness in (4, 6, 8, 10, 12, 15, 20)]
    limits = {"only": ["stress"]}
    # b1 carries 75.5 MPa at 20 mm by M / W + N / A, so 236.7 MPa needs 6.4 mm.
    assert after(optimize_case(servo({"arms.b.section.thickness": stock}, limits))) == ["8 mm"]


def test_placing_the_actuator_for_the_least_force_beats_a_scan():
    vary = {"actuator.to.at": ["750 mm", "1350 mm"], "actuator.from.ground.0": ["100 mm", "900 mm"]}
    changes = {
        "arms.a.section": "RHS 120x60x6",
        "arms.b.section": "RHS 120x60x6",
        "limits.only": ["stress"],
    }
    case = shipped(
        "lift_table_published",
        changes | {"optimize": {"objective": "force", "vary": vary, **QUICK}},
    )
    scan = [
        abs(
            statics(
                shipped(
                    "lift_table_published",
                    changes | dict(zip(vary, (f"{at} mm", f"{x} mm"), strict=True)),
                )
            ).actuator_force
        ).max()
        for at in (900, 1100, 1350)
        for x in (100, 250, 400, 550)
    ]
    result = optimize_case(case).verification.document
    assert result["drive"]["force_N"] <= min(scan) * 1.001
    assert " N (-" in saving(result)


def test_with_no_feasible_design_it_names_what_blocks_and_offers_no_optimum():
    optimization = optimize_case(
        servo({"arms.b.section.thickness": ["2 mm", "4 mm"]}, {"only": ["stress"]})
    )
    result = optimization.verification.document
    assert (result["verdict"], optimization.text) == ("fail", None)
    assert (
        "stress of b1 blocks, and is still exceeded by 5" in result["reasons"][0]
    )  # 5 x 75 / 236.7
    assert "optimized.toml" not in optimization.files([])


def test_ctrl_c_keeps_the_best_design_that_passed():
    rounds = []

    def impatient(task, done, total):
        rounds.append(task)
        if task == "polishing" and rounds.count(task) == 2:
            raise KeyboardInterrupt

    result = optimize_case(servo(HEIGHTS, {"only": ["stress"]}), impatient).verification.document
    assert (result["verdict"], result["optimization"]["interrupted"]) == ("pass", True)
    assert result["mass_kg"] < result["optimization"]["before"]["mass_kg"]


def test_a_population_in_one_call_equals_one_design_at_a_time_under_all_checks():
    vary = {
        "arms.a.section.height": ["30 mm", "200 mm"],
        "arms.b.section.wall": ["2 mm", "9 mm"],
        "actuator.to.at": ["900 mm", "1500 mm"],
        "actuator.from.offset": ["-150 mm", "0 mm"],
        "scissor.pin_diameter": ["20 mm", "50 mm"],
    }
    case = shipped(
        "three_stage",
        {
            "scissor.stages": 2,
            "actuator.pressure": "150 bar",
            "fatigue": {"cycles": 1e5, "category": 71},
            "optimize.vary": vary,
        },
    )
    settings = case.table.optimize
    problem = SizingProblem(
        case,
        read_variables(case, settings),
        mechanism.estimator(verify_case(case).findings, None),
        settings,
    )
    rows = np.random.default_rng(0).random((16, len(vary)))
    problem.prepare(rows)
    assert problem.vectorized
    together, problem.vectorized = problem(rows), False
    assert 0 < (together[1].min(axis=1) == INVALID).sum() < len(rows)
    for found, expected in zip(together, problem(rows), strict=True):
        assert found == pytest.approx(expected, rel=1e-6, abs=1e-9)


@pytest.mark.parametrize(
    ("vary", "words"),
    [
        ({"arms.a.section.hieght": ["30 mm", "90 mm"]}, "hieght.*did you mean height"),
        ({"arms.a.section.height": ["90 mm", "30 mm"]}, "lower bound.*not below"),
        ({"arms.a.section.height": ["3 kg", "9 kg"]}, "a length belongs"),
        ({"arms.a.section.height": "30 mm"}, r"\[low, high\]"),
        ({"arms.a.section.height": ["30 mm", "1,000 mm"]}, "ambiguous"),
        ({"material": ["S235", "S356"]}, "did you mean S355"),
        ({**HEIGHTS, "arms.a.section": "catalog"}, "replaces arms.a.section.height"),
        ({}, "optimize.vary"),
    ],
)
def test_a_bad_variable_is_refused(vary, words):
    case = servo(vary)
    with pytest.raises(CaseError, match=words):
        read_variables(case, case.table.optimize)


def test_a_count_keeps_its_step():
    case = servo({"scissor.frames": {"range": [1, 6], "step": 2}})
    assert read_variables(case, case.table.optimize)[0].options == [2, 4, 6]


def test_a_step_in_inches_is_kept():
    case = servo({"arms.a.section.height": ["1 in", "4 in"]}, step="0.125 in")
    assert read_variables(case, case.table.optimize)[0].step == pytest.approx(0.125)
