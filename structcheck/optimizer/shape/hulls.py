"""Holes as convex hulls of four equal disks: circles, slots, rounded triangles and quadrangles.

A hole is a row of the x and y of each disk, and their radius. It is projected onto the fixed mesh
as a density (Norato, Bell and Tortorelli, 2015), and moved by sequential linear programming.
"""

from collections.abc import Callable, Sequence
from itertools import combinations
from typing import Any

import numpy as np
import shapely
from scipy import sparse
from scipy.optimize import linprog

from structcheck.model.numbers import Array, cross, dot
from structcheck.optimizer.shape.blanks import Blank
from structcheck.optimizer.shape.loads import Meshed
from structcheck.optimizer.shape.points import points_of
from structcheck.optimizer.shape.surrogate import Surrogate

DISKS = 4
WIDTH = 2 * DISKS + 1
PENALTY = 1.5
STRESS_POWER = 20
BLUR = 0.8  # of an element's size, to each side of a hole's edge
FINE = 30  # the price of a broken limit, in shares of the mass
_START, _END = np.array([*combinations(range(DISKS), 2)]).T
_TRIANGLES = np.array([*combinations(range(DISKS), 3)])


def disks_of(hole: Array) -> Array:
    return hole[0:-1:2] + 1j * hole[1:-1:2]


def least_radius(blank: Blank) -> float:
    """With some to spare for rounding."""
    return 1.05 * blank.radius + 2 * blank.step


def distance(hole: Array, points: Array) -> tuple[Array, Array, Array]:
    """From the hole's edge to each point, negative inside.

    Also its gradient by the hole (points, WIDTH), and by the point itself (complex).
    """
    disks, rows = disks_of(hole), np.arange(len(points))
    offset, chord = points[:, None] - disks[_START], disks[_END] - disks[_START]
    share = np.clip(dot(offset, chord) / np.maximum(abs(chord) ** 2, 1e-12), 0, 1)
    nearest = abs(offset - share * chord).argmin(axis=1)
    away, share = (offset - share * chord)[rows, nearest], share[rows, nearest]
    corners = disks[_TRIANGLES]
    sides = cross(np.roll(corners, -1, axis=1) - corners, points[:, None, None] - corners)
    away[((sides > 0).all(axis=2) | (sides < 0).all(axis=2)).any(axis=1)] = 0
    normal = away / np.maximum(abs(away), 1e-12)
    by_disk = np.zeros((len(points), DISKS), dtype=complex)
    by_disk[rows, _START[nearest]], by_disk[rows, _END[nearest]] = (
        (share - 1) * normal,
        -share * normal,
    )
    return abs(away) - hole[-1], np.c_[by_disk.view(float), -np.ones(len(points))], normal


def projected(part: Meshed, holes: Array) -> tuple[Array, Any]:
    """The elements' densities, and their sparse Jacobian by the flattened holes."""
    blur = min(BLUR * part.size, least_radius(part.blank), part.blank.ligament / 2)
    density = np.ones(len(part.centers))
    elements, columns, slopes = [np.zeros(0, int)], [np.zeros(0, int)], [np.zeros(0)]
    for k, hole in enumerate(holes):
        near = _near(hole, part.centers, blur)
        near = near[part.mesh.region[near] == 0]
        gap, gradient, _ = distance(hole, part.centers[near])
        t = np.clip(gap / blur, -1, 1)
        density[near] -= 0.5 - 0.75 * t + 0.25 * t**3
        edge = abs(t) < 1
        elements.append(np.repeat(near[edge], WIDTH))
        columns.append(np.tile(k * WIDTH + np.arange(WIDTH), edge.sum()))
        slopes.append(((0.75 * (1 - t**2) / blur)[:, None] * gradient)[edge].ravel())
    entries = (np.concatenate(slopes), (np.concatenate(elements), np.concatenate(columns)))
    return np.clip(density, 0, 1), sparse.csr_array(entries, shape=(len(density), holes.size))


def clearances(blank: Blank, holes: Array, reach: float) -> tuple[Array, Any]:
    """What each hole has to spare toward the zone's border and its neighbors, where that is less
    than `reach`, and the sparse Jacobian by the flattened holes."""
    spacing = 0.5 * least_radius(blank)
    rings = shapely.segmentize(blank.zone.simplify(0.002 * blank.ligament).boundary, spacing)
    border = points_of(rings)
    spare, rows = [np.zeros(0)], [sparse.csr_array((0, holes.size))]
    disks = np.array([disks_of(hole) for hole in holes]).ravel()
    for k, hole in enumerate(holes):
        gap, gradient, _ = distance(hole, border[_near(hole, border, reach)])
        block = np.zeros((int((gap < reach).sum()), *holes.shape))
        block[:, k] = gradient[gap < reach]
        spare.append(gap[gap < reach] - spacing**2 / (8 * least_radius(blank)))
        rows.append(sparse.csr_array(block.reshape(len(block), holes.size)))

        gap, gradient, normal = distance(hole, disks)
        gap = gap - np.repeat(holes[:, -1], DISKS) - blank.ligament
        close = np.flatnonzero((gap < 2 * reach) & (np.arange(len(disks)) // DISKS != k))
        block, row, (other, disk) = (
            np.zeros((len(close), *holes.shape)),
            np.arange(len(close)),
            divmod(close, DISKS),
        )
        block[:, k], block[row, other, -1] = gradient[close], -1
        block[row, other, 2 * disk], block[row, other, 2 * disk + 1] = (
            normal[close].real,
            normal[close].imag,
        )
        spare.append(gap[close])
        rows.append(sparse.csr_array(block.reshape(len(block), holes.size)))
    return np.concatenate(spare), sparse.vstack(rows, format="csr")


def _near(hole: Array, points: Array, reach: float) -> Array:
    """The indices of the points that may lie within `reach` of the hole."""
    disks, reach = disks_of(hole), reach + hole[-1]
    within = np.ones(len(points), dtype=bool)
    for along, extent in ((points.real, disks.real), (points.imag, disks.imag)):
        within &= (along > extent.min() - reach) & (along < extent.max() + reach)
    return np.flatnonzero(within)


def layout_density(model: Surrogate, layout: Sequence[Array]) -> tuple[Array, Any]:
    """`layout` holds the holes of each blank."""
    found = [projected(part, holes) for part, holes in zip(model.parts, layout, strict=True)]
    return np.concatenate([d for d, _ in found]), sparse.block_diag([j for _, j in found], "csr")


def improve(
    model: Surrogate,
    layout: Sequence[Array],
    steps: int,
    move: float,
    report: Callable[[float], None],
) -> list[Array]:
    """`move` is the first step, over the least radius. A variable that turns back slows down."""
    blanks = [part.blank for part in model.parts]
    ends = np.cumsum([holes.size for holes in layout])[:-1]
    x = np.concatenate([holes.ravel() for holes in layout])
    least = np.concatenate(
        [np.full(h.size, least_radius(b)) for b, h in zip(blanks, layout, strict=True)]
    )
    lowest = np.where(np.arange(len(x)) % WIDTH == WIDTH - 1, least, -np.inf)
    limit, last = move * least, np.zeros(len(x))
    for step in range(steps if len(x) else 0):
        layout = [holes.reshape(-1, WIDTH) for holes in np.split(x, ends)]
        density, jacobian = layout_density(model, layout)
        report(model.mass(density))
        response = model.respond(density, PENALTY, STRESS_POWER)
        slopes = (response.largest / response.norms)[:, None] * (response.gradients @ jacobian)
        # The last steps are small, so that the linear model is right where the search ends.
        limit = np.minimum(
            limit, least * min(move, 0.02 + 2 * move * (1 - (step + 1) / steps) ** 2)
        )
        gaps = [
            clearances(blank, holes, 2.5 * float(moves.max(initial=0)))
            for blank, holes, moves in zip(blanks, layout, np.split(limit, ends), strict=True)
        ]
        change = _linear_step(
            model.masses @ jacobian / model.masses.sum(),
            (response.largest - 1, slopes),
            (np.concatenate([g for g, _ in gaps]), sparse.block_diag([j for _, j in gaps], "csr")),
            np.c_[np.maximum(-limit, lowest - x), limit],
        )
        limit = np.maximum(limit * np.where(change * last < 0, 0.6, 1.25), 0.01 * least)
        x, last = x + change, change
    return [holes.reshape(-1, WIDTH) for holes in np.split(x, ends)]


def _linear_step(
    cost: Array, limits: tuple[Array, Array], gaps: tuple[Array, Any], bounds: Array
) -> Array:
    """Limits and gaps are elastic, so that there is always a step. A gap is the dearer to break."""
    (excess, slopes), (spare, widening) = limits, gaps
    count, short = len(excess), np.flatnonzero(spare < 0)
    give = sparse.csr_array(
        (np.ones(len(short)), (short, np.arange(len(short)))), (len(spare), len(short))
    )
    matrix = sparse.block_array(
        [[sparse.csr_array(slopes), -sparse.eye_array(count), None], [-widening, None, -give]]
    )
    prices = np.r_[cost, np.full(count, FINE), np.full(len(short), FINE / bounds[:, 1].max())]
    slack = np.tile([0, np.inf], (count + len(short), 1))
    found = linprog(1e3 * prices, matrix, np.r_[-excess, spare], bounds=np.r_[bounds, slack])
    return np.asarray(found.x[: len(cost)] if found.success else np.zeros(len(cost)))
