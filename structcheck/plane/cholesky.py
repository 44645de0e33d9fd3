"""Sparse Cholesky factors: CHOLMOD, or SuperLU where cvxopt has no wheel."""

from collections.abc import Callable
from typing import Any, TypeAlias

import numpy as np
from scipy import sparse

from structcheck.errors import SolverError
from structcheck.model.numbers import Array

NOT_DEFINITE = "the stiffness matrix is not positive definite"

Solver: TypeAlias = Callable[[Array], Array]


def factorize(lower: Any) -> Solver:
    """A solver for the symmetric matrix whose lower triangle is the CSC array `lower`."""
    lower.sort_indices()
    entries = lower.tocoo()
    return factorizer(entries.row, entries.col, lower.shape[0])(entries.data)


def factorizer(rows: Array, columns: Array, size: int) -> Callable[[Array], Solver]:
    """From the values of a lower triangle to a solver, with the unknowns ordered only once.

    The entries are sorted by column and then by row. Each solver lasts until the next is made.
    """
    try:
        from cvxopt import cholmod, matrix, spmatrix
    except ImportError:
        return lambda values: _superlu(sparse.csc_array((values, (rows, columns))))
    lower = spmatrix(
        1.0, matrix(rows.astype(np.int64)), matrix(columns.astype(np.int64)), (size, size)
    )
    factor = cholmod.symbolic(lower)

    def solve(right: Array) -> Array:
        solution = matrix(np.asfortranarray(right))
        cholmod.solve(factor, solution)
        return np.array(solution)

    def refactorize(values: Array) -> Solver:
        lower.V = matrix(values)
        try:
            cholmod.numeric(lower, factor)
        except ArithmeticError:
            raise SolverError(NOT_DEFINITE) from None
        return solve

    return refactorize


def _superlu(lower: Any) -> Solver:
    from scipy.sparse.linalg import splu

    whole = (lower + sparse.tril(lower, -1).T).tocsc()
    try:
        factor = splu(whole, "MMD_AT_PLUS_A", diag_pivot_thresh=0, options={"SymmetricMode": True})
    except RuntimeError:
        raise SolverError(NOT_DEFINITE) from None
    return lambda right: np.asarray(factor.solve(right))
