"""The pins in a linear actuator's eyes, which take its whole force however many frames share it."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from structcheck.analytic.solution import AnalyticSolution
from structcheck.checks.loaded import Joint
from structcheck.model.mechanism import ACTUATOR_BODIES, ACTUATOR_ENDS, Anchor, Mechanism
from structcheck.model.member import Seat
from structcheck.model.numbers import same
from structcheck.model.rules import Rules


def ends_of(mechanism: Mechanism) -> dict[str, Anchor]:
    """A crank has none."""
    actuator = mechanism.actuator
    if actuator.kind == "crank":
        return {}
    return dict(zip(ACTUATOR_ENDS, (actuator.start, actuator.end), strict=True))


def eye_joints(solution: AnalyticSolution, rules: Rules) -> Iterator[Joint]:
    """Those that the pins in the members do not stand for.

    A case gives no width for an eye, so it counts as wide as the member that the actuator drives.
    """
    mechanism, whole = solution.mechanism, np.abs(solution.actuator_force)
    ends, members = ends_of(mechanism), {member.name: member for member in mechanism.members}
    driven = [members[end.body] for end in ends.values() if end.body in members]
    own = {*ends, *(p.name for p in mechanism.pins if p.anchors[-1].body in ACTUATOR_BODIES)}
    for name, end in ends.items() if driven else ():
        there = [
            action
            for action in solution.forces.joints
            if action.anchor.body == end.body and same(action.anchor.point, end.point)
        ]
        if end.body not in members:
            # If it shares the pin of a link, the ground holds that pin with the sum of both.
            held = np.abs(sum(action.force for action in there)) * (len(there) > 1)
            force, seat = np.maximum(whole, held), Seat(name, end.point, mechanism.pin_diameter)
            yield Joint(driven[0], seat, force, rules, force)
        elif mechanism.actuators < mechanism.frames and all(a.name in own for a in there):
            # Between the frames, the eye's pin is held from both sides.
            member = members[end.body]
            forked = replace(rules, pins=rules.pins and replace(rules.pins, fork=True))
            if mount := member.seat_of(name, end.point):
                yield Joint(member, mount, whole, forked, whole)
