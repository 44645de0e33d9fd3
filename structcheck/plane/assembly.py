"""From the matrices of the elements to a solver for their sum. Each node has two unknowns."""

from collections.abc import Callable
from typing import Any

import numpy as np
from scipy import sparse

from structcheck.model.numbers import Array
from structcheck.plane.cholesky import Solver, factorizer, minimum_degree
from structcheck.plane.triangle import SIDES


def assembler(cells: Array, springs: Any) -> Callable[[Array], Solver]:
    """For any matrices of the triangles `cells`, which have nodes on their sides only.

    The sparse matrix `springs` is added to them. Each solver lasts until the next is made.
    """
    springs = springs.tocoo()
    rank = _elimination_rank(cells, np.c_[springs.row, springs.col] // 2)
    number = unknowns(rank)
    held = number[springs.col] // 2 <= number[springs.row] // 2
    entries, slots, sprung = _pattern(
        rank[cells], number[springs.row[held]], number[springs.col[held]]
    )
    factorize = factorizer(*entries)

    def assemble(matrices: Array) -> Solver:
        summed = np.zeros(entries.shape[1] // 2 + 1, dtype=complex)
        np.add.at(summed, slots, matrices.ravel().view(complex))
        values = summed[:-1].view(float)
        values[sprung] += springs.data[held]
        solve = factorize(values)

        def solve_renumbered(right: Array) -> Array:
            ordered = np.empty_like(right)
            ordered[number] = right
            return solve(ordered)[number]

        return solve_renumbered

    return assemble


def condensed(cells: Array, matrices: Array, springs: Any) -> Solver:
    """For elements with inner nodes too, which are eliminated element by element beforehand.

    Those follow `cells` in each matrix, and are numbered last, element by element.
    """
    rim, assemble = 2 * cells.shape[1], assembler(cells, springs)
    if rim == matrices.shape[1]:
        return assemble(matrices)
    inverse = np.linalg.inv(matrices[:, rim:, rim:])
    follow = inverse @ matrices[:, rim:, :rim]
    solve_outer = assemble(matrices[:, :rim, :rim] - matrices[:, :rim, rim:] @ follow)
    dofs = unknowns(cells)
    gather = gathering(dofs)

    def solve(right: Array) -> Array:
        size, count = gather.shape[0], right.shape[1]
        inner = right[size:].reshape(len(cells), -1, count)
        passed = (follow.transpose(0, 2, 1) @ inner).reshape(-1, count)
        outer = solve_outer(right[:size] - gather @ passed)
        return np.r_[outer, (inverse @ inner - follow @ outer[dofs]).reshape(-1, count)]

    return solve


def unknowns(nodes: Array) -> Array:
    """The numbers of (u1, v1, u2, ...), along the last axis."""
    return np.asarray((2 * nodes[..., None] + [0, 1]).reshape(*nodes.shape[:-1], -1))


def gathering(cells: Array) -> Any:
    """The sparse matrix that sums what the cells have at each of their numbers."""
    return sparse.csc_array((np.ones(cells.size), cells.ravel(), np.arange(cells.size + 1)))


def _elimination_rank(cells: Array, tied: Array) -> Array:
    """Ordering the corners alone is much quicker. A side goes with its earlier corner."""
    count, ends = int(cells.max()) + 1, cells[:, SIDES]
    turn, rank = np.empty((2, count), dtype=np.int64)
    turn[minimum_degree(np.r_[ends.reshape(-1, 2), tied], count)] = np.arange(count)
    turn[cells[:, 3:].reshape(len(cells), 3, -1)] = turn[ends].min(axis=2, keepdims=True)
    rank[np.argsort(turn, kind="stable")] = np.arange(count)
    return rank


def _pattern(cells: Array, row: Array, column: Array) -> tuple[Array, Array, Array]:
    """The rows and columns (2, entries) of the lower triangle, column by column.

    Also the slot of each pair of numbers in the elements' matrices, and the entry at each further
    `row` and `column`. A slot is two entries, for the u and v of a node; a spare one at the end
    takes the upper triangle. Sorting nodes takes a quarter of the time of sorting unknowns.
    """
    count, lower = int(cells.max()) + 1, cells[:, :, None] <= cells[:, None, :]
    keys = (cells[:, :, None] * count + cells[:, None, :])[lower]
    pairs, found = np.unique(np.r_[keys, column // 2 * count + row // 2], return_inverse=True)
    columns, rows = np.divmod(pairs, count)
    height = np.bincount(columns)
    first = np.arange(len(pairs)) + (np.cumsum(height) - height)[columns]
    slot = np.array([first, first + height[columns]])  # in the column of u, and in that of v
    entries = np.zeros((2, slot.size, 2), dtype=np.int64)
    slots = np.full((2, *lower.shape), slot.size)
    for k in range(2):
        entries[0, slot[k], 0], entries[1, slot[k], 0] = 2 * rows, 2 * columns + k
        slots[k][lower] = slot[k][found[: len(keys)]]
    entries[..., 1] = entries[..., 0] + [[1], [0]]
    further = 2 * slot[column % 2, found[len(keys) :]] + row % 2
    return entries.reshape(2, -1), slots.transpose(1, 2, 0, 3).ravel(), further
