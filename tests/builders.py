"""Cases and solutions for the tests to start from."""

import csv
import subprocess
import sys
from pathlib import Path

import numpy as np

from structcheck.analytic.kinematics import solve_kinematics
from structcheck.analytic.solution import AnalyticSolution
from structcheck.machines.kinds import build_case, load_case
from structcheck.model.states import States
from structcheck.verification.run import verify_case

ROOT = Path(__file__).parents[1]
CASES = ROOT / "cases"


def shipped(name, overrides=None):
    return load_case(CASES / f"{name}.toml", overrides)


def from_data(data, overrides=None, folder=ROOT):
    return build_case(data, "case.toml", folder, overrides=overrides)


def statics(case):
    mechanism = case.design.model
    return AnalyticSolution(mechanism, solve_kinematics(mechanism, States.of(mechanism)))


def result_of(case):
    return verify_case(case).document


def check_of(result, check_id, member=None):
    """The most utilized check of that id."""
    rows = [c for c in result["checks"] if c["id"] == check_id and member in (None, c["member"])]
    return max(rows, key=lambda row: row["utilization"])


def expected_table(name):
    with (ROOT / "tests" / "validation" / "expected" / f"{name}.csv").open() as stream:
        rows = list(csv.DictReader(stream))
    return {key: np.array([float(row[key]) for row in rows]) for key in rows[0]}


def run_cli(*arguments, cwd=None):
    command = [sys.executable, "-m", "structcheck", *map(str, arguments)]
    return subprocess.run(
        command, cwd=cwd, capture_output=True, text=True, encoding="utf-8", check=False
    )


def listed(solution, values):
    """The values in the case's own poses."""
    return values[solution.kinematics.states.listed]


def pin_force(poses, pin, body):
    return np.array([complex(*pose["pin_forces_N"][pin][body]) for pose in poses])
