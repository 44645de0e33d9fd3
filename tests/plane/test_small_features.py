"""What a coarse mesh could pass over: small notches, slight dents, and all between its nodes."""

from dataclasses import replace

import numpy as np
import pytest
from plates import THICKNESS, circle, plate_case, polygon

from structcheck.model.curves import Arc, Spline
from structcheck.model.part import Pad, Region
from structcheck.plane.convergence import Accuracy
from structcheck.plane.mesh import locate, raise_order
from structcheck.plane.meshing import mesh_part
from structcheck.plane.plate import solve_plate
from structcheck.plane.refinement import refine
from structcheck.plane.sections import linearized_stress

FINE = Accuracy(0.001, 0.0002, 2)


def pulled(*top, holes=()):
    """A strip under 1 MPa, with these points on its upper edge."""
    outline = polygon((0, 0), (400, 0), (400, 100), *top, (0, 100))
    supports = [{"on": f"edge{4 + len(top)}", "type": "symmetry"}, {"on": "edge1", "fix": "y"}]
    return plate_case(outline, holes, supports, {"on": "edge2", "pressure": -1}).design.model


def step_of(plate, accuracy=Accuracy()):
    return solve_plate(plate, accuracy).convergence.governing


@pytest.mark.parametrize(
    ("depth", "half", "radius"),
    [(1.4004, 3.5292, 0.7), (1.4479, 3.6672, 1.0811), (0.2089, 0.4404, 0.1105)],
)
def test_a_small_notch_is_not_hidden_by_a_hole_with_a_lower_peak(depth, half, radius):
    notch = (200 + half, 100), (200, 100 - depth, radius), (200 - half, 100)
    alone = step_of(pulled(*notch), FINE).peak
    # Inglis: 1 + 2 height / length.
    rival = {"shape": "ellipse", "at": [80, 50], "height": 2, "length": 4 / (0.95 * alone - 1)}
    step = step_of(pulled(*notch, holes=[rival]))
    assert abs(step.peak / alone - 1) <= step.error <= 0.01


@pytest.mark.parametrize("at", [143, 207, 261])
def test_a_slight_dent_in_a_long_spline_is_seen(at):
    """To first order in the slope, the stress on an edge rises by twice its Hilbert transform."""
    plate, x, depth, width = pulled(), np.linspace(400, 0, 801), 0.06, 2.0
    loop = list(plate.part.outline)
    loop[2] = Spline(tuple(x + 1j * (100 - depth * np.exp(-(((x - at) / width) ** 2)))), "edge3")
    part = replace(plate.part, regions=(Region(tuple(loop), THICKNESS),))
    exact = 1 + 4 * depth / width / np.sqrt(np.pi)
    assert step_of(replace(plate, part=part)).peak == pytest.approx(exact, rel=0.005)


def test_a_thin_ligament_between_mirrored_elements_is_within_its_estimate():
    plate = pulled(holes=[circle(280, 97.367, 4.948)])
    step = step_of(plate)
    assert abs(step.peak / step_of(plate, FINE).peak - 1) <= step.error <= 0.01


@pytest.mark.parametrize(
    ("right", "on", "force"),
    [
        (((63.6, 26.1), (63.6, 95.1)), "edge1", [-587, 809]),
        (((65.7, -5), (65.7, 104.1)), "edge2", [-809, -588]),
        (((105.7, 39.4), (105.7, 89.2)), "edge3", [-371, 929]),
    ],
)
def test_a_stubby_bracket_of_few_elements_meets_its_targets(right, on, force):
    outline, clamp = polygon((0, 0), *right, (0, 100)), {"on": "edge4", "type": "clamped"}
    plate = plate_case(outline, supports=clamp, loads={"on": on, "force": force}).design.model
    step, fine = step_of(plate), step_of(plate, FINE)
    assert abs(step.peak / fine.peak - 1) <= step.error
    assert step.displacement == pytest.approx(fine.displacement, rel=0.002)


def test_for_fatigue_a_hole_converges_though_the_peak_lies_elsewhere():
    window = {"shape": "rectangle", "at": 450, "length": 60, "height": 40, "radius": 1}
    plate = plate_case(holes=[window, circle(30, 30, 30)]).design.model

    def along_window(accuracy):
        sx, sy, _ = solve_plate(plate, accuracy).convergence.field.rim_stress("hole0")
        return abs(sx + sy).max()

    fine = along_window(replace(FINE, notches=True))
    assert along_window(Accuracy(notches=True)) == pytest.approx(fine, rel=0.01)


def test_a_point_beside_a_curved_side_is_found_in_its_own_element():
    part = plate_case(holes=[circle(200, 0, 30)]).design.model.part
    mesh = mesh_part(replace(part, pads=(Pad(part.holes[0], Arc(200 + 0j, 25), 30),)))
    random = np.random.default_rng(0)
    mesh = raise_order(refine(mesh, random.random(len(mesh.triangles)) < 0.3), 4)
    elements = random.integers(len(mesh.triangles), size=2000)
    areas = 0.001 + 0.997 * random.dirichlet([0.4] * 3, len(elements))
    points = (mesh.element.shape(areas) * mesh.points[mesh.triangles[elements]]).sum(axis=1)
    found, where = locate(mesh, points)
    assert np.array_equal(found, elements)
    assert where == pytest.approx(areas, abs=1e-6)


def test_the_displacement_of_a_stubby_clamped_plate_is_within_its_estimate():
    outline = polygon((0, 0), (70, 1), (70, 75), (0, 100))
    supports, loads = {"on": "edge4", "type": "clamped"}, {"on": "edge2", "force": [-835, -550]}
    plate = plate_case(outline, supports=supports, loads=loads).design.model
    found, fine = (
        solve_plate(plate, accuracy).convergence.governing
        for accuracy in (Accuracy(), Accuracy(0.001, 0.0001, 3))
    )
    assert abs(found.displacement / fine.displacement - 1) <= found.displacement_error <= 0.002


def test_the_nominal_stress_in_a_thin_ligament_does_not_depend_on_the_mesh():
    """A strip in tension, whose hole leaves 2 mm on each side: the force over the net area."""
    outline = polygon((0, 0), (400, 0), (400, 100), (0, 100))
    supports, loads = {"on": "edge4", "type": "clamped"}, {"on": "edge2", "force": [1000, 0]}
    plate = plate_case(outline, [circle(200, 50, 96)], supports, loads).design.model
    for accuracy in (Accuracy(), Accuracy(fineness=3)):
        _, stress = linearized_stress(plate.part, solve_plate(plate, accuracy).convergence)
        assert stress.max() == pytest.approx(1000 / (4 * 10), rel=0.02)
