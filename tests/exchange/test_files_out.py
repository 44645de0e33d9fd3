import io
import os
import shutil
import subprocess
from dataclasses import replace
from functools import cache

import ezdxf
import meshio
import numpy as np
import pytest
from builders import CASES, run_cli, shipped
from plates import MODULUS, area_of, circle, file_case, plate_case, polygon

from structcheck.exchange.dxf_writer import part_dxf
from structcheck.model.curves import Arc, Line, Spline
from structcheck.model.part import Hole
from structcheck.outputs import render_files
from structcheck.studies.solved_parts import solved_parts
from structcheck.verification.run import verify_case

needs_calculix = pytest.mark.skipif(
    not shutil.which("ccx") and not os.environ.get("CI"), reason="CalculiX (ccx) is not installed"
)
AWKWARD = 'a "b" <c>\n*END STEP &é'


@cache
def verified(name):
    pull, bores = (
        {"on": "right", "force": [21000, 0]},
        [circle(x, 0, 30, name=f"p{x}") for x in (50, 550)],
    )
    cases = {
        "tension": lambda: plate_case(
            supports=[{"on": "left", "type": "roller"}, {"on": "bottom", "type": "roller"}],
            loads=[pull, {"name": AWKWARD, "on": "top", "pressure": 3}],
            name=AWKWARD,
        ),
        "pins": lambda: plate_case(
            holes=bores,
            supports=[
                {"on": "p50", "type": "pinned"},
                {"on": "p550", "type": "roller", "angle": 30},
            ],
            loads={"on": "top", "force": [0, -9000]},
        ),
        "wedge": lambda: plate_case(
            polygon((0, 0), (100, 0), (50, 50)),
            supports=[{"on": "edge1", "type": "symmetry"}, {"on": "edge3", "type": "symmetry"}],
            loads={"on": "edge2", "force": [900, 100]},
        ),
        "lift": lambda: shipped("lift_table", {"scissor.poses": 3, "limits.only": ["peak_stress"]}),
    }
    return verify_case(cases[name]())


def test_a_dxf_holds_true_circles_and_arcs_in_mm():
    drawing = ezdxf.read(io.StringIO(part_dxf(shipped("servo_arm").design.model.part)))
    outline, *holes = drawing.modelspace()
    assert drawing.units == ezdxf.units.MM
    assert not drawing.audit().has_errors
    assert outline.closed
    assert np.array(outline.get_points("xyb")) == pytest.approx(
        np.array([(0, -60, 0), (600, -60, 1), (600, 60, 0), (0, 60, 1)]), abs=1e-9
    )
    assert [(h.dxftype(), h.dxf.center.x, h.dxf.radius) for h in holes] == [
        ("CIRCLE", x, 20) for x in (0, 300, 600)
    ]


def test_every_kind_of_hole_reads_back_the_same(tmp_path):
    shapes = [
        {"shape": "slot", "at": 60, "length": 70, "diameter": 20, "angle": 20},
        {"shape": "ellipse", "at": 150, "length": 20, "height": 50, "angle": 30},
        {"shape": "rectangle", "at": 230, "length": 50, "height": 30, "radius": 5},
    ]
    part = plate_case(holes=shapes).design.model.part
    wave = Spline((300 + 0j, 310 + 20j, 330 + 25j, 350 + 15j, 360 + 0j))
    half = Arc(450, 10, np.pi, -np.pi, ratio=2, tilt=0.4)
    more = [(wave, Arc(330, 30, 0, -np.pi)), (half, Line(half.at(1.0), half.at(0.0)))]
    part = replace(part, holes=(*part.holes, *(Hole.of("more", loop) for loop in more)))
    (tmp_path / "a.dxf").write_text(part_dxf(part))
    again = file_case(tmp_path / "a.dxf").design.model.part
    for before, after in zip(part.holes, again.holes, strict=True):
        assert after.moments == pytest.approx(before.moments, rel=1e-4)


def test_a_vtu_holds_the_exact_field_of_uniform_tension(tmp_path):
    (tmp_path / "a.vtu").write_bytes(render_files(verified("tension"), ["vtu"])["plate.vtu"])
    grid = meshio.vtu.read(tmp_path / "a.vtu")
    assert grid.cells[0].type == "triangle6"
    data = grid.point_data
    assert data["displacement"][:, 0] == pytest.approx(21 / MODULUS * grid.points[:, 0], abs=1e-6)
    assert abs(data["stress"] - [21, 0, 0, 0, 0, 0]).max() < 1e-3
    assert data["von_mises_a_b_c_END_STEP"] == pytest.approx(3, rel=1e-4)


def test_each_arm_of_a_mechanism_has_its_files(tmp_path):
    files = render_files(verified("lift"), ["vtu", "dxf", "calculix"])
    endings = (".vtu", "_cut.dxf", ".inp")
    assert set(files) == {"result.json", *(arm + end for arm in ("a1", "b1") for end in endings)}
    (tmp_path / "a.vtu").write_bytes(files["b1.vtu"])
    grid = meshio.vtu.read(tmp_path / "a.vtu")
    peak = verified("lift").document["members"]["b1"]["plane_stress"]["peak_MPa"]
    # The peak may lie between two nodes.
    assert 0.995 * peak < grid.point_data["von_mises"].max() <= (1 + 1e-9) * peak
    assert len(np.unique(grid.cell_data["thickness"][0])) == 2


def test_text_stays_a_comment_in_a_deck_of_plane_stress_elements():
    deck = render_files(verified("tension"), ["calculix"])["plate.inp"]
    assert deck.isascii()
    assert deck.splitlines().count("*END STEP") == 2
    assert "TYPE=CPS6" in deck


@needs_calculix
@pytest.mark.parametrize(
    ("name", "part"), [("tension", "plate"), ("pins", "plate"), ("wedge", "plate"), ("lift", "b1")]
)
def test_calculix_finds_the_same_displacements(tmp_path, name, part):
    (tmp_path / "job.inp").write_text(render_files(verified(name), ["calculix"])[f"{part}.inp"])
    run = subprocess.run(["ccx", "job"], cwd=tmp_path, capture_output=True, text=True, check=True)
    assert "ERROR" not in run.stdout
    rows = [row for line in (tmp_path / "job.dat").open() if len(row := line.split()) == 4]
    solved = solved_parts(verified(name).findings)[part]
    field = solved.convergence.field
    structure, forces = solved.in_six_nodes()
    theirs = (np.array(rows, dtype=float)[:, 1:3] @ [1, 1j]).reshape(forces.T.shape)
    # On the deck's own mesh, and then the result, which is of another order on another mesh.
    reported = field.at(structure.mesh.points)[0][:, list(solved.states.values())]
    for ours, tolerance in ((structure.solve(forces).T, 1e-3), (reported.T, 2e-3)):
        assert (abs(theirs - ours).max(axis=1) < tolerance * abs(ours).max(axis=1)).all()


def test_the_flags_of_verify(tmp_path):
    flags = ("--vtu", "--dxf", "--calculix", "--out", tmp_path)
    assert run_cli("verify", CASES / "lame.toml", *flags).returncode == 0
    assert {"plate.vtu", "plate.inp"} < {path.name for path in tmp_path.iterdir()}
    ring = np.pi * (200**2 - 100**2) / 4
    assert area_of(file_case(tmp_path / "plate_cut.dxf")) == pytest.approx(ring)
