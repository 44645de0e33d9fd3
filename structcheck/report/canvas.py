"""The look that all figures share, and turning one into a picture."""

import io
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import matplotlib
from matplotlib.figure import Figure

from structcheck.report.blocks import Picture

WIDTH = 7.2  # inches, that of the printed page
INK, FAINT, ALARM = "#1c2530", "#b8c0c9", "#b3261e"
COLORS = ("#1f5fa8", "#d9730d", "#2e8b57", "#8a4fb5", "#b3261e", "#0f8b8d", "#7a6a1f", "#5b6672")
STYLE: Any = {
    "svg.fonttype": "none",
    "svg.hashsalt": "structcheck",
    "text.parse_math": False,  # a user's $ is a dollar
    "font.size": 8,
    "font.family": ["DejaVu Sans", "sans-serif"],
    "font.sans-serif": ["DejaVu Sans"],
    "axes.titlesize": 8.5,
    "axes.prop_cycle": f"cycler(color={COLORS})",
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.grid": True,
    "axes.axisbelow": True,
    "axes.formatter.useoffset": False,
    "axes.titley": 1.0,
    "grid.color": "#e6e9ed",
    "legend.frameon": False,
    "legend.fontsize": 7.5,
    "lines.linewidth": 1.3,
}


@contextmanager
def styled() -> Iterator[None]:
    """Draw within this. The user's own matplotlib settings are left as they are."""
    with matplotlib.rc_context(STYLE), warnings.catch_warnings():
        # Text stays text in the SVG, so the reader's own fonts supply other scripts.
        warnings.filterwarnings("ignore", "Glyph .* missing")
        yield


def panels(
    height: float, rows: int = 1, columns: int = 1, right: float = 0.12
) -> tuple[Figure, list[Any]]:
    """A page-wide figure. Margins are fixed, in inches, since automatic layout draws it twice."""
    figure = Figure((WIDTH, height))
    axes = figure.subplots(rows, columns, squeeze=False)
    figure.subplots_adjust(
        0.65 / WIDTH, 0.45 / height, 1 - right / WIDTH, 1 - 0.25 / height, 0.38, 0.55
    )
    return figure, list(axes.ravel())


def legend_beside(axes: Any) -> None:
    """Labels that start with an underscore are shown too."""
    lines = [line for line in axes.lines if not line.get_label().startswith("_child")]
    labels = [label if len(label := line.get_label()) <= 38 else f"{label[:37]}…" for line in lines]
    axes.legend(lines[:14], labels[:14], loc="upper left", bbox_to_anchor=(1.01, 1))


def picture(figure: Figure, caption: str) -> Picture:
    stream = io.StringIO()
    figure.savefig(
        stream,
        format="svg",
        dpi=170,
        metadata={"Date": None, "Creator": None, "Format": None, "Type": None},
    )
    svg = stream.getvalue()
    return Picture(svg[svg.index("<svg") :], caption)
