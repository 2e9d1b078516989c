"""Without Numba: NumPy in place of each loop over all the rows, under that loop's name.

The other functions run as plain Python. The steps and the checks are the same either way.
"""

from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import NDArray

from qtrend._checks import Array


def stand_in(function: Callable[..., Any], is_entry: bool) -> Any:
    """Return what runs in place of a compiled function."""
    function = globals().get(function.__name__, function)
    # Compiled code overflows and divides by zero in silence, and then checks its results.
    return np.errstate(all="ignore")(function) if is_entry else function


_dot = np.dot


def _subtract(a: Array, factor: float, b: Array) -> None:
    a -= factor * b


def _combine(Z: Array, weights: Array, out: Array) -> None:
    np.dot(weights, Z, out=out)


def _line_search(
    r: Array, psi: Array, move: Array, descent: float, _: float, steps: Array, rows: Any
) -> int:
    ahead = np.flatnonzero(psi * move > 0)
    ahead = ahead[np.argsort(r[ahead] / move[ahead])]
    rows[: len(ahead)], steps[: len(ahead)] = ahead, r[ahead] / move[ahead]
    place = int(np.searchsorted(np.abs(move[ahead]).cumsum(), descent))
    return place if place < len(ahead) else -1


def _set_aside(
    X: Array, y: Array, tau: float, beta: Array, lower: float, upper: float
) -> tuple[NDArray[np.int8], Array]:
    r = y - X @ beta
    sides = (r > upper).astype(np.int8) - (r < lower)
    return sides, np.where(sides == 0, 0, tau - (sides < 0)) @ X


def _take_back(
    X: Array, y: Array, tau: float, beta: Array, sides: NDArray[np.int8], fixed: Array
) -> int:
    wrong = np.flatnonzero((y - X @ beta) * sides < 0)
    fixed -= (tau - (sides[wrong] < 0)) @ X[wrong]
    sides[wrong] = 0
    return len(wrong)


def all_finite(X: Array, y: Array) -> bool:
    return bool(np.isfinite(X).all() and np.isfinite(y).all())


def jitter(y: Array, size: float, share: float, out: Array) -> None:
    out[:] = y + share * np.random.default_rng(0).uniform(-1, 1, len(y)) * (np.abs(y) + size)


def _gap_and_loss(
    X: Array, y: Array, tau: float, beta: Array, sides: Any, rounding: float, size: float
) -> tuple[float, float, float]:
    r = y - X @ beta
    gap = (np.abs(r) + rounding)[~(r * sides > rounding)].sum()
    return gap, np.maximum(tau * r, (tau - 1) * r).clip(max=size).sum(), np.abs(r).sum()
