"""A mechanism's drive and pin forces, plotted over its travel."""

from collections.abc import Iterator, Sequence

import numpy as np

from structcheck.analytic.move import ForceCurve
from structcheck.analytic.solution import AnalyticSolution
from structcheck.beam.mechanism import BeamSolution
from structcheck.checks.spindle import RPM, Spindle
from structcheck.model.mechanism import (
    ACTUATOR_ENDS,
    GROUND,
)
from structcheck.report.blocks import Picture
from structcheck.report.canvas import INK, legend_beside, panels, picture
from structcheck.report.mechanism_drawing import abscissa, shown_joints
from structcheck.verification.rating import number

PER_ROW, PER_FIGURE = 4, 16


def actuator_plot(solution: AnalyticSolution, beam: BeamSolution | None) -> Picture:
    figure, (axes,) = panels(2.6, right=2.3)
    coordinate, label = abscissa(solution)
    for index, case in enumerate(solution.mechanism.load_cases):
        states = solution.kinematics.states.travel_of(index)
        axes.plot(coordinate[states], solution.actuator_force[states] / 1e3, label=case.name)
    if beam:
        shown = solution.kinematics.states.steady[beam.solved]
        # The beam frame's force is one frame's: show its difference from statics on one actuator's.
        frames = solution.mechanism.frames / solution.mechanism.actuators
        difference = beam.actuator - solution.forces.actuator[beam.solved]
        force = solution.actuator_force[beam.solved] + frames * difference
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


def speed_plot(solution: AnalyticSolution, curves: Sequence[ForceCurve]) -> Picture:
    figure, (whole, change) = panels(2.5, columns=2, right=1.75)
    coordinate, label = abscissa(solution)
    poses = coordinate[solution.kinematics.states.travel_of(0)]
    crank = solution.mechanism.actuator.kind == "crank"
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
                states = solution.kinematics.states.travel_of(index)
                force = np.asarray(forces[name, on[name]])[states] / 1e3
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
