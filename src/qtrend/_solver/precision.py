"""Residuals and a change of basis in twice the precision of float64."""

import numpy as np

from qtrend._checks import Array

from .vertex import EPSILON

BLOCK = 4096  # rows; few enough for the temporary arrays to stay in the processor's cache


def _halves(value: Array) -> tuple[Array, Array]:
    """Split numbers into two of 26 bits each, whose products are exact."""
    stretched = value * (2.0**27 + 1)
    high = stretched - (stretched - value)
    return high, value - high


@np.errstate(all="ignore")
def accurate_residuals(X: Array, y: Array, beta: Array) -> Array:
    """Return y - X @ beta, carrying the rounding error of every product and sum."""
    out = np.empty(len(y))
    for first in range(0, len(y), BLOCK):
        rows = slice(first, first + BLOCK)
        total, lost = y[rows], 0.0
        for column, factor in zip(X[rows].T, -beta, strict=True):
            (a, b), (c, d) = _halves(column), _halves(factor)
            term = column * factor
            new = total + term
            added = new - total
            lost += (a * c - term + a * d + b * c) + b * d
            lost += (total - (new - added)) + (term - added)
            total = new
        out[rows] = total + lost
    return out


def orthogonalise(X: Array) -> tuple[Array, Array]:
    """Return well-conditioned Z and triangular W with Z = X @ W, or refuse collinear columns.

    W need not be accurate. What matters is that each entry of Z is, so that Z spans the same
    fits as X however much cancels in the product.
    """
    n, k = X.shape
    Z, W, zero = np.zeros((n, k)), np.zeros((k, k)), np.zeros(n)
    lengths = np.sqrt(np.einsum("ij,ij->j", X, X))
    gram, least_novelty = np.eye(k), 1.0
    for j in range(k):
        weights, column, earlier = np.eye(k)[j], X[:, j], Z[:, :j]
        for _ in range(3 if j else 0):
            weights -= W[:, :j] @ np.linalg.solve(gram[:j, :j], column @ earlier)
            column = accurate_residuals(X, zero, -weights)
        new_part = column - earlier @ np.linalg.solve(gram[:j, :j], column @ earlier)
        novelty = np.linalg.norm(new_part) / (np.linalg.norm(weights * lengths) or 1.0)
        # Successive powers of a date fade towards rounding error by degrees, and count for as
        # long as anything is left. A sudden fall to that level is a dependent column.
        if novelty < (4 if least_novelty > 1e-10 else 0.5) * EPSILON:
            raise ValueError(
                f"The columns of X are collinear: column {j} (counting from 0) is zero or, to "
                "within float64 rounding, a combination of those before it. Drop it; or, if the "
                "columns are powers of a date, subtract a central date before taking powers."
            )
        least_novelty = min(least_novelty, float(novelty))
        scale = 2.0 ** -np.round(np.log2(np.linalg.norm(column)))  # a power of two is exact
        Z[:, j], W[:, j] = column * scale, weights * scale
        gram[j, : j + 1] = gram[: j + 1, j] = Z[:, j] @ Z[:, : j + 1]
    return Z, W
