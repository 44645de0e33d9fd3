import numpy as np
import pytest
from builders import result_of
from plates import BAR, MODULUS, THICKNESS, area_of, circle, plate_case, polygon

from structcheck.errors import CaseError

BORES = [circle(x, 0, 30, name=name) for name, x in (("a", 0), ("m", 400), ("b", 1200))]
LINK = {"shape": "bar", "length": 1200, "height": 100, "ends": "round"}
PINS = [{"on": "a", "type": "pinned"}, {"on": "b", "type": "roller"}]


def agreed(case):
    result = result_of(case)
    assert [c for c in result["comparisons"] if not c["agrees"]] == []
    return result


@pytest.mark.parametrize(
    ("hole", "area"),
    [
        (circle(100, 0, 20, count=4, pitch=[50, 5]), 400 * np.pi),
        (
            {"shape": "slot", "at": 300, "length": 90, "diameter": 20, "angle": 30},
            1400 + 100 * np.pi,
        ),
        ({"shape": "ellipse", "at": 300, "length": 80, "height": 30}, 600 * np.pi),
        (
            {"shape": "rectangle", "at": 300, "length": 80, "height": 30, "radius": 5},
            2300 + 25 * np.pi,
        ),
        ({**polygon((0, 0), (0, 30), (40, 0)), "at": 300}, 600),
    ],
)
def test_each_shape_removes_its_area(hole, area):
    assert 60000 - area_of(plate_case(holes=[hole])) == pytest.approx(area)


def test_a_simply_supported_bar_by_three_methods():
    result = agreed(plate_case(LINK, BORES, PINS, {"on": "m", "force": [0, -9000]}))
    reactions = result["load_cases"]["rated"]["reactions"]
    assert [reactions[on]["force_N"][1] for on in "ab"] == pytest.approx([6000, 3000], rel=1e-4)
    for method in ("analytic", "beam"):
        assert result["members"]["plate"][method]["moment_Nmm"] == pytest.approx(
            6000 * 400, rel=0.01
        )
    assert "stress" in {comparison["quantity"] for comparison in result["comparisons"]}


def test_a_propped_cantilever_carries_three_eighths_at_the_prop():
    supports = [{"on": "left", "type": "clamped"}, {"on": "right", "fix": "y"}]
    result = agreed(plate_case(BAR | {"height": 20}, [], supports, {"on": "top", "pressure": 0.2}))
    prop = result["load_cases"]["rated"]["reactions"]["right"]["force_N"][1]
    assert prop == pytest.approx(3 / 8 * 0.2 * THICKNESS * 600, rel=0.002)


def test_an_end_moment_bends_a_bar_into_a_circle():
    probes = [{"name": "tip", "at": [600, 0]}, {"name": "top", "at": [300, 10]}]
    result = agreed(
        plate_case(BAR | {"height": 20}, loads={"on": "right", "moment": 1e4}, probes=probes)
    )
    found, inertia = result["load_cases"]["rated"]["probes"], THICKNESS * 20**3 / 12
    assert found["tip"]["uy_mm"] == pytest.approx(1e4 * 600**2 / (2 * MODULUS * inertia), rel=0.002)
    assert found["top"]["sx_MPa"] == pytest.approx(-1e4 * 10 / inertia, rel=1e-3)


def test_a_pinned_support_presses_on_its_bore_as_a_load_does():
    pull = {"on": "b", "force": [20000, 0]}
    sides = [{"name": name, "at": [x, 15]} for name, x in (("held", 0), ("loaded", 1200))]
    probes = agreed(plate_case(LINK, BORES[::2], PINS, pull, probes=sides))["load_cases"]["rated"][
        "probes"
    ]
    assert probes["held"]["sx_MPa"] == pytest.approx(probes["loaded"]["sx_MPa"], rel=0.01)


def test_the_handbook_stands_beside_the_peak_at_a_lone_hole():
    result = agreed(
        plate_case(holes=[circle(300, 0, 30)], loads={"on": "right", "force": [7000, 0]})
    )
    hole = result["members"]["plate"]["holes"]["hole0"]
    assert hole["handbook_MPa"] == pytest.approx(2.35756 * 10)
    assert hole["peak_MPa"] == pytest.approx(hole["handbook_MPa"], rel=0.01)


@pytest.mark.parametrize(("limit", "verdict"), [(35, "fail"), (37, "pass")])
def test_the_worst_load_case_decides(limit, verdict):
    loads = [
        {"name": n, "on": "right", "force": [0, f]} for n, f in (("light", 10), ("heavy", 1000))
    ]
    assert result_of(plate_case(loads=loads, limits={"peak_stress": limit}))["verdict"] == verdict


@pytest.mark.parametrize(
    ("supports", "motion"),
    [
        (PINS[0], "turn"),
        ({"on": "top", "type": "roller"}, "slide in x"),
        ([PINS[0], PINS[1] | {"angle": 90}], "turn"),
    ],
)
def test_a_part_that_is_free_to_move(supports, motion):
    with pytest.raises(CaseError, match=f"supports: held only at .* free to {motion};"):
        result_of(plate_case(LINK, BORES, supports, {"on": "m", "force": [0, 1]}))


SLOT = {"shape": "slot", "name": "s", "at": 300, "length": 60, "diameter": 20}


@pytest.mark.parametrize(
    ("case", "message"),
    [
        (
            {"holes": [circle(100, 0, 40), circle(130, 0, 40)]},
            'holes.1: hole "hole1" overlaps or touches hole "hole0"',
        ),
        ({"holes": [circle(100, 0, 40), circle(100, 0, 10)]}, "overlaps"),
        ({"holes": [circle(100, 30, 40)]}, 'holes.0: hole "hole0" breaks or touches the outline'),
        ({"holes": [circle(100, 0, 120)]}, '"hole0" cuts the part in two'),
        ({"holes": [circle(900, 0, 20)]}, '"hole0" lies outside'),
        ({"holes": [circle(100, 0, 20, name="top")]}, "name of an edge"),
        ({"holes": [circle(100, 0, 20, count=2)]}, "holes.0.pitch: is missing"),
        ({"outline": polygon((0, 0), (9, 9), (9, 0), (0, 9))}, "crosses itself"),
        ({"outline": polygon((0, 0, 20), (9, 0), (0, 9))}, "make their radii smaller"),
        ({"outline": {"dxf": "a.dxf", "mesh": "a.msh"}}, "either dxf or mesh"),
        ({"outline": {"dxf": "a.dxf", "unit": "kg"}}, "outline.unit: .* a length belongs here"),
        (
            {"loads": {"on": "rihgt", "force": [0, 1]}},
            'loads.0.on: "rihgt" is not known here; did you mean right',
        ),
        ({"loads": {"on": "right"}}, "loads.0.force: is missing"),
        ({"holes": [SLOT], "loads": {"on": "s", "force": [0, 1]}}, '"s" is not round'),
        ({"holes": [SLOT], "supports": {"on": "s", "type": "pinned"}}, '"s" is not round'),
        ({"supports": {"on": "left"}}, "give either fix"),
        ({"probes": {"name": "p", "at": [0, 80]}}, "probes.0.at: lies outside"),
    ],
)
def test_bad_input(case, message):
    with pytest.raises(CaseError, match=message):
        plate_case(**case)
