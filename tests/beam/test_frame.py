"""The adapter against closed forms. Each test would fail without one of its guards."""

import numpy as np
import pytest

from structcheck.beam.frame import Frame
from structcheck.errors import SolverError

EA, EI, LENGTH = 2e8, 1e11, 1000.0


def cantilever(angle):
    frame, turn = Frame(LENGTH, EA, EI), np.exp(1j * np.radians(angle))
    root, tip = frame.node(0j), frame.node(LENGTH * turn)
    element = frame.beam(root, tip, EA, EI)
    frame.clamp(root)
    return frame, element, turn


@pytest.mark.parametrize("angle", [0, 30, 90, 150, 180, 250, 270])
def test_signs_hold_in_every_direction_and_two_loads_on_a_node_add_up(angle):
    frame, element, turn = cantilever(angle)
    frame.load(element.end, 300 * turn)
    frame.load(element.end, 100j * turn, 2e4)
    frame.solve()
    across = 100 * LENGTH**3 / (3 * EI) + 2e4 * LENGTH**2 / (2 * EI)
    assert frame.displacement(element.end) / turn == pytest.approx(
        300 * LENGTH / EA + 1j * across, rel=1e-5
    )
    assert frame.end_force(element, element.start) == pytest.approx(
        (-(300 + 100j) * turn, -12e4), rel=1e-5
    )


@pytest.mark.parametrize("angle", [20, 160])
def test_a_triangular_line_load_keeps_its_ends_when_the_element_is_turned_around(angle):
    frame, element, turn = cantilever(angle)
    frame.line_load(element, 1 + 0j, 1 + 3j)
    frame.solve()
    force, moment = frame.end_force(element, element.start)
    assert (force / turn, moment) == pytest.approx((-(1 + 1.5j) * LENGTH, -(LENGTH**2)), rel=1e-4)


def test_nodes_at_one_place_stay_apart_until_they_are_joined():
    frame = Frame(LENGTH, EA, EI)
    nodes = [frame.node(point) for point in (0j, -0j, complex(LENGTH * np.cos(np.pi / 2), 0), 0j)]
    assert len({node.position for node in nodes}) == 4


def test_a_pin_through_two_continuous_beams_passes_force_but_no_moment():
    frame = Frame(LENGTH, EA, EI)
    root, middle, tip = (frame.node(x + 0j) for x in (0, 500, 1000))
    inner = frame.beam(root, middle, EA, EI)
    frame.beam(middle, tip, EA, EI)
    foot, top, pin, hinge = (
        frame.node(500 - 500j),
        frame.node(500 + 0j),
        frame.node(500 + 0j),
        frame.node(0j),
    )
    base = frame.node(-100j)
    column = frame.beam(foot, top, EA, EI)
    for node, center in ((middle, pin), (top, pin), (root, hinge), (base, hinge)):
        frame.rigid(node, center, released=True)
    frame.clamp(foot)
    frame.clamp(base)
    frame.load(tip, -100j)
    frame.solve()
    assert frame.end_force(inner, root)[0] == pytest.approx(-100j, abs=1e-2)
    force, moment = frame.end_force(column, top)
    assert (force, moment / LENGTH) == pytest.approx((-200j, 0), abs=1e-2)


def test_a_mechanism_is_refused_although_anastruct_solves_it():
    frame = Frame(LENGTH, EA, EI)
    a, b, c, d = (frame.node(point) for point in (0j, 100 + 700j, 900 + 800j, 1000 + 0j))
    frame.strut(a, b)
    frame.beam(b, c, EA, EI)
    frame.strut(d, c)
    frame.clamp(a)
    frame.clamp(d)
    frame.load(b, 100 + 0j)
    with pytest.raises(SolverError):
        frame.solve()
