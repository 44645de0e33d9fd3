"""Sparse Cholesky factors: CHOLMOD, or SuperLU where cvxopt has no wheel."""

from collections.abc import Callable
from typing import Any

import numpy as np

from structcheck.errors import SolverError
from structcheck.model.numbers import Array

NOT_DEFINITE = "the stiffness matrix is not positive definite"


def factorize(lower: Any) -> Callable[[Array], Array]:
    """A solver for the symmetric matrix whose lower triangle is the CSC array `lower`."""
    try:
        return _cholmod(lower)
    except ImportError:
        return _superlu(lower)


def _cholmod(lower: Any) -> Callable[[Array], Array]:
    from cvxopt import cholmod, matrix, spmatrix

    entries = lower.tocoo()
    rows, columns = (matrix(index.astype(np.int64)) for index in (entries.row, entries.col))
    sparse = spmatrix(matrix(entries.data), rows, columns, lower.shape)
    factor = cholmod.symbolic(sparse)
    try:
        cholmod.numeric(sparse, factor)
    except ArithmeticError:
        raise SolverError(NOT_DEFINITE) from None

    def solve(right: Array) -> Array:
        solution = matrix(np.asfortranarray(right))
        cholmod.solve(factor, solution)
        return np.array(solution)

    return solve


def _superlu(lower: Any) -> Callable[[Array], Array]:
    from scipy.sparse import tril
    from scipy.sparse.linalg import splu

    whole = (lower + tril(lower, -1).T).tocsc()
    try:
        factor = splu(whole, "MMD_AT_PLUS_A", diag_pivot_thresh=0, options={"SymmetricMode": True})
    except RuntimeError:
        raise SolverError(NOT_DEFINITE) from None
    return lambda right: np.asarray(factor.solve(right))
