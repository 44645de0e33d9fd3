"""The chapter that sets an optimized design beside the one it started from."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from structcheck.model.curves import polyline
from structcheck.model.numbers import Array
from structcheck.model.part import Part
from structcheck.report.blocks import Block, Bullets, Cell, Chapter, Paragraph, Picture, table
from structcheck.report.canvas import (
    ALARM,
    COLORS,
    FAINT,
    INK,
    WIDTH,
    legend_beside,
    panels,
    picture,
    styled,
)
from structcheck.report.summary import key_figures, saving

Result = Mapping[str, Any]
GOVERNING = 8  # checks listed


@dataclass(frozen=True)
class Reshaped:
    """A part before and after it was cut. `density` is points, triangles and the value of each."""

    members: Sequence[str]
    before: Part
    after: Part
    density: tuple[Array, Array, Array] | None = None


def before_and_after(
    before: Result, after: Result, trace: Sequence[float], shapes: Sequence[Reshaped]
) -> Chapter:
    search = after["optimization"]
    title = "After" if search["feasible"] else "Closest"
    old, new = key_figures(before), key_figures(after)
    figures = [["Verdict", *(Cell(r["verdict"], tone=r["verdict"]) for r in (before, after))]]
    figures += [
        [name, *(Cell(side.get(name, "–"), tone="number") for side in (old, new))]
        for name in new
        if name != "Methods"
    ]
    used = {(row["id"], row["member"]): row["utilization"] for row in before["checks"]}
    governing = sorted(after["checks"], key=lambda row: -row["utilization"])[:GOVERNING]
    checks = [
        [
            row["id"].replace("_", " "),
            row["member"],
            used.get((row["id"], row["member"])),
            row["utilization"],
        ]
        for row in governing
    ]
    changes = [
        [path, _brief(change["before"]), _brief(change["after"])]
        for path, change in search["changes"].items()
    ]
    blocks: list[Block] = [
        Paragraph(saving(after)),
        table(["", "Before", title], figures),
        table(["Governing check", "Member", "Before", title], checks),
    ]
    if changes:
        blocks.append(table(["Changed", "Before", title], changes))
    with styled():
        blocks += [_shapes(shape) for shape in shapes]
        if search["verified"]:
            blocks.append(_history(search, trace))
    if search["notes"]:
        blocks.append(Bullets(search["notes"]))
    return Chapter("Optimization", blocks)


def _brief(value: Any) -> str:
    if isinstance(value, list):
        return f"{len(value)} entries"
    if isinstance(value, Mapping):
        return ", ".join(f"{key} = {_brief(item)}" for key, item in value.items())
    return "–" if value is None else str(value)


def _shapes(shape: Reshaped) -> Picture:
    blank = polyline(shape.before.outline)
    rows = 1 + (shape.density is not None)
    height = float(np.clip(WIDTH * np.ptp(blank.imag) / np.ptp(blank.real), 0.6, 2.6))
    figure, plots = panels(rows * (height + 0.55), rows)
    if shape.density is not None:
        points, triangles, density = shape.density
        plots[0].tripcolor(
            points.real,
            points.imag,
            triangles,
            density,
            cmap="Greys",
            vmin=0,
            vmax=1,
            rasterized=True,
        )
    for k, loop in enumerate(shape.after.boundary):
        ring = polyline(loop)
        plots[-1].fill(
            ring.real, ring.imag, facecolor="white" if k else FAINT, edgecolor=INK, linewidth=0.6
        )
    for axes in plots:
        axes.fill(blank.real, blank.imag, fill=False, edgecolor=INK, linewidth=0.5, linestyle=":")
        axes.set_aspect("equal")
        axes.grid(visible=False)
    source = (
        "the density, and below it the part that was traced from it" if rows > 1 else "the part"
    )
    return picture(
        figure, f"{', '.join(shape.members)}: {source}, in mm. The outline as given is dotted."
    )


def _history(search: Mapping[str, Any], trace: Sequence[float]) -> Picture:
    figure, (axes,) = panels(2.4, right=1.6)
    if np.isfinite(trace).any():
        axes.plot(np.arange(1, len(trace) + 1), trace, label="search")
    for passed, label, style in (
        (True, "verified: pass", {"marker": "o", "color": COLORS[2]}),
        (False, "verified: no pass", {"marker": "x", "color": ALARM}),
    ):
        points = [
            (trial["step"], trial["value"])
            for trial in search["verified"]
            if (trial["verdict"] == "pass") == passed
        ]
        if points:
            axes.plot(*zip(*points, strict=True), linestyle="", label=label, **style)
    axes.set(
        xlabel="step", ylabel="mass, kg" if search["objective"] == "mass" else "actuator force, N"
    )
    legend_beside(axes)
    return picture(
        figure,
        "The search's value by its own quick model, and the designs that were verified in full.",
    )
