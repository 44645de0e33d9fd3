"""The files that go with an optimized case."""

from collections.abc import Mapping
from typing import Any

from structcheck.case.common import Case
from structcheck.case.paths import with_path
from structcheck.case.text import read_bytes
from structcheck.exchange.references import referenced_files, resolve
from structcheck.machines.plate_files import LARGEST_FILE
from structcheck.model.plate import Plate
from structcheck.optimizer.members import members_of
from structcheck.outputs import plain_words


def local_references(case: Case) -> tuple[Mapping[str, Any], dict[str, bytes]]:
    """The case's data with its drawing or mesh beside it, and that file's content."""
    data, files = case.data, {}
    for name in referenced_files(case.data):
        path = resolve(name, case.folder)
        key = "dxf" if case.table.plate.outline.dxf else "mesh"  # type: ignore[attr-defined]
        local = f"outline{path.suffix.lower()}"
        files[local] = read_bytes(path, LARGEST_FILE[key])
        data = with_path(data, f"plate.outline.{key}", local)
    return data, files


def cut_files(case: Case) -> dict[str, str]:
    """A DXF of a plate, or of each member that is flat or has holes."""
    from structcheck.exchange.dxf_writer import part_dxf

    model = case.design.model
    if isinstance(model, Plate):
        return {"optimized.dxf": part_dxf(model.part)}
    members = [m for m in members_of(model) if m.section.shape == "flat" or m.holes]
    names = plain_words(member.name for member in members)
    return {
        f"optimized_{name}.dxf": part_dxf(m.part) for name, m in zip(names, members, strict=True)
    }
