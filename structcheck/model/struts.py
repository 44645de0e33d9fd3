"""The narrow strips of material that holes leave, each of which can buckle by itself."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass

import numpy as np

from structcheck.model.curves import polyline
from structcheck.model.numbers import Array, cross, dot
from structcheck.model.part import Hole, Part
from structcheck.model.section import Section

RAYS = 96
WAIST = 3  # times the least width: where a strut is wider, it no longer bends in the plane
# A plate held along one edge buckles like a column of this many times its width over thickness.
OUTSTAND = np.sqrt(12 * (1 - 0.3**2) / 0.43)


@dataclass(frozen=True)
class Strut:
    """`start` and `end` lie across its narrowest place. `slenderness` is length over gyration."""

    hole: str
    start: complex
    end: complex
    slenderness: float


def find_struts(part: Part, holes: Iterable[Hole], section: Section | None = None) -> list[Strut]:
    """Look outward from each of `holes`. With a `section`, the outline is on its flanges."""
    rings = [polyline(part.outline), *(hole.points for hole in part.holes)]
    owner = np.repeat(np.arange(len(rings)), [len(ring) for ring in rings])
    first, chord = (
        np.concatenate(rings),
        np.concatenate([np.roll(ring, -1) - ring for ring in rings]),
    )
    plate = float(section.web_plate) if section else part.regions[0].thickness
    struts = []
    for hole in holes:
        points, outward = _evenly(hole.points)
        size = 2 * abs(points - hole.center).max()
        near = (abs(first - hole.center) < 1.5 * size + abs(chord)) & (
            owner != 1 + part.holes.index(hole)
        )
        if not near.any():
            continue
        width, hit = cast_rays(points, outward, first[near], chord[near])
        facing = np.where(width < size, owner[near][hit], -1)
        for run in (side for rays in _runs(facing) for side in _sides(rays, width, outward)):
            k = run[width[run].argmin()]
            along = 1j * outward[k]
            length = min(np.ptp(dot(along, ring)) for ring in (hole.points, rings[facing[k]]))
            if length <= width[k]:
                continue
            waist = points[run[width[run] <= WAIST * width[k]]]
            free = min(length, abs(waist[:, None] - waist).max() + abs(points[1] - points[0]))
            in_plane, sideways = free * np.sqrt(12) / width[k], length * np.sqrt(12) / plate
            if section and section.shape != "flat" and facing[k] == 0:
                stub = max(width[k] - float(section.flange), 0)
                upright, across = _tee_gyration(section, stub)
                in_plane = free / upright
                sideways = max(min(sideways, OUTSTAND * stub / plate), length / across)
            struts.append(
                Strut(
                    hole.name,
                    points[k],
                    points[k] + width[k] * outward[k],
                    float(max(in_plane, sideways)),
                )
            )
    return struts


def _evenly(ring: Array) -> tuple[Array, Array]:
    """Evenly spaced points of a counterclockwise ring, and its outward normals there."""
    closed = np.r_[ring, ring[0]]
    chords = np.diff(closed)
    along = np.r_[0, np.cumsum(abs(chords))]
    wanted = (np.arange(RAYS) + 0.5) / RAYS * along[-1]
    chord = chords[np.searchsorted(along, wanted) - 1]
    return np.interp(wanted, along, closed), -1j * chord / abs(chord)


def cast_rays(points: Array, directions: Array, first: Array, chord: Array) -> tuple[Array, Array]:
    """How far each ray runs before it meets a chord, and which chord."""
    offset, direction = first - points[:, None], directions[:, None]
    with np.errstate(divide="ignore", invalid="ignore"):
        distance = cross(offset, chord) / cross(direction, chord)
        share = cross(offset, direction) / cross(direction, chord)
    distance = np.where((distance > 0) & (share >= 0) & (share <= 1), distance, np.inf)
    return distance.min(axis=1), distance.argmin(axis=1)


def _runs(facing: Array) -> list[Array]:
    """The indices of each unbroken run of rays that meet the same neighbor."""
    breaks = np.flatnonzero(facing != np.roll(facing, 1))
    order = np.roll(np.arange(len(facing)), -breaks[0] if len(breaks) else 0)
    runs = np.split(order, breaks[1:] - breaks[0]) if len(breaks) else [order]
    return [run for run in runs if facing[run[0]] >= 0]


def _sides(run: Array, width: Array, outward: Array) -> Iterator[Array]:
    """Part a run by the way its rays point: one outline can lie both above and below a hole."""
    while len(run):
        same = dot(outward[run[width[run].argmin()]], outward[run]) > 0.1
        yield run[same]
        run = run[~same]


def _tee_gyration(section: Section, stub: float) -> tuple[float, float]:
    """Of a flange with what is left of the web: in the plane, and at the least across it."""
    flange, web = section.width * section.flange, section.web * stub
    own = (flange * section.flange**2 + web * stub**2) / 12
    apart = flange * web / (flange + web) * ((section.flange + stub) / 2) ** 2
    lever = (section.width - section.web_plate) / 2 * (section.shape == "box")
    across = flange * section.width**2 / 12 + web * lever**2
    return float(np.sqrt((own + apart) / (flange + web))), float(np.sqrt(across / (flange + web)))
