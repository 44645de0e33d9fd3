"""What a report is made of, in a form that both HTML and PDF are rendered from."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any, TypeAlias

from structcheck.verification.rating import number

# How the unit at the end of a result key is printed.
UNITS = {
    "L_min": "L/min",
    "Nmm": "N·mm",
    "Nm": "N·m",
    "percent": "%",
    "deg": "°",
    **{unit: unit for unit in ("N", "MPa", "mm", "kg", "rpm", "s", "W", "J")},
}


@dataclass(frozen=True)
class Paragraph:
    text: str
    kind: str = "paragraph"


@dataclass(frozen=True)
class Bullets:
    items: Sequence[str]
    kind: str = "bullets"


@dataclass(frozen=True)
class Cell:
    """`note` is printed small below the text. `tone` is a verdict or "number"."""

    text: str
    note: str = ""
    tone: str = ""


@dataclass(frozen=True)
class Table:
    """`widths` are the columns' shares of the page; without them, the content decides."""

    header: Sequence[str]
    rows: Sequence[Sequence[Cell]]
    widths: Sequence[int] = ()
    kind: str = "table"


@dataclass(frozen=True)
class Picture:
    svg: str
    caption: str
    moving: bool = False  # for the screen only
    kind: str = "picture"


Block: TypeAlias = Paragraph | Bullets | Table | Picture


@dataclass(frozen=True)
class Chapter:
    title: str
    blocks: Sequence[Block]


def table(
    header: Sequence[str], rows: Sequence[Sequence[Any]], widths: Sequence[int] = ()
) -> Table:
    return Table(header, [[_cell(value) for value in row] for row in rows], widths)


def figures_table(figures: Mapping[str, Any]) -> Table:
    """A flat part of the result, with each key's unit beside its value."""
    return table(
        ["Quantity", "Value", "Unit"],
        [
            (label, replace(_cell(value), tone="number"), unit)
            for label, unit, value in labeled(figures)
        ],
    )


def labeled(figures: Mapping[str, Any]) -> list[tuple[str, str, Any]]:
    """The words, the unit and the value of each key."""
    entries = []
    for key, value in figures.items():
        suffix = next((suffix for suffix in UNITS if key.endswith(f"_{suffix}")), "")
        words = key.removesuffix(f"_{suffix}").replace("_", " ").capitalize().replace("Rms", "RMS")
        entries.append((words, UNITS.get(suffix, ""), value))
    return entries


def place_words(row: Mapping[str, Any]) -> str:
    """The load case and pose of a check."""
    if "angle_deg" in row:
        pose = f"{number(row['angle_deg'])}°"
    else:
        lengths = [value for key, value in row.items() if key.endswith("length_mm")]
        pose = f"{number(lengths[0])} mm" if lengths else ""
    return ", ".join(filter(None, (row.get("load_case"), pose, row.get("motion"))))


def _cell(value: Any) -> Cell:
    if isinstance(value, Cell):
        return value
    if isinstance(value, bool):
        return Cell("yes" if value else "no")
    if value is None:
        return Cell("–", tone="number")
    return Cell(value) if isinstance(value, str) else Cell(number(value), tone="number")
