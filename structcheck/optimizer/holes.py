"""Lightening holes: how many, and the place, size and shape of each."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import combinations

import numpy as np
import shapely

from structcheck.model.numbers import Array
from structcheck.optimizer.ledger import Entry, Ledger
from structcheck.optimizer.shape import hulls
from structcheck.optimizer.shape.blanks import Blank
from structcheck.optimizer.shape.cutting import (
    Cut,
    Shape,
    first_sound,
    round_hole,
    rounded_polygon,
)
from structcheck.optimizer.shape.points import corners_of, points_of
from structcheck.optimizer.shape.surrogate import Surrogate
from structcheck.optimizer.shape.tightening import Draw, Inspector, note_outcome, start
from structcheck.studies.findings import Progress

STEPS = 50  # for each number of holes
CROWDING = (1.0, 1.6, 0.6)  # holes in each square as wide as the zone
FURTHER = 1.6  # on the best of those, if it was the most or the fewest
MOST_ROUNDS = 7  # of correcting the model, for the best number
MOST_HOLES = 40  # in one blank
SHARPEST = np.radians(135)  # a corner that turns more is drawn as two
WORTH = 0.002  # of the mass: what more holes or another round must save


@dataclass(frozen=True)
class Trial:
    """`mass` is what this layout is expected to weigh once it passes."""

    crowding: float
    layout: list[Array]
    weights: list[Array]
    scale: float
    mass: float


def search(ledger: Ledger, progress: Progress) -> None:
    if not (blanks := start(ledger)):
        return
    steps, model = ledger.settings.iterations or STEPS, Surrogate(ledger.baseline, blanks)
    inspector = Inspector(ledger, blanks, progress, 7 * steps)
    solid = [a.stress for a in model.analyses(np.ones(len(model.masses)), hulls.PENALTY)]
    trials: dict[tuple[int, ...], Trial] = {}

    def cuts(layout: list[Array]) -> Draw:
        return lambda k, growth: cut_of(blanks[k], layout[k], growth)

    def tighten(layout: list[Array]) -> list[Array]:
        entry = inspector.verify(cuts(layout))
        if entry and entry.changes:
            model.correct(hulls.layout_density(model, layout)[0], hulls.PENALTY, entry.verification)
        return hulls.improve(model, layout, 1 + steps // 3, 0.25, inspector.report)

    def attempt(crowding: float) -> None:
        random = np.random.default_rng(ledger.settings.seed)
        layout = [
            seed_holes(part.blank, part.centers, stress, crowding, random)
            for part, stress in zip(model.parts, solid, strict=True)
        ]
        if (counts := tuple(map(len, layout))) not in trials:
            model.reset()
            layout = hulls.improve(model, layout, steps, 0.8, inspector.report)
            layout = tighten([_grown(*pair) for pair in zip(blanks, layout, strict=True)])
            # The first layout is made to pass, so that there is soon something to keep.
            entry = (inspector.verify if trials else inspector.settle)(cuts(layout))
            trials[counts] = Trial(crowding, layout, model.weights, model.scale, promise(entry))

    def promise(entry: Entry | None) -> float:
        """A design that is 10 % beyond a limit is taken to lose 10 % of its saving."""
        if entry is None:
            return np.inf
        given = ledger.baseline.document["mass_kg"]
        return float(given - (given - entry.value) / max(entry.utilization, 1))

    def lightest() -> Trial:
        return min(trials.values(), key=lambda trial: trial.mass * (1 + WORTH * trial.crowding))

    attempt(CROWDING[0])
    if ledger.best:
        for crowding in CROWDING[1:]:
            attempt(crowding)
        for _ in range(2):
            tried, best = [trial.crowding for trial in trials.values()], lightest().crowding
            if best in (min(tried), max(tried)):
                attempt(best * FURTHER if best == max(tried) else best / FURTHER)
        trial = lightest()
        layout, model.weights, model.scale = trial.layout, trial.weights, trial.scale
        for _ in range(MOST_ROUNDS if any(map(len, layout)) else 0):
            before, layout = ledger.trace[-1], tighten(layout)
            if abs(ledger.trace[-1] / before - 1) < WORTH:
                break
        inspector.settle(cuts(layout), halvings=2)
    ledger.notes.append(
        f"Layouts of {', '.join(str(n) for n in sorted({sum(c) for c in trials}))} holes were"
        " tried."
    )
    note_outcome(ledger)


def seed_holes(
    blank: Blank, centers: Array, stress: Array, crowding: float, random: np.random.Generator
) -> Array:
    """Small holes, spread over each piece of the zone by k-means and drawn to low stress."""
    radius, places = hulls.least_radius(blank), []
    for piece in shapely.get_parts(blank.zone):
        inside = shapely.contains_xy(piece.buffer(-1.1 * radius), centers.real, centers.imag)
        if not inside.any():
            inner = piece.buffer(-1.1 * radius).representative_point()
            places += [] if inner.is_empty else [complex(inner.x, inner.y)]
            continue
        points, weight = centers[inside], 1 / (stress[inside] + 0.5 * stress[inside].mean() + 1e-9)
        width = min(piece.area / piece.length * 3, 2 * _depth(piece, points)) + blank.ligament
        count = int(np.clip(round(crowding * piece.area / width**2), 1, len(points)))
        count = min(count, max(1, int(MOST_HOLES * piece.area / blank.zone.area)))
        # Starting from the farthest point each time leaves no stretch without a hole.
        means = points[[random.choice(len(points), p=weight / weight.sum())]]
        while len(means) < count:
            means = np.r_[means, points[abs(points[:, None] - means).min(axis=1).argmax()]]
        for _ in range(60):
            member = weight[:, None] * np.eye(count)[abs(points[:, None] - means).argmin(axis=1)]
            means = points @ member / np.maximum(member.sum(axis=0), 1e-300)
        places += list(points[abs(points[:, None] - means).argmin(axis=0)])
    apart: list[complex] = []
    for place in places:
        if all(abs(place - other) > 2.2 * radius + blank.ligament for other in apart):
            apart.append(place)
    turns = np.exp(2j * np.pi * (np.arange(hulls.DISKS) + 0.5) / hulls.DISKS)
    disks = np.array(apart, dtype=complex)[:, None] + 0.1 * radius * turns
    return np.c_[disks.view(float), np.full(len(apart), radius)]


def _depth(piece: object, points: Array) -> float:
    """How far from the border the innermost of the points lies."""
    border = shapely.boundary(piece)
    return float(shapely.distance(border, shapely.points(points.real, points.imag)).max())


def _core(hole: Array) -> shapely.Geometry:
    return shapely.MultiPoint(hole[:-1].reshape(-1, 2)).convex_hull


def _grown(blank: Blank, holes: Array) -> Array:
    """A hole that stayed at its least size is not worth cutting."""
    least = 1.3 * np.pi * hulls.least_radius(blank) ** 2
    return holes[[_core(hole).buffer(hole[-1]).area > least for hole in holes]]


def cut_of(blank: Blank, holes: Sequence[Array] | Array, growth: float) -> Cut:
    """Each hole shrinks by `growth`, and by what it lacks of its clearances."""
    holes = sorted(holes, key=lambda hole: hole[0:-1:2].sum())
    cores, border = [_core(hole) for hole in holes], blank.zone.boundary
    lack = [hole[-1] - core.distance(border) for hole, core in zip(holes, cores, strict=True)]
    for i, j in combinations(range(len(holes)), 2):
        short = (holes[i][-1] + holes[j][-1] + blank.ligament - cores[i].distance(cores[j])) / 2
        lack[i], lack[j] = max(lack[i], short), max(lack[j], short)

    def draw(margin: float, least: float) -> Cut:
        shapes = [
            _shape(blank, core, hole[-1], max(short, 0) + growth + margin, least)
            for hole, core, short in zip(holes, cores, lack, strict=True)
            if blank.zone.contains(core)
        ]
        return Cut([shape for shape in shapes if shape])

    return first_sound(blank, draw)


def _shape(
    blank: Blank, core: shapely.Geometry, radius: float, shrink: float, least: float
) -> Shape | None:
    """The simplest shape that fills the hull of the disks. None if nothing is left of it."""
    radius -= shrink
    if radius < least:
        core, radius = core.buffer(radius - least, join_style="mitre"), least
    if core.is_empty:
        return None
    points = points_of(core)
    gaps = abs(points[:, None] - points)
    first, last = points[[*np.unravel_index(gaps.argmax(), gaps.shape)]]
    length = float(gaps.max())
    if core.area <= 0.02 * radius * length:
        angle = float(np.angle(last - first))
        return round_hole((first + last) / 2, length + 2 * radius, 2 * radius, angle, blank.step)
    core = shapely.geometry.polygon.orient(core.simplify(0.02 * radius))
    points = corners_of(core.exterior)
    headings = np.angle(np.roll(points, -1) - points)
    corners = []
    for point, before, after in zip(points, np.roll(headings, 1), headings, strict=True):
        turn = (after - before) % (2 * np.pi)
        parts = 1 + int(turn > SHARPEST)
        bisectors = before - np.pi / 2 + turn * (np.arange(parts) + 0.5) / parts
        corners += list(point + radius / np.cos(turn / parts / 2) * np.exp(1j * bisectors))
    return rounded_polygon(np.array(corners), np.full(len(corners), radius), blank.step)
