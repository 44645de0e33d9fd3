"""The cells of a CSV or XLSX file, as text."""

import csv
import io
import re
import zipfile
import zlib
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import partial
from itertools import chain
from typing import Any
from xml.etree import ElementTree

from structcheck.case.text import decode
from structcheck.errors import CaseError

LARGEST_TABLE = 20_000_000  # bytes
LARGEST_UNZIPPED = 300_000_000  # bytes
MOST_CELLS = 5_000_000  # in the rectangle around a sheet's values, which is held in memory
_END = "\uffff"  # follows the last line, and ends up in a cell only if a quote is left open
_INVISIBLE = dict.fromkeys(map(ord, "\ufeff\u200b\u200e\u200f\u2060\u00ad"))

# The number of a row as a spreadsheet shows it, and its cells.
Line = tuple[int, list[str]]


@dataclass(frozen=True)
class Merge:
    """Cells shown as one. `rows` are numbers as in a `Line`, and `columns` count from 0."""

    rows: range
    columns: range
    text: str


@dataclass(frozen=True)
class Sheet:
    """`lines` reads the rows that are not empty afresh, so that they need not be kept."""

    lines: Callable[[], Iterator[Line]]
    delimiter: str = ""
    merges: tuple[Merge, ...] = ()


def read_sheets(content: bytes) -> Iterator[Sheet]:
    """Each way to read the file: a workbook's visible sheets, or text split at each delimiter."""
    if content.startswith(b"\xd0\xcf\x11\xe0"):
        raise CaseError("this is an old or a password-protected workbook; save it as XLSX or CSV")
    if content.startswith(b"PK\x03\x04"):
        yield from _workbook(content)
        return
    text = decode(content)
    for delimiter in "\t;,|":
        yield Sheet(partial(_split, text, delimiter), delimiter)


def _split(text: str, delimiter: str) -> Iterator[Line]:
    lines = chain((found[0] for found in re.finditer(r".*\n|.+", text)), [_END])
    reader = csv.reader(lines, delimiter=delimiter, skipinitialspace=True)
    try:
        for number, row in enumerate(reader, 1):
            if row and row[-1].endswith(_END):
                if row != [_END]:
                    raise CaseError(f"row {number} opens a quote that is never closed; close it")
                break
            # A row that was pasted from a spreadsheet has tabs, whatever the others have.
            if any(cells := [*map(_tidy, row[0].split("\t") if len(row) == 1 else row)]):
                yield number, cells
    except csv.Error as error:
        raise CaseError(f"this is not a table ({error}); save it as CSV or XLSX") from None


def _tidy(cell: Any) -> str:
    if isinstance(cell, float):
        return f"{cell:.15g}"  # what a spreadsheet itself shows of 0.1 + 0.2
    if isinstance(cell, bool):
        return str(cell).lower()
    return " ".join(str(cell).translate(_INVISIBLE).split())


def _workbook(content: bytes) -> Iterator[Sheet]:
    from python_calamine import CalamineError, CalamineWorkbook

    try:
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            if sum(member.file_size for member in archive.infolist()) > LARGEST_UNZIPPED:
                raise CaseError(
                    f"the workbook unpacks to more than {LARGEST_UNZIPPED / 1e6:g} MB; split it"
                )
            for name, member in _visible_sheets(archive):
                unsettled = _unsettled_cells(archive, member)
                sheet = CalamineWorkbook.from_filelike(io.BytesIO(content)).get_sheet_by_name(name)
                rows = sheet.to_python(skip_empty_area=False)
                merges = tuple(_merges(sheet.merged_cell_ranges or [], rows))
                yield Sheet(partial(_lines, rows, unsettled), merges=merges)
    except CaseError:
        raise
    except (
        *(CalamineError, zipfile.BadZipFile, zlib.error, ElementTree.ParseError),
        *(KeyError, ValueError, EOFError, RuntimeError),
    ):
        raise CaseError("this is not a readable XLSX workbook; save it as XLSX or CSV") from None


def _merges(corners: list[Any], rows: list[list[Any]]) -> Iterator[Merge]:
    """The file has the value in the top left cell alone."""
    for (top, left), (bottom, right) in corners:
        if top < len(rows) and left < len(rows[top]):
            numbers = range(top + 1, min(bottom + 1, len(rows)) + 1)
            yield Merge(numbers, range(left, right + 1), _tidy(rows[top][left]))


def _lines(rows: list[list[Any]], unsettled: dict[int, dict[int, str]]) -> Iterator[Line]:
    for index in range(max([len(rows), *(row + 1 for row in unsettled)])):
        cells = [*map(_tidy, rows[index])] if index < len(rows) else []
        for column, text in unsettled.get(index, {}).items():
            cells += [""] * (column + 1 - len(cells))
            cells[column] = _tidy(text)
        if any(cells):
            yield index + 1, cells


def _visible_sheets(archive: zipfile.ZipFile) -> Iterator[tuple[str, str]]:
    relations = ElementTree.fromstring(archive.read("xl/_rels/workbook.xml.rels"))
    targets = {relation.get("Id"): relation.attrib["Target"] for relation in relations}
    for sheet in ElementTree.fromstring(archive.read("xl/workbook.xml")).iterfind(".//{*}sheet"):
        target = targets[next((v for k, v in sheet.items() if k.endswith("}id")), None)]
        if sheet.get("state", "visible") == "visible":
            yield sheet.attrib["name"], target[1:] if target.startswith("/") else f"xl/{target}"


def _unsettled_cells(archive: zipfile.ZipFile, member: str) -> dict[int, dict[int, str]]:
    """Errors such as #DIV/0!, and formulas that were never calculated, by row and column.

    calamine gives both as empty, which would silently keep the base value.
    """
    found: dict[int, dict[int, str]] = {}
    row, width = -1, 0
    with archive.open(member) as stream:
        for _, element in ElementTree.iterparse(stream):
            if element.tag.rpartition("}")[2] != "row":
                continue
            row, column = int(element.get("r", row + 2)) - 1, -1
            for cell in element:
                column += 1
                if place := re.fullmatch(r"([A-Z]+)(\d+)", cell.get("r", "")):
                    column = sum(26**k * (ord(c) - 64) for k, c in enumerate(place[1][::-1])) - 1
                    row = int(place[2]) - 1
                if len(cell) and (row + 1) * (width := max(width, column + 1)) > MOST_CELLS:
                    raise CaseError(
                        f"the sheet spans more than {MOST_CELLS:,} cells; delete what lies"
                        " outside the table"
                    )
                value, formula = cell.findtext("{*}v"), cell.findtext("{*}f")
                if cell.get("t") == "e":
                    found.setdefault(row, {})[column] = value or "#N/A"
                elif formula is not None and not value and cell.get("t") != "str":
                    found.setdefault(row, {})[column] = f"={formula}"
            element.clear()
    return found
