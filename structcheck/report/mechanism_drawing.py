"""A mechanism drawn in its poses."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from structcheck.analytic.solution import AnalyticSolution
from structcheck.model.curves import polyline
from structcheck.model.mechanism import (
    ACTUATOR_BODIES,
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
from structcheck.report.canvas import ALARM, COLORS, FAINT, INK, panels, picture
from structcheck.verification.rating import number

MOST_LOAD_CASES = 12
# Behind a label, so that it can be read over a link or the actuator.
BACKING = {"facecolor": "white", "alpha": 0.85, "linewidth": 0, "pad": 0.6}


def abscissa(solution: AnalyticSolution) -> tuple[Array, str]:
    """What the poses are plotted against."""
    travel = solution.mechanism.travel
    coordinate = travel.at(solution.kinematics.states.progress)
    return (
        (np.degrees(coordinate), f"angle of {travel.link}, °")
        if travel.link
        else (coordinate, "actuator length, mm")
    )


def pose_drawing(solution: AnalyticSolution, highlight: str) -> Picture:
    """The first, middle and last pose side by side, at one scale."""
    mechanism, motion = solution.mechanism, solution.kinematics.motion
    states = solution.kinematics.states.travel_of(0)
    shown = states[[0, len(states) // 2, -1]]
    points = np.array([motion.position(anchor)[shown] for anchor in anchors_of(mechanism, motion)])
    margin = 0.13 * mechanism.reach
    wide, tall = np.ptp(points.real) + 2 * margin, np.ptp(points.imag) + 3 * margin
    figure, axes = panels(float(np.clip(2.05 * tall / wide, 1, 7)) + 0.7, columns=3)
    figure.subplots_adjust(wspace=0.06)
    coordinate, label = abscissa(solution)
    for panel, state in zip(axes, shown, strict=True):
        _draw_pose(panel, mechanism, motion, int(state), highlight, labels=state == shown[-1])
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
        f" orange.{red}{_load_case_key(mechanism)}",
    )


def _load_case_key(mechanism: Mechanism) -> str:
    cases = mechanism.load_cases
    if len(cases) < 2:
        return ""
    key = ", ".join(f'{k} "{case.name}"' for k, case in enumerate(cases[:MOST_LOAD_CASES], 1))
    rest = "; the rest are not drawn" * (len(cases) > MOST_LOAD_CASES)
    return f" Only arrows of one number act together, as a load case: {key}{rest}."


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


def _draw_pose(
    axes: Any,
    mechanism: Mechanism,
    place: Placement,
    state: int,
    highlight: str,
    *,
    labels: bool,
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
                bbox=BACKING,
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
                name,
                (point.real, point.imag),
                (5, 4),
                textcoords="offset points",
                fontsize=7,
                bbox=BACKING,
            )
    _draw_loads(axes, mechanism, place, state)
    axes.set_aspect("equal")


def _draw_loads(axes: Any, mechanism: Mechanism, place: Placement, state: int) -> None:
    """With several load cases, each arrow bears the numbers of those that it belongs to."""
    numbers: dict[complex, dict[str, None]] = {}
    for k, case in enumerate(mechanism.load_cases[:MOST_LOAD_CASES], 1):
        for load in case.loads:
            if not (force := complex(load.force - 1j * GRAVITY * load.mass)):
                continue
            tip = complex(place.position(load.anchor)[state])
            tail = tip - force / abs(force) * 0.2 * mechanism.reach
            axes.annotate(
                "",
                (tip.real, tip.imag),
                (tail.real, tail.imag),
                arrowprops={"arrowstyle": "-|>", "color": INK, "shrinkB": 1},
            )
            near = next((at for at in numbers if abs(at - tail) < 0.08 * mechanism.reach), tail)
            numbers.setdefault(near, {})[str(k)] = None
    for tail, own in numbers.items() if len(mechanism.load_cases) > 1 else ():
        axes.text(
            tail.real, tail.imag, ",".join(own), ha="center", va="bottom", fontsize=7, bbox=BACKING
        )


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
