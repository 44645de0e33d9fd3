"""A report as one self-contained HTML file."""

import base64
from functools import cache

from jinja2 import Environment, PackageLoader, StrictUndefined

from structcheck.report.compose import Report


@cache
def environment() -> Environment:
    """Escapes every value, so that a user's text stays text."""
    templates = Environment(
        loader=PackageLoader(__package__ or ""),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    templates.filters["base64"] = lambda text: base64.b64encode(
        text.encode(errors="replace")
    ).decode()
    return templates


def render_html(report: Report) -> str:
    return environment().get_template("report.html").render(report=report)
