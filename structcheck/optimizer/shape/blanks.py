"""The parts of a case that can be lightened, and where on each of them metal may be cut."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any, cast

import numpy as np
import shapely

from structcheck.analytic.section_forces import section_forces
from structcheck.case.common import Case
from structcheck.case.paths import get_path
from structcheck.checks.check import Check, Rule, any_wanted, run
from structcheck.checks.loaded import LoadedMember
from structcheck.checks.slenderness import Column
from structcheck.checks.stability import COLUMN_RULES, strut_buckling
from structcheck.checks.strength import net_section
from structcheck.errors import CaseError
from structcheck.model.clearance import polygon
from structcheck.model.curves import Line, polyline
from structcheck.model.member import Member
from structcheck.model.outlines import filleted_polygon
from structcheck.model.part import Hole, Part
from structcheck.model.plate import Plate
from structcheck.model.response import FreeBody
from structcheck.model.stations import Stations
from structcheck.optimizer.ledger import Ledger
from structcheck.optimizer.members import given_masses, tabled_members
from structcheck.plane.cuts import bracket_reach
from structcheck.studies.bar import BAR_RULES, BarStatics
from structcheck.studies.mechanism.screening import MEMBER_RULES

SPARE = 1.003  # on a distance, for the chords that stand in for arcs
ALIKE = 0.15  # equal arms stay one part if their utilizations lie within this of each other
LIGHTLY_USED = 0.25  # below this utilization the ligament sets the mass, not the load
SLOT_HEIGHTS = 24  # that are tried against the rules of beam theory
SLOT_USE = 0.98  # the utilization that a slot may bring them to
FINEST = 1e-4  # of the outline's length: checking a thinner ligament takes millions of points


@dataclass(frozen=True)
class Blank:
    """A part as it is given, and the `members` that are cut to one drawing from it.

    Cuts lie within `zone`. If the outline is `free`, they may break through it.
    """

    members: tuple[str, ...]
    part: Part
    zone: Any
    ligament: float
    radius: float
    step: float
    free: bool = False

    @property
    def sheet(self) -> Any:
        """All that the outline encloses."""
        return polygon(polyline(self.part.outline))


def find_blanks(ledger: Ledger) -> list[Blank]:
    """With their outlines kept. What cannot be lightened is said in the ledger's notes."""
    model = ledger.case.design.model
    blanks = [_plate(ledger, model)] if isinstance(model, Plate) else _arms(ledger)
    for blank in blanks:
        if blank.zone.is_empty:
            ledger.notes.append(
                f"{', '.join(blank.members)}: no cut of radius {blank.radius:g} mm fits with a"
                f" ligament of {blank.ligament:g} mm and within the checks, so it stays as it is."
            )
    return [blank for blank in blanks if not blank.zone.is_empty]


def with_free_outline(ledger: Ledger, blank: Blank) -> Blank | None:
    """Only where no check would be lost with the outline, and no support or load."""
    plate, limits = ledger.case.design.model, ledger.case.design.rules.limits
    if not isinstance(plate, Plate):
        return None
    guards: tuple[Rule, ...] = (*COLUMN_RULES, strut_buckling, *(BAR_RULES if plate.bar else ()))
    edges = [curve for curve in blank.part.outline if curve.name in plate.used_names]
    drawn = drawn_holes(blank.part)
    if any_wanted(guards, limits):
        reason = "the checks of a bar or of stability depend on it"
    elif len({c.name for c in edges}) < len(edges) or not all(isinstance(c, Line) for c in edges):
        reason = "an edge that is held or loaded is not one straight line"
    elif references(ledger.case) is None:
        reason = "one name stands for several holes or edges"
    elif any(not hole.circle for hole in drawn):
        reason = "its file has holes that are not round"
    elif drawn and any(hole.name is None for hole in cast(Any, ledger.case.table).plate.holes):
        reason = "a hole that the case adds to the file has no name"
    else:
        kept = [_rings(blank.part, blank.ligament), *_probes(plate, blank.ligament)]
        kept += [
            shapely.LineString([(z.real, z.imag) for z in (c.at(0.0), c.at(1.0))]).buffer(
                SPARE * blank.ligament
            )
            for c in edges
        ]
        return replace(blank, zone=blank.sheet.difference(shapely.union_all(kept)), free=True)
    ledger.notes.append(f"The outline is kept, because {reason}.")
    return None


def references(case: Case) -> dict[str, str] | None:
    """The path of each `on` of a plate and what it names; None if one names several things."""
    plate, table = case.design.model, cast(Any, case.table)
    loads = {name: iter(loads) for name, loads in plate.load_cases.items()}
    if (len(table.supports), len(table.loads)) != (
        len(plate.supports),
        sum(map(len, plate.load_cases.values())),
    ):
        return None
    places = {"supports": plate.supports, "loads": [next(loads[e.name]) for e in table.loads]}
    return {
        f"{key}.{index}.on" if isinstance(get_path(case.data, key), list) else f"{key}.on": place.on
        for key, found in places.items()
        for index, place in enumerate(found)
    }


def drawn_holes(part: Part) -> list[Hole]:
    """The holes of a plate that come with the file of its outline."""
    return [hole for hole in part.holes if not hole.key.startswith("plate.holes")]


def _plate(ledger: Ledger, plate: Plate) -> Blank:
    blank = _blank(ledger, ("plate",), plate.part, plate.part.regions[0].thickness)
    zone = blank.zone.difference(shapely.union_all(_probes(plate, blank.ligament)))
    rules, evidence = ledger.case.design.rules, ledger.baseline.findings.evidence
    if plate.bar and any_wanted((*BAR_RULES, *COLUMN_RULES), rules.limits):
        statics = BarStatics.of(plate.bar, rules, evidence.solution.reactions)
        zone = zone.intersection(_band(statics.loaded, statics.body))
    return _with_zone(blank, zone)


def _arms(ledger: Ledger) -> list[Blank]:
    case, findings = ledger.case, ledger.baseline.findings
    members, fixed = tabled_members(case), given_masses(case)
    if len(fixed) == len(members):
        raise CaseError(
            "an arm whose mass is given cannot get lighter; remove its mass and inertia, so that"
            " they are those of the real part",
            next(iter(fixed.values())),
        )
    ledger.notes += [
        f"{name} cannot get lighter, because {path} gives its mass; it stays as it is."
        for name, path in fixed.items()
    ]
    ledger.notes += [
        f"{m.name} is a leg of a bent link, which takes no holes."
        for m in case.design.model.members
        if m.name not in case.design.tables
    ]
    screening, blanks = findings.evidence.screening, []
    for group in _twins(ledger, [m for m in members if m.name not in fixed]):
        member, names = group[0], tuple(m.name for m in group)
        blank = _blank(ledger, names, member.part, float(member.section.web_plate))
        lugs = [
            float(np.max(check.demand))
            for check in findings.outcomes
            if isinstance(check, Check) and check.id == "lug_side_distance"
            if check.member in names
        ]
        zone = blank.zone.difference(_seats(member, 1.02 * max(lugs, default=0.0)))
        for name in names:
            band = _band(screening.members[name], screening.solution.free_bodies[name])
            zone = zone.intersection(band)
        blanks.append(_with_zone(blank, zone))
    return blanks


def _twins(ledger: Ledger, members: Sequence[Member]) -> list[list[Member]]:
    """Groups of members that are the same part, and about equally loaded."""
    screening = ledger.baseline.findings.evidence.screening

    def use(member: Member) -> float:
        check = next(net_section(screening.members[member.name]))
        return max(float(check.utilization.max()), LIGHTLY_USED)  # type: ignore[union-attr]

    def drawing(member: Member) -> Member:
        seats = tuple(replace(seat, name="") for seat in member.seats)
        holes = tuple(replace(hole, key="") for hole in member.holes)
        return replace(member, name="", seats=seats, holes=holes)

    groups: list[list[Member]] = []
    for member in sorted(members, key=use):
        for group in groups:
            if drawing(group[0]) == drawing(member) and use(member) - use(group[0]) <= ALIKE:
                group.append(member)
                break
        else:
            groups.append([member])
    return sorted((sorted(g, key=members.index) for g in groups), key=lambda g: members.index(g[0]))


def _blank(ledger: Ledger, names: tuple[str, ...], part: Part, thickness: float) -> Blank:
    settings = ledger.settings
    ligament = float(settings.min_ligament or f"{max(part.breadth / 8, thickness / 2):.2g}")
    least = FINEST * polygon(polyline(part.outline)).length
    if settings.min_ligament and ligament < least:
        raise CaseError(
            f"{ligament:g} mm is too thin for a part of this size; give more than {least:.2g} mm",
            "optimize.min_ligament",
        )
    radius = float(np.ceil((settings.min_radius or ligament / 2) / settings.step - 1e-9))
    # In a section with flanges, the ligament is what is left of the web.
    web = polygon(polyline(part.regions[0].loop)).buffer(-SPARE * ligament)
    zone = web.difference(_rings(part, ligament))
    return Blank(names, part, zone, ligament, radius * settings.step, settings.step)


def _with_zone(blank: Blank, zone: Any) -> Blank:
    """Without the pockets in which no cut has room."""
    room = 1.25 * blank.radius + 2 * blank.step
    pieces = [piece for piece in shapely.get_parts(zone) if not piece.buffer(-room).is_empty]
    return replace(blank, zone=shapely.MultiPolygon(pieces))


def _rings(part: Part, ligament: float) -> Any:
    outlines = [hole.points for hole in part.holes] + [polyline((pad.rim,)) for pad in part.pads]
    return shapely.union_all([polygon(points).buffer(SPARE * ligament) for points in outlines])


def _probes(plate: Plate, ligament: float) -> list[Any]:
    return [shapely.Point(at.real, at.imag).buffer(ligament / 2) for at in plate.probes.values()]


def _seats(member: Member, lug: float) -> Any:
    """The metal that the lug rule wants around each bore, and that each bracket is welded to."""
    kept, height = [], float(member.section.height)
    for seat in member.seats:
        at = complex(seat.point)
        if member.is_bore(seat):
            kept.append(shapely.Point(at.real, at.imag).buffer(float(seat.diameter) / 2 + lug))
        else:
            reach = bracket_reach(member, at)
            kept.append(shapely.box(at.real - reach, -height, at.real + reach, height))
    return shapely.union_all(kept)


def _band(loaded: LoadedMember, body: FreeBody) -> Any:
    """Along the member, the highest slot on its axis with which the rules of beam theory pass.

    The density model knows only stress and deflection, and this keeps it within the rest.
    """
    member, limits = loaded.member, loaded.rules.limits
    length = float(member.length)
    seats = [float(seat.point.real) for seat in member.seats]
    x = np.r_[np.linspace(0, length, 121), np.add.outer(seats, [-0.01, 0.01]).ravel()]
    x = np.unique(np.clip(x, 1e-3 * length, 0.999 * length))
    forces = section_forces(body, Stations.at(member, x))
    clear = np.broadcast_to(member.section_at(x).clear_height, x.shape)
    allowed, knots = (
        np.zeros(len(x)),
        np.array([0, member.taper.at if member.taper else length / 2, length]),
    )
    for share in 0.98 * np.arange(1, SLOT_HEIGHTS + 1) / SLOT_HEIGHTS:
        edge = knots + 0.5j * share * member.section_at(knots).clear_height
        slot = Hole.of("slot", filleted_polygon([*edge.conj(), *edge[::-1]], [0] * 6))
        stations = Stations.at(replace(member, holes=(slot,), seats=()), x)
        cut = replace(loaded, stations=stations, forces=forces)
        use = np.zeros(len(x))
        for check in (*run(MEMBER_RULES, [cut], limits), *run(COLUMN_RULES, [Column(cut)], limits)):
            if isinstance(check, Check):
                use = np.maximum(use, np.atleast_2d(check.utilization).max(axis=1))
        allowed = np.where(use <= SLOT_USE, share * clear, allowed)
    top = x + 0.5j * (allowed + 1e-6)
    return shapely.make_valid(polygon(np.r_[top.conj(), top[::-1]]))
