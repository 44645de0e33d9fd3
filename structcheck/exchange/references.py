"""The files that a case refers to."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

from structcheck.case.table import fold

FILE_KEYS = ("dxf", "mesh")


def referenced_files(data: Mapping[str, Any]) -> list[str]:
    """The names in a raw case, which need not be valid, as `resolve` will be given them."""
    values = [data]
    for keys in (("plate",), ("outline",), FILE_KEYS):
        values = [
            value
            for table in values
            if isinstance(table, Mapping)
            for key, value in table.items()
            if fold(str(key)) in keys
        ]
    names = [_as_text(value) for value in values if not isinstance(value, list | dict)]
    return list(dict.fromkeys(filter(None, names)))


def resolve(name: str, folder: Path) -> Path:
    """Where a file is looked for. A case written on Windows may separate folders with \\."""
    return folder / name.replace("\\", "/")


def _as_text(value: Any) -> str:
    """As a case reads text: what cannot be printed is a space, and spaces are single."""
    return " ".join("".join(c if c.isprintable() else " " for c in str(value)).split())
