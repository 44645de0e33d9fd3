"""The `[boom]` table: the sections of a telescopic boom, and how they nest."""

from typing import Annotated, Any

import numpy as np
from pydantic import BeforeValidator, Field

from structcheck.case import units
from structcheck.case.fields import (
    Distance,
    ListOrOne,
    Location,
    Mass,
    Size,
    Speed,
    between,
    quantity,
)
from structcheck.case.materials import CustomMaterial, Grade, MaterialEntry
from structcheck.case.sections import SectionEntry
from structcheck.case.table import Table
from structcheck.errors import CaseError, located
from structcheck.model.member import Member
from structcheck.model.numbers import Real, require
from structcheck.model.telescopic_boom import Guides

MOST_MOVING_SECTIONS = 7
FLATTEST_LUFFING = np.radians(3)  # between the luffing cylinder and the boom
ROUNDING = 1e-6  # mm


def _pair(example: str) -> BeforeValidator:
    def check(value: Any) -> Any:
        if not isinstance(value, list) or len(value) != 2:
            raise CaseError(f"expected the least and the greatest, as in {example}")
        return value

    return BeforeValidator(check)


Elevation = Annotated[
    float,
    quantity(units.ANGLE, 0, np.pi / 2 + 1e-9, "0 to 90 deg above the horizontal"),
    Field(examples=["75 deg"]),
]


class BaseSection(Table):
    section: SectionEntry | None = None
    mass: Mass | None = None
    material: MaterialEntry | None = None


class MovingSection(BaseSection):
    """`overlap` lies between its two slide pads when the boom is longest."""

    overlap: Size | None = None
    length: Size | None = None


class LuffingTable(Table):
    at: Size
    foot: Location


class PadsTable(Table):
    friction: Annotated[float, between(0, 1)] = 0.15
    length: Distance = 0.0


class BoomTable(Table):
    length: Annotated[list[Size], _pair('["9 m", "21 m"]')]
    angle: Annotated[list[Elevation], _pair('["5 deg", "75 deg"]')] | None = None
    speed: Speed = 0.0
    moving_sections: Annotated[
        list[MovingSection], Field(min_length=1, max_length=MOST_MOVING_SECTIONS), ListOrOne
    ]
    base: BaseSection | None = None
    luffing: LuffingTable | None = None
    pads: PadsTable = Field(default_factory=PadsTable)

    @property
    def has_dimensions(self) -> bool:
        """Any one dimension calls for all, so that none is silently ignored."""
        return bool({"base", "luffing", "pads"} & self.model_fields_set) or any(
            entry.model_fields_set - {"mass"} for entry in self.moving_sections
        )

    def stroke(self) -> Real:
        shortest, longest = self.length
        stroke = (longest - shortest) / len(self.moving_sections)
        require(stroke > 0, "boom.length", "must grow; give the retracted length first")
        require(
            stroke < shortest,
            "boom.length",
            "the boom is shorter than its sections: to reach {longest:g} mm each must slide"
            " {stroke:g} mm, and retracted it is only {shortest:g} mm long; add a moving section,"
            " or change a length",
            longest=longest,
            stroke=stroke,
            shortest=shortest,
        )
        return stroke

    def masses(self, members: tuple[Member, ...]) -> tuple[Real, ...]:
        entries = [self.base or BaseSection(mass=0), *self.moving_sections]
        for index, entry in enumerate(entries):
            if entry.mass is None and not members:
                raise CaseError(
                    'is missing; add it, as in mass = "600 kg", or give the section\'s dimensions',
                    f"{_key(index)}.mass",
                )
        return tuple(
            members[k].span_mass if entry.mass is None else entry.mass
            for k, entry in enumerate(entries)
        )

    def members(self, material: Grade | CustomMaterial | None, stroke: Real) -> tuple[Member, ...]:
        """The base is as long as the heads of the other sections leave it."""
        entries, lengths, base = self.moving_sections, [], self.length[0]
        for index, entry in enumerate(entries, 1):
            overlap = _needed(entry.overlap, f"{_key(index)}.overlap", '"1.5 m"')
            lengths.append(overlap + stroke if entry.length is None else entry.length)
            require(
                lengths[-1] >= overlap + stroke - ROUNDING,
                f"{_key(index)}.length",
                "is less than the overlap and the stroke together ({least:g} mm); lengthen the"
                " section, or shorten its overlap",
                least=overlap + stroke,
            )
            base = base - (lengths[-1] - overlap - stroke)
        lengths.insert(0, base)
        for index, entry in enumerate(entries, 1):
            inside = entry.overlap + stroke  # type: ignore[operator]
            require(
                inside <= lengths[index - 1] + ROUNDING,
                f"{_key(index)}.overlap",
                "the boom is shorter than its sections: retracted, {inside:g} mm of this one must"
                " fit into the {room:g} mm of the one around it; shorten the overlap or the"
                " sections, or lengthen the retracted boom",
                inside=inside,
                room=lengths[index - 1],
            )
        members: list[Member] = []
        for index, part in enumerate([self.base or BaseSection(), *entries]):
            members.append(_member(index, part, lengths[index], material))
            if index:
                _check_nesting(members[-2], members[-1], f"{_key(index)}.section")
        return tuple(members)

    def guides(self, base: Member, angles: tuple[float, float]) -> Guides:
        example = '{ at = "2 m", foot = ["0.5 m", "-0.8 m"] }'
        luffing, pads = _needed(self.luffing, "boom.luffing", example), self.pads
        require(
            luffing.at <= base.length,
            "boom.luffing.at",
            "lies beyond the base section; make it {length:g} mm or less",
            length=base.length,
        )
        for angle in angles:
            line = luffing.at - luffing.foot * np.exp(-1j * angle)
            require(
                line.imag > np.sin(FLATTEST_LUFFING) * abs(line),
                "boom.luffing.foot",
                f"at {np.degrees(angle):g} deg the luffing cylinder lies along the boom or above"
                " it, and cannot hold it up; move its foot down or forward",
            )
        overlaps = tuple(e.overlap for e in self.moving_sections if e.overlap is not None)
        for overlap in overlaps:
            require(
                pads.length < overlap,
                "boom.pads.length",
                "is not less than the overlap of {overlap:g} mm between two pads; shorten the pads",
                overlap=overlap,
            )
        return Guides(overlaps, pads.friction, pads.length, luffing.at, luffing.foot)


def _member(
    index: int, entry: BaseSection, length: Real, default: Grade | CustomMaterial | None
) -> Member:
    key = f"{_key(index)}.section"
    given = _needed(entry.section, key, '"RHS 300x200x8"')
    with located(under=key):
        section = given.build()
    if section.shape != "box":
        raise CaseError('sections slide in one another; use shape = "box" or an RHS', key)
    grade = _needed(entry.material or default, "material", '"S355"')
    with located(under=_key(index) if entry.material else ""):
        material = grade.build(section.thickest_plate)
    return Member(f"section{index}" if index else "base", length, section, material)


def _key(index: int) -> str:
    return f"boom.moving_sections.{index - 1}" if index else "boom.base"


def _needed(value: Any, key: str, example: str) -> Any:
    if value is None:
        raise CaseError(
            f"is missing, and a boom with dimensions needs it; add {key.split('.')[-1]} ="
            f" {example}",
            key,
        )
    return value


def _check_nesting(outer: Member, inner: Member, key: str) -> None:
    around, section = outer.section, inner.section
    require(
        (section.height < around.web_height) & (section.width < around.width - around.web),
        key,
        "does not fit into the {height:g} × {width:g} mm inside the section around it; make it"
        " smaller (sections are listed from the base outward)",
        height=around.web_height,
        width=around.width - around.web,
    )
