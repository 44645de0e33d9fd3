"""Moise and others: the nine-link jack, against all 21 rows of their tables 1 and 2."""

import numpy as np
import pytest
from builders import expected_table, pin_force, result_of, shipped

TABLE = expected_table("jack_published")


def test_cylinder_force_with_the_printed_inputs():
    result = result_of(shipped("jack"))
    poses = result["load_cases"]["rated"]["poses"]
    assert [pose["actuator_length_mm"] for pose in poses] == pytest.approx(
        TABLE["actuator_length_mm"]
    )
    assert [pose["actuator_force_N"] for pose in poses] == pytest.approx(
        TABLE["actuator_force_N"], rel=1e-3
    )
    assert all(comparison["agrees"] for comparison in result["comparisons"])
    assert result["verdict"] == "inconclusive"  # its links have no sections


def test_reactions_at_a_tenth_of_a_meter_a_second_with_slender_bars():
    case = shipped("jack")
    points = {name: complex(*point) for name, point in case.data["points"].items()}
    changes = {"actuator.speed": "0.1 m/s"}
    for name, link in case.data["links"].items():
        length = abs(points[link["points"][-1]] - points[link["points"][0]])
        changes[f"links.{name}.inertia"] = (
            f"{float(link['mass'].split()[0]) * length**2 / 12} kg*mm^2"
        )
    for part, mass in (("barrel", 1.5), ("rod", 1.0)):
        changes[f"actuator.{part}.inertia"] = f"{mass * 270**2 / 12} kg*mm^2"
    poses = result_of(shipped("jack", changes))["load_cases"]["rated"]["poses"]
    for column, pin, link in (("R01", "A", "link1"), ("R03", "D", "link3"), ("R12", "B", "link2")):
        found = pin_force(poses, pin, link)
        assert np.abs(found.real - TABLE[f"{column}x_N"]).max() < 4
        assert np.abs(found.imag - TABLE[f"{column}y_N"]).max() < 4
