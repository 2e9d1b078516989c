"""Break ties before the descent; afterwards, recover the true vertex and check it."""

import numpy as np

from qtrend._checks import Array

from .compiling import MATRIX, OUTPUT, REAL, ROWS, SIDES, VECTOR, compiled
from .descent import Rows, Sides

EPSILON = 2.0**-52
TOLERANCE = 1e-10  # largest duality gap accepted, as a share of the loss


@compiled(MATRIX, VECTOR)
def all_finite(X: Array, y: Array) -> bool:
    """Look for NaN and infinity in one pass, with no temporary array."""
    total = 0.0
    for values in (X.reshape(X.size), y):
        for i in range(len(values)):
            total += 0.0 if abs(values[i]) < np.inf else 1.0
    return total == 0


@compiled(VECTOR)
def typical_size(y: Array) -> float:
    """Return the median of a few non-zero abs(y), so that outliers do not set the scale."""
    sizes, count, i = np.empty(17), 0, 0
    while i < len(y):
        if y[i] != 0:
            place = count
            while place and sizes[place - 1] > abs(y[i]):
                sizes[place] = sizes[place - 1]
                place -= 1
            sizes[place] = abs(y[i])
            count += 1
            i += len(y) // 16
        i += 1
    return float(sizes[(count - 1) // 2]) if count else 1.0


@compiled(VECTOR, REAL, REAL, OUTPUT)
def jitter(y: Array, size: float, share: float, out: Array) -> None:
    """Copy y to out, moving each value by a tiny share, with a fixed hash of its row number.

    With ties a step can have length zero, and the descent can cycle. Without them every step
    lowers the loss.
    """
    for i in range(len(y)):
        bits = np.uint32((i + 1) * 0x61C88647)
        bits = np.uint32((bits ^ (bits >> 15)) * 0x2C1B3C6D)
        bits = np.uint32((bits ^ (bits >> 13)) * 0x297A2D39)
        out[i] = y[i] + np.int32(bits) * (share / 2**31) * (abs(y[i]) + size)


@compiled(MATRIX, VECTOR, ROWS, reorder=False)
def interpolate(X: Array, y: Array, basis: Rows) -> Array:
    """Solve X[basis] @ beta = y[basis] by elimination with partial pivoting."""
    k = len(basis)
    system, beta = np.empty((k, k + 1)), np.empty(k)
    for i in range(k):
        for j in range(k):
            system[i, j] = X[basis[i], j]
        system[i, k] = y[basis[i]]
    for column in range(k):
        pivot = column
        for i in range(column + 1, k):
            if abs(system[i, column]) > abs(system[pivot, column]):
                pivot = i
        for j in range(column, k + 1):
            system[column, j], system[pivot, j] = system[pivot, j], system[column, j]
        for i in range(column + 1, k):
            factor = system[i, column] / system[column, column]
            for j in range(column, k + 1):
                system[i, j] -= factor * system[column, j]
    for i in range(k - 1, -1, -1):
        for j in range(i + 1, k):
            system[i, k] -= system[i, j] * beta[j]
        beta[i] = system[i, k] / system[i, i] + 0.0  # Adding zero turns -0.0 into 0.0.
    return beta


@compiled()
def _gap_and_loss(
    X: Array, y: Array, tau: float, beta: Array, sides: Sides, rounding: float, size: float
) -> tuple[float, float, float]:
    """Sum the residuals that may be on the wrong side, the losses, and all the residuals."""
    gap = loss = misfit = 0.0
    for i in range(len(y)):
        r = y[i]
        for j in range(X.shape[1]):
            r -= X[i, j] * beta[j]
        if not r * sides[i] > rounding:
            gap += abs(r) + rounding
        misfit += abs(r)
        # Capped, or one wild value would excuse any error in the rest of the fit.
        loss += min(max(tau * r, (tau - 1) * r), size)
    return gap, loss, misfit


@compiled(MATRIX, VECTOR, REAL, VECTOR, SIDES, ROWS, REAL)
def gap_is_closed(
    X: Array, y: Array, tau: float, beta: Array, sides: Sides, basis: Rows, size: float
) -> bool:
    """Check the vertex against the data without jitter.

    The descent's weights do not involve y, so they still solve the dual's constraints. The
    loss then exceeds its minimum by at most the residuals that are not on their stated side.
    """
    rounding = 0.0
    for i in basis:
        terms = 0.0
        for j in range(len(beta)):
            terms += abs(X[i, j] * beta[j])
        rounding = max(rounding, EPSILON * terms)
    gap, loss, misfit = _gap_and_loss(X, y, tau, beta, sides, rounding, size)
    return misfit == 0 or gap <= TOLERANCE * loss < np.inf
