"""Tied and rounded values, which can pin a quantile fit in place and hide its uncertainty."""

from dataclasses import dataclass

import numpy as np

from qtrend._checks import Array
from qtrend._solver import solve


@dataclass(frozen=True)
class Ties:
    """How coarsely a series is recorded, next to the spread of its residuals."""

    resolution: float  # the typical distance to the next recorded value; 0 without ties
    spread: float
    on_curve: int  # values that the fitted curve passes through
    atom: bool  # ... when they are far more than its coefficients explain
    copies: int  # of the commonest value

    @property
    def rounding(self) -> float:
        """The resolution, or 0 when it is too fine to matter."""
        return self.resolution if self.atom or self.resolution > 0.1 * self.spread else 0.0


def find_ties(values: Array, resid: Array, columns: int) -> Ties:
    """Measure the ties of a series. `resid` is exactly zero on the fitted curve."""
    levels, counts = np.unique(values, return_counts=True)
    resolution = 0.0
    if 1 < len(levels) <= 0.9 * len(values):
        gaps = np.diff(levels)
        nearest = np.minimum(np.append(gaps, np.inf), np.append(np.inf, gaps))
        resolution = float(np.median(np.repeat(nearest, counts)))
    on_curve = int((resid == 0).sum())
    atom = on_curve > 2 * columns + 0.02 * len(values)
    spread = float(np.median(np.abs(resid))) if resolution else 0.0
    return Ties(resolution, spread, on_curve, atom, int(counts.max()))


def smoothed_fit(basis: Array, y: Array, tau: float, rounding: float) -> Array:
    """Fit a quantile as if each value were spread evenly over its rounding interval.

    This is the average loss over all random ditherings, so it needs no random numbers. The loss
    is piecewise quadratic, and Newton's method ends in a few steps. `basis` is orthonormal.
    """
    if not rounding:
        return solve(basis, y, tau)
    from scipy.optimize import brentq  # slow to import

    def score(resid: Array) -> Array:
        return tau - np.clip(0.5 - resid, 0, 1)

    def descent(length: float, resid: Array, move: Array) -> float:
        return float(move @ score(resid - length * move))

    y, ridge = y / rounding, 1e-6 / len(y) * np.eye(basis.shape[1])
    coef = solve(basis, y, tau)
    for _ in range(200):
        resid = y - basis @ coef
        pull, near = score(resid) @ basis, basis[np.abs(resid) < 0.5]
        if np.linalg.norm(pull) < 1e-8 * min(tau, 1 - tau):
            break
        step = np.linalg.solve(near.T @ near + ridge, pull)
        along, far = (resid, basis @ step), 2.0
        if not descent(0, *along) > 0:  # Only rounding error is left.
            break
        while descent(far, *along) > 0:
            far *= 4
        coef = coef + brentq(descent, 0, far, along, xtol=1e-15, rtol=1e-9, disp=False) * step
    return coef * rounding
