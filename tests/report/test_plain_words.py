"""What a reader could take for something else, unless the report says so."""

import pytest
from builders import check_of, from_data
from rule_subjects import LIFT

from structcheck.batch.entries import Source, of_variants
from structcheck.batch.parcel import unpacked
from structcheck.cli.terminal import _print_summary
from structcheck.errors import CaseError
from structcheck.optimizer.sizing import _rounding_notes
from structcheck.optimizer.variables import read_variables
from structcheck.outputs import render_files
from structcheck.report import summary
from structcheck.report.pages import plate
from structcheck.report.rows import result_row
from structcheck.service.tasks import Submission, Upload, check
from structcheck.verification.run import verify_case

WHEELS = {
    "scissor.frames": 2,
    "scissor.poses": 3,
    "base": {"anchored": True, "captive_rollers": True},
    "actuator.from": {"ground": [300, -300]},
    "actuator.to": {"arm": "a1", "at": 750, "offset": 150},
    "loads": [
        {"name": "front", "force": "2 kN", "at": 100},
        {"name": "rear", "force": "3 kN", "at": 400, "share": 0.7},
    ],
}
LINK = b"""kind = "plate"
material = "S235"
units = { length = "in" }
supports = [{ on = "A", type = "pinned" }, { on = "B", type = "roller" }]
loads = [{ on = "B", force = ["5 kN", "0 N"] }]
[plate]
thickness = 0.25
outline = { shape = "polygon", points = [[-1, -1], [5, -1], [5, 1], [-1, 1]] }
holes = [
  { name = "A", shape = "circle", diameter = 1, at = [0, 0] },
  { name = "B", shape = "circle", diameter = 1, at = [4, 0] },
]
"""
SOURCE = Source.parse("link.toml", LINK, bytes)


@pytest.fixture(scope="module")
def wheels():
    return verify_case(from_data(LIFT, WHEELS))


@pytest.fixture(scope="module")
def page(wheels):
    return render_files(wheels, ["html"])["report.html"].replace("&#34;", '"')


def test_load_cases_are_said_to_act_apart(wheels, page, capsys):
    words = 'Each of the 2 load cases acts by itself: "front" (2 kN down), "rear" (3 kN down).'
    _print_summary(wheels.document, [])
    assert words in capsys.readouterr().out
    assert page.index(words) < page.index("<dl>")
    assert 'as a load case: 1 "front", 2 "rear"' in page
    assert summary.load_cases_line({"load_cases": {"rated": {}}}) == ""


def test_the_largest_load_names_its_load_case(wheels):
    mass = int(wheels.document["largest_load"]["factor"] * 3000 / 9.81)
    figure = summary.key_figures(wheels.document)["Largest load that passes"]
    assert figure.startswith(f'{mass} kg in "rear"')


def test_a_peak_below_the_nominal_stress_is_explained(wheels, page):
    arm = wheels.document["members"]["a1"]
    assert arm["plane_stress"]["peak_MPa"] < arm["analytic"]["stress_MPa"]
    assert "The peak of a1 is below the nominal stress" in page


def test_a_batch_row_names_the_check_whose_utilization_it_gives(wheels):
    result = wheels.document
    lug = check_of(result, "lug_end_distance") | {"utilization": 1.6}
    sway = check_of(result, "sway_buckling") | {"utilization": 3.7}
    failed = result | {"governing": lug, "checks": [lug, sway], "utilization": 3.7}
    assert result_row(failed, validation=False).governing == "sway_buckling of frame"


def test_a_fraction_in_a_table_takes_its_column_s_unit():
    table = b"name,plate.thickness [mm]\nplain,3\nfraction,1/8\n"
    _, fraction = of_variants(SOURCE, table, "table.csv").entries()
    with pytest.raises(CaseError, match='"1/8 mm" is an expression'), unpacked(fraction.parcel()):
        pass


def test_the_steps_of_bare_ranges_have_their_units():
    vary = {"arms.a.section.height": [50, 150], "loads.0.mass": [100, 600]}
    case = from_data(LIFT, {"units.mass": "lb", "optimize": {"step": 2, "vary": vary}})
    (note,) = _rounding_notes(case, read_variables(case, case.table.optimize))
    assert "2 mm (arms.a.section.height), 2 lb (loads.0.mass)" in note


def test_the_hint_for_an_unknown_grade_asks_for_the_ultimate_strength():
    with pytest.raises(CaseError, match="yield and ultimate"):
        from_data(LIFT, {"material": "A36"})


def test_a_loaded_support_shows_as_both_and_a_zero_reaction_as_zero():
    with unpacked(SOURCE.pack()) as case:
        link = case.design.model
        picture = plate.sketch(link, case.design.rules)
    assert "stroke-dasharray" in picture.svg
    assert "loaded support" in picture.caption
    noisy = {"A": {"force_N": [-5e3, 3e-9], "moment_Nmm": 2e-8}}
    noisy["B"] = {"force_N": [0.0, 1.6e-20], "moment_Nmm": 0.5e3}
    tidy = plate._reactions({"peak_MPa": 100.0, "reactions": noisy}, link.part)
    assert tidy == {"A": [-5e3, 0, 0], "B": [0, 0, 0.5e3]}


def test_the_service_lists_errors_by_line():
    text = LINK.replace(b"= 0.25", b"= -1").replace(b'"5 kN"', b'"5 m"')
    faults = check(Submission("verify", (Upload("case", "link.toml", text),)), print)
    assert [fault.line for fault in faults] == [5, 7]
