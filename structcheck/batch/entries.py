"""What a batch is made of: case files, or one case and its variants."""

import os
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cache, lru_cache, partial
from pathlib import Path
from typing import Any

from structcheck.batch.parcel import Fetch, Parcel, pack, unpacked
from structcheck.batch.variants import MOST_VARIANTS, Column, Variant, VariantTable, read_variants
from structcheck.case.paths import get_path, with_path
from structcheck.case.table import fold
from structcheck.case.text import LARGEST_CASE, decode, parse, read_bytes
from structcheck.case.writing import without
from structcheck.errors import CaseError, located
from structcheck.exchange.references import resolve

LARGEST_REFERENCE = 100_000_000  # bytes; the reader of each format has a limit of its own
NOT_CASES = ("result.json", "pyproject.toml")
TRIALS = 12  # rows in which a column must fail before the header gets the blame


@dataclass(frozen=True)
class Entry:
    """One row of the summary. `parcel` may raise CaseError, which costs this row alone."""

    name: str
    parcel: Callable[[], Parcel]
    report: bool = True
    cells: tuple[str, ...] = ()


@dataclass(frozen=True)
class Batch:
    """`entries` starts afresh at each call. `columns` are the titles of the entries' cells."""

    title: str
    count: int
    entries: Callable[[], Iterable[Entry]]
    columns: tuple[str, ...] = ()
    validation: bool = False
    note: str = ""


@dataclass(frozen=True)
class Source:
    """A case as it was given, not yet validated, and where the files that it names come from."""

    file: str
    text: str
    data: Mapping[str, Any]
    fetch: Fetch

    @classmethod
    def parse(cls, file: str, content: bytes, fetch: Fetch) -> "Source":
        with located(file=file):
            text = decode(content)
            return cls(file, text, parse(text), fetch)

    @classmethod
    def read(cls, path: Path) -> "Source":
        def fetch(name: str) -> bytes:
            return _read_file(resolve(name, path.parent), LARGEST_REFERENCE)

        return cls.parse(str(path), _read_file(path, LARGEST_CASE), lru_cache(4)(fetch))

    def changed(self, changes: Mapping[str, Any], file: str = "") -> "Source":
        data = self.data
        with located(file=file or self.file):
            for path, value in changes.items():
                data = with_path(data, path, value)
        return Source(file or self.file, self.text, data, self.fetch)

    def pack(self) -> Parcel:
        return pack(self.file, self.data, self.fetch, self.text)


def _read_file(path: Path, limit: int) -> bytes:
    """Reading a pipe could wait forever, and here no time limit would end it."""
    with suppress(OSError):
        if path.is_fifo() or path.is_char_device():
            raise CaseError("is a pipe or a device; name an ordinary file", file=str(path))
    return read_bytes(path, limit)


def find_cases(paths: Sequence[Path], out: Path) -> dict[Path, str]:
    """The name of each case file: its path below the folder that was given, without suffix."""
    found: dict[Path, tuple[Path, str]] = {}
    for path in paths:
        if not path.exists():
            raise CaseError("there is no such file or folder; check the name", file=str(path))
        files = sorted(_cases_in(path, out.resolve())) if path.is_dir() else [path]
        if not files:
            raise CaseError("holds no .toml or .json case; name another folder", file=str(path))
        for file in files:
            below = file.relative_to(path if path.is_dir() else path.parent)
            # A link is a case of its own: its drawings are those beside the link.
            place = file.parent.resolve() / file.name
            found.setdefault(place, (file, below.with_suffix("").as_posix()))
    return dict(found.values())


def _cases_in(folder: Path, out: Path) -> Iterator[Path]:
    def refuse(error: OSError) -> None:
        raise CaseError(f"cannot be read ({error.strerror})", file=str(error.filename))

    for parent, folders, names in os.walk(folder, onerror=refuse):
        folders[:] = [f for f in folders if f[0] != "." and Path(parent, f).resolve() != out]
        for path in (Path(parent, name) for name in names if name[0] != "."):
            wanted = path.suffix.lower() in (".toml", ".json") and path.name not in NOT_CASES
            if wanted and not _only_expectations(path):
                yield path


def _only_expectations(path: Path) -> bool:
    try:
        return [*Source.read(path).data] == ["expect"]
    except CaseError:
        return False


def of_files(names: Mapping[Path, str], changes: Mapping[str, Any]) -> Batch:
    def parcel(path: Path) -> Parcel:
        return Source.read(path).changed(changes).pack()

    entries = [Entry(name, partial(parcel, path)) for path, name in names.items()]
    return Batch("Batch of cases", len(entries), lambda: entries)


def of_variants(
    base: Source,
    content: bytes,
    file: str,
    reports: Sequence[str] = (),
    most: int = MOST_VARIANTS,
) -> Batch:
    """`content` is that of the table. `reports` names the variants that get one, or is "all"."""
    with unpacked(base.pack()) as case:
        title, keys = case.name, type(case.table).model_fields
        expects, note = bool(case.table.expect), ""
    table = read_variants(content, file, keys, most)
    if expects and not any(fold(c.path).split(".")[0] == "expect" for c in table.columns):
        base = replace(base, data=without(base.data, ["expect"]))
        note = "The case's [[expect]] values describe the base design, and were not checked."
    _check_header(base, table)
    if reports and (unknown := {*reports} - {"all"} - {variant.name for variant in table}):
        raise CaseError(f'{file} has no variant "{min(unknown)}"; name one, or all', "--report")

    def entries() -> Iterator[Entry]:
        for variant in table:
            wanted = "all" in reports or variant.name in reports
            yield Entry(variant.name, partial(_parcel, base, table, variant), wanted, variant.cells)

    columns = tuple(column.title for column in table.columns)
    return Batch(f"Variants of {title}", table.count, entries, columns, note=note)


def _parcel(base: Source, table: VariantTable, variant: Variant) -> Parcel:
    place = f"{Path(table.file).name}, row {variant.row}"
    with located(file=place):
        changes = table.changes(variant) | {"name": variant.name[:300]}
    return base.changed(changes, place).pack()


def _check_header(base: Source, table: VariantTable) -> None:
    """Refuse a column that the case has no place for.

    Whole rows are tried, since one column can depend on another, as a slot's length on its shape.
    """
    trials: list[list[Variant]] = [[] for _ in table.columns]
    for variant in table:
        for rows, cell in zip(trials, variant.cells, strict=True):
            if cell and len(rows) < TRIALS:
                rows.append(variant)

    @cache
    def error_of(variant: Variant) -> CaseError | None:
        try:
            with unpacked(_parcel(base, table, variant)):
                return None
        except CaseError as error:
            return error
        except Exception:  # no fault of the header; the row will show it
            return None

    for index, (column, rows) in enumerate(zip(table.columns, trials, strict=True)):
        if not all(map(error_of, rows)):
            continue
        for variant in rows:
            first = error_of(variant)
            for error in (first, *first.others) if first else ():
                if _blames_header(error, column, variant.cells[index], base):
                    raise CaseError(error.message, f'column "{column.title[:80]}"', table.file)


def _blames_header(error: CaseError, column: Column, cell: str, base: Source) -> bool:
    key, path = fold(error.key), fold(column.path)
    if not key or not f"{path}.".startswith(f"{key}."):
        return False
    if column.unit and error.message.startswith(f'"{cell} {column.unit}" is '):
        return "belongs here" in error.message
    try:
        with_path(base.data, column.path, cell)
    except CaseError:
        return True
    try:
        get_path(base.data, error.key)
    except CaseError:  # the key is the table's own, so it is unknown unless its value is to blame
        return key != path or error.message.startswith("unknown")
    return False
