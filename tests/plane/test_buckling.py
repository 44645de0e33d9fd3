"""Critical loads of parts that are no bars, against Timoshenko and Gere (1961)."""

from dataclasses import replace

import numpy as np
import pytest
from builders import check_of, result_of
from plates import MODULUS, POISSON, circle, plate_case, polygon

from structcheck.model.plate import Support
from structcheck.plane import buckling
from structcheck.plane.plate import solve_plate

CLAMP = {"on": "edge4", "type": "clamped"}
PINS = [{"on": "a", "type": "pinned"}, {"on": "b", "type": "roller"}]


def strip(length, height, thickness, loads, supports=CLAMP, holes=(), **more):
    outline = polygon((0, 0), (length, 0), (length, height), (0, height))
    plate = {"thickness": thickness, "outline": outline, "holes": list(holes)}
    return plate_case(supports=supports, loads=loads, plate=plate, **more)


def link(force, thickness=6, **more):
    bores = [circle(30, 30, 20, name="a"), circle(1030, 30, 20, name="b")]
    return strip(1060, 60, thickness, {"on": "b", "force": [force, 0]}, PINS, bores, **more)


def factors(case, supports=None):
    plate = case.design.model
    field = solve_plate(plate).convergence.field
    return 1 / buckling.inverse_factors(field, supports or plate.supports, np.array([1e-9]))[:, 0]


def euler(width, depth, length):
    return np.pi**2 * MODULUS * width * depth**3 / 12 / length**2


@pytest.mark.parametrize("thickness", [0.05, 2, 30])
def test_a_cantilever_column_buckles_at_eulers_load_each_way(thickness):
    found = factors(strip(1000, 20, thickness, {"on": "edge2", "force": [-1, 0]}))
    expected = euler(thickness, 20, 2000), euler(20, thickness, 2000)
    assert found == pytest.approx(expected, rel=0.015)


def test_a_link_between_pins_buckles_at_eulers_load():
    # The pins bear on the near sides of their bores, which shortens the column a little.
    assert factors(link(-1))[1] == pytest.approx(euler(60, 6, 1000), rel=0.04)


def test_a_narrow_cantilever_tips_over_at_prandtls_load():
    twisting = MODULUS / (2 + 2 * POISSON) * 40 * 2**3 / 3
    expected = 4.013 * np.sqrt(MODULUS * 40 * 2**3 / 12 * twisting) / 2000**2
    found = factors(strip(2000, 40, 2, {"on": "edge2", "force": [0, -1]}))[1]
    assert found == pytest.approx(expected, rel=0.02)


@pytest.mark.parametrize("mirrored", [False, True])
def test_a_square_panel_buckles_with_a_coefficient_of_four(mirrored):
    """With two planes of symmetry, the part is a quarter of the panel."""
    sliding = [{"on": edge, "type": "roller"} for edge in ("edge1", "edge4")]
    case = strip(400, 400, 2, {"on": "edge2", "pressure": 1}, sliding)
    edges = [Support(f"edge{k}", mirror=mirrored and k in (1, 4)) for k in range(1, 5)]
    width = 800 if mirrored else 400
    expected = 4 * np.pi**2 * MODULUS / (12 * (1 - POISSON**2)) * (2 / width) ** 2
    assert factors(case, edges)[1] == pytest.approx(expected, rel=0.02)


def test_a_link_fails_in_compression_where_it_passes_in_tension():
    force = euler(60, 6, 1000)
    pushed, pulled = (result_of(link(sign * force)) for sign in (-1, 1))
    assert (pushed["verdict"], pulled["verdict"]) == ("fail", "pass")
    assert check_of(pushed, "plate_buckling")["utilization"] > 1.5
    assert pushed["largest_load"]["factor"] < 1 / 1.5
    assert [row["id"] for row in pulled["not_checked"] if row["id"] == "pins"] == ["pins"]


def test_a_stocky_column_is_held_against_curve_c():
    """λ = 1 gives χ = 0.540 (EN 1993-1-1, 6.3.1.2)."""
    length = np.pi * np.sqrt(MODULUS / 355) * 10 / np.sqrt(12) / 2
    case = strip(length, 12, 10, {"on": "edge2", "pressure": 100})
    used = check_of(result_of(case), "plate_buckling")["utilization"]
    assert used == pytest.approx(1.5 * 100 / (0.540 * 355), rel=0.02)


def test_aluminum_needs_room_to_spare():
    material = {"E": 70e3, "poisson": 0.33, "density": "2700 kg/m^3", "yield": 240}
    force = euler(60, 6, 1000) / 3 / 1.5
    verdicts = [result_of(link(-k * force, material=material))["verdict"] for k in (0.3, 0.6, 1.2)]
    assert verdicts == ["pass", "inconclusive", "fail"]


def test_each_load_case_has_its_own_factor():
    plate = link(-1).design.model
    (push,) = plate.load_cases["rated"]
    cases = {name: (replace(push, force=force),) for name, force in (("a", 1 + 0j), ("b", -2 + 0j))}
    field = solve_plate(replace(plate, load_cases=cases)).convergence.field
    pulled, pushed = buckling.inverse_factors(field, plate.supports, np.full(2, 1e-5))[1]
    assert (pulled, pushed) == pytest.approx((1e-5, 2 / euler(60, 6, 1000)), rel=0.04)


def test_a_mesh_too_large_for_it_is_no_pass(monkeypatch):
    monkeypatch.setattr(buckling, "MOST_DOFS", 10)
    assert result_of(link(100))["verdict"] == "inconclusive"
