"""A mechanism moving through its travel, as an SVG that animates itself."""

import numpy as np

from structcheck.analytic.solution import AnalyticSolution
from structcheck.model.curves import polyline
from structcheck.model.mechanism import ACTUATOR_BODIES, GROUND, Anchor
from structcheck.model.numbers import Array
from structcheck.report.blocks import Picture
from structcheck.report.canvas import COLORS, INK
from structcheck.report.html import environment
from structcheck.report.mechanism_drawing import anchors_of, link_lines

FRAMES = 41
ASPECT = 2.6  # the least width over height


def animation(solution: AnalyticSolution) -> Picture:
    mechanism, motion = solution.mechanism, solution.kinematics.motion
    states = solution.kinematics.states.travel_of(0)
    states = states[np.linspace(0, len(states) - 1, FRAMES).round().astype(int)]
    anchors = anchors_of(mechanism, motion)
    paths = np.array([motion.position(anchor)[states] for anchor in anchors])
    if abs(paths[:, 0] - paths[:, -1]).max() > 1e-6 * mechanism.reach:  # no full circle: go back
        states = np.r_[states, states[-2::-1]]
    links, knees = [], [a for pin in mechanism.pins if pin.kink is not None for a in pin.anchors]
    for link in (link for link in mechanism.links if link.name not in ACTUATOR_BODIES):
        own = np.array(
            [np.ravel(anchor.point)[0] for anchor in anchors if anchor.body == link.name]
        )
        holes = [hole.points for hole in link.member.holes] if link.member else []
        rings = [polyline(link.member.part.outline), *holes] if link.member else []
        links.append(
            {
                "rings": " ".join(f"M{_pairs(ring, ' ')}z" for ring in rings),
                "lines": " ".join(f"M{_pairs(line, ' ')}" for line in link_lines(link, own)),
                "pins": [(p.real, p.imag) for p in own if Anchor(link.name, p) not in knees],
                "moves": _pairs(motion.position(Anchor(link.name, 0j))[states], ";"),
                "turns": ";".join(
                    f"{angle:.2f}" for angle in np.degrees(motion.angle(link.name)[states])
                ),
            }
        )
    ends = np.transpose(
        [motion.position(end)[states] for end in (mechanism.actuator.start, mechanism.actuator.end)]
    )
    height = np.ptp(paths.imag) + 0.3 * mechanism.reach
    width = max(np.ptp(paths.real) + 0.3 * mechanism.reach, ASPECT * height)
    center = complex(paths.real.min() + paths.real.max(), paths.imag.min() + paths.imag.max()) / 2
    svg = (
        environment()
        .get_template("animation.svg")
        .render(
            box=(center.real - width / 2, -center.imag - height / 2, width, height),
            pen=width / 400,
            links=links,
            actuator=";".join(f"M{_pairs(pair, ' ')}" for pair in ends),
            ground=[
                (a.point.real, a.point.imag)
                for a in anchors
                if a.body == GROUND and not np.ndim(a.point)
            ],
            colors={"link": COLORS[0], "actuator": COLORS[1], "ink": INK},
        )
    )
    return Picture(svg, "The mechanism through its travel.", moving=True)


def _pairs(points: Array, separator: str) -> str:
    return separator.join(f"{point.real:.2f},{point.imag:.2f}" for point in points)
