"""The tables that every kind of case has, and the case as the rest of the program sees it."""

import hashlib
import json
from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Annotated, Any

from pydantic import Field

from structcheck.case import units
from structcheck.case.fields import Factor, ListOrOne, Size, Stress, Text, between, whole
from structcheck.case.optimization import OptimizeTable
from structcheck.case.table import Table, fold, nearest
from structcheck.errors import CaseError, located
from structcheck.model.rules import Fatigue, Limits, Rules

FORMAT = 1


class LimitsTable(Table):
    stress: Stress | None = None
    peak_stress: Stress | None = None
    deflection: Size | None = None
    only: Annotated[list[Text], ListOrOne] | None = None
    skip: Annotated[list[Text], ListOrOne] = []

    def build(self) -> Limits:
        only = None if self.only is None else tuple(map(fold, self.only))
        return Limits(
            self.stress, self.peak_stress, self.deflection, only, tuple(map(fold, self.skip))
        )


class FatigueTable(Table):
    cycles: Annotated[float, between(1, 1e12), Field(examples=["100000"])]
    category: Annotated[float, between(10, 200)] | None = None
    factor: Factor = Fatigue.factor

    def build(self) -> Fatigue:
        return Fatigue(self.cycles, self.category, self.factor)


class Expectation(Table):
    """`value` and `tolerance` are read once the result's key tells their unit."""

    result: Annotated[Text, Field(examples=["members.a1.analytic.stress_MPa"])]
    value: Any
    tolerance: Any = "1 %"
    source: Text = "the case file"


@dataclass(frozen=True)
class Design:
    """What a machine builds: the model that is solved, and the rules that it is judged by."""

    model: Any
    rules: Rules
    assumptions: tuple[str, ...] = ()
    warnings: tuple[str, ...] = ()
    files: Mapping[str, str] = field(default_factory=dict)  # the SHA-256 of each file it refers to
    # For each member that can have holes, the dotted paths of its tables: its own comes first, and
    # inherits from the next.
    tables: Mapping[str, tuple[str, ...]] = field(default_factory=dict)


class CaseTable(Table):
    format: Annotated[int, whole(1, FORMAT)] = FORMAT
    kind: Text
    name: Text | None = None
    units: dict[str, str] = {}
    limits: LimitsTable = Field(default_factory=LimitsTable)
    expect: Annotated[list[Expectation], Field(max_length=500), ListOrOne] = []
    optimize: OptimizeTable | None = None

    def build(self, folder: Path) -> Design:
        """`folder` is where the files that the case refers to are looked for."""
        raise NotImplementedError


@dataclass(frozen=True)
class Case:
    """A validated case. `data` is the file's structure with any overrides."""

    kind: str
    name: str
    file: str
    folder: Path
    text: str
    data: Mapping[str, Any]
    default_units: Mapping[str, str]
    table: CaseTable
    design: Design

    @property
    def digest(self) -> str:
        """The same for the same content, however the file was laid out or encoded."""
        content = json.dumps([self.data, self.design.files], sort_keys=True, default=str)
        return hashlib.sha256(content.encode()).hexdigest()


def read_default_units(given: Any) -> dict[str, str]:
    """The `[units]` table, which is needed before any other can be read."""
    dimensions = {dimension.name: dimension for dimension in units.DIMENSIONS}
    if not isinstance(given, Mapping):
        raise CaseError('expected a table, such as [units] with length = "mm"', "units")
    defaults = {}
    for name, unit in given.items():
        with located(under=f"units.{name}"):
            if fold(name) not in dimensions:
                raise CaseError(f"unknown key; {nearest(name, dimensions)}")
            dimension = dimensions[fold(name)]
            if not isinstance(unit, str) or unit.strip()[:1] in "0123456789.,":
                raise CaseError(f'expected a unit alone, such as "{dimension.example.split()[1]}"')
            defaults[dimension.name] = _unit_of(unit, dimension)
    return defaults


def _unit_of(text: str, dimension: units.Dimension) -> str:
    usual = f'"{dimension.example.split()[1]}"'
    try:
        unit = units.split_quantity(f"1 {text}")[1]
    except CaseError:
        raise CaseError(f'"{text[:60]}" is not a unit; write one such as {usual}') from None
    if (actual := units.dimension_of(unit)) is not dimension:
        if (actual, dimension) == (units.MASS, units.FORCE):
            usual = '"lbf", "kgf" or "N"'
        wanted = dimension.name.replace("_", " ")
        other = "" if actual is units.RATIO else f" but of {actual.name.replace('_', ' ')}"
        raise CaseError(f'"{text[:60]}" is not a unit of {wanted}{other}; write {usual}')
    return unit
