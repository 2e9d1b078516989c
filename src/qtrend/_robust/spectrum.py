"""The shape of the noise's spectrum at slow frequencies, read from the ranks of the residuals."""

from functools import lru_cache

import numpy as np

from qtrend._checks import Array

from .cosines import Cosines

# Working models: an AR(1) series whose power halves at cosine `corner`, over a white `floor`.
CORNERS = 2 ** np.arange(0.5, 8.5, 0.5)
FLOORS = np.array([0, 0.01, 0.03, 0.1, 0.3, 1, 3])


class Spectrum:
    """How well each working model explains the slow swings of a median fit's residuals."""

    def __init__(self, cosines: Cosines, centred: Array, rounding: float) -> None:
        self.size, (k, kept) = cosines.size, cosines.unabsorbed
        inverse, penalty, self._knots, self._logs, self._prior = _models(self.size, k)
        ranks = _ranks(centred, rounding)
        self.ranks = ranks - cosines.basis @ (ranks @ cosines.basis)
        power = cosines.transform(self.ranks).take(k) ** 2 / kept
        self._likelihood, self.inflation = np.zeros(len(penalty)), 1.0
        if power.any():
            score = -len(k) / 2 * np.log(inverse @ power) - penalty
            self._likelihood = np.exp(score - score.max())
            # How many times the slowest swings exceed those of independent noise.
            self.inflation = max(power[:12].mean() * len(ranks) / (self.ranks @ self.ranks), 1.0)

    def shape(self, with_prior: bool = False) -> Array:
        """The relative power at each cosine: the working models' weighted geometric mean."""
        log_shape = self._weights(with_prior) @ self._logs
        return np.asarray(np.exp(np.interp(np.arange(self.size), self._knots, log_shape)))

    def doubt(self, probes: range) -> float:
        """The variance, over the models, of the log of the fall from a slope to these cosines."""
        logs = self._logs.T[self._knots.searchsorted([1, *probes])]
        fall, weights = logs[0] - logs[1:].sum(axis=0) / len(probes), self._weights(True)
        return float(weights @ (fall - weights @ fall) ** 2)

    def _weights(self, with_prior: bool) -> Array:
        weights = self._likelihood * self._prior if with_prior else self._likelihood
        return np.asarray(weights / (weights.sum() or 1))


def _ranks(values: Array, rounding: float) -> Array:
    """Centred ranks, in which values within half a rounding step of each other count as equal."""
    order = np.argsort(values)
    ordered, ranks, size = values[order], np.empty(len(values)), len(values)
    near = max(rounding / 2, 1e-9 * (ordered[size * 7 // 8] - ordered[size // 8]))
    below = ordered.searchsorted(ordered - near, "left")
    ranks[order] = (below + ordered.searchsorted(ordered + near, "right") - size) / 2
    return ranks


@lru_cache(maxsize=64)
def _models(size: int, k: tuple[int, ...]) -> tuple[Array, Array, Array, Array, Array]:
    """What the likelihood needs at cosines `k`; the models' logs on a grid; and their prior."""

    def power(at: Array) -> Array:
        speed = 2 * size / np.pi * np.sin(np.pi * at / (2 * size))
        slow = 1 / (1 + (speed / CORNERS[:, None, None]) ** 2)
        return np.vstack(list((slow + FLOORS[:, None]) / (1 + FLOORS[:, None])))

    seen = power(np.array(k, dtype=float))
    knots = np.union1d(np.arange(float(min(size, 64))), np.geomspace(1, size, 64).round(9))
    # A slow part that holds under a tenth of the variance is taken to be less likely.
    slow_variance = 1 / np.hypot(1, 2 * size / np.pi / CORNERS[:, None])
    prior = np.clip(10 * slow_variance / (slow_variance + FLOORS), 0.1, 1).ravel()
    return 1 / seen, np.log(seen).sum(axis=1) / 2, knots, np.log(power(knots)), prior
