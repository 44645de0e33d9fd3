"""The files that a case refers to."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

from structcheck.case.table import fold, printable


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
        if not isinstance(value, list | dict | None) and (name := printable(str(value)))
    }


def resolve(name: str, folder: Path) -> Path:
    """Where a file is looked for. A case written on Windows may separate folders with \\."""
    return folder / name.replace("\\", "/")
