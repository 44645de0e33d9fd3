"""Sparse Cholesky factors: by CHOLMOD, or by SuperLU where cvxopt has no wheel."""

from collections.abc import Callable
from typing import Any, TypeAlias

import numpy as np
from scipy import sparse

from structcheck.errors import SolverError
from structcheck.model.numbers import Array

NOT_DEFINITE = "the stiffness matrix is not positive definite"

Solver: TypeAlias = Callable[[Array], Array]


def minimum_degree(links: Array, count: int) -> Array:
    """An order in which eliminating the nodes fills in little. `links` (links, 2) join them."""
    try:
        from cvxopt import amd, matrix, spmatrix
    except ImportError:
        return np.arange(count)  # SuperLU finds its own
    graph = spmatrix(1.0, matrix(links.max(axis=1)), matrix(links.min(axis=1)), (count, count))
    return np.asarray(amd.order(graph)).ravel()


def factorizer(rows: Array, columns: Array) -> Callable[[Array], Solver]:
    """From the values of a symmetric matrix to a solver, which lasts until the next is made.

    The unknowns are in the order of their elimination, and the entries sorted by column and then
    by row. Those above the diagonal are ignored.
    """
    try:
        from cvxopt import cholmod, matrix, spmatrix
    except ImportError:
        return lambda values: _superlu(sparse.csc_array((values, (rows, columns))))
    lower, options = spmatrix(1.0, matrix(rows), matrix(columns)), cholmod.options
    cholmod.options = {"nmethods": 1}  # or it searches for an order of its own
    try:
        factor = cholmod.symbolic(lower, matrix(np.arange(lower.size[0])))
    finally:
        cholmod.options = options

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


def symmetric_lu(matrix: Any) -> Any:
    """SuperLU's factors, pivoted on the diagonal alone. A singular matrix is a RuntimeError."""
    from scipy.sparse.linalg import splu

    options = {"SymmetricMode": True}
    return splu(sparse.csc_array(matrix), "MMD_AT_PLUS_A", diag_pivot_thresh=0, options=options)


def _superlu(entries: sparse.csc_array) -> Solver:
    try:
        return symmetric_lu(sparse.tril(entries) + sparse.tril(entries, -1).T).solve
    except RuntimeError:
        raise SolverError(NOT_DEFINITE) from None
