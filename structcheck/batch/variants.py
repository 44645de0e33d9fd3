"""A table of variants: a name and some changed values in each row."""

import re
import unicodedata
from collections.abc import Collection, Iterator
from dataclasses import dataclass
from itertools import islice
from typing import Any

from structcheck.batch.sheets import Line, Sheet, read_sheets
from structcheck.case.paths import parse_value
from structcheck.case.table import fold
from structcheck.case.units import dimension_of, split_quantity
from structcheck.errors import CaseError, located

MOST_VARIANTS = 100_000
MOST_TITLE_ROWS = 50
REMARKS = ("note", "notes", "comment", "comments", "remark", "remarks", "description")
_WITH_UNIT = re.compile(r"(.*?)\s*(?:\[([^\[\]]*)\]|\(([^()]*)\))")
_BARE_NUMBER = re.compile(r"[+−–-]?\s*[\d.,][\d.,'’ ]*(?:e[+-]?\d+)?", re.I)
_LEADING_DIGITS = re.compile(r"[+−–-]?\s*([\d.,]+)")
# Three digits after the mark: it may group thousands, or mark decimals.
_GROUP_OR_DECIMALS = re.compile(r"[1-9]\d{0,2}([.,])\d{3}")


@dataclass(frozen=True)
class Column:
    index: int
    title: str
    path: str
    unit: str


@dataclass(frozen=True)
class Variant:
    """`cells` are those of the table's columns, as typed. `fault` says why the row is unusable."""

    row: int
    name: str
    cells: tuple[str, ...]
    fault: str = ""


@dataclass(frozen=True)
class VariantTable:
    """`marks` are the decimal marks that its numbers use beyond doubt."""

    file: str
    sheet: Sheet
    header: Line
    columns: tuple[Column, ...]
    count: int
    marks: frozenset[str]
    ragged: bool

    def __iter__(self) -> Iterator[Variant]:
        titles = self.header[1]
        named = next((k for k, title in enumerate(titles) if fold(title) == "name"), None)
        merged = self._merged_values()
        for number, given in _below(self.sheet, self.header):
            cells = given + [""] * len(titles)
            name = "" if named is None else cells[named]
            values = tuple(
                cells[c.index] or merged.get((number, c.index), "") for c in self.columns
            )
            yield Variant(number, name or f"row {number}", values, self._fault(given))

    def _merged_values(self) -> dict[tuple[int, int], str]:
        """By row number and column. A merged title or name is no value of the cells it covers."""
        indices = {column.index for column in self.columns}
        return {
            (number, index): merge.text
            for merge in self.sheet.merges
            if merge.rows.start > self.header[0] and merge.columns.start in indices
            for index in indices.intersection(merge.columns)
            for number in merge.rows
        }

    def _fault(self, cells: list[str]) -> str:
        titles, delimiter = self.header[1], self.sheet.delimiter
        # An unquoted decimal comma moves the rest of its row to the right.
        shifted = delimiter == "," and self.ragged and len(cells) > len(titles)
        if any(cells[_width(titles) :]) or shifted:
            return "has more cells than the header; put quotes around a value with a comma in it"
        # With another delimiter, the values would pass for a name, and the base case be solved.
        if delimiter and len(cells) == 1 < len(titles) and re.search("[,;|]", cells[0]):
            return "is a single cell; separate its values as the header does"
        return ""

    def changes(self, variant: Variant) -> dict[str, Any]:
        """The value for each dotted path. An empty cell has none."""
        if variant.fault:
            raise CaseError(variant.fault)
        return {
            column.path: _with_unit(parse_value(self._plain(cell, column)), column.unit)
            for column, cell in zip(self.columns, variant.cells, strict=True)
            if cell
        }

    def _plain(self, cell: str, column: Column) -> str:
        """Settles 1,250 and 1.250 by the table's other numbers, or else refuses them."""
        if cell.startswith(("=", "#")):
            raise CaseError(
                f'"{cell[:60]}" is a formula or its error, not a value; correct it, and save the'
                " table from a spreadsheet",
                column.path,
            )
        digits = _LEADING_DIGITS.match(cell)
        found = _GROUP_OR_DECIMALS.fullmatch(digits[1]) if digits else None
        if found and found[1] == "," and self.marks == {","}:
            return cell.replace(",", ".", 1)
        continental = "," in self.marks or (self.sheet.delimiter == ";" and not self.marks)
        if found and found[1] == "." and continental:
            raise CaseError(
                f'"{cell[:60]}" is ambiguous: in this table the point may group thousands; write'
                f" {found[0].replace('.', '')} or {found[0]}0",
                column.path,
            )
        return cell


def read_variants(
    content: bytes, file: str, keys: Collection[str], most: int = MOST_VARIANTS
) -> VariantTable:
    """`keys` are the top-level keys that a case can have; they tell a header from a title."""
    with located(file=file):
        sheet, header = _find_header(content, keys)
        header = _with_units_row(sheet, header)
        columns = _columns(header[1])
        count, marks, widths = 0, set(), set()
        for count, (number, cells) in enumerate(_below(sheet, header), 1):
            if count > most:
                raise CaseError(f"has more than the limit of {most:,} variants; split it")
            _check_untitled(header[1], number, cells, count)
            widths.add(len(cells))
            marks |= {_mark(cells[c.index]) for c in columns if c.index < len(cells)}
        if not count:
            raise CaseError("has a header but no variants; add a row for each")
    return VariantTable(
        file, sheet, header, columns, count, frozenset(marks - {""}), len(widths) > 1
    )


def _below(sheet: Sheet, header: Line) -> Iterator[Line]:
    """Tables that were joined repeat their header, and pasted ones bring comments and fences."""
    for number, cells in sheet.lines():
        remark = len(cells) == 1 and cells[0].startswith(("# ", "```"))
        if number > header[0] and cells != header[1] and not remark:
            yield number, cells


def _with_units_row(sheet: Sheet, header: Line) -> Line:
    """A row of nothing but units, right below the header, is a part of it."""
    number, cells = next(_below(sheet, header), (0, []))
    titles, found = list(header[1]), False
    for index, (title, cell) in enumerate(zip(header[1], cells, strict=False)):
        unit = cell.strip("[]()-– ")
        if not unit or (fold(title) == "name" and fold(unit) in ("unit", "units")):
            continue
        try:
            _check_unit(unit)
        except CaseError:
            return header
        stated = _WITH_UNIT.fullmatch(title)
        if fold(title) == "name" or (stated and unit not in stated.groups()):
            return header
        titles[index], found = title if stated else f"{title} [{unit}]", True
    return (number, titles) if found else header


def _check_unit(unit: str) -> None:
    if re.match(r"[\d.,]", unit):
        raise CaseError("expected a unit in the brackets; count lists as in loads.0.mass")
    dimension_of(split_quantity(f"1 {unit}")[1])


def _width(titles: list[str]) -> int:
    return max(k for k, title in enumerate(titles) if title) + 1


def _find_header(content: bytes, keys: Collection[str]) -> tuple[Sheet, Line]:
    """The first row with a name and a path; failing that, the first with either."""
    best: tuple[tuple[bool, int], Sheet, Line] | None = None
    trouble = CaseError(
        "has no header; start it with a row such as: name, plate.thickness [mm], material"
    )
    for sheet in read_sheets(content):
        try:
            for line in islice(sheet.lines(), MOST_TITLE_ROWS):
                titles = [fold(title) for title in line[1] if title]
                known = [t for t in titles if t.split(".")[0] in keys and t != "name"]
                named = "name" in titles and len(titles) > 1
                if named and known:
                    return sheet, line
                dotted = sum("." in title for title in known)
                if (named or dotted) and (best is None or (named, dotted) > best[0]):
                    best = (named, dotted), sheet, line
        except CaseError as error:
            trouble = error
    if best is None:
        raise trouble
    return best[1:]


def _columns(titles: list[str]) -> tuple[Column, ...]:
    columns: dict[str, Column] = {}
    for index, title in enumerate(titles):
        if not title or title.startswith("#") or fold(title) in REMARKS:
            continue
        found = _WITH_UNIT.fullmatch(title)
        path, unit = (found[1], (found[2] or found[3] or "").strip()) if found else (title, "")
        column = Column(index, title, re.sub(r" ?\. ?", ".", path), unit.strip("-–"))
        with located(under=f'column "{title[:80]}"'):
            if fold(column.path) in columns:
                raise CaseError("is given twice; keep one")
            if column.unit:
                _check_unit(column.unit)
        columns[fold(column.path)] = column
    return tuple(column for path, column in columns.items() if path != "name")


def _check_untitled(titles: list[str], number: int, cells: list[str], count: int) -> None:
    """Values under no header would be dropped silently. Row numbers in front may be."""
    for index, (title, cell) in enumerate(zip(titles[: _width(titles)], cells, strict=False)):
        if cell and not title and not (index == 0 and cell in (str(count - 1), str(count))):
            raise CaseError(
                f'row {number} has "{cell[:60]}" in column {index + 1}, which has no header; give'
                " it a dotted path, or # to ignore it"
            )


def _mark(cell: str) -> str:
    digits = _LEADING_DIGITS.match(cell)
    found = re.fullmatch(r"\d*([.,])\d+", digits[1]) if digits else None
    return found[1] if found and not _GROUP_OR_DECIMALS.fullmatch(found[0]) else ""


def _with_unit(value: Any, unit: str) -> Any:
    """The header's unit serves the numbers that have none of their own."""
    if isinstance(value, list):
        return [_with_unit(item, unit) for item in value]
    plain = unicodedata.normalize("NFKC", str(value))
    bare = _BARE_NUMBER.fullmatch(plain) or re.fullmatch(r"[\d\s+−–-]+[/⁄]\d+\s*", plain)
    return f"{value} {unit}" if unit and bare else value
