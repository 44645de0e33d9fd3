"""The checks of a boom, from its statics alone. They are quick enough for charts and searches."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from structcheck.checks import cylinder
from structcheck.checks.check import Check, Omission, Outcome, Rule, run, wanted
from structcheck.checks.cylinder import Ram
from structcheck.checks.loaded import LoadedMember
from structcheck.checks.pads import PadSeat, pad_buckling
from structcheck.checks.ropes import LoadedRope, choose_rope, rope_breaking
from structcheck.checks.slenderness import Column
from structcheck.checks.stability import COLUMN_RULES
from structcheck.checks.strength import Deflected, deflection, net_section, stress
from structcheck.model.numbers import Array
from structcheck.model.rules import Rules
from structcheck.model.stress import fiber_stress
from structcheck.model.telescopic_boom import Boom, Reeving, Ropes
from structcheck.studies.telescopic_boom.statics import Statics, rope_forces
from structcheck.studies.telescopic_boom.structure import Structure

SECTION_RULES = (stress, net_section)
ROD_RULES = (cylinder.rod_buckling, cylinder.rod_tension)
FIT_RULES = (cylinder.cylinder_closed_length, cylinder.cylinder_stroke)
RULES: tuple[Rule, ...] = (
    *SECTION_RULES,
    deflection,
    *COLUMN_RULES,
    pad_buckling,
    *cylinder.CYLINDER_RULES,
    rope_breaking,
)
FIT_CURES = {
    "cylinder_closed_length": "shorten the stroke, or lengthen the retracted boom",
    "cylinder_stroke": "use a longer stroke, or shorten the extended boom",
}
ROPE_NAMES = {"extend": "extension_rope", "retract": "retraction_rope"}


@dataclass(frozen=True)
class Screening:
    statics: Statics
    rules: Rules

    @cached_property
    def structure(self) -> Structure | None:
        guides = self.statics.boom.guides
        return Structure(self.statics, guides) if guides else None

    @property
    def has_rod(self) -> bool:
        """A boom without dimensions has no rod chosen for it."""
        return self.structure is not None or self.statics.boom.cylinder.rod is not None

    @cached_property
    def ram(self) -> Ram:
        """Its length is that over which the rod buckles."""
        boom, duty, force = self.statics.boom, self.statics.duty, self.statics.cylinder_force
        if not self.has_rod:
            return Ram.choose(boom.cylinder, duty.states, np.maximum(force, 0), 1 + 0 * force)
        # A length beyond the stroke stays as the rod runs in. A shorter one is a share of the rod.
        free = np.maximum(
            boom.rod_length - boom.stroke + duty.extension,
            boom.rod_length * np.maximum(duty.extension / boom.stroke, 0.1),
        )
        ram = Ram.choose(boom.cylinder, duty.states, force, free)
        # While it pulls, the back pressure acts on the rod's area as well as on the annulus.
        back = boom.cylinder.efficiency * boom.back_pressure * np.pi / 4 * ram.rod**2
        return Ram.choose(boom.cylinder, duty.states, force - (force < 0) * back, free)

    @cached_property
    def ropes(self) -> dict[str, LoadedRope]:
        """The most loaded of each kind. With dimensions, the sheaves' losses count too."""
        statics, boom = self.statics, self.statics.boom
        if boom.reeving is None:
            return {}
        if self.structure:
            slack_side = self._tensions(boom.reeving, statics.pulls_over_sheaves)
            tensions = {key: t / boom.hoist.sheave_efficiency for key, t in slack_side.items()}
        else:
            tensions = self._tensions(boom.reeving, statics.pulls)
        return {key: self._rope(key, boom.reeving, t) for key, t in tensions.items()}

    def with_losses(self, reeving: Reeving) -> dict[str, Array]:
        """An estimate of the ropes' tensions, with a given loss shared equally by the sections."""
        statics, moving = self.statics, self.statics.boom.moving
        each = statics.duty.states.sense * statics.loss / moving * (self.structure is None)
        return self._tensions(
            reeving, [p + (moving - k) * each for k, p in enumerate(statics.pulls)]
        )

    @cached_property
    def loaded(self) -> list[LoadedMember]:
        structure, states = self.structure, self.statics.duty.states
        if structure is None:
            return []
        return [
            LoadedMember(stations, forces, states, self.rules, stations.member.length)
            for stations, forces in zip(structure.stations, structure.forces, strict=True)
        ]

    def as_chosen(self) -> Boom:
        """The boom with the cylinder and ropes that were chosen for it."""
        boom, ram = self.statics.boom, self.ram
        rod = float(np.max(ram.rod)) if self.has_rod else None
        chosen = replace(boom.cylinder, bore=float(np.max(ram.bore)), rod=rod)
        if reeving := boom.reeving:
            extend, retract = (
                Ropes(getattr(reeving, key).count, np.max(np.asarray(rope.breaking_force)))
                for key, rope in self.ropes.items()
            )
            reeving = replace(reeving, extend=extend, retract=retract)
        return replace(boom, cylinder=chosen, reeving=reeving)

    def outcomes(self) -> list[Outcome]:
        statics, boom, limits = self.statics, self.statics.boom, self.rules.limits
        hoist = LoadedRope(
            "hoist_rope", statics.hoist_tension, boom.rope_factor, boom.hoist.breaking_force
        )
        rules = [cylinder.cylinder_pressure, *(ROD_RULES if self.has_rod else ())]
        return [
            *run(rules, [self.ram], limits),
            *run([rope_breaking], [*self.ropes.values(), hoist], limits),
            *(self._structural(self.structure) if self.structure else self._without_dimensions()),
        ]

    def fit(self) -> list[Outcome]:
        """The checks that no load changes: the cylinder lies in the boom, and has the stroke."""
        boom, states = self.statics.boom, self.statics.duty.states
        ram = replace(self.ram, length=boom.shortest + states.progress * boom.stroke)
        return [
            replace(o, cure=FIT_CURES[o.id]) if isinstance(o, Check) else o
            for o in run(FIT_RULES, [ram], self.rules.limits)
        ]

    @staticmethod
    def _tensions(reeving: Reeving, pulls: list[Array]) -> dict[str, Array]:
        out, back = np.max(rope_forces(reeving, pulls), axis=0)
        return {"extend": out / reeving.extend.count, "retract": back / reeving.retract.count}

    def _rope(self, key: str, reeving: Reeving, tension: Array) -> LoadedRope:
        factor, given = self.statics.boom.rope_factor or 1.0, getattr(reeving, key).breaking_force
        if given is None:
            most = self.statics.duty.states.largest(
                np.maximum(tension, self.with_losses(reeving)[key])
            )
            return LoadedRope(ROPE_NAMES[key], tension, factor, *choose_rope(factor * most))
        # Were the idle ropes to go slack, the working ones would still have to carry this much.
        least = self.with_losses(replace(reeving, pretension=0.0))[key]
        doubt = ""
        if self.structure is None and np.any(factor * least > given):
            doubt = (
                f"friction, which this tension leaves out, may raise it to {least.max():.0f} N or"
                " more; give the sections' dimensions, or use a stronger rope"
            )
        return LoadedRope(ROPE_NAMES[key], tension, factor, given, doubt=doubt)

    def _structural(self, structure: Structure) -> Iterator[Outcome]:
        limits = self.rules.limits
        yield from run(SECTION_RULES, self.loaded, limits)
        yield from run([deflection], [Deflected("tip", structure.deflection, limits)], limits)
        # Each section must stand by itself, and as a part of the whole boom.
        gamma, length = self.rules.factors.load, structure.guides.pad_length
        growth = structure.growth(gamma)
        whole = [self._in_whole_boom(structure, loaded, growth) for loaded in self.loaded]
        yield from run(COLUMN_RULES, map(Column, [*self.loaded, *whole]), limits)
        seats = []
        for loaded, pads in zip(self.loaded[1:], self.statics.pads, strict=True):
            bending = fiber_stress(loaded.forces, loaded.member.section).max(axis=0)
            seats += [
                PadSeat(loaded.member, growth * pads.front, growth * bending, length, gamma),
                PadSeat(loaded.member, growth * pads.rear, 0 * bending, length, gamma, at_end=True),
            ]
        yield from run([pad_buckling], seats, limits)

    def _in_whole_boom(
        self, structure: Structure, loaded: LoadedMember, growth: Array
    ) -> LoadedMember:
        """A column of this section under the boom's thrust, with the boom's critical load.

        Only the shear is given its `growth`: the rule of interaction allows for the moment's.
        """
        member, forces = loaded.member, loaded.forces
        in_plane, lateral = (
            np.pi
            * np.sqrt(member.material.modulus * inertia / structure.critical_thrust(lateral=side))
            for inertia, side in (
                (member.section.inertia, False),
                (member.section.lateral_inertia, True),
            )
        )
        return replace(
            loaded,
            forces=replace(
                forces, axial=0 * forces.axial - structure.thrust, shear=growth * forces.shear
            ),
            rules=replace(self.rules, lateral_lengths={member.name: lateral}),
            buckling_length=in_plane,
        )

    def _without_dimensions(self) -> Iterator[Omission]:
        limits, reason = self.rules.limits, "the sections' dimensions are not given"
        yield Omission("strength", "the boom", reason, blocks=limits.stress is not None)
        if wanted("deflection", limits):
            yield Omission("deflection", "tip", reason, blocks=limits.deflection is not None)
        if not self.has_rod and wanted("rod_buckling", limits):
            reason = (
                "no cylinder.rod_diameter is given, so the rod and the retracting pressure are"
                " unknown"
            )
            yield Omission("rod_buckling", "actuator", reason)
        for load in self.statics.boom.loads:
            if load.losses is None:
                reason = "a load has no losses; give them, or the sections' dimensions"
                yield Omission("friction", load.name, reason, blocks=True)
