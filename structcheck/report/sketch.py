"""A drawing of a model before it is solved, quick enough to follow an editor."""

from importlib import import_module

from structcheck.analytic.kinematics import solve_kinematics
from structcheck.analytic.solution import AnalyticSolution
from structcheck.case.common import Case
from structcheck.model.mechanism import Mechanism
from structcheck.model.plate import Plate
from structcheck.model.states import States
from structcheck.report.blocks import Picture
from structcheck.report.canvas import styled
from structcheck.report.mechanism_figures import pose_drawing
from structcheck.report.pages.plate import plate_drawing
from structcheck.verification.run import study_name


def sketch(case: Case) -> Picture | None:
    """A further model has a drawing if its pages define `sketch(model, rules)`; otherwise None."""
    model, pages = case.design.model, import_module(f"{__package__}.pages.{study_name(case)}")
    with styled():
        if hasattr(pages, "sketch"):
            return pages.sketch(model, case.design.rules)
        if isinstance(model, Plate):
            return plate_drawing(model)
        if isinstance(model, Mechanism):
            kinematics = solve_kinematics(model, States.of(model))
            return pose_drawing(AnalyticSolution(model, kinematics), "")
    return None
