"""Cuts as changes to a case file."""

from collections.abc import Mapping, Sequence
from itertools import count
from typing import Any

from structcheck.case.common import Case
from structcheck.case.paths import get_path
from structcheck.optimizer.members import inherited
from structcheck.optimizer.shape.blanks import Blank, drawn_holes, references
from structcheck.optimizer.shape.cutting import Cut


def changes_for(case: Case, blanks: Sequence[Blank], cuts: Sequence[Cut]) -> dict[str, Any]:
    """Dotted paths and their values. The holes that the case gives stay first, and as they are."""
    tables = case.design.tables or {"plate": ("plate",)}
    changes: dict[str, Any] = {}
    for blank, cut in zip(blanks, cuts, strict=True):
        taken = set(blank.part.names)
        names = (name for k in count(1) if (name := f"cut{k}") not in taken)
        added = [{"name": next(names), **hole.entry} for hole in cut.holes]
        if cut.outline:
            changes["plate.outline"] = _written(case, cut.outline.entry)
            changes |= {
                path: cut.edges.get(on, on)
                for path, on in (references(case) or {}).items()
                if get_path(case.data, path) != cut.edges.get(on, on)
            }
            added[:0] = [
                {
                    "name": h.name,
                    "shape": "circle",
                    "at": [c.center.real, c.center.imag],
                    "diameter": 2 * c.radius,
                }
                for h in drawn_holes(blank.part)
                if (c := h.circle)
            ]
        for name in blank.members if added else ():
            given = (inherited(case, tables[name], "holes") or ("", []))[1]
            given = given if isinstance(given, list) else [given]
            changes[f"{tables[name][0]}.holes"] = [*given, *_written(case, added)]
    return _shared(case, changes)


def _shared(case: Case, changes: dict[str, Any]) -> dict[str, Any]:
    """Holes that all heirs of a table get alike are written once, in that table."""
    tables = case.design.tables.values()
    for parent in dict.fromkeys(paths[1] for paths in tables if len(paths) > 1):
        heirs = [paths[0] for paths in tables if parent in paths]
        holes = [changes.get(f"{heir}.holes") for heir in heirs]
        alike = holes[0] and all(other == holes[0] for other in holes)
        if alike and inherited(case, [parent], "section") and not inherited(case, heirs, "holes"):
            for heir in heirs:
                changes[f"{parent}.holes"] = changes.pop(f"{heir}.holes")
    return changes


def _written(case: Case, value: Any) -> Any:
    """Lengths are bare numbers only where the case reads those as mm."""
    if isinstance(value, Mapping):
        return {key: _written(case, item) for key, item in value.items()}
    if isinstance(value, list):
        return [_written(case, item) for item in value]
    if isinstance(value, str):
        return value
    number = round(float(value), 9) + 0.0
    return number if case.default_units.get("length") == "mm" else f"{number:.15g} mm"
