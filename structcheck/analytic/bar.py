"""The reactions of a statically determinate bar."""

from dataclasses import replace

import numpy as np

from structcheck.model.numbers import cross
from structcheck.model.plate import Bar
from structcheck.model.response import FreeBody


def supported_free_body(bar: Bar) -> FreeBody:
    """The bar's loads together with the reactions of its three restraints."""
    loads, length = bar.loads, bar.member.length
    force = loads.line_mean * length + sum(seat.force for seat in loads.seats)
    moment = (loads.line_mean / 2 + loads.line_change / 12).imag * length**2
    moment = moment + loads.line_moment * length
    moment = moment + sum(cross(seat.point, seat.force) + seat.moment for seat in loads.seats)
    columns = [
        (r.direction.real, r.direction.imag, cross(loads.seats[r.seat].point, r.direction))
        if r.direction
        else (0, 0, 1)
        for r in bar.restraints
    ]
    reactions = np.linalg.solve(np.array(columns).T, -np.array([force.real, force.imag, moment]))
    seats = list(loads.seats)
    for restraint, size in zip(bar.restraints, reactions, strict=True):
        seat = seats[restraint.seat]
        seats[restraint.seat] = replace(
            seat,
            force=seat.force + size * restraint.direction,
            moment=seat.moment + (0 if restraint.direction else size),
        )
    return replace(loads, seats=tuple(seats))
