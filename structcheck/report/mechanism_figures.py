"""Figures of a mechanism: its poses, its actuator force and its pin forces."""

from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np

from structcheck.analytic.move import ForceCurve
from structcheck.analytic.solution import AnalyticSolution
from structcheck.beam.mechanism import BeamSolution
from structcheck.checks.spindle import RPM, Spindle
from structcheck.model.curves import polyline
from structcheck.model.mechanism import (
    ACTUATOR_BODIES,
    ACTUATOR_ENDS,
    GROUND,
    Anchor,
    Link,
    Mechanism,
    Pin,
    Slider,
)
from structcheck.model.motion import Placement
from structcheck.model.numbers import GRAVITY, Array
from structcheck.report.blocks import Picture
from structcheck.report.canvas import ALARM, COLORS, FAINT, INK, legend_beside, panels, picture
from structcheck.verification.rating import number

PER_ROW, PER_FIGURE = 4, 16


def abscissa(solution: AnalyticSolution) -> tuple[Array, str]:
    """What the poses are plotted against."""
    travel = solution.mechanism.travel
    coordinate = travel.at(solution.kinematics.states.progress)
    return (
        (np.degrees(coordinate), f"angle of {travel.link}, °")
        if travel.link
        else (coordinate, "actuator length, mm")
    )


def steady(solution: AnalyticSolution, load_case: int) -> Array:
    states = solution.kinematics.states
    return np.flatnonzero(states.steady & (states.load_case == load_case))


def pose_drawing(solution: AnalyticSolution, highlight: str) -> Picture:
    """The first, middle and last pose side by side, at one scale."""
    mechanism, motion, states = solution.mechanism, solution.kinematics.motion, steady(solution, 0)
    shown = states[[0, len(states) // 2, -1]]
    points = np.array([motion.position(anchor)[shown] for anchor in anchors_of(mechanism, motion)])
    margin = 0.13 * mechanism.reach
    wide, tall = np.ptp(points.real) + 2 * margin, np.ptp(points.imag) + 3 * margin
    figure, axes = panels(float(np.clip(2.05 * tall / wide, 1, 7)) + 0.7, columns=3)
    figure.subplots_adjust(wspace=0.06)
    coordinate, label = abscissa(solution)
    for panel, state in zip(axes, shown, strict=True):
        draw_pose(panel, mechanism, motion, int(state), highlight, labels=state == shown[-1])
        panel.set(
            xlim=(points.real.min() - margin, points.real.max() + margin),
            ylim=(points.imag.min() - margin, points.imag.max() + 2 * margin),
            title=f"{number(coordinate[state])}{label.rpartition(',')[2]}".replace(" °", "°"),
            xlabel="x, mm",
        )
        panel.tick_params(labelleft=state == shown[0])
        panel.locator_params(nbins=4)
    red = f" The governing member, {highlight}, is red." * any(
        link.name == highlight for link in mechanism.links
    )
    return picture(
        figure,
        "One frame at its first, middle and last pose. Arrows mark the loads; the actuator is"
        f" orange.{red}",
    )


def anchors_of(mechanism: Mechanism, place: Placement) -> list[Anchor]:
    """Every point at which something acts."""
    anchors = [anchor for pin in mechanism.pins for anchor in pin.anchors]
    for slider in mechanism.sliders:
        anchors += [
            slider.anchor,
            place.anchor_at(slider.guide.body, place.position(slider.anchor)),
        ]
    anchors += [load.anchor for case in mechanism.load_cases for load in case.loads]
    return [*anchors, mechanism.actuator.start, mechanism.actuator.end]


def draw_pose(
    axes: Any,
    mechanism: Mechanism,
    place: Placement,
    state: int,
    highlight: str = "",
    *,
    labels: bool = False,
) -> None:
    def at(anchor: Anchor) -> complex:
        return complex(place.position(anchor)[state])

    def line(points: Sequence[complex], **style: Any) -> None:
        axes.plot(np.real(points), np.imag(points), **style)

    anchors = anchors_of(mechanism, place)
    for link in (link for link in mechanism.links if link.name not in ACTUATOR_BODIES):
        own = [at(anchor) for anchor in anchors if anchor.body == link.name]
        origin, turn = at(Anchor(link.name, 0j)), complex(place.turn(link.name)[state])
        color = ALARM if link.name == highlight else COLORS[0] if link.member else COLORS[7]
        _draw_link(axes, link, origin, turn, (np.array(own) - origin) / turn, color)
        if labels and (link.member or link.structural):
            spot = origin + turn * 0.8 * link.member.length if link.member else np.mean(own)
            axes.annotate(
                link.name,
                (spot.real, spot.imag),
                (0, -9),
                textcoords="offset points",
                ha="center",
                va="center",
                color=color,
            )
    line(
        [at(mechanism.actuator.start), at(mechanism.actuator.end)],
        color=COLORS[1],
        linewidth=2.6,
        marker="o",
        markersize=3.5,
    )
    pins, sliders = shown_joints(mechanism)
    joints = {pin.name: at(pin.anchors[0]) for pin in pins}
    rollers = {slider.name: at(slider.anchor) for slider in sliders}
    line(
        [at(a) for a in anchors if a.body == GROUND and np.ndim(a.point) == 0],
        linestyle="",
        marker=6,
        color=INK,
        markersize=7,
    )
    line(
        [*rollers.values()],
        linestyle="",
        marker="o",
        color=INK,
        markerfacecolor=FAINT,
        markersize=6.5,
    )
    line(
        [*joints.values()],
        linestyle="",
        marker="o",
        color=INK,
        markerfacecolor="white",
        markersize=3.5,
    )
    if labels:
        for name, point in (joints | rollers).items():
            axes.annotate(
                name, (point.real, point.imag), (4, 4), textcoords="offset points", fontsize=7
            )
    for load in (load for case in mechanism.load_cases[:12] for load in case.loads):
        tip, force = at(load.anchor), complex(load.force - 1j * GRAVITY * load.mass)
        if force:
            tail = tip - force / abs(force) * 0.2 * mechanism.reach
            axes.annotate(
                "",
                (tip.real, tip.imag),
                (tail.real, tail.imag),
                arrowprops={"arrowstyle": "-|>", "color": INK, "shrinkB": 1},
            )
    axes.set_aspect("equal")


def link_lines(link: Link, points: Array) -> list[Array]:
    """In the link's own coordinates: a member's brackets, or the rim of a plain link."""
    if link.member:
        return [np.array([point.real, point]) for point in points if point.imag]
    around = points[np.argsort(np.angle(points - points.mean()))]
    return [np.r_[around, around[0]]]


def _draw_link(
    axes: Any, link: Link, origin: complex, turn: complex, own: Array, color: str
) -> None:
    if link.member:
        for ring in (
            polyline(link.member.part.outline),
            *(hole.points for hole in link.member.holes),
        ):
            ring = origin + turn * ring
            axes.fill(ring.real, ring.imag, facecolor=(color, 0.18), edgecolor=color, linewidth=0.6)
    for line in (origin + turn * line for line in link_lines(link, own)):
        axes.plot(line.real, line.imag, color=color, linewidth=2, solid_capstyle="round")


def shown_joints(mechanism: Mechanism) -> tuple[list[Pin], list[Slider]]:
    """Without the knees of bent links, and the joints within a cylinder."""
    pins = [
        pin
        for pin in mechanism.pins
        if pin.kink is None and pin.anchors[-1].body not in ACTUATOR_BODIES
    ]
    return pins, [
        slider for slider in mechanism.sliders if slider.guide.body not in ACTUATOR_BODIES
    ]


def actuator_plot(solution: AnalyticSolution, beam: BeamSolution | None) -> Picture:
    figure, (axes,) = panels(2.6, right=2.3)
    coordinate, label = abscissa(solution)
    for index, case in enumerate(solution.mechanism.load_cases):
        states = steady(solution, index)
        axes.plot(coordinate[states], solution.actuator_force[states] / 1e3, label=case.name)
    if beam:
        shown = solution.kinematics.states.steady[beam.solved]
        # From one frame's force to one actuator's.
        offset = (solution.actuator_force - solution.forces.actuator * _per_frame(solution))[
            beam.solved
        ]
        force = beam.actuator * _per_frame(solution) + offset
        axes.plot(
            coordinate[beam.solved][shown],
            force[shown] / 1e3,
            "o",
            color=INK,
            markerfacecolor="white",
            markersize=4,
            label="beam frame",
        )
    crank = solution.mechanism.actuator.kind == "crank"
    axes.set(xlabel=label, ylabel="torque, N·m" if crank else "force, kN")
    legend_beside(axes)
    what = (
        "Torque of one drive, positive counterclockwise"
        if crank
        else "Force of one actuator, positive when it pushes"
    )
    return picture(figure, f"{what}, in steady travel.")


def _per_frame(solution: AnalyticSolution) -> float:
    return solution.mechanism.frames / solution.mechanism.actuators


def speed_plot(solution: AnalyticSolution, curves: Sequence[ForceCurve]) -> Picture:
    figure, (whole, change) = panels(2.5, columns=2, right=1.75)
    coordinate, label = abscissa(solution)
    poses, crank = coordinate[steady(solution, 0)], solution.mechanism.actuator.kind == "crank"
    unit = "rad/s" if crank else "mm/s"
    for curve in curves:
        name = (
            f"starting at {number(curve.acceleration)} {unit}²"
            if curve.acceleration
            else f"{number(curve.speed)} {unit}"
        )
        style = (
            {"label": name}
            if curve.speed or curve.acceleration
            else {"label": "static", "color": INK, "linestyle": "--", "zorder": 3}
        )
        whole.plot(poses, curve.force / 1e3, **style)
        change.plot(poses, (curve.force - curves[0].force) / (1e3 if crank else 1), **style)
    whole.set(xlabel=label, title="Torque, N·m" if crank else "Force, kN")
    change.set(xlabel=label, title="Dynamic less static, " + ("N·m" if crank else "N"))
    legend_beside(change)
    return picture(
        figure,
        "The drive in its heaviest load case at each pose: static, at the given speed and at"
        " multiples of it.",
    )


def move_plot(spindle: Spindle) -> Picture:
    figure, axes = panels(2.0, columns=3)
    torque, move = max(
        zip(spindle.torques, spindle.moves, strict=True), key=lambda pair: abs(pair[0]).max()
    )
    turning = move.speed * spindle.gearing
    series = {
        "Motor speed, rpm": turning * RPM,
        "Motor torque, N·m": torque / 1e3,
        "Power, W": torque * turning / 1e3,
    }
    for panel, (title, values) in zip(axes, series.items(), strict=True):
        panel.plot(move.time, values)
        panel.axhline(0, color=INK, linewidth=0.5)
        panel.set(title=title, xlabel="time, s")
    return picture(figure, "One lift in the heaviest load case.")


def hodographs(solution: AnalyticSolution) -> Iterator[Picture]:
    """One panel for each pin, of its force on the last link that it joins."""
    forces = {(joint.name, joint.anchor.body): joint.force for joint in solution.forces.joints}
    pins, sliders = shown_joints(solution.mechanism)
    on = {pin.name: pin.anchors[-1].body for pin in pins} | {s.name: s.anchor.body for s in sliders}
    ends = (solution.mechanism.actuator.start, solution.mechanism.actuator.end)
    if solution.mechanism.actuator.kind != "crank":
        on |= {
            name: end.body
            for name, end in zip(ACTUATOR_ENDS, ends, strict=True)
            if end.body != GROUND
        }
    names = list(on)
    for first in range(0, len(names), PER_FIGURE):
        shown = names[first : first + PER_FIGURE]
        columns = 3 if len(shown) in (3, 5, 6, 9) else PER_ROW
        rows = -(-len(shown) // columns)
        figure, axes = panels(0.35 + 1.75 * rows, rows, columns)
        for panel, name in zip(axes, shown, strict=False):
            for index in range(len(solution.mechanism.load_cases)):
                force = np.asarray(forces[name, on[name]])[steady(solution, index)] / 1e3
                panel.plot(force.real, force.imag, marker="o", markevery=[0], markersize=3.5)
            panel.plot(0, 0, "+", color=INK)
            panel.set_title(f"{name} on {on[name]}")
            panel.set_aspect("equal", adjustable="datalim")
            panel.locator_params(nbins=3)
        for panel in axes[len(shown) :]:
            panel.remove()
        yield picture(
            figure,
            "Pin-force hodographs in kN, x to the right and y up. The tip of the force moves from"
            " the dot at the first pose; the cross is zero. Colors are the load cases, as above.",
        )
