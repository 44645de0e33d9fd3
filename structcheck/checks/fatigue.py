"""Fatigue, for a cycle that loads the part, runs through the whole travel, and unloads it."""

import numpy as np

from structcheck.checks.check import NOT_STEEL, UNCONFIRMED, Check, Omission, Outcomes
from structcheck.checks.loaded import LoadedMember, StressedPart
from structcheck.model.material import Material
from structcheck.model.member import FREE_END
from structcheck.model.numbers import Real
from structcheck.model.rules import Fatigue

WITH_HOLES = 90.0  # the detail category of a member with holes, on the net section
LOADED_BORE = 50.0  # that of a bore on which a loose pin bears, on the net section
CUT_EDGE = 125.0  # that of a gas-cut edge, on the stress at the edge itself
SOURCE = "follows EN 1993-1-9:2005, 7.1 and 8"


def strength(category: Real, cycles: float) -> Real:
    """The bearable range: slope 3 up to 5e6 cycles, slope 5 up to 1e8, then the cut-off."""
    if cycles <= 5e6:
        return category * (2e6 / cycles) ** (1 / 3)
    return strength(category, 5e6) * (5e6 / min(cycles, 1e8)) ** (1 / 5)


def stress_range(
    check_id: str,
    name: str,
    material: Material,
    duty: Fatigue,
    category: Real,
    span: Real,
    note: str,
) -> Outcomes:
    if material.family != "steel":
        yield Omission(check_id, name, NOT_STEEL.format(material.name), blocks=True)
        return
    bearable = np.minimum(strength(category, duty.cycles), 1.5 * material.yield_strength)
    yield Check(
        check_id,
        name,
        demand=span,
        capacity=bearable / duty.factor,
        unit="MPa",
        source=f"{SOURCE}; {note}",
        formula="{Δσ} ≤ {ΔσR} / {γMf}, for {category} and {cycles}",
        inputs={
            "Δσ": span,
            "ΔσR": bearable,
            "γMf": duty.factor,
            "category": category,
            "cycles": duty.cycles,
        },
    )


def _is_welded(loaded: LoadedMember) -> bool:
    """In a mechanism, whatever is no bore is a bracket or a knee. A bar's loads act on edges."""
    member = loaded.member
    attached = any(
        not np.all(member.is_bore(seat)) and (loaded.vital or np.any(seat.diameter))
        for seat in member.seats
        if seat.name != FREE_END
    )
    return attached or bool(member.boss) or member.section.finish == "welded"


def fatigue(loaded: LoadedMember) -> Outcomes:
    """The range of each outer fiber's stress on the net section, from zero and over all states."""
    member, duty, forces = loaded.member, loaded.rules.fatigue, loaded.forces
    if duty is None:
        yield Omission("fatigue", "", "no fatigue.cycles is given")
        return
    if duty.category is None and _is_welded(loaded):
        reason = "it has welded parts, whose detail category is unknown; give fatigue.category"
        yield Omission("fatigue", member.name, reason, blocks=True)
    area, centroid, inertia = loaded.drilled
    gradient = (forces.moment + forces.axial * centroid) / inertia
    half = loaded.stations.section.height / 2
    fibers = np.array(
        [forces.axial / area - gradient * (side * half - centroid) for side in (1, -1)]
    )
    span = (np.maximum(loaded.states.largest(fibers), 0) - np.minimum(fibers, 0)).max(axis=0)
    given = duty.category or WITH_HOLES
    # However good the rest of the member is, a section through a hole is no better than a hole.
    category = np.where(area < loaded.stations.section.area, min(given, WITH_HOLES), given)
    note = (
        "fatigue.category"
        if given < WITH_HOLES
        else f"category {WITH_HOLES:g} at holes is {UNCONFIRMED}"
    )
    yield from stress_range("fatigue", member.name, member.material, duty, category, span, note)


def fatigue_at_holes(part: StressedPart) -> Outcomes:
    """The range of the real stress along the edges of what is cut."""
    if part.rules.fatigue and part.hole_ranges:
        name = max(part.hole_ranges, key=part.hole_ranges.__getitem__)
        note = f'a gas-cut edge, at "{name}"'
        yield from stress_range(
            "fatigue_at_holes",
            part.name,
            part.material,
            part.rules.fatigue,
            CUT_EDGE,
            part.hole_ranges[name],
            note,
        )
        if part.doubt:
            yield Omission("fatigue_at_holes", part.name, part.doubt, blocks=True)
