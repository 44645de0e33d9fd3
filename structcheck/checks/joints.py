"""What the rules of pins and of lugs share."""

from collections.abc import Callable
from functools import wraps

import numpy as np

from structcheck.checks.check import NOT_STEEL, Omission, Outcomes
from structcheck.checks.loaded import Joint
from structcheck.model.numbers import Real
from structcheck.model.rules import Pins

PinRule = Callable[[Joint, Pins], Outcomes]


def needs(
    *, pin: bool = False, member: bool = False, torque: bool = False
) -> Callable[[PinRule], Callable[[Joint], Outcomes]]:
    """Run the rule only if the `pin`, the `member` or both are of steel.

    With `torque`, a joint that carries none is not subject to it.
    """

    def guard(rule: PinRule) -> Callable[[Joint], Outcomes]:
        def guarded(joint: Joint) -> Outcomes:
            if member and not np.any(joint.member.is_bore(joint.seat)):
                return iter([])  # a bracket, which is listed as not checked
            if torque and not np.any(joint.torque):
                return iter([])
            pins, reason = joint.rules.pins, "no pins.material is given"
            if pins:
                involved = [pins.material] * pin + [joint.member.material] * member
                others = [material.name for material in involved if material.family != "steel"]
                if not others:
                    return rule(joint, pins)
                reason = NOT_STEEL.format(others[0])
            return iter([Omission(rule.__name__, joint.member.name, reason, blocks=True)])

        return wraps(rule)(guarded)

    return guard


def bearing_walls(joint: Joint, pins: Pins, thickness: Real) -> Real:
    """A pin in single shear tilts, and one wall of a box then bears it alone."""
    return thickness / 2 if joint.member.section.shape == "box" and not pins.fork else thickness
