"""The list of machines, and loading a case of any kind."""

from collections.abc import Mapping
from dataclasses import replace
from importlib import import_module
from os import PathLike
from pathlib import Path
from typing import Any

from structcheck.case.common import FORMAT, Case, CaseTable, read_default_units
from structcheck.case.fields import choose
from structcheck.case.paths import with_path
from structcheck.case.table import fold, validate
from structcheck.case.text import LARGEST_CASE, decode, parse, read_bytes
from structcheck.errors import CaseError, located

# Each kind is the module of its name, and this is the table in it that describes a case.
KINDS = {
    "scissor": "ScissorCase",
    "plate": "PlateCase",
    "linkage": "LinkageCase",
    "telescopic_boom": "TelescopicBoomCase",
    "vane_joint": "VaneJointCase",
}


def table_of(kind: str) -> type[CaseTable]:
    table: type[CaseTable] = getattr(import_module(f"{__package__}.{kind}"), KINDS[kind])
    return table


def load_case(path: str | PathLike[str], overrides: Mapping[str, Any] | None = None) -> Case:
    """Read and validate a case file. `overrides` maps dotted paths to the values that they get."""
    path = Path(path)
    content = read_bytes(path, LARGEST_CASE)
    with located(file=str(path)):
        if path.suffix.lower() in (".dxf", ".msh"):
            key = "dxf" if path.suffix.lower() == ".dxf" else "mesh"
            raise CaseError(
                f'this is no case; name it in one, as outline = {{ {key} = "{path.name}" }} under'
                " [plate]"
            )
        text = decode(content)
        data = parse(text, as_json=path.suffix.lower() == ".json")
    case = build_case(data, str(path), path.parent, text, overrides)
    if not case.name.isascii() and case.name.encode("cp1252", "replace") in content:
        guessed = (
            "The file is not in UTF-8, and was read as Windows-1252. If its title looks wrong, save"
            " it as UTF-8."
        )
        return replace(case, design=replace(case.design, warnings=(*case.design.warnings, guessed)))
    return case


def vary(case: Case, overrides: Mapping[str, Any]) -> Case:
    """The same case with other values at some dotted paths."""
    return build_case(case.data, case.file, case.folder, case.text, overrides)


def build_case(
    data: Mapping[str, Any],
    file: str,
    folder: Path,
    text: str = "",
    overrides: Mapping[str, Any] | None = None,
) -> Case:
    with located(file=file):
        for path, value in (overrides or {}).items():
            data = with_path(data, path, value)
        top = {fold(key): value for key, value in data.items()}
        if isinstance(version := top.get("format"), int) and version > FORMAT:
            raise CaseError(
                f"format {version} is newer than this structcheck reads ({FORMAT}); upgrade it",
                "format",
            )
        with located(under="kind"):
            if "kind" not in top:
                raise CaseError(
                    f'is missing; add it, as in kind = "scissor" (or {", ".join([*KINDS][1:])})'
                )
            kind = choose(top["kind"], KINDS)
        units = read_default_units(top.get("units", {}))
        table = validate(table_of(kind), data, units)
        design = table.build(folder)
    return Case(kind, table.name or Path(file).stem, file, folder, text, data, units, table, design)
