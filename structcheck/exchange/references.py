"""The files that a case refers to."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

from structcheck.case.table import fold


def referenced_files(data: Mapping[str, Any]) -> dict[str, str]:
    """The dotted path of each name in a raw case, which need not be valid.

    The names are spelled as `resolve` will be given them.
    """
    values: dict[tuple[str, ...], Any] = {(): data}
    for keys in (("plate",), ("outline",), ("dxf", "mesh")):
        values = {
            (*path, key): value
            for path, table in values.items()
            if isinstance(table, Mapping)
            for key, value in table.items()
            if fold(key) in keys
        }
    return {
        name: ".".join(path)
        for path, value in values.items()
        if not isinstance(value, list | dict | None) and (name := _as_text(value))
    }


def resolve(name: str, folder: Path) -> Path:
    """Where a file is looked for. A case written on Windows may separate folders with \\."""
    return folder / name.replace("\\", "/")


def _as_text(value: Any) -> str:
    """As a case reads text: what cannot be printed is a space, and spaces are single."""
    return " ".join("".join(c if c.isprintable() else " " for c in str(value)).split())
