"""The chapters on a plate."""

from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np

from structcheck.model.curves import polyline
from structcheck.model.part import Part
from structcheck.model.plate import Plate
from structcheck.model.rules import Rules
from structcheck.report.blocks import Block, Chapter, Picture, table
from structcheck.report.canvas import ALARM, COLORS, FAINT, INK, panels, picture
from structcheck.report.pages.members import hole_blocks, method_table, section_table
from structcheck.report.part_figures import section_force_diagrams, stress_contours
from structcheck.studies.plate import Evidence
from structcheck.verification.run import Verification

MOST_LABELS = 30


def overview(verification: Verification) -> list[Block]:
    design = verification.case.design
    return [sketch(design.model, design.rules)]


def chapters(verification: Verification) -> Iterator[Chapter]:
    evidence: Evidence = verification.findings.evidence
    plate, result, convergence = (
        evidence.plate,
        verification.document,
        evidence.solution.convergence,
    )
    blocks: list[Block] = [
        stress_contours("the plate", plate.part, convergence),
        method_table(result["members"]),
    ]
    if plate.bar:
        state = convergence.governing.state
        where = f'load case "{[*plate.load_cases][state]}"'
        blocks += [
            section_table([plate.bar.member]),
            section_force_diagrams("the bar", evidence.diagrams, state, where),
        ]
    yield Chapter("Stress", [*blocks, *hole_blocks(result["members"])])
    cases = result["load_cases"].items()
    reactions = [
        [name, on, *figures]
        for name, case in cases
        for on, figures in _reactions(case, plate.part).items()
    ]
    keys = ("sx_MPa", "sy_MPa", "txy_MPa", "von_mises_MPa", "ux_mm", "uy_mm")
    probes = [
        [name, probe, *(found[key] for key in keys)]
        for name, case in cases
        for probe, found in case["probes"].items()
    ]
    tables = [
        table(
            ["Load case", "Peak, MPa", "Displacement, mm"],
            [[name, case["peak_MPa"], case["displacement_mm"]] for name, case in cases],
        ),
        table(["Load case", "Support", "Fx, N", "Fy, N", "M, N·mm"], reactions),
        table(
            [
                "Load case",
                "Probe",
                "σx, MPa",
                "σy, MPa",
                "τ, MPa",
                "von Mises, MPa",
                "ux, mm",
                "uy, mm",
            ],
            probes,
        ),
    ]
    yield Chapter("Load cases", [each for each in tables if each.rows])


def sketch(plate: Plate, rules: Rules) -> Picture:
    part = plate.part
    outline, margin = polyline(part.outline), 0.1 * part.size
    aspect = (np.ptp(outline.imag) + 2 * margin) / (np.ptp(outline.real) + 2 * margin)
    figure, (axes,) = panels(float(min(6.4 * aspect, 3.6)) + 0.7)
    axes.fill(outline.real, outline.imag, facecolor=(FAINT, 0.5), edgecolor=INK, linewidth=0.7)
    for hole in part.holes:
        axes.fill(
            hole.points.real, hole.points.imag, facecolor="white", edgecolor=INK, linewidth=0.7
        )
    loads = [load for case in plate.load_cases.values() for load in case]
    held = {support.on: COLORS[0] for support in plate.supports}
    loaded = {load.on: ALARM for load in loads}
    marked = held | loaded
    for name, color in (*held.items(), *loaded.items()):
        # A load is dashed over a support, so that both show.
        style = (0, (1.2, 1.2)) if color == ALARM and name in held else "-"
        for curve in (curve for loop in part.boundary for curve in loop if curve.name == name):
            points = curve.at(np.linspace(0, 1, curve.samples + 1))
            axes.plot(
                points.real,
                points.imag,
                color=color,
                linewidth=2.4,
                linestyle=style,
                solid_capstyle="butt",
            )
    for name in part.names if len(part.names) <= MOST_LABELS else marked:
        own = [curve for loop in part.boundary for curve in loop if curve.name == name]
        spot = (
            part.middle(name)
            if any(hole.name == name for hole in part.holes)
            else own[len(own) // 2].at(0.5)
        )
        _label(axes, name, spot, marked.get(name, INK))
    for load in loads:
        if load.force:
            tail = part.middle(load.on)
            tip = tail + load.force / abs(load.force) * margin
            axes.annotate(
                "",
                (tip.real, tip.imag),
                (tail.real, tail.imag),
                arrowprops={"arrowstyle": "-|>", "color": ALARM},
            )
    for name, point in plate.probes.items():
        axes.plot(point.real, point.imag, "x", color=COLORS[2])
        _label(axes, name, point, COLORS[2], lift=-9)
    axes.set(
        xlim=(outline.real.min() - margin, outline.real.max() + margin),
        ylim=(outline.imag.min() - margin, outline.imag.max() + margin),
    )
    axes.set(xlabel="x, mm", ylabel="y, mm", aspect="equal")
    both = " Red and blue mark a loaded support." * any(name in held for name in loaded)
    apart = " The loads of all load cases are drawn, but each case acts by itself." * (
        len(plate.load_cases) > 1
    )
    return picture(
        figure,
        f"The plate, {part.regions[0].thickness:g} mm thick. Supports are blue, loads red and"
        f" probes green.{both}{apart}",
    )


def _label(axes: Any, text: str, point: complex, color: str, lift: int = 6) -> None:
    box = {"facecolor": "white", "alpha": 0.75, "linewidth": 0, "pad": 0.8}
    axes.annotate(
        text,
        (point.real, point.imag),
        (0, lift),
        textcoords="offset points",
        ha="center",
        va="center",
        color=color,
        fontsize=7,
        bbox=box,
    )


def _reactions(case: Mapping[str, Any], part: Part) -> dict[str, list[float]]:
    """Force and moment, without the rounding noise of what is really zero.

    The stress gives the scale, since loads that balance each other leave nothing but noise.
    """
    noise = 1e-8 * case["peak_MPa"] * part.regions[0].thickness * part.size
    floors = (noise, noise, noise * part.size)
    return {
        on: [
            value if abs(value) > floor else 0.0
            for value, floor in zip((*found["force_N"], found["moment_Nmm"]), floors, strict=True)
        ]
        for on, found in case["reactions"].items()
    }
