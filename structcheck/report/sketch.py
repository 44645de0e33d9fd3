"""A drawing of a model before it is solved, quick enough to follow an editor."""

from typing import Any

from structcheck.analytic.kinematics import solve_kinematics
from structcheck.analytic.solution import AnalyticSolution
from structcheck.model.mechanism import Mechanism
from structcheck.model.plate import Plate
from structcheck.model.states import States
from structcheck.report.blocks import Picture
from structcheck.report.canvas import styled
from structcheck.report.mechanism_figures import pose_drawing
from structcheck.report.pages.plate import plate_drawing


def sketch(model: Any) -> Picture | None:
    """None for a model that has no such drawing."""
    with styled():
        if isinstance(model, Plate):
            return plate_drawing(model)
        if isinstance(model, Mechanism):
            kinematics = solve_kinematics(model, States.of(model))
            return pose_drawing(AnalyticSolution(model, kinematics), "")
    return None
