import hashlib
import re

import numpy as np
import pytest
from ezdxf.math import rational_bspline_from_arc
from plates import area_of, circle, file_case, new_drawing, peak_of, sharp_corners

from structcheck.errors import CaseError
from structcheck.model.curves import Line

CORNERS = [(0, 0), (200, 0), (200, 100), (0, 100)]
AREA = 200 * 100


@pytest.fixture
def read(tmp_path):
    def read(drawing, fmt="asc", **options):
        drawing.saveas(tmp_path / "part.dxf", fmt=fmt)
        return file_case(tmp_path / "part.dxf", **options)

    return read


def rectangle(**options):
    drawing, space = new_drawing(**options)
    space.add_polyline2d(CORNERS, close=True)
    return drawing, space


def on(layer, **more):
    return {"dxfattribs": {"layer": layer, **more}}


def holes_of(case):
    return {hole.name: hole for hole in case.design.model.part.holes}


def add_rounded_window(space, radius, angle, move=lambda value: value):
    """40 by 24 mm about (100, 50), as loose lines and arcs. `move` spoils each coordinate."""

    def xy(z):
        z = 100 + 50j + z * np.exp(1j * angle)
        return move(z.real), move(z.imag)

    centers = [
        complex(x * (20 - radius), y * (12 - radius))
        for x, y in ((1, 1), (-1, 1), (-1, -1), (1, -1))
    ]
    for k, center in enumerate(centers):
        start = np.degrees(angle) + 90 * k
        space.add_arc(xy(center), radius, move(start), move(start + 90))
        out = radius * 1j ** (k + 1)
        space.add_line(xy(centers[(k + 1) % 4] + out), xy(center + out))
    return 40 * 24 - (4 - np.pi) * radius**2


def test_edges_and_holes_are_numbered_by_place_whatever_the_order_of_drawing(read):
    drawing, space = new_drawing()
    for a, b in ((2, 1), (0, 3), (2, 3), (1, 0)):
        space.add_line(CORNERS[a], CORNERS[b])
    for center in ((150, 50), (50, 70), (50, 30)):
        space.add_circle(center, 5)
    case = read(drawing)
    outline = case.design.model.part.outline
    assert [(c.name, c.start) for c in outline] == [
        (f"edge{k + 1}", complex(*corner)) for k, corner in enumerate(CORNERS)
    ]
    centers = {name: hole.center for name, hole in holes_of(case).items()}
    assert centers == pytest.approx({"hole1": 50 + 30j, "hole2": 50 + 70j, "hole3": 150 + 50j})


def test_a_layer_names_its_edge_or_hole_and_the_number_still_works(read):
    drawing, space = rectangle()
    space.add_line((0, 0), (0, 100), **on("Fixed"))  # drawn over the outline
    space.add_circle((150, 50), 10, **on("Pin"))
    by_layer, by_number = (
        read(drawing, on=names) for names in (("fixed", "PIN"), ("edge4", "hole1"))
    )
    for plate in (by_layer.design.model, by_number.design.model):
        assert (plate.supports[0].on, plate.load_cases["rated"][0].on) == ("Fixed", "Pin")


def test_a_layer_of_several_holes_holds_them_all_but_shares_no_force(read):
    drawing, space = rectangle()
    for y in (30, 70):
        space.add_circle((30, y), 8, **on("BOLTS"))
    supports = read(drawing, on=("bolts", "edge2")).design.model.supports
    assert [support.on for support in supports] == ["hole1", "hole2"]
    with pytest.raises(CaseError, match="stands for hole1, hole2"):
        read(drawing, on=("edge2", "bolts"))


def test_an_unknown_name_lists_the_names_with_their_places(read):
    drawing, space = rectangle()
    space.add_circle((150, 50), 10)
    with pytest.raises(CaseError) as error:
        read(drawing, on=("left", "hole1"))
    assert "hole1, at (150, 50) mm, 20 mm across" in str(error.value)
    assert "edge4, from (0, 100) mm to (0, 0) mm" in str(error.value)


def test_holes_of_the_case_are_added_and_the_file_is_hashed(read, tmp_path):
    drawing, space = rectangle()
    space.add_circle((150, 50), 10)
    case = read(drawing, holes=[circle(30, 50, 10), circle(60, 50, 10)])
    assert list(holes_of(case)) == ["hole1", "added0", "added1"]
    digest = hashlib.sha256((tmp_path / "part.dxf").read_bytes()).hexdigest()
    assert case.design.files == {"part.dxf": digest}


@pytest.mark.parametrize(("code", "scale"), [(1, 25.4), (4, 1), (5, 10), (6, 1000)])
def test_units(read, code, scale):
    assert area_of(read(rectangle(units=code)[0])) == pytest.approx(AREA * scale**2)


def test_a_drawing_without_units_needs_one_from_the_case(read):
    for drawing in (rectangle(units=0)[0], rectangle(version="R12", units=0)[0]):
        with pytest.raises(CaseError, match=r"part.dxf: the drawing states no units; add unit"):
            read(drawing)
        assert area_of(read(drawing, unit="in")) == pytest.approx(AREA * 25.4**2)


def test_a_file_with_no_header_is_not_taken_to_be_in_meters(tmp_path):
    path = tmp_path / "bare.dxf"
    path.write_text(
        "0\nSECTION\n2\nENTITIES\n0\nCIRCLE\n8\n0\n10\n0\n20\n0\n40\n5\n0\nENDSEC\n0\nEOF\n"
    )
    with pytest.raises(CaseError, match="no units"):
        file_case(path, on=("edge1", "edge1"))
    assert area_of(file_case(path, on=("edge1", "edge1"), unit="mm")) == pytest.approx(25 * np.pi)


def test_a_unit_that_contradicts_the_drawing_wins_with_a_warning(read):
    case = read(rectangle(units=6)[0], unit="mm")
    assert area_of(case) == pytest.approx(AREA)
    assert "says that it is in m," in case.design.warnings[0]


def test_every_kind_of_curve_gives_its_exact_area(read):
    drawing, space = rectangle()
    space.add_lwpolyline([(20, 10, 0), (60, 10, 1), (60, 30, 0), (20, 30, 1)], "xyb", close=True)
    space.add_ellipse((120, 30), (16, 12), 0.5)
    space.add_polyline2d([(30, 70, -1), (50, 70, -1)], "xyb", close=True)
    space.add_open_spline([(100, 60), (120, 100), (140, 60)], degree=2)
    space.add_line((100, 60), (140, 60))
    cut = (40 * 20 + 100 * np.pi) + 200 * np.pi + 100 * np.pi + 2 / 3 * 40 * 20
    for fmt in ("asc", "bin"):
        assert area_of(read(drawing, fmt)) == pytest.approx(AREA - cut, rel=1e-6)


def test_a_circle_in_any_guise_takes_a_pin(read):
    drawing, space = rectangle()
    space.add_arc((30, 50), 10, 10, 189.8)
    space.add_arc((30, 50), 10, 190, 10)
    space.add_spline().apply_construction_tool(rational_bspline_from_arc((70, 50), 10))
    quarter = 10 * np.array([1, 1 + 0.5523j, 0.5523 + 1j, 1j])
    for k in range(4):
        space.add_open_spline([(z.real, z.imag) for z in 110 + 50j + quarter * 1j**k])
    space.add_ellipse((150, 50), (0, 10), 1)
    radii = [hole.circle.radius for hole in holes_of(read(drawing)).values()]
    assert radii == pytest.approx([10] * 4, rel=3e-4)


def test_a_closed_spline_through_fit_points_is_smooth(read):
    drawing, space = rectangle()
    frame = [(60, 30), (130, 25), (150, 60), (100, 80), (55, 65)]
    space.add_spline().set_closed([(x, y, 0) for x, y in frame])
    case = read(drawing, on=("edge4", "edge2"))
    assert not sharp_corners(case)
    assert peak_of(case) > 1000 / (100 * 10)


def test_blocks_are_placed_turned_mirrored_scaled_and_nested(read):
    drawing, space = rectangle()
    half = drawing.blocks.new("HALF")  # a half disc with its centroid to the right
    half.add_arc((0, 0), 6, -90, 90)
    half.add_line((0, 6), (0, -6))
    drawing.blocks.new("OUTER").add_blockref("HALF", (0, 0), dxfattribs={"rotation": 90})
    drawing.blocks.new("BULGE").add_lwpolyline([(0, -6, 1), (0, 6, 0)], "xyb", close=True)
    space.add_blockref("HALF", (20, 50), **on("A", xscale=-1))
    space.add_blockref("OUTER", (50, 50), **on("B"))
    space.add_blockref("HALF", (80, 50), **on("C", xscale=-2))
    space.add_blockref("BULGE", (110, 50), **on("D", xscale=-1))
    space.add_blockref("HALF", (140, 50)).grid((1, 2), (0, 20))
    reach = 4 * 6 / (3 * np.pi)
    centers = [20 - reach, 50 + 1j * reach, 80 - 2 * reach, 110 - reach, 140 + reach, 160 + reach]
    holes = holes_of(read(drawing))
    assert list(holes) == ["A", "B", "C", "D", "hole5", "hole6"]
    assert [hole.center - 50j for hole in holes.values()] == pytest.approx(centers)


def test_what_only_explains_the_part_is_not_cut(read):
    drawing, space = rectangle()
    space.add_circle((100, 50), 10)
    space.add_circle((100, 50), 10)
    space.add_line((5, 5), (5, 5))
    space.add_line((-10, 50), (210, 50), **on("0", linetype="CENTER"))
    space.add_line((100, -10), (100, 110), **on("Mittellinien"))
    space.add_lwpolyline(
        [(-50, -50), (300, -50), (300, 200), (-50, 200)], close=True, **on("BORDER")
    )
    space.add_linear_dim((0, -20), (0, 0), (200, 0), dimstyle="Standard").render()
    space.add_text("t = 10")
    space.add_hatch().paths.add_polyline_path(CORNERS)
    drawing.layers.add("OLD").off()
    space.add_circle((200, 50), 30, **on("OLD"))
    case = read(drawing)
    assert area_of(case) == pytest.approx(AREA - 100 * np.pi)
    assert '"Mittellinien"' in case.design.assumptions[-1]
    (warning,) = case.design.warnings  # only that circle is closed and reaches into the part
    assert '"OLD"' in warning


def test_a_hole_never_goes_missing_in_silence(read):
    drawing, space = rectangle()
    space.add_circle((100, 50), 10, **on("center"))
    with pytest.raises(CaseError, match=r'"center" is named like annotation.*could be holes'):
        read(drawing)
    assert area_of(read(drawing, layers=["0", "Center"])) == pytest.approx(AREA - 100 * np.pi)
    assert area_of(read(drawing, layers="0")) == pytest.approx(AREA)
    drawing, space = rectangle()
    space.add_arc((100, 50), 10, 90, 90, **on("center hole"))
    assert list(holes_of(read(drawing))) == ["center hole"]
    drawing, space = rectangle()
    space.add_circle((100, 50), 10, **on("0", linetype="DASHED"))
    assert "were not taken for holes" in read(drawing).design.warnings[0]


def test_a_hole_on_a_layer_that_is_not_listed_gives_a_warning(read):
    drawing, space = rectangle()
    space.add_circle((100, 50), 10, **on("HOLES"))
    space.add_3dface(CORNERS, **on("MODEL"))
    (warning,) = read(drawing, layers="0").design.warnings
    assert '"HOLES" lie in the part' in warning


def test_a_layer_is_the_same_in_any_letter_case(read):
    drawing, space = rectangle()
    space.add_circle((30, 30), 8, **on("Bolts"))
    space.add_circle((30, 70), 8, **on("BOLTS"))
    plate = read(drawing, on=("bolts", "edge2"), layers=["0", "bolts"]).design.model
    assert [support.on for support in plate.supports] == ["hole1", "hole2"]


def test_untrimmed_lines_on_a_layer_named_for_cutting_are_no_center_lines(read):
    drawing, space = rectangle()
    space.add_line((100, -10), (100, 110), **on("HOLE CENTERS"))
    assert area_of(read(drawing)) == pytest.approx(AREA)
    for x, y in ((80, 30), (120, 70)):
        space.add_line((79, y), (121, y), **on("CUTOUT"))
        space.add_line((x, 29), (x, 71), **on("CUTOUT"))
    with pytest.raises(CaseError, match='layer "CUTOUT" is open'):
        read(drawing)


@pytest.mark.parametrize("seed", range(12))
def test_gaps_and_rounding_make_no_sharp_corner(read, seed):
    random = np.random.default_rng(seed)
    drawing, space = rectangle()
    spoil = (lambda v: round(v, 2)) if seed % 2 else (lambda v: v + random.uniform(-0.02, 0.02))
    window = add_rounded_window(space, random.uniform(2, 11.5), random.uniform(0, np.pi), spoil)
    case = read(drawing)
    assert not sharp_corners(case)
    assert AREA - area_of(case) == pytest.approx(window, rel=3e-3)


def test_gaps_leave_the_peak_as_it_was(read):
    peaks, random = [], np.random.default_rng(1)
    for gap in (0, 0.02):
        drawing, space = rectangle()
        add_rounded_window(space, 10.5, 0.3, lambda v, gap=gap: v + gap * random.uniform(-1, 1))
        peaks.append(peak_of(read(drawing, on=("edge4", "edge2"))))
    assert peaks[1] == pytest.approx(peaks[0], rel=0.01)


def test_real_corners_survive(read):
    drawing, space = new_drawing()
    notch = [(99.95, 0), (100, 0.05), (100.05, 0)]  # smaller than a gap that is bridged
    space.add_lwpolyline([(0, 0), *notch, (200, 0), (200, 100), (100, 99), (0, 100)], close=True)
    bulge = np.tan(np.radians(180 - 4) / 4)  # meets its neighbors with a kink of 2°
    space.add_lwpolyline(
        [(20, 10, 0), (60, 10, bulge), (60, 30, 0), (20, 30, 1)], "xyb", close=True
    )
    space.add_open_spline([(100, 50), (140, 30), (140, 70), (100, 50)])  # a teardrop
    kinked = [(160, 40), (165, 30), (175, 30), (180, 50), (175, 70), (165, 70), (160, 60)]
    space.add_open_spline(kinked, knots=[0, 0, 0, 0, 1, 1, 1, 2, 2, 2, 2])
    space.add_line((160, 60), (160, 40))
    found = np.array(sharp_corners(read(drawing)))
    for corner in (100 + 0.05j, 100 + 99j, 60 + 10j, 60 + 30j, 100 + 50j, 180 + 50j):
        assert abs(found - corner).min() < 1e-6


def test_lines_that_fall_short_or_overshoot_meet_at_their_corner(read):
    drawing, space = new_drawing()
    for start, end in (
        ((0.05, 0), (200.1, 0)),
        ((200, 0), (200, 99.9)),
        ((200, 100), (0, 100)),
        ((0, 100), (0, 0.1)),
    ):
        space.add_line(start, end)
    case = read(drawing)
    assert area_of(case) == pytest.approx(AREA)
    assert all(isinstance(curve, Line) for curve in case.design.model.part.outline)
    assert "Gaps of up to 0.11 mm" in case.design.assumptions[1]


@pytest.mark.parametrize(
    ("draw", "message"),
    [
        (lambda s: s.add_arc((50, 50), 10, 0, 350), r"is open at \(60, 50\) mm, 1.74 mm from"),
        (
            lambda s: s.add_lwpolyline(
                [(20, 20), (40, 20), (40, 40), (20, 40), (20, 21)], **on("L2")
            ),
            'layer "L2" is open',
        ),
        (
            lambda s: s.add_lwpolyline([(20, 20), (40, 40), (40, 20), (20, 40)], close=True),
            r"crosses itself near \(30, 30\)",
        ),
        (lambda s: s.add_line((0, 0), (200, 100)), r"branches or crosses itself at \(0, 0\)"),
        (lambda s: s.add_circle((300, 50), 10), "outside the part, as a second piece"),
        (lambda s: s.add_circle((200, 50), 10), 'hole "hole1" breaks or touches the outline'),
        (lambda s: s.add_circle((100, 50), 55), 'hole "hole1" cuts the part in two'),
        (lambda s: [s.add_circle((50, 50), r) for r in (10, 20)], "overlaps or touches"),
        (lambda s: s.add_line((0, 0, 0), (0, 0, 10)), "LINE on layer .0. is not flat"),
        (lambda s: s.add_circle((0, 0), 5, **on("0", extrusion=(1, 0, 0))), "is not flat"),
        (lambda s: s.add_3dface(CORNERS), "3DFACE on layer .0. cannot be read"),
        (lambda s: s.add_ellipse((50, 50), (9, 0), 1e-5), "as thin as a crack"),
        (lambda s: s.add_blockref("GONE", (0, 0)), 'block "GONE" is not in this file'),
        (lambda s: s.add_circle((50, 50), float("nan")), "is damaged"),
    ],
)
def test_bad_contours(read, draw, message):
    drawing, space = rectangle()
    draw(space)
    with pytest.raises(CaseError, match=message) as error:
        read(drawing)
    assert error.value.key == "plate.outline.dxf"


def test_a_block_inside_itself(read):
    drawing, space = rectangle()
    drawing.blocks.new("LOOP").add_blockref("LOOP", (1, 0))
    space.add_blockref("LOOP", (0, 0))
    with pytest.raises(CaseError, match="nested more than 20 deep"):
        read(drawing)


def test_an_empty_drawing_and_an_unknown_layer(read):
    with pytest.raises(CaseError, match="has no lines, arcs or splines"):
        read(new_drawing()[0])
    with pytest.raises(CaseError, match=r'outline.layers: part.dxf: "CUT" is not known.*from 0'):
        read(rectangle()[0], layers=["CUT"])


def test_damaged_and_missing_files(read, tmp_path):
    read(rectangle()[0])
    path = tmp_path / "part.dxf"
    whole = path.read_bytes()
    cut_short = whole[: whole.index(b"SEQEND")]
    for content in (b"", b"hello\nworld\n", bytes(range(256)), cut_short, b"AC1032\0\0"):
        path.write_bytes(content)
        with pytest.raises(CaseError, match=r"part.dxf: this is (not|a DWG)"):
            file_case(path)
    with pytest.raises(CaseError, match=r"case.toml: plate.outline.dxf: no.dxf: there is no such"):
        file_case(tmp_path / "no.dxf")


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1251"])
def test_encodings_and_line_ends(read, tmp_path, encoding):
    drawing, space = rectangle()
    space.add_circle((150, 50), 10, **on("Палец"))
    read(drawing)
    path = tmp_path / "part.dxf"
    text = re.sub(r"ANSI_\d+", "ANSI_1251", path.read_text(encoding="utf-8"))
    for ending in ("\r\n", "\r", "  \n"):
        path.write_bytes(text.replace("\n", ending).encode(encoding))
        assert list(holes_of(file_case(path))) == ["Палец"]
