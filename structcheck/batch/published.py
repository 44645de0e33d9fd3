"""The shipped cases that have published values, as a batch."""

from functools import partial
from pathlib import Path
from typing import Any

from structcheck.batch.entries import Batch, Entry, Source
from structcheck.batch.parcel import Parcel
from structcheck.errors import CaseError


def published_cases(folder: Path) -> Batch:
    """NAME.toml counts if it has [[expect]] tables, or if published/NAME.toml has them for it."""
    names = {path.stem for path in folder.glob("published/*.toml")}
    names |= {path.stem for path in folder.glob("*.toml") if _expectations(Source.read(path))}
    if not names:
        raise CaseError("holds no case with published values", file=str(folder))
    entries = [Entry(name, partial(_parcel, folder, name)) for name in sorted(names)]
    return Batch("Validation", len(entries), lambda: entries, validation=True)


def _parcel(folder: Path, name: str) -> Parcel:
    case, path = Source.read(folder / f"{name}.toml"), folder / "published" / f"{name}.toml"
    if not path.exists():
        return case.pack()
    sidecar = Source.read(path)
    if [*sidecar.data] != ["expect"]:
        raise CaseError("may hold only [[expect]] tables; move the rest", file=str(path))
    return case.changed({"expect": [*_expectations(case), *_expectations(sidecar)]}).pack()


def _expectations(source: Source) -> list[Any]:
    given = source.data.get("expect", [])
    return given if isinstance(given, list) else [given]
