"""A report as PDF, typeset by typst."""

import json
from dataclasses import asdict
from pathlib import Path
from typing import Any

import matplotlib
import typst

from structcheck.report.compose import Report

TEMPLATE = Path(__file__).parent / "templates" / "report.typ"


def render_pdf(report: Report) -> bytes:
    """The content goes in as JSON data, so that nothing a user wrote is ever read as markup."""
    fonts = Path(matplotlib.get_data_path()) / "fonts" / "ttf"
    inputs = {"report": json.dumps(asdict(report))}
    source: Any = TEMPLATE.read_bytes()  # a string would be taken for a path
    return typst.compile(source, font_paths=[str(fonts)], sys_inputs=inputs)
