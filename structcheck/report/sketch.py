"""A drawing of a model before it is solved, quick enough to follow an editor."""

from importlib import import_module

from structcheck.case.common import Case
from structcheck.report.blocks import Picture
from structcheck.report.canvas import styled
from structcheck.verification.run import study_name


def sketch(case: Case) -> Picture:
    pages = import_module(f"{__package__}.pages.{study_name(case)}")
    with styled():
        return pages.sketch(case.design.model, case.design.rules)
