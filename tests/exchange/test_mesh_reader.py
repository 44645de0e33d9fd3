import meshio
import numpy as np
import pytest
from builders import ROOT
from plates import BAR, area_of, circle, file_case, peak_of, plate_case, sharp_corners

from structcheck.errors import CaseError
from structcheck.exchange import mesh_reader
from structcheck.model.curves import Arc, Line
from structcheck.plane.gmsh_session import gmsh_model

SAMPLE = ROOT / "meshes" / "strip_with_hole.msh"
ENDS = ("left", "right")


def gmsh_file(path, cut, order=1, version=4.1, size=8, groups=None, **options):
    """A strip of 600 by 100 mm less the surfaces that `cut` draws, as gmsh itself saves it."""
    options = {
        "MshFileVersion": version,
        "MeshSizeMax": 50,
        "MeshSizeFromCurvature": 0,
        "Algorithm": 6,
        "MeshSizeExtendFromBoundary": 1,
        **options,
    }
    with gmsh_model() as gmsh:
        occ, before = gmsh.model.occ, {k: gmsh.option.getNumber(f"Mesh.{k}") for k in options}
        occ.cut([(2, occ.addRectangle(0, -50, 0, 600, 100))], [(2, tag) for tag in cut(occ)])
        occ.synchronize()
        gmsh.model.mesh.setSize(
            gmsh.model.getEntitiesInBoundingBox(1, -99, -1, 599, 99, 1, 0), size
        )
        spans = {"left": (-1, 1), "right": (599, 601), **(groups or {})}
        for name, (low, high) in spans.items():
            found = gmsh.model.getEntitiesInBoundingBox(low, -99, -1, high, 99, 1, 1)
            gmsh.model.addPhysicalGroup(1, [tag for _, tag in found], name=name)
        gmsh.model.addPhysicalGroup(2, [tag for _, tag in gmsh.model.getEntities(2)], name="plate")
        try:
            for key, value in options.items():
                gmsh.option.setNumber(f"Mesh.{key}", value)
            gmsh.model.mesh.generate(2)
            gmsh.model.mesh.setOrder(order)
            gmsh.write(str(path))
        finally:
            for key, value in before.items():
                gmsh.option.setNumber(f"Mesh.{key}", value)
    return path


def disk(occ):
    return [occ.addDisk(300, 10, 0, 20, 20)]


def without_curve_numbers(path, digits=".16e"):
    """As a converter writes it."""
    mesh = meshio.gmsh.read(path)
    mesh.cell_data["gmsh:geometrical"] = [0 * tags for tags in mesh.cell_data["gmsh:physical"]]
    meshio.gmsh.write(path, mesh, "2.2", binary=False, float_fmt=digits)
    return path


def write_cells(path, points, cells):
    tags = [np.ones(len(block), dtype=int) for _, block in cells]
    data = {"gmsh:physical": tags, "gmsh:geometrical": tags}
    meshio.gmsh.write(
        path, meshio.Mesh(np.array(points, float), cells, cell_data=data), "2.2", False
    )
    return path


@pytest.mark.parametrize("order", [1, 2])
@pytest.mark.parametrize(
    "options",
    [
        {"version": 2.2},
        {"version": 2.2, "Binary": 1},
        {},
        {"Binary": 1},
        {"RecombineAll": 1},
        {"SecondOrderLinear": 1},
    ],
)
def test_every_format_gives_the_exact_shape(tmp_path, order, options):
    path = gmsh_file(tmp_path / "a.msh", disk, order, groups={"pin": (270, 330)}, **options)
    part = file_case(path, ("left", "pin")).design.model.part
    assert (part.bore("pin").center, part.bore("pin").radius) == pytest.approx((300 + 10j, 20))
    assert [type(curve) for curve in part.outline] == [Line] * 4
    assert part.names == ["edge1", "right", "edge3", "left", "pin"]


def test_a_coarse_linear_mesh_gives_the_peak_of_the_true_shape(tmp_path):
    case = file_case(gmsh_file(tmp_path / "a.msh", disk, size=18), ENDS)
    direct = plate_case(BAR, [circle(300, 10, 40)], loads={"on": "right", "force": [1000, 0]})
    assert peak_of(case) == pytest.approx(peak_of(direct), rel=0.005)
    assert "meshed afresh" in case.design.assumptions[-1]


@pytest.mark.parametrize("order", [1, 2])
@pytest.mark.parametrize("converted", [None, ".16e", ".6e"])
def test_fillets_and_ellipses_stay_smooth_and_corners_sharp(tmp_path, order, converted):
    def cut(occ):
        notch = [occ.addPoint(x, y, 0) for x, y in ((400, 52), (480, 48), (560, 52))]
        lines = [occ.addLine(notch[k - 1], notch[k]) for k in range(3)]
        shallow = occ.addPlaneSurface([occ.addCurveLoop(lines)])
        return [
            occ.addRectangle(100, -20, 0, 80, 40, roundedRadius=10),
            occ.addDisk(300, 0, 0, 40, 25),
            shallow,
        ]

    path = gmsh_file(tmp_path / "a.msh", cut, order, version=2.2, size=4)
    case = file_case(without_curve_numbers(path, converted) if converted else path, ENDS)
    removed = 80 * 40 - (4 - np.pi) * 100 + np.pi * 40 * 25 + 80
    assert 600 * 100 - area_of(case) == pytest.approx(removed, rel=1e-4)
    assert sharp_corners(case) == pytest.approx([480 + 48j], abs=1e-3)
    assert {type(c) for hole in case.design.model.part.holes for c in hole.loop} == {Line, Arc}


@pytest.mark.parametrize("order", [1, 2])
def test_a_free_form_hole_has_no_corners(tmp_path, order):
    def cut(occ):
        frame = [
            occ.addPoint(x, y, 0)
            for x, y in ((250, -30), (350, -35), (370, 20), (300, 40), (240, 20))
        ]
        return [occ.addPlaneSurface([occ.addCurveLoop([occ.addBSpline([*frame, frame[0]])])])]

    path = gmsh_file(tmp_path / "a.msh", cut, order, size=5)
    assert not sharp_corners(file_case(path, ENDS))


@pytest.mark.parametrize(("sides", "converted"), [(8, True), (16, False)])
def test_a_polygon_with_one_element_a_side_is_no_circle(tmp_path, sides, converted):
    def cut(occ):
        ring = 300 + 20 * np.exp(2j * np.pi * np.arange(sides) / sides)
        points = [occ.addPoint(z.real, z.imag, 0) for z in ring]
        lines = [occ.addLine(points[k - 1], points[k]) for k in range(sides)]
        return [occ.addPlaneSurface([occ.addCurveLoop(lines)])]

    path = gmsh_file(tmp_path / "a.msh", cut, version=2.2 if converted else 4.1, size=30)
    case = file_case(without_curve_numbers(path) if converted else path, ENDS)
    assert len(sharp_corners(case)) == sides


def test_a_guess_that_straight_edges_are_a_curve_is_reported(tmp_path):
    path = gmsh_file(tmp_path / "a.msh", disk, version=2.2)
    assert "taken for a smooth curve" in file_case(path, ENDS).design.warnings[0]
    assert not file_case(gmsh_file(path, disk), ENDS).design.warnings


@pytest.mark.parametrize("version", [2.2, 4.1])
def test_a_curve_may_be_in_several_groups(tmp_path, version):
    path = gmsh_file(tmp_path / "a.msh", disk, version=version, groups={"all": (-1, 601)})
    supports = file_case(path, ("all", "right")).design.model.supports
    assert {s.on for s in supports} == {"edge1", "right", "edge3", "left", "hole1"}


def test_the_unit_comes_from_the_outline_or_the_case():
    area = 600 * 100 - 400 * np.pi
    assert area_of(file_case(SAMPLE, ENDS)) == pytest.approx(area)
    assert area_of(file_case(SAMPLE, ENDS, unit="cm")) == pytest.approx(100 * area)


def test_text_as_windows_saves_it(tmp_path):
    (tmp_path / "a.msh").write_bytes(SAMPLE.read_text().replace("\n", "\r\n").encode("utf-8-sig"))
    assert area_of(file_case(tmp_path / "a.msh", ENDS)) == pytest.approx(60000 - 400 * np.pi)


SQUARE = [(0, 0, 0), (9, 0, 0), (9, 9, 0), (0, 9, 0)]


@pytest.mark.parametrize(
    ("points", "cells", "message"),
    [
        ([*SQUARE[:3], (0, 0, 9)], [("tetra", [[0, 1, 2, 3]])], "three-dimensional"),
        ([*SQUARE[:3], (0, 9, 4)], [("triangle", [[0, 1, 2], [0, 2, 3]])], "three-dimensional"),
        (SQUARE, [("line", [[0, 1]])], "no triangles"),
        ([*SQUARE, (9, 9, 0), (0, 0, 0)], [("triangle", [[0, 1, 2], [5, 4, 3]])], "loose pieces"),
        (SQUARE, [("triangle", [[0, 1, 2], [0, 1, 3]])], "inverted or overlap"),
        ([*SQUARE[:2], (np.nan, 9, 0)], [("triangle", [[0, 1, 2]])], "not a number"),
        (SQUARE, [("triangle", [[0, 1, 7]])], "corrupt"),
    ],
)
def test_bad_meshes(tmp_path, points, cells, message):
    with pytest.raises(CaseError, match=rf"plate.outline.mesh: a.msh: .*{message}"):
        file_case(write_cells(tmp_path / "a.msh", points, cells))


def test_damaged_files_give_a_message_and_no_system_exit(tmp_path, capfd):
    whole = SAMPLE.read_bytes()
    damaged = (
        whole[:-300],
        whole.replace(b"$Nodes", b"$Nodes\nx"),
        whole.replace(b"2.2 0", b"9 0"),
    )
    for content in (b"", bytes(range(256)), whole[:900] + whole[2000:], *damaged):
        (tmp_path / "a.msh").write_bytes(content)
        with pytest.raises(CaseError, match=r"corrupt|not a gmsh mesh|not text"):
            file_case(tmp_path / "a.msh")
    assert capfd.readouterr() == ("", "")


def test_a_mesh_beyond_the_limit(monkeypatch):
    monkeypatch.setattr(mesh_reader, "MOST_DOFS", 100)
    with pytest.raises(CaseError, match="beyond the limit of 50"):
        file_case(SAMPLE, ENDS)


def test_no_file_reaches_the_parser_of_gmsh(tmp_path, monkeypatch):
    import gmsh

    for name in ("open", "merge"):
        monkeypatch.setattr(gmsh, name, lambda *_: pytest.fail("gmsh was given a file"))
    assert peak_of(file_case(SAMPLE, ENDS)) > 3
    (tmp_path / "script.msh").write_text("Point(1) = {0, 0, 0};\n")
    with pytest.raises(CaseError, match="not a gmsh mesh"):
        file_case(tmp_path / "script.msh")
