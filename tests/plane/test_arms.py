"""Holes and tapers in the arms of a mechanism."""

from functools import cache

import numpy as np
import pytest
from builders import shipped

from structcheck.errors import CaseError
from structcheck.plane import arm
from structcheck.plane.mesh import raise_order
from structcheck.plane.meshing import mesh_part
from structcheck.plane.structure import Structure
from structcheck.verification.run import verify_case

DENSITY = 7850e-9
QUICK = {
    "scissor.poses": 4,
    "actuator.speed": "0 mm/s",
    "limits.only": ["stress", "peak_stress", "deflection"],
}
ROW = {"shape": "circle", "at": "250 mm", "diameter": "50 mm", "count": 3, "pitch": "150 mm"}
SLOT = {"shape": "slot", "at": ["1000 mm", "8 mm"], "length": "160 mm", "diameter": "40 mm"}
VARIANTS = {
    "plain": {},
    "holes": {"arms.b.holes": [ROW, SLOT]},
    "taper": {"arms.b.end_height": "70 mm"},
    "flat": {
        "arms.b.section": {"shape": "flat", "height": "110 mm", "thickness": "20 mm"},
        "arms.b.end_height": "80 mm",
        "arms.b.holes": [ROW],
    },
}


@cache
def verified(name):
    return verify_case(shipped("lift_table", QUICK | VARIANTS[name]))


def b1(name):
    return verified(name).document["members"]["b1"]


@pytest.mark.parametrize("name", VARIANTS)
def test_the_methods_agree_and_the_mesh_weighs_what_the_arm_does(name):
    result = verified(name).document
    assert [c for c in result["comparisons"] if not c["agrees"]] == []
    assert b1(name)["plane_stress"]["error_percent"] <= 1
    field = verified(name).findings.evidence.methods.arms["b1"].convergence.field
    mass = DENSITY * field.structure.quadrature.volume.sum()
    # A box's flange strips have the second moment of its rounded corners, not quite their area.
    assert mass == pytest.approx(b1(name)["mass_kg"], rel=1e-4 if name == "flat" else 3e-3)


def test_holes_go_through_both_webs():
    area = 3 * np.pi * 25**2 + np.pi * 20**2 + 120 * 40
    assert b1("plain")["mass_kg"] - b1("holes")["mass_kg"] == pytest.approx(DENSITY * 2 * 4 * area)


@pytest.mark.parametrize("name", ["holes", "taper"])
def test_less_material_deflects_more(name):
    plain, lighter = (verified(n).document["deflection"]["largest_mm"] for n in ("plain", name))
    assert lighter > 1.01 * plain


def test_the_peak_is_the_worst_of_the_states_solved_one_by_one(monkeypatch):
    screening = verified("holes").findings.evidence.screening
    member, body = screening.members["b1"].member, screening.solution.free_bodies["b1"]
    monkeypatch.setattr(arm, "_load_patterns", lambda *_: np.eye(len(body.line_mean)))
    each = arm.solve_arm(member, body).convergence.governing
    assert b1("holes")["plane_stress"]["peak_MPa"] == pytest.approx(each.peak, rel=0.01)


def test_a_square_hole_in_an_arm_is_no_pass():
    window = {"shape": "rectangle", "at": "200 mm", "length": "30 mm", "height": "20 mm"}
    result = verify_case(shipped("lift_table", QUICK | {"arms.b.holes": [window]})).document
    assert result["verdict"] == "inconclusive"
    assert result["members"]["b1"]["plane_stress"]["singular"]


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"pitch": "45 mm"}, '"hole0_2" overlaps or touches hole "hole0_1"'),
        ({"at": "400 mm"}, '"hole0_3" overlaps the bore of C1'),
        ({"diameter": "95 mm"}, '"hole0_1" breaks out of the web'),
        ({"at": "1300 mm"}, '"hole0_2" is not between the end pins'),
    ],
)
def test_bad_holes(change, message):
    with pytest.raises(CaseError, match=f"arms.b.holes.0: hole {message}"):
        shipped("lift_table", {"arms.b.holes": [ROW | change]})


@pytest.mark.parametrize("height", [52.2, 87, 213.6])
def test_an_arms_weight_is_spread_evenly_on_a_coarse_mesh(height):
    section = {"shape": "box", "height": f"{height} mm", "width": "44 mm", "wall": "4 mm"}
    member = shipped("lift_table_published", {"arms.b.section": section}).design.model.members[1]
    mesh = raise_order(mesh_part(member.part), 3)
    structure = Structure(mesh, member.material, None)
    forces = arm._line_load(structure, member, np.array([-1j]), np.zeros(1))[:, 0]
    x, length = mesh.points.real, float(member.length)
    # An even load of 1 N/mm has the moments L^(n+1) / (n+1).
    for power in range(4):
        assert -forces.imag @ x**power == pytest.approx(
            length ** (power + 1) / (power + 1), rel=1e-4
        )
    assert abs(forces).sum() < 1.2 * length
