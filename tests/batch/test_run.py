import json
import os
from contextlib import closing
from dataclasses import replace
from xml.etree import ElementTree

import pytest
from batch.mishaps import STRIP, Inline, solve_or_misbehave, summary

from structcheck.batch import parcel, run
from structcheck.batch.entries import Source, find_cases, of_files, of_variants
from structcheck.batch.folders import FolderNames
from structcheck.batch.published import published_cases
from structcheck.batch.run import run_batch
from structcheck.batch.workers import Allowance, Pool
from structcheck.cli.batch import exit_status
from structcheck.errors import CaseError


def variants(*rows, reports=()):
    table = "\n".join(["name,plate.thickness [mm]", *rows]).encode()
    return of_variants(Source.parse("strip.toml", STRIP.encode(), None), table, "v.csv", reports)


def junit(folder):
    cases = ElementTree.parse(folder / "junit.xml").iter("testcase")
    return {c.get("name"): [e.tag for e in c if e.tag != "system-out"] for c in cases}


def test_each_variant_gets_the_figures_of_the_closed_form(tmp_path):
    batch = variants("thin,5", "base,", "light,8", "bad,-1", "thick,20", reports=["thick"])
    overview = run_batch(batch, tmp_path, Inline())
    rows = summary(tmp_path)
    assert [row["verdict"] for row in rows] == ["fail", "pass", "pass", "error", "pass"]
    for row, thickness in zip([*rows[:3], rows[4]], (5, 10, 8, 20), strict=True):
        assert float(row["mass_kg"]) == pytest.approx(100 * 20 * thickness * 7.85e-6)
        assert float(row["utilization"]) == pytest.approx(20e3 / (20 * thickness) / 150)
        assert (
            json.loads((tmp_path / row["folder"] / "result.json").read_text())["name"]
            == row["name"]
        )
    assert rows[3]["message"].startswith("v.csv, row 5: plate.thickness: -1 mm")
    assert [row["name"] for row in rows if row["lightest"]] == ["light"]
    assert {path.parent.name for path in tmp_path.glob("*/report.html")} == {"light", "thick"}
    assert junit(tmp_path) == {
        "thin": ["failure"],
        "base": [],
        "light": [],
        "bad": ["error"],
        "thick": [],
    }
    assert exit_status(overview) == 2


def test_inconclusive_does_not_get_through_a_gate(tmp_path):
    (tmp_path / "none.toml").write_text(STRIP.replace('"peak_stress"]', '"fatigue"]'))
    overview = run_batch(of_files({tmp_path / "none.toml": "none"}, {}), tmp_path, Inline())
    assert (exit_status(overview), overview.lightest) == (3, None)
    assert junit(tmp_path) == {"none": ["failure"]}


def test_names_stay_text_and_inside_the_folder(tmp_path):
    names = ["=1+1", "../x", "<b>", str(tmp_path / "y"), "summary.csv", "A", "a", "a", "\x07.."]
    out = tmp_path / "out"
    run_batch(variants(*(f"{name},5" for name in names)), out, Inline())
    assert [*tmp_path.iterdir()] == [out]
    assert len({path.parent.name.casefold() for path in out.glob("*/result.json")}) == len(names)
    assert [row["name"] for row in summary(out)][:3] == ["'=1+1", "../x", "<b>"]
    assert "<b>" in junit(out)
    assert ">&lt;b&gt;</a>" in (out / "index.html").read_text(encoding="utf-8")


def test_a_column_of_the_table_cannot_replace_a_figure_of_the_summary(tmp_path):
    base = Source.parse("strip.toml", STRIP.encode(), None)
    table = b"name,plate.thickness [mm],verdict\na,5,\nb,#N/A,pass"
    run_batch(of_variants(base, table, "v.csv"), tmp_path, Inline())
    assert [row["verdict"] for row in summary(tmp_path)] == ["fail", "error"]


def test_folder_names_suit_every_file_system():
    names = FolderNames()
    given = ("CON", "a.", "a-2", "A", "x" * 300, "")
    assert [*map(names.new, given)] == ["_CON", "a", "a-2", "A-3", "x" * 50, "case"]


def test_only_what_is_missing_or_changed_is_solved_again(tmp_path, monkeypatch):
    def solved(*rows):
        run_batch(variants(*rows), tmp_path, runner := Inline())
        return runner.solved

    assert solved("a,4", "b,5", "c,8") == ["a", "b", "c", "c"]  # the last for its report
    assert solved("c,8", "b,5", "a,4") == []
    (tmp_path / "a" / "result.json").write_text("{}")
    assert solved("a,4", "b,5", "c,6") == ["a", "c"]
    assert not (tmp_path / "c" / "report.html").exists()  # it said "pass"
    assert solved("a,4", "b,-1") == ["b"]
    assert not (tmp_path / "b" / "result.json").exists()
    monkeypatch.setitem(parcel.versions(), "gmsh", "99")
    assert solved("a,4") == ["a"]


def test_the_key_follows_the_content_of_a_drawing(tmp_path):
    def key(drawing, comment=""):
        (tmp_path / "a.dxf").write_text(drawing)
        (tmp_path / "a.toml").write_text(f'plate.outline.dxf = "a.dxf"{comment}')
        return Source.read(tmp_path / "a.toml").pack().key

    assert key("one") == key("one", "  # remark") != key("two")


def test_a_drawing_that_would_never_be_read_to_its_end_is_refused(tmp_path):
    os.mkfifo(tmp_path / "a.dxf")
    (tmp_path / "a.toml").write_text('plate.outline.dxf = "a.dxf"')
    with pytest.raises(CaseError, match=r"plate\.outline\.dxf: a\.dxf: is a pipe"):
        Source.read(tmp_path / "a.toml").pack()


def test_a_crash_costs_its_row_alone(tmp_path, monkeypatch):
    monkeypatch.setattr(run, "solve", solve_or_misbehave)
    with closing(Pool(1, Allowance(120, 4))) as pool:
        overview = run_batch(variants("crash,5", "after,5"), tmp_path, pool)
    crashed, after = summary(tmp_path)
    assert (crashed["verdict"], after["verdict"]) == ("error", "fail")
    assert "crashed (Segmentation fault" in crashed["message"]
    assert exit_status(overview) == 4


def test_a_folder_is_searched_to_any_depth_but_not_for_what_is_no_case(tmp_path):
    for name in ("a.toml", "deep/b.JSON", "out/c.toml", ".git/d.toml", "old/result.json", "e.txt"):
        (tmp_path / name).parent.mkdir(exist_ok=True)
        (tmp_path / name).write_text("broken")
    (tmp_path / "sidecar.toml").write_text('[[expect]]\nresult = "mass_kg"')
    found = find_cases([tmp_path, tmp_path / "a.toml"], tmp_path / "out")
    assert [*found.values()] == ["a", "deep/b"]
    with pytest.raises(CaseError, match="no such file or folder"):
        find_cases([tmp_path / "nowhere"], tmp_path / "out")


def test_links_to_one_case_count_in_each_folder_since_each_has_its_own_drawing(tmp_path):
    (tmp_path / "arm.toml").write_text('plate.outline.dxf = "arm.dxf"')
    for name in ("long", "short"):
        (tmp_path / name).mkdir()
        (tmp_path / name / "arm.toml").symlink_to(tmp_path / "arm.toml")
    assert [*find_cases([tmp_path], tmp_path / "out").values()] == ["arm", "long/arm", "short/arm"]


def expecting(stress):
    return (
        '[[expect]]\nresult = "members.plate.plane_stress.peak_MPa"\n'
        f'value = "{stress} MPa"\nsource = "F / A <by hand>"\n'
    )


def test_validation_judges_the_values_and_not_the_design(tmp_path):
    cases, out = tmp_path / "cases", tmp_path / "out"
    (cases / "published").mkdir(parents=True)
    (cases / "unpublished.toml").write_text(STRIP)
    (cases / "weak.toml").write_text(STRIP.replace('"10 mm"', '"5 mm"') + expecting(200))
    (cases / "published" / "weak.toml").write_text(expecting(201))
    assert exit_status(run_batch(published_cases(cases), out, Inline())) == 0
    (row,) = summary(out)
    assert (row["validation"], row["verdict"], row["met"]) == ("valid", "fail", "2")
    assert junit(out) == {"weak": []}
    assert "F / A &lt;by hand&gt;" in (out / "index.html").read_text(encoding="utf-8")

    (cases / "published" / "unpublished.toml").write_text(expecting(90))
    assert exit_status(run_batch(published_cases(cases), out, Inline())) == 1
    assert junit(out) == {"unpublished": ["failure"], "weak": []}
    assert "is 100, but F / A <by hand> gives 90 MPa" in summary(out)[0]["message"]

    (cases / "published" / "unpublished.toml").write_text('material = "S355"')
    (cases / "published" / "orphan.toml").write_text(expecting(90))
    run_batch(published_cases(cases), out, Inline())
    assert [row["validation"] for row in summary(out)] == ["error", "error", "valid"]


@pytest.mark.parametrize(("expected", "agrees"), [(True, False), (False, True)])
def test_a_case_is_invalid_if_methods_disagree_or_nothing_was_compared(expected, agrees):
    result = {
        **{"name": "a", "verdict": "fail", "reasons": [], "governing": None},
        **{
            "mass_kg": 1,
            "utilization": 2,
            "checks": [{"id": "expect", "status": "pass"}] * expected,
        },
        "comparisons": [{"agrees": agrees, "quantity": "force", "member": "a1", "methods": "m"}],
    }
    assert run.result_row(result, validation=True).standing == "invalid"


@pytest.mark.parametrize(
    ("table", "verdicts"),
    [
        ("name,plate.thickness [mm]\na,20", ["pass"]),
        ("name,plate.thickness [mm],expect.0.value [MPa]\na,20,50\nb,20,", ["pass", "fail"]),
    ],
)
def test_what_the_base_expects_binds_variants_only_if_the_table_says_so(tmp_path, table, verdicts):
    base = Source.parse("strip.toml", (STRIP + expecting(100)).encode(), None)
    overview = run_batch(of_variants(base, table.encode(), "v.csv"), tmp_path, Inline())
    assert [row.verdict for row in overview.rows] == verdicts
    assert ("not checked" in overview.note) == ("expect" not in table)


def test_a_variant_that_no_longer_passes_is_not_marked_as_the_lightest(tmp_path):
    runs = iter([variants("a,8", "b,9"), *[variants("a,5", "b,9")] * 2])
    batch = replace(variants("a,8", "b,9"), entries=lambda: next(runs).entries())
    overview = run_batch(batch, tmp_path, Inline())
    assert [(row.verdict, row.lightest) for row in overview.rows] == [
        ("fail", False),
        ("pass", True),
    ]
