import sys

import pytest
from builders import shipped

from structcheck.report.sketch import sketch


def test_a_mechanism_is_drawn_at_the_ends_of_its_travel():
    svg = sketch(shipped("lift_table", {"scissor.angle": ["23 deg", "57 deg"]})).svg
    assert "23°" in svg
    assert "57°" in svg


@pytest.mark.parametrize(
    "name", ["servo_arm", "jack", "telescopic_boom", "boom_sections", "vane_joint"]
)
def test_every_kind_is_drawn_without_a_mesh(name, monkeypatch):
    monkeypatch.setitem(sys.modules, "gmsh", None)
    assert sketch(shipped(name)).svg.startswith("<svg")
