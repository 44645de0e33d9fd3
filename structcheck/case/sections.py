"""Cross sections: by their dimensions, or a hollow section by its name."""

import re
from dataclasses import dataclass
from typing import Annotated, Literal

import numpy as np
from pydantic import Field

from structcheck.case.fields import Size, Text, one_of, tagged
from structcheck.case.table import Table
from structcheck.errors import CaseError
from structcheck.model.numbers import require
from structcheck.model.section import Section

# Common sizes of EN 10210 and EN 10219: height and width, and the walls that they come in.
HOLLOW_SIZES = {
    (20, 20): (2,),
    (25, 25): (2, 2.5, 3),
    (30, 30): (2, 2.5, 3),
    (40, 20): (2, 2.5, 3),
    (40, 40): (2, 2.5, 3, 3.2, 4, 5),
    (50, 25): (2, 2.5, 3),
    (50, 30): (2, 2.5, 3, 3.2, 4, 5),
    (50, 50): (2, 2.5, 3, 3.2, 4, 5, 6, 6.3),
    (60, 30): (2, 2.5, 3, 4),
    (60, 40): (2, 2.5, 3, 3.2, 4, 5, 6, 6.3),
    (60, 60): (2, 2.5, 3, 3.2, 4, 5, 6, 6.3, 8),
    (70, 50): (2, 2.5, 3, 4, 5),
    (70, 70): (2.5, 3, 3.2, 4, 5, 6, 6.3, 8),
    (80, 40): (2, 2.5, 3, 3.2, 4, 5, 6, 6.3, 8),
    (80, 60): (2, 2.5, 3, 4, 5, 6),
    (80, 80): (3, 3.2, 4, 5, 6, 6.3, 8),
    (90, 50): (2, 2.5, 3, 3.2, 4, 5, 6, 6.3, 8),
    (90, 90): (3, 4, 5, 6, 6.3, 8),
    (100, 40): (2.5, 3, 4, 5),
    (100, 50): (2.5, 3, 3.2, 4, 5, 6, 6.3, 8),
    (100, 60): (3, 3.2, 4, 5, 6, 6.3, 8),
    (100, 80): (2.5, 3, 4, 5, 6, 6.3),
    (100, 100): (3, 4, 5, 6, 6.3, 8, 10),
    (120, 60): (2.5, 3, 4, 5, 6, 6.3, 8, 10),
    (120, 80): (3, 4, 5, 6, 6.3, 8, 10),
    (120, 120): (3, 4, 5, 6, 6.3, 8, 10, 12.5),
    (140, 80): (4, 5, 6, 6.3, 8, 10),
    (140, 140): (4, 5, 6, 6.3, 8, 10, 12.5),
    (150, 100): (4, 5, 6, 6.3, 8, 10, 12.5),
    (150, 150): (4, 5, 6, 6.3, 8, 10, 12.5, 16),
    (160, 80): (4, 5, 6, 6.3, 8, 10, 12.5),
    (160, 160): (4, 5, 6, 6.3, 8, 10, 12.5, 16),
    (180, 100): (4, 5, 6, 6.3, 8, 10, 12.5),
    (180, 180): (5, 6, 6.3, 8, 10, 12.5, 16),
    (200, 100): (4, 5, 6, 6.3, 8, 10, 12.5, 16),
    (200, 120): (4, 5, 6, 6.3, 8, 10, 12.5),
    (200, 200): (5, 6, 6.3, 8, 10, 12.5, 16),
    (250, 150): (5, 6, 6.3, 8, 10, 12.5, 16),
    (250, 250): (6, 6.3, 8, 10, 12.5, 16),
    (300, 200): (6, 6.3, 8, 10, 12.5, 16),
    (300, 300): (6, 6.3, 8, 10, 12.5, 16),
    (400, 200): (8, 10, 12.5, 16),
}
_SIZE = r"\s*(\d{1,4}(?:[.,]\d+)?)\s*"
_HOLLOW = re.compile(rf"[RS]HS{_SIZE}[x×*]{_SIZE}(?:[x×*]{_SIZE})?(?:mm)?\s*(hot|cold)?", re.I)


class Flat(Table):
    shape: Text
    height: Size
    thickness: Size

    def build(self) -> Section:
        return Section("flat", self.height, self.thickness, web=self.thickness)


class Box(Table):
    """With square corners. `finish` picks the buckling curve."""

    shape: Text
    height: Size
    width: Size
    wall: Size
    finish: Annotated[Literal["cold", "hot", "welded"], one_of("cold", "hot", "welded")] = "cold"

    def build(self) -> Section:
        for side, size in (("height", self.height), ("width", self.width)):
            require(
                2 * self.wall < size,
                "wall",
                f"{{wall:g}} mm is at least half the {side} ({{size:g}} mm), so the box has no "
                f"inside; use a thinner wall or a larger {side}",
                wall=self.wall,
                size=size,
            )
        return Section("box", self.height, self.width, 2 * self.wall, self.wall, finish=self.finish)


class OpenSection(Table):
    """`wall` serves for the web or the flanges where their own thickness is not given."""

    shape: Annotated[Literal["channel", "I"], one_of("channel", "I")]
    height: Size
    width: Size
    web: Size | None = None
    flange: Size | None = None
    wall: Size | None = None

    def build(self) -> Section:
        web = self.wall if self.web is None else self.web
        flange = self.wall if self.flange is None else self.flange
        if web is None or flange is None:
            raise CaseError(
                'is missing; give web and flange, or one wall for both, as in "5 mm"',
                "web" if web is None else "flange",
            )
        require(
            2 * flange < self.height,
            "wall" if self.flange is None else "flange",
            "two flanges of {flange:g} mm leave no web in a height of {height:g} mm; make them"
            " thinner",
            flange=flange,
            height=self.height,
        )
        require(
            web < self.width,
            "wall" if self.web is None else "web",
            "a web of {web:g} mm is as wide as the flanges; make it thinner, or use a flat",
            web=web,
        )
        return Section(self.shape, self.height, self.width, web, flange)


@dataclass(frozen=True)
class HollowSection:
    height: float
    width: float
    wall: float
    finish: Literal["hot", "cold"]

    def build(self) -> Section:
        """Corner radii as EN 10210-2 and EN 10219-2 take them for calculation."""
        wall = self.wall
        cold = 2.0 if wall <= 6 else 2.5 if wall <= 10 else 3.0
        outer, inner = (1.5, 1.0) if self.finish == "hot" else (cold, cold - 1)
        return Section(
            "box", self.height, self.width, 2 * wall, wall, outer * wall, inner * wall, self.finish
        )


def hollow_names() -> list[str]:
    return [_name(*size, wall) for size, walls in HOLLOW_SIZES.items() for wall in walls]


def hollow_section(name: str) -> HollowSection:
    """The first size is the height. Without "hot" it is cold-formed, which is the weaker."""
    found = _HOLLOW.fullmatch(name.strip())
    if not found:
        raise CaseError(
            f'"{name[:60]}" is not a known section; write one such as "RHS 80x40x4" or '
            '"SHS 50x50x4 hot", or a table with shape = flat, box, channel or I'
        )
    *sides, wall = (float(size.replace(",", ".")) for size in found.groups()[:3] if size)
    height, width = sides[0], sides[-1]
    wanted = np.array([max(sides), min(sides), wall])
    if wall not in HOLLOW_SIZES.get((wanted[0], wanted[1]), ()):
        sizes = np.array([(*size, t) for size, walls in HOLLOW_SIZES.items() for t in walls])
        near = sizes[np.argsort(abs(np.log(sizes / (wanted + 1e-9))) @ [3, 2, 1])[:3]]
        raise CaseError(
            f'"{name}" is not a standard size; the nearest are {", ".join(_name(*s) for s in near)}'
            ' (or give a table with shape = "box")'
        )
    return HollowSection(
        height, width, wall, "hot" if (found[4] or "").lower() == "hot" else "cold"
    )


def _name(height: float, width: float, wall: float) -> str:
    return f"{'SHS' if height == width else 'RHS'} {height:g}x{width:g}x{wall:g}"


SectionEntry = Annotated[
    Flat | Box | OpenSection | HollowSection,
    tagged(
        "shape",
        {"flat": Flat, "box": Box, "channel": OpenSection, "I": OpenSection},
        hollow_section,
    ),
    Field(examples=["RHS 80x40x4"]),
]
