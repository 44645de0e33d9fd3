"""No real peak may be hidden or underestimated."""

import runpy
from dataclasses import replace

import numpy as np
import pytest
from builders import ROOT, result_of, shipped
from plates import THICKNESS, circle, peak_of, plate_case, polygon

from structcheck.model.curves import Arc, Line
from structcheck.model.part import Part, Region
from structcheck.plane.convergence import Accuracy
from structcheck.plane.plate import solve_plate
from structcheck.plane.singularities import find_singularities

CLAMP = {"on": "edge1", "type": "clamped"}


def plane_of(result):
    return result["members"]["plate"]["plane_stress"]


def bracket(radius):
    outline = polygon((0, 0), (50, 0), (50, 100, radius), (150, 100), (150, 150), (0, 150))
    return result_of(
        plate_case(outline, supports=CLAMP, loads={"on": "edge4", "force": [0, -1000]})
    )


def test_a_sharp_re_entrant_corner_has_no_peak_and_a_fillet_cures_it():
    sharp, round_ = bracket(0), bracket(5)
    assert (sharp["verdict"], plane_of(sharp)["singular"]) == ("inconclusive", True)
    assert (
        "at (50, 100) mm has no finite peak stress; round it with a fillet" in sharp["reasons"][0]
    )
    assert (round_["verdict"], plane_of(round_)["singular"]) == ("pass", False)
    assert abs(complex(*plane_of(round_)["peak_at_mm"]) - (55 + 95j)) == pytest.approx(5, abs=1e-6)


def test_a_clamped_corner_is_judged_by_the_linearized_stress():
    plane = plane_of(result_of(plate_case()))
    bending, shear = 6 * 1000 * 600 / (THICKNESS * 100**2), 1000 / (THICKNESS * 100)
    assert (plane["linearized"], plane["singular"]) == (True, False)
    assert plane["peak_MPa"] == pytest.approx(np.hypot(bending, 3**0.5 * shear), rel=1e-4)
    assert [corner["kind"] for corner in plane["corners"]] == ["support"] * 2


def test_the_reactions_on_two_ends_with_one_name_do_not_cancel():
    plate = plate_case(loads={"on": "top", "force": [0, -12000]}).design.model
    loop = tuple(replace(c, name="left") if c.name == "right" else c for c in plate.part.outline)
    both = replace(plate, part=replace(plate.part, regions=(Region(loop, THICKNESS),)), bar=None)
    step = solve_plate(both).convergence.governing
    # A beam built in at both ends has W L / 12 there.
    bending = 6 * (12000 * 600 / 12) / (THICKNESS * 100**2)
    assert step.linearized
    assert step.peak == pytest.approx(np.hypot(bending, 3**0.5 * 6), rel=0.03)


def test_the_zone_of_a_clamped_corner_hides_no_hole_and_no_notch():
    near = plane_of(result_of(plate_case(holes=[circle(8, 44, 4)])))
    assert abs(complex(*near["peak_at_mm"]) - (8 + 44j)) == pytest.approx(2)
    slit = ((200, 92, 0), (5, 92, 1), (5, 90, 1), (200, 90, 0))
    outline = polygon((0, 100), (0, 0), (200, 0), *slit[::-1], (200, 100))
    plate = plate_case(outline, supports=CLAMP, loads={"on": "edge3", "force": [0, 1]}).design.model
    zone = next(s for s in find_singularities(plate.part, plate.supports) if s.point == 100j)
    assert zone.radius < abs(100j - (6 + 91j)) / 2


@pytest.mark.parametrize("held", [{"type": "symmetry"}, {"type": "roller"}, {"fix": "x"}])
def test_a_notch_on_a_plane_of_symmetry_is_sharp_however_the_plane_is_held(held):
    outline = polygon((0, 0), (200, 0), (200, 100), (20, 100), (0, 80))
    supports = [{"on": "edge5", **held}, {"on": "edge1", "type": "roller"}]
    result = result_of(
        plate_case(outline, supports=supports, loads={"on": "edge2", "pressure": -10})
    )
    assert result["verdict"] == "inconclusive"
    assert "acts as a mirror, which makes the corner at (0, 80) mm" in result["reasons"][0]


@pytest.mark.parametrize("turn", np.exp(1j * np.arange(6)).tolist())
def test_a_cusp_is_a_crack_and_a_horn_is_not(turn):
    def arc(center, start, sweep):
        return Arc(center * turn, 10, start, sweep, tilt=np.angle(turn))

    def angle(*loop):
        return Part((Region(loop, 1),), (), None).corners[1].angle

    lobes = arc(10, 0, np.pi), arc(-10, 0, np.pi), Arc(0, 20, np.pi + np.angle(turn), np.pi)
    horn = arc(10, 1.5 * np.pi, -np.pi / 2), arc(-10, 0, -np.pi / 2)
    assert angle(*lobes) == pytest.approx(2 * np.pi)
    assert angle(*horn, Line(horn[1].at(1), horn[0].at(0))) == pytest.approx(0, abs=1e-3)


def test_a_pin_bears_with_the_sum_of_its_forces():
    def peak(*forces):
        bores = [circle(100, 0, 20, name="pin")]
        outline = {"shape": "bar", "length": 200, "height": 200}
        return peak_of(
            plate_case(outline, bores, loads=[{"on": "pin", "force": f} for f in forces])
        )

    assert peak([5000, 9000], [5000, -9000]) == pytest.approx(peak([10000, 0]), rel=1e-6)


@pytest.mark.parametrize("angle", [0, 2, 4, 7, 11, 29])
def test_a_peak_between_two_nodes_is_within_its_estimate(angle):
    """Inglis: along an elliptic hole of m = (a - b) / (a + b), turned against the tension."""
    hole = {"shape": "ellipse", "at": 0, "length": 10, "height": 20, "angle": angle}
    step = solve_plate(
        shipped(
            "kirsch",
            {
                "plate.holes": hole,
                "loads": {"on": "edge2", "pressure": "-1 MPa"},
                "units.angle": "deg",
            },
        ).design.model
    ).convergence.governing
    m, beta, theta = 1 / 3, np.radians(90 - angle), np.linspace(0, np.pi, 9999)
    exact = (1 - m**2 + 2 * m * np.cos(2 * beta) - 2 * np.cos(2 * (theta - beta))) / (
        1 - 2 * m * np.cos(2 * theta) + m**2
    )
    assert abs(step.peak / exact.max() - 1) <= step.error <= 0.01


@pytest.mark.parametrize("seed", range(4))
def test_random_hole_patterns_are_within_their_targets(seed):
    case = runpy.run_path(str(ROOT / "benchmarks" / "error_estimate.py"))["random_pattern"](seed)
    result = result_of(case)
    fine = solve_plate(case.design.model, Accuracy(0.002, 0.0005, 1.5)).convergence.governing
    plane = plane_of(result)
    assert abs(plane["peak_MPa"] / fine.peak - 1) <= plane["error_percent"] / 100 <= 0.01
    assert plane["displacement_mm"] == pytest.approx(fine.displacement, rel=0.002)
    assert all(comparison["agrees"] for comparison in result["comparisons"])


def test_each_load_case_converges_by_itself():
    loads = [
        {"name": "large", "on": "right", "force": [90000, 0]},
        {"name": "small", "on": "right", "moment": 1e4},
    ]
    holes = [circle(200, 0, 60), circle(400, 38, 12)]
    together = result_of(plate_case(holes=holes, loads=loads))["load_cases"]["small"]["peak_MPa"]
    assert together == pytest.approx(peak_of(plate_case(holes=holes, loads=loads[1])), rel=0.01)


def test_the_methods_agree_behind_a_pin_that_pulls_along_a_bar():
    bores = [circle(x, 0, 30, name=name) for x, name in ((50, "a"), (600, "middle"), (1150, "b"))]
    supports = [{"on": "a", "type": "pinned"}, {"on": "b", "type": "roller"}]
    bar, pull = (
        {"shape": "bar", "length": 1200, "height": 100},
        {"on": "middle", "force": [9000, 0]},
    )
    result = result_of(plate_case(bar, bores, supports, pull))
    assert "stress" in [comparison["quantity"] for comparison in result["comparisons"]]
    assert result["verdict"] == "pass"
