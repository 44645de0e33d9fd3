"""Figures of one part: its section forces, its stress field and its convergence."""

from collections.abc import Mapping
from typing import Any

import numpy as np
from matplotlib.figure import Figure
from matplotlib.patches import Circle
from matplotlib.ticker import MaxNLocator
from matplotlib.tri import Triangulation

from structcheck.model.curves import polyline
from structcheck.model.numbers import Array
from structcheck.model.part import Part
from structcheck.plane.convergence import Convergence
from structcheck.plane.mesh import Mesh
from structcheck.report.blocks import Picture
from structcheck.report.canvas import ALARM, COLORS, FAINT, INK, WIDTH, panels, picture
from structcheck.studies.members import Diagram
from structcheck.verification.rating import number

METHOD_STYLES: dict[str, dict[str, Any]] = {
    "analytic": {"color": COLORS[0], "linewidth": 2.2},
    "beam": {"color": COLORS[1], "linestyle": (0, (3, 3))},
    "plane stress": {
        "color": INK,
        "linestyle": "",
        "marker": "o",
        "markersize": 4,
        "markerfacecolor": "white",
    },
}


def section_force_diagrams(
    name: str, diagrams: Mapping[str, Diagram], state: int, where: str
) -> Picture:
    figure, axes = panels(2.15, columns=3)
    quantities = (("axial", "N, kN", 1e3), ("shear", "V, kN", 1e3), ("moment", "M, N·m", 1e3))
    for panel, (quantity, title, scale) in zip(axes, quantities, strict=True):
        for method, diagram in diagrams.items():
            values = getattr(diagram.forces, quantity) / scale
            if method == "analytic":
                panel.fill_between(
                    diagram.x,
                    values.min(axis=1),
                    values.max(axis=1),
                    color=FAINT,
                    alpha=0.35,
                    linewidth=0,
                )
            panel.plot(
                diagram.x,
                values[:, np.searchsorted(diagram.states, state)],
                label=method,
                **METHOD_STYLES[method],
            )
        panel.axhline(0, color=INK, linewidth=0.5)
        panel.set(title=title, xlabel="x, mm")
        panel.locator_params(nbins=4)
    figure.subplots_adjust(top=0.78)
    figure.legend(
        *axes[0].get_legend_handles_labels(), loc="upper center", ncols=3, borderaxespad=0
    )
    return picture(
        figure,
        f"Section forces of {name} at {where}. The gray band covers all poses and load cases.",
    )


def stress_contours(name: str, part: Part, convergence: Convergence) -> Picture:
    """The whole part, and below it the mesh around the peak and the refinement history."""
    field, step = convergence.field, convergence.governing
    stress, _ = field.envelope(np.arange(field.weights.shape[1]))
    levels = MaxNLocator(12).tick_values(0, step.peak or 1)
    values, (nodes, site) = np.minimum(stress, 0.999 * levels[-1]), field.mesh.sites
    points, triangles = (
        field.mesh.points[nodes],
        site[:, field.mesh.element.pieces(1)].reshape(-1, 3),
    )
    outline = polyline(part.outline)
    tall = float(np.clip(6.3 * np.ptp(outline.imag) / np.ptp(outline.real), 0.3, 3.6))
    height = tall + 3.0
    figure = Figure((WIDTH, height))
    whole = figure.add_axes((0.09, 2.85 / height, 0.89, tall / height))
    close = figure.add_axes((0.09, 0.45 / height, 0.38, 1.85 / height))
    reach = _reach(part, step.at)
    near = (abs(points[triangles] - step.at) < 4 * reach).any(axis=1)
    for axes, shown in ((whole, triangles), (close, triangles[near] if near.any() else triangles)):
        contours = axes.tricontourf(
            Triangulation(points.real, points.imag, shown), values, levels, cmap="YlOrRd"
        )
        contours.set_rasterized(True)
        _outline(axes, part, convergence)
    whole.set(
        xlim=_padded(outline.real, 0.01 * part.size), ylim=_padded(outline.imag, 0.01 * part.size)
    )
    whole.locator_params(axis="y", nbins=1 + int(2 * tall))
    _mesh_lines(close, field.mesh, step.at, 4 * reach)
    close.set(
        xlim=_window(outline.real, step.at.real, 1.45 * reach),
        ylim=_window(outline.imag, step.at.imag, reach),
    )
    close.set(title=f"Peak {number(step.peak)} MPa", xlabel="x, mm", ylabel="y, mm")
    close.locator_params(nbins=4)
    figure.colorbar(
        contours,
        figure.add_axes((0.49, 0.45 / height, 0.017, 1.85 / height)),
        label="von Mises, MPa",
    )
    _history(figure.add_axes((0.69, 0.45 / height, 0.29, 1.85 / height)), convergence)
    corners = " Dashed circles are set aside around corners with no finite stress." * bool(
        convergence.singularities
    )
    return picture(
        figure,
        f"Stress in {name}: at each point the largest over all poses and load cases. The ring marks"
        f" the peak at ({number(round(step.at.real, 6))}, {number(round(step.at.imag, 6))})"
        f" mm.{corners}",
    )


def _reach(part: Part, point: complex) -> float:
    """Half the height of the close-up: to fit the hole at the peak, or else the part's depth."""
    outline = polyline(part.outline)
    reach = 0.6 * min(np.ptp(outline.real), np.ptp(outline.imag), part.size / 3)
    sizes = [
        np.sqrt(hole.moments[0])
        for hole in part.holes
        if abs(hole.points - point).min() < 0.3 * np.sqrt(hole.moments[0])
    ]
    return float(min([reach, *(1.5 * size for size in sizes)]))


def _outline(axes: Any, part: Part, convergence: Convergence) -> None:
    rings = [
        polyline(loop)
        for loop in (
            *(region.loop for region in part.regions),
            *part.boundary[1:],
            *((pad.rim,) for pad in part.pads),
        )
    ]
    line = np.concatenate([np.r_[ring, ring[0], np.nan] for ring in rings])
    axes.plot(line.real, line.imag, color=INK, linewidth=0.5)
    for corner in convergence.singularities[:200]:
        color = COLORS[0] if corner.artifact else ALARM
        axes.add_patch(
            Circle(
                (corner.point.real, corner.point.imag),
                corner.radius,
                fill=False,
                color=color,
                linestyle="--",
            )
        )
    peak = convergence.governing.at
    axes.plot(
        peak.real,
        peak.imag,
        "o",
        color=COLORS[0],
        markerfacecolor="none",
        markersize=9,
        markeredgewidth=1.6,
        clip_on=False,
    )
    axes.set_aspect("equal")
    axes.grid(visible=False)


def _mesh_lines(axes: Any, mesh: Mesh, center: complex, radius: float) -> None:
    nodes = mesh.points[mesh.triangles]
    nodes = nodes[(abs(nodes - center) < radius).any(axis=1)]
    around = np.c_[np.arange(3), np.arange(3, mesh.element.rim).reshape(3, -1)].ravel()
    line = np.c_[nodes[:, [*around, 0]], np.full(len(nodes), np.nan)].ravel()
    axes.plot(line.real, line.imag, color=INK, linewidth=0.2, alpha=0.45, rasterized=True)


def _history(axes: Any, convergence: Convergence) -> None:
    steps = max(convergence.history, key=lambda steps: steps[-1].peak)
    dofs, peaks, errors = np.array([(step.dofs, step.peak, step.error) for step in steps]).T
    axes.errorbar(dofs / 1e3, peaks, peaks * errors, marker="o", markersize=3, capsize=2)
    axes.set(title="Peak and its error, MPa", xlabel="thousand degrees of freedom")
    axes.locator_params(nbins=4)


def _window(part: Array, peak: float, half: float) -> tuple[float, float]:
    """Around the peak, and moved inward where it would show mostly air."""
    slack = max(np.ptp(part) / 2 - 0.85 * half, 0)
    middle = (part.min() + part.max()) / 2
    center = float(np.clip(peak, middle - slack, middle + slack))
    return center - half, center + half


def _padded(values: Array, margin: float) -> tuple[float, float]:
    return values.min() - margin, values.max() + margin
