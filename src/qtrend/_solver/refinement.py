"""Try the descent in plain float64, and add precision only when its check fails."""

import warnings

import numpy as np

from qtrend._checks import Array

from .checks import require_finite
from .descent import MAYBE_TIED
from .highs import solve_dual
from .lowest import lowest_minimiser
from .precision import accurate_residuals, orthogonalise
from .preprocessing import optimal_vertex
from .rounding import near_representable
from .vertex import EPSILON, TOLERANCE, all_finite, gap_is_closed, interpolate, jitter, typical_size

JITTER = 1e-10
ROUNDS = 4


def minimise(X: Array, y: Array, tau: float) -> Array:
    """Return a minimiser of the check loss for float64 arrays of matching shapes."""
    if not all_finite(X, y):
        require_finite(X, "X")
        require_finite(y, "y")
    beta, verified = _attempt(X, y, tau)
    if beta is not None and verified:
        return beta
    # Scaling by powers of two is exact, and keeps what follows clear of overflow.
    x_power = np.frexp([np.abs(column).max() for column in X.T])[1]
    y_power = np.frexp(np.abs(y).max())[1]
    X, y = np.ldexp(X, -x_power), np.ldexp(y, -y_power)
    start = None if beta is None else np.ldexp(beta, x_power - y_power)
    scaled = _round_well(X, y, tau, *_refine(X, y, tau, start))
    with np.errstate(over="ignore"):
        refined: Array = np.ldexp(scaled, y_power - x_power)
    if not np.allclose(np.ldexp(refined, x_power - y_power), scaled, rtol=1e-12, atol=1e-30):
        raise ValueError("The coefficients are outside the range of float64; rescale X or y.")
    return refined


def _attempt(X: Array, y: Array, tau: float) -> tuple[Array | None, bool]:
    """Return the descent's fit, if it finds one, and whether it is proved optimal."""
    size, untied = typical_size(y), np.empty(len(y))  # NumPy allocates long arrays faster.
    jitter(y, size, JITTER, untied)
    found, basis, sides = optimal_vertex(X, untied, tau)
    if not found:
        return None, False
    if found == MAYBE_TIED:
        basis, sides = lowest_minimiser(X, untied, tau, basis, sides)
    beta = interpolate(X, y, basis)
    if gap_is_closed(X, y, tau, beta, sides, basis, size):
        return beta, True
    return (beta if np.isfinite(beta).all() else None), False


def _refine(X: Array, y: Array, tau: float, start: Array | None) -> tuple[Array, Array]:
    """Fit the residuals of the last fit, which are free of any large offset or trend.

    Returns the coefficients, and the residuals they would have if they were not rounded.
    """
    k = X.shape[1]
    Z, W = orthogonalise(X) if start is None else (X, np.eye(k))
    beta = np.zeros(k) if start is None else start
    for rounds_left in reversed(range(ROUNDS)):
        r = accurate_residuals(X, y, beta)
        if not r.any():
            return beta, r
        step, verified = _attempt(Z, r, tau) if rounds_left else (None, False)
        if step is None:
            # A first answer from HiGHS is only as precise as y, so it is refined once too.
            step, verified = solve_dual(Z, r, tau), bool(beta.any())
        beta = beta + W @ step
        r = accurate_residuals(Z, r, step)
        if verified or np.abs(r).max() <= EPSILON * typical_size(y) / 1024:
            break
    return beta, r


def _round_well(X: Array, y: Array, tau: float, beta: Array, best: Array) -> Array:
    """Win back the loss that rounding beta has added to that of the residuals ``best``."""

    def loss(r: Array) -> float:
        return float(np.maximum(tau * r, (tau - 1) * r).sum())

    def loss_at(candidate: Array) -> float:
        return loss(accurate_residuals(X, y, candidate))

    r = accurate_residuals(X, y, beta)
    good_enough = loss(best) * (1 + TOLERANCE)
    if loss(r) <= good_enough or np.abs(r).max() <= 4 * EPSILON * np.abs(y).max():
        return beta
    finest = EPSILON * max(loss(best) / len(y), EPSILON)
    beta = min(beta, *near_representable(X, beta, r - best, 64 * finest), key=loss_at)
    if loss_at(beta) <= good_enough or len(beta) == 1:
        return beta
    # One coefficient may be far coarser than the rest, like an intercept near 1e9. Hold it at
    # each neighbouring value and let the others make up for it.
    coarse = np.abs(beta).argmax()
    others = np.arange(len(beta)) != coarse
    X_others, candidates = np.ascontiguousarray(X[:, others]), [beta]
    for nudge in (-1, 0, 1):
        held = beta.copy()
        held[coarse] += nudge * np.spacing(held[coarse])
        step, _ = _attempt(X_others, accurate_residuals(X, y, held), tau)
        if step is not None:
            held[others] += step
            candidates.append(held)
    beta = min(candidates, key=loss_at)
    if loss_at(beta) > loss(best) * (1 + 1e-6) + 1e-9 * np.abs(y).sum():
        warnings.warn(
            "X is so ill conditioned that rounding the coefficients to float64 raises the loss by "
            "more than a millionth. Centre its columns, or a date before taking powers of it.",
            RuntimeWarning,
            stacklevel=4,
        )
    return beta
