"""A plate of bar outline by beam theory and as an anastruct beam."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from structcheck.analytic.bar import supported_free_body
from structcheck.analytic.section_forces import section_forces
from structcheck.checks.check import Outcome, run
from structcheck.checks.fatigue import fatigue
from structcheck.checks.loaded import LoadedMember
from structcheck.checks.slenderness import Column
from structcheck.checks.stability import COLUMN_RULES
from structcheck.checks.strength import net_section, stress
from structcheck.model.numbers import Array
from structcheck.model.plate import Bar, Restraint
from structcheck.model.response import FreeBody, SectionForces
from structcheck.model.rules import Rules
from structcheck.model.states import States
from structcheck.model.stations import Stations

BAR_RULES = (stress, net_section, fatigue)


@dataclass(frozen=True)
class BarStatics:
    """`bar` is statically determinate; `buckling_length` comes from its real supports."""

    bar: Bar
    rules: Rules
    buckling_length: float

    @classmethod
    def of(
        cls, bar: Bar, rules: Rules, reactions: Mapping[str, tuple[Array, Array]]
    ) -> "BarStatics":
        """Redundant supports are replaced by their plane-stress `reactions`."""
        return cls(
            bar if is_determinate(bar) else _released(bar, reactions), rules, _buckling_length(bar)
        )

    @cached_property
    def body(self) -> FreeBody:
        return supported_free_body(self.bar)

    @cached_property
    def loaded(self) -> LoadedMember:
        stations, ones = Stations.along(self.bar.member), np.ones(len(self.bar.loads.line_mean))
        states = States(np.arange(len(ones)), 0 * ones, ones, ones, 0 * ones, ones > 0)
        forces = section_forces(self.body, stations)
        return LoadedMember(stations, forces, states, self.rules, self.buckling_length, vital=False)

    def outcomes(self, factor: float = 1.0) -> list[Outcome]:
        """With the loads times `factor`."""
        forces = self.loaded.forces
        loaded = replace(
            self.loaded,
            forces=SectionForces(
                factor * forces.axial, factor * forces.shear, factor * forces.moment
            ),
        )
        return [
            *run(BAR_RULES, [loaded], self.rules.limits),
            *run(COLUMN_RULES, [Column(loaded)], self.rules.limits),
        ]


def is_determinate(bar: Bar) -> bool:
    return len(bar.restraints) == 3


def _released(bar: Bar, reactions: Mapping[str, tuple[Array, Array]]) -> Bar:
    """Clamped at its first support, which statics then balances against all the others."""
    first = bar.restraints[0].seat
    seats = tuple(
        (
            replace(
                load,
                force=load.force + reactions[seat.name][0],
                moment=load.moment + reactions[seat.name][1],
            )
            if k != first and seat.name in reactions
            else load
        )
        for k, (seat, load) in enumerate(zip(bar.member.seats, bar.loads.seats, strict=True))
    )
    return Bar(
        bar.member,
        replace(bar.loads, seats=seats),
        tuple(Restraint(first, d) for d in (1 + 0j, 1j, 0j)),
    )


def _buckling_length(bar: Bar) -> float:
    """The length if both outermost seats are held across the bar, else twice the length."""
    seats, length = bar.member.seats, float(bar.member.length)
    places = [float(seat.point.real) for seat in seats] + [0.0, length] * bool(
        bar.loads.line_mean.any()
    )
    held = {float(seats[r.seat].point.real) for r in bar.restraints if abs(r.direction.imag) > 0.5}
    between = len(held) > 1 and min(held) <= min(places) and max(held) >= max(places)
    return length if between else 2 * length
