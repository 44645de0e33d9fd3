"""Assembly and sparse Cholesky factors: by CHOLMOD, or SuperLU where cvxopt has no wheel."""

from collections.abc import Callable
from typing import Any, TypeAlias

import numpy as np
from scipy import sparse

from structcheck.errors import SolverError
from structcheck.model.numbers import Array

NOT_DEFINITE = "the stiffness matrix is not positive definite"

Solver: TypeAlias = Callable[[Array], Array]


def factorizer(cells: Array, springs: Any) -> Callable[[Array], Solver]:
    """From the matrices of the elements `cells` to a solver for their sum and the sparse `springs`.

    Each node has two unknowns, which are ordered only once. A solver lasts until the next is made.
    """
    count, held = int(cells.max()) + 1, springs.tocoo()
    # Sorting pairs of nodes takes a quarter of the time of sorting pairs of unknowns.
    lower = cells[:, :, None] <= cells[:, None, :]
    below = held.col // 2 <= held.row // 2
    row, column = held.row[below].astype(np.int64), held.col[below].astype(np.int64)
    keys = (cells[:, :, None] * count + cells[:, None, :])[lower]
    pairs, found = np.unique(np.r_[keys, column // 2 * count + row // 2], return_inverse=True)
    columns, rows = np.divmod(pairs, count)
    # A complex slot holds two rows of one column. They run column by column, and a spare one at
    # the end takes the upper triangle.
    height = np.bincount(columns)
    first = np.arange(len(pairs)) + (np.cumsum(height) - height)[columns]
    slots = np.array([first, first + height[columns]])
    place = np.full((2, *lower.shape), slots.size)
    place[0][lower], place[1][lower] = slots[:, found[: len(keys)]]
    place = place.transpose(1, 2, 0, 3).ravel()
    sprung = 2 * slots[column % 2, found[len(keys) :]] + row % 2
    unknowns = np.zeros((2, slots.size, 2), dtype=np.int64)
    for k, slot in enumerate(slots):
        unknowns[0, slot, 0], unknowns[1, slot, 0] = 2 * rows, 2 * columns + k
    unknowns[..., 1] = unknowns[..., 0] + [[1], [0]]
    factorize = _cholmod(*unknowns.reshape(2, -1)) or _superlu(*unknowns.reshape(2, -1))

    def assemble(matrices: Array) -> Solver:
        summed = np.zeros(slots.size + 1, dtype=complex)
        np.add.at(summed, place, matrices.ravel().view(complex))
        values = summed[:-1].view(float)
        values[sprung] += held.data[below]
        return factorize(values)

    return assemble


def _cholmod(rows: Array, columns: Array) -> Callable[[Array], Solver] | None:
    """The entries are sorted by column and then by row. Those above the diagonal are ignored."""
    try:
        from cvxopt import cholmod, matrix, spmatrix
    except ImportError:
        return None
    lower = spmatrix(1.0, matrix(rows), matrix(columns))
    factor = cholmod.symbolic(lower)

    def solve(right: Array) -> Array:
        solution = matrix(right)
        cholmod.solve(factor, solution)
        return np.asarray(solution)

    def factorize(values: Array) -> Solver:
        lower.V = matrix(values)
        try:
            cholmod.numeric(lower, factor)
        except ArithmeticError:
            raise SolverError(NOT_DEFINITE) from None
        return solve

    return factorize


def _superlu(rows: Array, columns: Array) -> Callable[[Array], Solver]:
    from scipy.sparse.linalg import splu

    def factorize(values: Array) -> Solver:
        lower = sparse.csc_array((values, (rows, columns)))
        whole = (sparse.tril(lower) + sparse.tril(lower, -1).T).tocsc()
        try:
            factor = splu(
                whole, "MMD_AT_PLUS_A", diag_pivot_thresh=0, options={"SymmetricMode": True}
            )
        except RuntimeError:
            raise SolverError(NOT_DEFINITE) from None
        return lambda right: np.asarray(factor.solve(right))

    return factorize
