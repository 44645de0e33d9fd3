"""A plate's outline from a drawing or a mesh."""

import hashlib
from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path
from typing import Annotated

from pydantic import Field

from structcheck.case import units
from structcheck.case.common import read_default_units
from structcheck.case.fields import ListOrOne, Text
from structcheck.case.table import Table
from structcheck.case.text import read_bytes
from structcheck.errors import CaseError, located
from structcheck.exchange.references import resolve
from structcheck.exchange.shape import Shape

LARGEST_FILE = {"dxf": 20_000_000, "mesh": 100_000_000}  # bytes


class FileOutline(Table):
    """`unit` is that of the file's numbers. `layers` are those of a drawing to read."""

    dxf: Text | None = None
    mesh: Text | None = None
    unit: Text | None = None
    layers: Annotated[list[Text], Field(min_length=1), ListOrOne] | None = None


def read_outline(outline: FileOutline, folder: Path, default_units: Mapping[str, str]) -> Shape:
    key, name = ("dxf", outline.dxf) if outline.dxf else ("mesh", outline.mesh)
    if not name or (outline.dxf and outline.mesh):
        raise CaseError("give either dxf or mesh, with the name of one file")
    if outline.mesh and outline.layers:
        raise CaseError("a mesh has no layers; remove it", "layers")
    with located(under="unit"):
        scale = units.unit_factor(outline.unit, units.LENGTH) if outline.unit else None
    try:
        content = read_bytes(resolve(name, folder), LARGEST_FILE[key])
        if outline.dxf:
            from structcheck.exchange.dxf_reader import read_dxf

            shape = read_dxf(content, scale, outline.layers)
        else:
            shape = _read_mesh(content, scale, read_default_units(default_units).get("length"))
    except CaseError as error:
        raise CaseError(f"{name}: {error.message}", error.key or key) from None
    return replace(shape, files={name: hashlib.sha256(content).hexdigest()})


def _read_mesh(content: bytes, scale: float | None, default: str | None) -> Shape:
    """The format has no unit, so its numbers are read like the case's own bare numbers."""
    from structcheck.exchange.mesh_reader import read_mesh

    factor = scale or units.unit_factor(default or "mm", units.LENGTH)
    shape = read_mesh(content, factor)
    if scale or default:
        return replace(shape, notes=(f"One unit of the mesh is {factor:g} mm.", *shape.notes))
    guess = 'A mesh states no unit, so mm was assumed; add unit = "mm" or another beside mesh.'
    return replace(shape, warnings=(guess, *shape.warnings))
