"""Small runs of the holes and the topology method. The full ones are in benchmarks/."""

from itertools import combinations

import pytest
from builders import from_data, result_of, shipped

from structcheck.case.text import parse
from structcheck.errors import CaseError, SolverError
from structcheck.machines.kinds import vary
from structcheck.model.clearance import polygon
from structcheck.model.curves import Arc, polyline
from structcheck.optimizer.ledger import Ledger
from structcheck.optimizer.run import optimize_case
from structcheck.optimizer.shape.blanks import find_blanks, with_free_outline
from structcheck.optimizer.shape.changes import changes_for
from structcheck.optimizer.shape.cutting import Cut, round_hole
from structcheck.plane import convergence
from structcheck.verification.run import verify_case

METHODS = ("holes", "topology")
LIGAMENT, RADIUS, STEP = 16, 10, 0.5
# In inches by default, so that a bare number written as mm would be caught.
TAB = {
    "kind": "plate",
    "material": "S235",
    "units": {"length": "in"},
    "plate": {
        "thickness": 0.4,
        "outline": {"shape": "polygon", "points": [[0, 0], [9, 0], [9, 5], [0, 5]]},
        "holes": [{"name": "pin", "shape": "circle", "at": [7.8, 2.5], "diameter": 0.8}],
    },
    "supports": [{"on": "edge4", "type": "clamped"}],
    "loads": [{"on": "pin", "force": ["0 N", "-4 kN"]}],
    "limits": {"deflection": "0.15 mm", "only": ["peak_stress", "deflection"]},
    "optimize": {
        "iterations": 6,
        "min_ligament": f"{LIGAMENT} mm",
        "min_radius": f"{RADIUS} mm",
        "step": f"{STEP} mm",
    },
}


def tab(method, overrides=None):
    return from_data(TAB, {"optimize.method": method, **(overrides or {})})


def ledger_of(case):
    return Ledger(case, case.table.optimize, verify_case(case))


def interrupted_at_first_saving(case, monkeypatch):
    verify = Ledger.verify

    def verify_then_stop(ledger, changes):
        entry = verify(ledger, changes)
        if ledger.best and ledger.best.changes:
            raise KeyboardInterrupt
        return entry

    monkeypatch.setattr(Ledger, "verify", verify_then_stop)
    return optimize_case(case)


@pytest.fixture(scope="module", params=METHODS)
def lightened(request):
    return optimize_case(tab(request.param))


def test_the_written_case_passes_and_is_lighter(lightened):
    result = result_of(from_data(parse(lightened.text)))
    assert result["verdict"] == "pass"
    assert result["mass_kg"] < 0.75 * lightened.ledger.baseline.document["mass_kg"]
    assert not result["members"]["plate"]["plane_stress"]["singular"]


def test_the_part_keeps_ligament_radius_step_and_support(lightened):
    plate, given = lightened.verification.case.design.model, lightened.ledger.case.design.model
    outline, holes = polygon(polyline(plate.part.outline)), plate.part.holes
    assert polygon(polyline(given.part.outline)).buffer(STEP).contains(outline)
    edges = [outline.exterior, *(polygon(hole.points) for hole in holes)]
    assert min(a.distance(b) for a, b in combinations(edges, 2)) >= LIGAMENT
    cuts = [hole for hole in holes if hole.name != "pin"]
    radii = [c.radius for h in cuts for c in h.loop if isinstance(c, Arc) and c.sweep > 0]
    assert min(radii) >= RADIUS
    assert all((2 * radius / STEP).is_integer() for radius in radii)
    assert plate.part.middle(plate.supports[0].on) == pytest.approx(given.part.middle("edge4"))


def test_the_report_draws_the_part(lightened):
    chapter = lightened.chapter()
    captions = " ".join(getattr(block, "caption", "") for block in chapter.blocks)
    assert "The outline as given is dotted" in captions
    assert ("the density" in captions) == (lightened.ledger.settings.method == "topology")


def test_ctrl_c_keeps_a_design_that_the_same_seed_gave_before(lightened, monkeypatch):
    stopped = interrupted_at_first_saving(tab(lightened.ledger.settings.method), monkeypatch)
    result, trials = stopped.verification.document, stopped.ledger.trials
    assert result["optimization"]["interrupted"]
    assert result["verdict"] == "pass"
    assert result["mass_kg"] < stopped.ledger.baseline.document["mass_kg"]
    assert trials == lightened.ledger.trials[: len(trials)]


def test_ctrl_c_within_mma_keeps_the_design_as_given():
    def progress(task, done, total):
        if task.startswith("topology") and done == 3:
            raise KeyboardInterrupt

    document = optimize_case(tab("topology"), progress).verification.document
    assert document["optimization"]["interrupted"]
    assert document["verdict"] == "pass"


@pytest.mark.parametrize("method", METHODS)
def test_the_arms_of_a_lift_are_lightened_to_one_drawing(method, monkeypatch):
    overrides = {
        "optimize.method": method,
        "optimize.iterations": 6,
        "optimize.min_ligament": "14 mm",
    }
    found = interrupted_at_first_saving(shipped("servo_lift_lightening", overrides), monkeypatch)
    arms, result = parse(found.text)["arms"], found.verification.document
    assert result["verdict"] == "pass"
    assert result["mass_kg"] < 0.9 * found.ledger.baseline.document["mass_kg"]
    assert arms["a"]["holes"] == arms["b"]["holes"]


@pytest.mark.parametrize("method", METHODS)
def test_no_feasible_design_names_what_blocks(method):
    found = optimize_case(tab(method, {"limits.deflection": "0.01 mm", "optimize.iterations": 2}))
    assert found.text is None
    assert found.verification.document["verdict"] == "fail"
    assert "deflection of plate blocks" in found.verification.document["reasons"][0]


def test_a_candidate_that_will_not_mesh_is_passed_over(monkeypatch):
    mesh_part, refused = convergence.mesh_part, []

    def fail_twice(part, fineness):
        if len(part.holes) > 1 and len(refused) < 2:
            refused.append(part)
            raise SolverError("gmsh could not mesh the part")
        return mesh_part(part, fineness)

    monkeypatch.setattr(convergence, "mesh_part", fail_twice)
    found = interrupted_at_first_saving(tab("holes"), monkeypatch)
    assert [trial["verdict"] for trial in found.ledger.trials[:3]] == [
        "pass",
        "inconclusive",
        "inconclusive",
    ]
    assert found.verification.document["mass_kg"] < found.ledger.baseline.document["mass_kg"]


def test_a_design_does_not_pass_by_losing_a_check():
    ledger = ledger_of(shipped("servo_arm", {"limits": {}}))
    corners = [[-60, -60], [660, -60], [660, 60], [-60, 60]]
    entry = ledger.verify({"plate.outline": {"shape": "polygon", "points": corners}})
    assert entry.verification.document["verdict"] == "pass"
    assert "lateral_torsional_buckling of plate" in entry.lost
    assert ledger.best is None


def test_a_bar_keeps_its_outline_while_its_checks_are_enabled():
    ledger = ledger_of(shipped("servo_arm", {"limits.only": ["peak_stress", "buckling"]}))
    assert with_free_outline(ledger, find_blanks(ledger)[0]) is None
    assert "outline is kept" in ledger.notes[0]


def test_an_arm_with_a_given_mass_cannot_get_lighter():
    with pytest.raises(CaseError, match=r"arms\.a\.mass: an arm whose mass is given"):
        optimize_case(shipped("servo_lift", {"optimize.method": "holes"}))
    ledger = ledger_of(shipped("servo_lift_lightening", {"arms.a.mass": "4 kg"}))
    assert [blank.members for blank in find_blanks(ledger)] == [("b1",)]
    assert "a1 cannot get lighter, because arms.a.mass" in ledger.notes[0]


def test_a_case_with_nothing_to_cut_is_refused():
    with pytest.raises(CaseError, match="no plate or straight arm"):
        optimize_case(shipped("telescopic_boom", {"optimize.method": "holes"}))


def test_a_ligament_too_thin_to_check_is_refused():
    with pytest.raises(CaseError, match=r"optimize\.min_ligament: 0\.01 mm is too thin"):
        optimize_case(tab("holes", {"optimize.min_ligament": "0.01 mm"}))


def test_stages_share_a_drawing_only_where_the_arms_are_the_same_part():
    overrides = {"scissor.stages": 2, "loads.0.force": "1 kN"}
    ledger = ledger_of(
        shipped("servo_lift_lightening", overrides | {"arms.b2.section.height": "80 mm"})
    )
    blanks = find_blanks(ledger)
    assert [blank.members for blank in blanks] == [("a1", "b1", "a2"), ("b2",)]
    cuts = [Cut([round_hole(75, size, size, 0, STEP)]) for size in (20, 30)]
    changes = changes_for(ledger.case, blanks, cuts)
    assert set(changes) == {"arms.a.holes", "arms.b1.holes", "arms.b2.holes"}
    members = vary(ledger.case, changes).design.model.members
    assert [2 * member.holes[0].circle.radius for member in members] == [20, 20, 20, 30]


def test_a_part_with_no_room_stays_as_it_is():
    found = optimize_case(tab("holes", {"optimize.min_ligament": "70 mm"}))
    assert found.verification.document["optimization"]["changes"] == {}
    assert "no cut of radius 10 mm fits" in found.ledger.notes[0]
