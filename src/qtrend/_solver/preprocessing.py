"""Shrink a long problem to the rows near its fit: Portnoy and Koenker's preprocessing.

A pilot fit to a sample shows which rows lie well above or below the answer. Their loss is
linear in beta, so one vector stands for them all. If they keep their sides under the fit to
the remaining rows, that fit is exact for the whole problem.
"""

import math

import numpy as np

from qtrend._checks import Array

from .compiling import COUNT, MATRIX, OUTPUT, REAL, SIDES, VECTOR, compiled
from .descent import FAILED, Rows, Sides, descend
from .vertex import interpolate

MIN_ROWS = 1500  # Below this, setting rows aside costs more than it saves.
BAND = 3.0  # half-width of the band of kept rows, in standard errors of the pilot fit
BLOCK = 256  # rows
GOLDEN_RATIO = (1 + math.sqrt(5)) / 2


def optimal_vertex(X: Array, y: Array, tau: float) -> tuple[int, Rows, Sides]:
    """Return what ``descend`` would, sooner. The response must be free of ties."""
    n, k = X.shape
    start = zero = np.zeros(k)
    # The band shrinks like 1 / sqrt(m), so this m balances the pilot against the kept rows.
    m = int(1.8 * (n * n * k * max(tau * (1 - tau), 0.02)) ** (1 / 3)) + 10 * k
    if n >= max(MIN_ROWS, 3 * m):
        X_pilot, y_pilot = _sample(X, y, m)
        found, basis, _ = optimal_vertex(X_pilot, y_pilot, tau)
        if found:
            start = interpolate(X_pilot, y_pilot, basis)
            ranked = np.sort(y_pilot - X_pilot @ start)
            width = BAND * math.sqrt(tau * (1 - tau) * k * m) + 2 * k
            while width < m / 3:
                low, high = int(tau * m - width), int(tau * m + width)
                lower = ranked[low] if low > 0 else -math.inf
                upper = ranked[high] if high < m else math.inf
                found, basis, sides = _within_band(X, y, tau, start, lower, upper)
                if found:
                    return found, basis, sides
                width *= 3
    return descend(X, y, tau, start, zero)


def _within_band(
    X: Array, y: Array, tau: float, beta: Array, lower: float, upper: float
) -> tuple[int, Rows, Sides]:
    """Solve on the rows with residuals in [lower, upper]; fail if that band is too narrow."""
    sides, fixed = _set_aside(X, y, tau, beta, lower, upper)
    for _ in range(8):
        kept = np.flatnonzero(sides == 0)
        X_kept, y_kept = X.take(kept, axis=0), y.take(kept)
        found, basis, kept_sides = descend(X_kept, y_kept, tau, beta, fixed)
        if not found:
            break
        beta = interpolate(X_kept, y_kept, basis)
        wrong = _take_back(X, y, tau, beta, sides, fixed)
        if wrong == 0:
            sides[kept] = kept_sides
            return found, kept[basis], sides
        if wrong > len(y) / 2:
            break
    return FAILED, basis, sides


@compiled(MATRIX, VECTOR, COUNT)
def _sample(X: Array, y: Array, m: int) -> tuple[Array, Array]:
    """Take a row from each of m stretches, at irregular offsets so as not to follow a season."""
    n, k = X.shape
    X_sample, y_sample = np.empty((m, k)), np.empty(m)
    for place in range(m):
        offset = place * place * GOLDEN_RATIO
        i = int((place + offset - np.floor(offset)) * ((n - 1) / m))
        y_sample[place] = y[i]
        for j in range(k):
            X_sample[place, j] = X[i, j]
    return X_sample, y_sample


@compiled(MATRIX, VECTOR, REAL, VECTOR, REAL, REAL)
def _set_aside(
    X: Array, y: Array, tau: float, beta: Array, lower: float, upper: float
) -> tuple[Sides, Array]:
    """Return the side of the band on which each row lies, and the sum of psi * x outside it."""
    n, k = X.shape
    sides, fixed, psi = np.empty(n, np.int8), np.zeros(k), np.empty(BLOCK)
    # A block at a time stays in the processor's cache, and lets the middle loop run unbranched.
    for first in range(0, n, BLOCK):
        rows = slice(first, first + BLOCK)
        X_block, y_block, sides_block = X[rows], y[rows], sides[rows]
        for i in range(len(y_block)):
            r = y_block[i]
            for j in range(k):
                r -= X_block[i, j] * beta[j]
            psi[i] = r
        for i in range(len(y_block)):
            sides_block[i] = (psi[i] > upper) - (psi[i] < lower)
            psi[i] = tau if psi[i] > upper else (tau - 1 if psi[i] < lower else 0.0)
        for j in range(k):
            total = 0.0
            for i in range(len(y_block)):
                total += psi[i] * X_block[i, j]
            fixed[j] += total
    return sides, fixed


@compiled(MATRIX, VECTOR, REAL, VECTOR, SIDES, OUTPUT)
def _take_back(X: Array, y: Array, tau: float, beta: Array, sides: Sides, fixed: Array) -> int:
    """Restore the rows set aside on the wrong side of beta, and count them."""
    n, k = X.shape
    wrong = 0
    for i in range(n):
        r = y[i]
        for j in range(k):
            r -= X[i, j] * beta[j]
        if r * sides[i] < 0:
            for j in range(k):
                fixed[j] -= (tau if sides[i] > 0 else tau - 1) * X[i, j]
            sides[i] = 0
            wrong += 1
    return wrong
