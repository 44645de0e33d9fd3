"""index.html, the one page on a whole batch."""

from collections.abc import Mapping
from typing import Any

from structcheck.report.blocks import Picture
from structcheck.report.canvas import ALARM, COLORS, INK, panels, picture, styled
from structcheck.report.html import environment
from structcheck.report.rows import Overview, figure
from structcheck.verification.rating import number
from structcheck.version import VERSION

MOST_COLUMNS = 8  # of a variants table shown side by side; more go under each name
MOST_MARKERS = 1500  # beyond this, the points are an image and not one shape each
MARKS = {"pass": ("o", COLORS[2]), "inconclusive": ("s", COLORS[1]), "fail": ("x", ALARM)}


def render_index(overview: Overview) -> str:
    with styled():
        chart = None if overview.validation else mass_against_utilization(overview)
    return (
        environment()
        .get_template("validation.html" if overview.validation else "batch.html")
        .render(
            overview=overview,
            chart=chart,
            spread=len(overview.columns) <= MOST_COLUMNS,
            figure=figure,
            number=number,
            deviation=_deviation,
            version=VERSION,
        )
    )


def mass_against_utilization(overview: Overview) -> Picture | None:
    points = [
        (row.verdict, row.mass_kg, row.utilization)
        for row in overview.rows
        if row.mass_kg and row.utilization
    ]
    if not points:
        return None
    drawing, (axes,) = panels(3.0, right=1.35)
    for verdict, (marker, color) in MARKS.items():
        if own := [point[1:] for point in points if point[0] == verdict]:
            axes.plot(
                *zip(*own, strict=True),
                marker,
                color=color,
                markersize=4 if len(points) < 200 else 2.2,
                label=verdict,
                rasterized=len(points) > MOST_MARKERS,
            )
    if best := overview.lightest:
        style = {"markersize": 12, "markerfacecolor": "none", "color": INK}
        axes.plot(best.mass_kg, best.utilization, "o", label="lightest pass", **style)
    axes.axhline(1, color=INK, linewidth=0.8, linestyle="--")
    _, masses, utilizations = zip(*points, strict=True)
    for axis, values in (("x", masses), ("y", (*utilizations, 1))):
        if max(values) > 30 * min(values):
            axes.set(**{f"{axis}scale": "log"})
            # The default labels are mathematical text, which the style leaves unparsed.
            getattr(axes, f"{axis}axis").set_major_formatter("{x:g}")
            getattr(axes, f"{axis}axis").set_minor_formatter("")
    axes.set(xlabel="mass, kg", ylabel="utilization")
    axes.legend(loc="upper left", bbox_to_anchor=(1.01, 1), labelspacing=0.9)
    return picture(drawing, "Mass against the highest utilization. The dashed line is the limit.")


def _deviation(check: Mapping[str, Any]) -> str:
    found, expected = check["found"], check["expected"]
    if isinstance(found, str | bool) or not expected:
        return "–"
    return f"{100 * (found - expected) / abs(expected):+z.2f} %"
