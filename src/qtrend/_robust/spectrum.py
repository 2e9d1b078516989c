"""The shape of the noise's spectrum at slow frequencies, read from the ranks of the residuals."""

import numpy as np

from qtrend._checks import Array

from .cosines import Cosines
from .ties import smoothed_fit

# Working models: an AR(1) series whose power halves at cosine `corner`, over a white `floor`.
CORNERS = 2 ** np.arange(0.5, 8.5, 0.5)
FLOORS = np.array([0, 0.01, 0.03, 0.1, 0.3, 1, 3])
SLOW_COSINES = 64


def spectrum_shape(cosines: Cosines, resid: Array, rounding: float) -> Array:
    """Return the relative power at each cosine, with 1 at the slowest.

    It is the geometric mean of the working models, weighted by their likelihood.
    """
    basis, size = cosines.basis, cosines.size
    # A tail fit to heavy-tailed noise can err by more than the bulk's spread, which would pass
    # for memory in the ranks. The median's residuals have no such fault.
    centred = resid - basis @ smoothed_fit(basis, resid, 0.5, rounding)
    ranks = _ranks(centred, max(rounding / 2, 1e-9 * float(np.quantile(np.abs(resid), 0.75))))
    ranks -= basis @ (basis.T @ ranks)
    # The fit has emptied the cosines that the design overlaps, so those are left out.
    kept = 1 - (cosines.spectra[:SLOW_COSINES] ** 2).sum(axis=1)
    k = np.flatnonzero(kept > 0.5)
    power = cosines.transform(ranks)[k] ** 2 / kept[k]
    if not power.any():
        return np.ones(size)

    models = _working_models(k.astype(float), size)
    score = -len(k) / 2 * np.log((power / models).mean(axis=1)) - np.log(models).sum(axis=1) / 2
    weights = np.exp(score - score.max())
    knots = np.union1d(np.arange(float(min(size, SLOW_COSINES))), np.geomspace(1, size, 64))
    log_shape = weights @ np.log(_working_models(knots, size)) / weights.sum()
    return np.asarray(np.exp(np.interp(np.arange(size), knots, log_shape)))


def _ranks(values: Array, tolerance: float) -> Array:
    """Centred ranks, in which values within the tolerance of each other count as equal."""
    order = np.argsort(values)
    ordered, ranks = values[order], np.empty(len(values))
    below = np.searchsorted(ordered, ordered - tolerance, "left")
    ranks[order] = (below + np.searchsorted(ordered, ordered + tolerance, "right") - len(order)) / 2
    return ranks


def _working_models(k: Array, size: int) -> Array:
    speed = 2 * size / np.pi * np.sin(np.pi * k / (2 * size))
    slow = 1 / (1 + (speed / CORNERS[:, None, None]) ** 2)
    return np.asarray(((slow + FLOORS[:, None]) / (1 + FLOORS[:, None])).reshape(-1, len(k)))
