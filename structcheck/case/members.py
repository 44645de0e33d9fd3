"""A link's structure: section, ends, holes and the reinforcement of its bores."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import combinations
from typing import Annotated, Literal

import numpy as np

from structcheck.case.fields import Inertia, Mass, Size, one_of
from structcheck.case.holes import Holes, build_holes
from structcheck.case.materials import CustomMaterial, Grade, MaterialEntry
from structcheck.case.sections import SectionEntry
from structcheck.case.table import Table
from structcheck.errors import CaseError, located
from structcheck.model.clearance import THINNEST, check_holes, distance_to
from structcheck.model.mechanism import Link
from structcheck.model.member import Boss, Member, Seat, Taper
from structcheck.model.numbers import Point, Real, require
from structcheck.model.section import Section

ROOM = 1.02  # a bore needs this times its diameter


class Bush(Table):
    diameter: Size
    length: Size


class Doubler(Table):
    """One plate on each web."""

    diameter: Size
    thickness: Size


class MemberTable(Table):
    section: SectionEntry
    material: MaterialEntry | None = None
    mass: Mass | None = None
    inertia: Inertia | None = None
    ends: Annotated[Literal["round", "square"], one_of("round", "square")] | None = None
    overhang: Size | None = None
    end_height: Size | None = None
    holes: Holes = []
    bush: Bush | None = None
    doubler: Doubler | None = None
    lateral_length: Size | None = None

    def build(
        self,
        name: str,
        key: str,
        length: Real,
        seats: Sequence[Seat],
        material: Grade | CustomMaterial | None,
        pin_key: str,
    ) -> Member:
        """`key` and `pin_key` say where the case file has this table and the pins' diameter."""
        with located(under=f"{key}.section"):
            section = self.section.build()
        material = self.material or material
        if material is None:
            raise CaseError('is missing; add it, as in material = "S235"', "material")
        with located(under=key if self.material else ""):
            strength = material.build(section.thickest_plate)
        holes = build_holes(self.holes, f"{key}.holes")
        with located(under=key):
            member = self._shaped(Member(name, length, section, strength, tuple(seats), holes))
        _check_bores(
            member,
            f"{key}.{'bush' if self.bush else 'doubler'}.diameter" if member.boss else pin_key,
        )
        _check_holes(member)
        return member

    def link(self, member: Member, origin: Point, angle: Real) -> Link:
        """A given mass replaces that of the real part, and scales its inertia."""
        mass, centroid, inertia = member.mass_properties
        if self.mass is not None:
            mass, inertia = self.mass, inertia * self.mass / mass
        if self.inertia is not None:
            inertia = self.inertia
        return Link(member.name, origin, angle, mass, centroid, inertia, member)

    def _shaped(self, member: Member) -> Member:
        section, taper = member.section, None
        ends = self.ends or (
            "round" if section.shape == "flat" and self.overhang is None else "square"
        )
        if ends == "round" and (section.shape != "flat" or self.overhang is not None):
            raise CaseError(
                'round ends are for a flat section with no overhang; use "square"', "ends"
            )
        require(
            member.length >= section.height,
            "section",
            "a height of {height:g} mm is more than the length, {length:g} mm; check both units",
            height=section.height,
            length=member.length,
        )
        if self.end_height is not None:
            require(
                self.end_height <= section.height,
                "end_height",
                "{end:g} mm is more than the section's height; a taper narrows toward the ends",
                end=self.end_height,
            )
            taper = Taper(self.end_height, member.length / 2)
        end_height = section.height if self.end_height is None else self.end_height
        overhang = end_height / 2 if self.overhang is None else self.overhang
        member = replace(
            member, ends=ends, overhang=overhang, taper=taper, boss=self._boss(section)
        )
        require(
            member.section_at(-overhang).clear_height > 0,
            "end_height",
            "the taper leaves no web at the ends; raise it, or shorten the overhang",
        )
        require(
            overhang >= ROOM / 2 * member.footprint(member.seats[0]) * (self.overhang is not None),
            "overhang",
            "{overhang:g} mm ends inside the bore; make it longer",
            overhang=overhang,
        )
        return member

    def _boss(self, section: Section) -> Boss | None:
        if self.bush and self.doubler:
            raise CaseError("a bore has a bush or doubler plates, not both; remove one", "doubler")
        if self.doubler:
            plates = 2 if section.shape == "box" else 1
            return Boss(self.doubler.diameter, section.web + plates * self.doubler.thickness)
        if self.bush:
            through = section.width if section.shape == "box" else section.web
            require(
                self.bush.length >= through,
                "bush.length",
                "the bush must reach through the member; make it at least {through:g} mm",
                through=through,
            )
            return Boss(self.bush.diameter, self.bush.length)
        return None


def _check_bores(member: Member, key: str) -> None:
    for seat in member.seats:
        clear, needed = member.section_at(seat.point.real).clear_height, member.footprint(seat)
        require(
            np.logical_not(member.is_bore(seat)) | (ROOM * needed <= clear),
            key,
            "a bore or boss of {needed:g} mm does not fit in the {clear:.4g} mm web of {member};"
            " use a smaller diameter or a higher section",
            member=member.name,
            needed=needed,
            clear=clear,
        )
        if member.boss:
            require(
                needed >= 1.1 * seat.diameter,
                key,
                "is too thin a ring; make it a tenth larger than the pin or more",
            )
    for first, second in combinations(member.seats, 2):
        both = member.is_bore(first) & member.is_bore(second)
        apart = np.abs(first.point - second.point)
        require(
            np.logical_not(both) | (apart >= ROOM * member.footprint(first)),
            key,
            "the bores of {first} and {second} in {member} are {apart:.4g} mm apart and overlap;"
            " move them apart or onto the same point, or use a smaller diameter",
            first=first.name,
            second=second.name,
            member=member.name,
            apart=apart,
        )


def _check_holes(member: Member) -> None:
    check_holes(member.holes)
    for hole in member.holes:
        points, what = hole.points[:, None], f'hole "{hole.name}"'
        margin = THINNEST * np.sqrt(hole.moments[0])
        require(
            ((points.real > 0) & (points.real < member.length)).all(axis=0),
            hole.key,
            "{what} is not between the end pins; keep it within 0 to {length:g} mm",
            what=what,
            length=member.length,
        )
        clear = member.section_at(points.real).clear_height
        require(
            (abs(points.imag) + margin < clear / 2).all(axis=0),
            hole.key,
            "{what} breaks out of the web, which is {clear:.4g} mm high; move it or make it"
            " smaller",
            what=what,
            clear=np.min(np.broadcast_arrays(clear, points)[0].real, axis=0),
        )
        for seat in member.seats:
            gap = distance_to(hole, seat.point)
            clash = (gap <= member.footprint(seat) / 2 + margin) | (hole.name == seat.name)
            require(
                ~(clash & member.is_bore(seat)),
                hole.key,
                "{what} overlaps the bore of {seat} or has its name; move it or make it smaller",
                what=what,
                seat=seat.name,
            )
