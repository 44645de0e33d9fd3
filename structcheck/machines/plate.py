"""One flat part with holes, supports and loads."""

from collections import defaultdict
from pathlib import Path
from typing import Annotated, Any, Literal

import numpy as np
from pydantic import Field, PlainValidator, ValidationInfo

from structcheck.case import units
from structcheck.case.common import CaseTable, Design, FatigueTable
from structcheck.case.fields import (
    Angle,
    Factor,
    ListOrOne,
    Location,
    Size,
    Text,
    one_of,
    quantity,
    tagged,
    vector,
)
from structcheck.case.holes import Holes, Points, build_holes, polygon_loop
from structcheck.case.materials import MaterialEntry
from structcheck.case.table import Table, fold
from structcheck.errors import CaseError, located
from structcheck.exchange.shape import Shape
from structcheck.machines.bar import as_bar
from structcheck.machines.plate_files import FileOutline, read_outline
from structcheck.machines.plate_names import Names
from structcheck.model.clearance import check_holes, check_outline, polygon
from structcheck.model.curves import polyline
from structcheck.model.member import Member
from structcheck.model.numbers import require
from structcheck.model.part import Part, Region
from structcheck.model.plate import EdgeLoad, Plate, Support
from structcheck.model.rules import Factors, Rules
from structcheck.model.section import Section

MOST_LOAD_CASES = 20


class BarOutline(Table):
    """Round ends are centered on (0, 0) and (length, 0); square ones end there."""

    shape: Text
    length: Size
    height: Size
    ends: Annotated[Literal["round", "square"], one_of("round", "square")] = "square"


class PolygonOutline(Table):
    shape: Text
    points: Points


_BY_SHAPE = tagged("shape", {"bar": BarOutline, "polygon": PolygonOutline})


def _outline(value: Any, info: ValidationInfo) -> Any:
    if isinstance(value, dict) and {"dxf", "mesh"} & set(map(fold, value)):
        return FileOutline.model_validate(value, context=info.context)
    if not isinstance(value, dict):
        raise CaseError(
            'expected a table: { shape = "bar" or "polygon", ... }, { dxf = FILE } or { mesh ='
            " FILE }"
        )
    return _BY_SHAPE.func(value, info)  # type: ignore[call-arg]


Outline = BarOutline | PolygonOutline | FileOutline


class PlateTable(Table):
    thickness: Size
    outline: Annotated[Outline, PlainValidator(_outline, json_schema_input_type=Outline)]
    holes: Holes = []
    lateral_length: Size | None = None


class SupportTable(Table):
    """`fix` holds every point of `on`; a `type` may leave the part free to turn."""

    on: Text
    type: Annotated[str, one_of("clamped", "pinned", "roller", "symmetry")] | None = None
    fix: (
        Annotated[list[Annotated[str, one_of("x", "y")]], Field(min_length=1), ListOrOne] | None
    ) = None
    angle: Angle | None = None  # in which a roller in a hole runs

    def build(self, on: str, *, on_hole: bool) -> Support:
        if (self.type is None) == (self.fix is None):
            raise CaseError(
                'give either fix = ["x", "y"] or a type: clamped, pinned, roller or symmetry'
            )
        if self.angle is not None and not (self.type == "roller" and on_hole):
            raise CaseError("is only for a roller in a hole; remove it", "angle")
        if self.fix:
            return Support(
                on, tuple({"x": 1 + 0j, "y": 1j}[axis] for axis in sorted(set(self.fix)))
            )
        if self.type in ("clamped", "pinned"):
            return Support(on, (1 + 0j, 1j), hinged=self.type == "pinned")
        if on_hole and self.type == "symmetry":
            raise CaseError("a hole is no plane of symmetry; put this on a straight edge", "on")
        if on_hole:
            return Support(
                on, (complex(np.round(1j * np.exp(1j * (self.angle or 0)), 15)),), hinged=True
            )
        return Support(on, mirror=self.type == "symmetry")


class PlateLoad(Table):
    name: Text = "rated"
    on: Text
    force: Annotated[complex, vector(units.FORCE)] = 0j
    moment: Annotated[float, quantity(units.MOMENT)] = 0.0
    pressure: Annotated[float, quantity(units.STRESS)] = 0.0


class Probe(Table):
    name: Text
    at: Location


class PlateFactors(Table):
    load: Factor = Factors.load


class PlateCase(CaseTable):
    material: MaterialEntry
    plate: PlateTable
    supports: Annotated[list[SupportTable], Field(min_length=1, max_length=100), ListOrOne]
    loads: Annotated[list[PlateLoad], Field(min_length=1, max_length=200), ListOrOne]
    probes: Annotated[list[Probe], Field(max_length=100), ListOrOne] = []
    factors: PlateFactors = Field(default_factory=PlateFactors)
    fatigue: FatigueTable | None = None

    def build(self, folder: Path) -> Design:
        table, outline = self.plate, self.plate.outline
        material = self.material.build(table.thickness)
        member = None
        with located(under="plate.outline"):
            if isinstance(outline, BarOutline):
                section = Section("flat", outline.height, table.thickness, table.thickness)
                member = Member("plate", outline.length, section, material, ends=outline.ends)
                shape = Shape(member.part.outline)
            elif isinstance(outline, PolygonOutline):
                shape = Shape(polygon_loop(outline.points))
                check_outline(shape.loop, "points")
            else:
                shape = read_outline(outline, folder, self.units)
        # A file's holes are hole1, hole2 and so on already.
        added = build_holes(table.holes, "plate.holes", "added" if shape.holes else "hole")
        holes = (*shape.holes, *added)
        check_holes(holes, shape.loop)
        for hole in holes:
            if any(curve.name == hole.name for curve in shape.loop):
                raise CaseError(
                    f'"{hole.name}" is the name of an edge; give the hole another', hole.key
                )
        part = Part((Region(shape.loop, table.thickness),), holes, material)
        names = Names(part, shape.aliases)
        supports, load_cases = self._supports(part, names), self._load_cases(part, names)
        bar = as_bar(member, part, supports, load_cases) if member else None
        plate = Plate(part, supports, load_cases, self._probes(part), bar)
        rules = Rules(
            self.limits.build(),
            Factors(load=self.factors.load),
            fatigue=self.fatigue.build() if self.fatigue else None,
            lateral_lengths={"plate": table.lateral_length} if table.lateral_length else {},
        )
        return Design(plate, rules, shape.notes, shape.warnings, shape.files)

    def _supports(self, part: Part, names: Names) -> tuple[Support, ...]:
        supports: dict[str, Support] = {}
        for index, entry in enumerate(self.supports):
            with located(under=f"supports.{index}"):
                for on in names.find(entry.on):
                    if on in supports:
                        raise CaseError(f'"{on}" has a support already; keep one', "on")
                    supports[on] = entry.build(on, on_hole=any(h.name == on for h in part.holes))
                    if supports[on].hinged:
                        _require_round(on, part, "hold")
        return tuple(supports.values())

    def _load_cases(self, part: Part, names: Names) -> dict[str, tuple[EdgeLoad, ...]]:
        cases: dict[str, tuple[EdgeLoad, ...]] = defaultdict(tuple)
        for index, entry in enumerate(self.loads):
            with located(under=f"loads.{index}"):
                places = names.find(entry.on)
                if entry.model_fields_set.isdisjoint(("force", "moment", "pressure")):
                    raise CaseError(
                        'is missing; add force = ["0 N", "-5 kN"], a moment or a pressure', "force"
                    )
                if len(places) > 1 and (entry.force or entry.moment):
                    raise CaseError(
                        f'"{entry.on}" stands for {", ".join(places[:8])}, and how they share the'
                        " load is unknown; give each its own",
                        "on",
                    )
                if entry.force:
                    _require_round(places[0], part, "load")
            cases[entry.name] += tuple(
                EdgeLoad(on, entry.force, entry.moment, entry.pressure) for on in places
            )
        require(
            len(cases) <= MOST_LOAD_CASES,
            "loads",
            f"the limit is {MOST_LOAD_CASES} load cases; use fewer",
        )
        return dict(cases)

    def _probes(self, part: Part) -> dict[str, complex]:
        if not self.probes:
            return {}
        import shapely

        metal = polygon(polyline(part.outline)).difference(
            shapely.union_all([polygon(h.points) for h in part.holes])
        )
        probes: dict[str, complex] = {}
        for index, probe in enumerate(self.probes):
            if probe.name in probes:
                raise CaseError(
                    f'two probes are named "{probe.name}"; rename one', f"probes.{index}.name"
                )
            if metal.distance(shapely.Point(probe.at.real, probe.at.imag)) > 2e-4 * part.size:
                raise CaseError(
                    "lies outside the part or in a hole; move it onto the material",
                    f"probes.{index}.at",
                )
            probes[probe.name] = probe.at
        return probes


def _require_round(on: str, part: Part, verb: str) -> None:
    """A force spread all around a hole would hide the peak under the pin."""
    if any(hole.name == on and not hole.circle for hole in part.holes):
        raise CaseError(
            f'hole "{on}" is not round, so where a pin bears on it is unknown; {verb} a round hole'
            " or an edge",
            "on",
        )
