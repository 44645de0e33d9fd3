"""Lagerev and Lagerev (2018), Optimal synthesis of drive swing connections of mobile cranes
hydraulic manipulating systems. It prints no design, so its formulas are the reference."""

from dataclasses import replace

import numpy as np
import pytest
from builders import result_of, shipped

import structcheck
from structcheck.checks.check import run
from structcheck.checks.vane_joint import JOINT_RULES
from structcheck.machines.kinds import vary
from structcheck.studies.vane_joint.sizing import masses, size_joint


@pytest.fixture(scope="module")
def result():
    return result_of(shipped("vane_joint"))


def symbols(result):
    names = ("bore", "length", "rotor", "wall", "cover", "hub", "blade", "partition", "clamp")
    return (result["joint"][f"{name}_mm"] for name in names)


def test_the_shipped_joint_passes_and_meets_its_expectations(result):
    assert result["verdict"] == "pass"
    assert sum(row["id"] == "expect" for row in result["checks"]) == 7
    compared = {row["quantity"] for row in result["comparisons"]}
    assert compared == {"Lamé stress", "ring stress", "shear force", "bending stress"}


def test_the_masses_are_the_terms_of_equation_1(result):
    d, h, ds, sw, sl, dv, hv, hd, sbt = symbols(result)
    rho, n = 7850e-9, 4
    printed = {
        "body_kg": np.pi * rho * (d + sw) * sw * h,
        "covers_kg": 0.5 * np.pi * rho * ((d + 2 * sw) ** 2 - ds**2) * sl,
        "blades_kg": 0.5 * rho * n * (d - dv) * hv * h,
        "partitions_kg": 0.5 * rho * n * (d - dv) * hd * h,
        "rotor_kg": 0.25 * np.pi * rho * ds**2 * (h + 2 * (sl + sbt)),
        "fluid_kg": 0.5 * 870e-9 * (d - dv) * (0.5 * np.pi * (d + dv) - n * (hd + hv)) * h,
    }
    assert {key: result["masses"][key] for key in printed} == pytest.approx(printed)
    assert result["mass_kg"] == pytest.approx(sum(result["masses"].values()))


def test_the_finite_elements_give_lames_stress(result):
    d, _, _, sw, *_ = symbols(result)
    a2, b2 = (d / 2) ** 2, (d / 2 + sw) ** 2
    found = result["members"]["body"]["compared"]["lame_bore"]["plane_stress_MPa"]
    assert found == pytest.approx(16 * (a2 + b2) / (b2 - a2), rel=2e-3)


def lightest_on_a_grid(vanes):
    """By brute force, in steps of 2 mm."""
    grid = np.mgrid[190:260:2, 130:180:2, 140:200:2].reshape(3, -1).astype(float)
    design = shipped("vane_joint", {"joint.vanes": vanes}).design
    joint = replace(design.model, bore=grid[0], length=grid[1], rotor=grid[2])
    sized = size_joint(joint, design.rules.limits)
    used = [
        check.utilization + 0 * grid[0] for check in run(JOINT_RULES, [sized], design.rules.limits)
    ]
    return np.where(np.max(used, axis=0) <= 1, sum(masses(sized).values()), np.inf).min()


def test_optimize_chooses_the_vanes_and_beats_a_grid_search():
    case = vary(
        shipped("vane_joint"),
        {"joint.vanes": 3, "optimize.iterations": 5, "optimize.population": 10},
    )
    found = structcheck.optimize(case)
    grid = {vanes: lightest_on_a_grid(vanes) for vanes in (3, 4, 5)}
    assert found.verdict == "pass"
    assert found["joint.vanes"] == min(grid, key=grid.get)
    assert 0.97 * min(grid.values()) < found.mass_kg <= 1.002 * min(grid.values())
