"""The mean slope of many series, with no model of how they are correlated.

The mean of the slopes weights the noise in some way over time, and so does the mean of each
probe's coefficient. The usual probe formula is applied to those mean weights.
"""

from typing import Any

import numpy as np

from qtrend._checks import Array
from qtrend._covariance import Covariance
from qtrend._estimate import Estimate
from qtrend._report import doubts
from qtrend._robust import PROBES, Cosines, Probed, Spectrum


class Region:
    """Running sums over the series. Their size does not grow with the number of series."""

    def __init__(self, rows: int) -> None:
        self.by_time = np.zeros((rows, 3 + PROBES))  # count, ranks, slope's and probes' weights
        self.totals = np.zeros(3 + PROBES)  # count, slope, its shift by ties, probes' coefficients

    def add(self, rows: Any, fit: Estimate, probed: Probed) -> None:
        weights = fit.cosines.slope_weights * fit.data.axis.rate[0]
        size, ranks = np.sqrt(weights @ weights), fit.residuals.spectrum.ranks
        parts = [np.ones(len(ranks)), size / len(ranks) * ranks, fit.cosines.basis @ weights]
        self.by_time[rows] += np.column_stack([*parts, size * probed.probes[:, :PROBES]])
        self.totals[:3] += np.array([1, fit.slope_row @ fit.coef, weights @ probed.shift])
        self.totals[3:] += size * probed.gamma[:PROBES]

    def mean_slope(self, cosines: Cosines, level: float) -> tuple[Array, str]:
        """The estimate, limits and p-value, and any doubt. `cosines` is at the times in use."""
        by_time, (count, slope, shift), gamma = self.by_time, self.totals[:3], self.totals[3:]
        ranks, weights = by_time[by_time[:, 0] > 0, 1], by_time[by_time[:, 0] > 0, 2:]
        shape = Spectrum(cosines, ranks - cosines.basis @ (ranks @ cosines.basis), 0).shape()
        power = shape @ cosines.transform(weights) ** 2
        variance = (power[0] * np.mean(gamma**2 / power[1:]) + shift**2) / count**2
        mean, covariance = np.array([slope / count]), Covariance(np.array([[variance]]), PROBES)
        return covariance.test(np.ones(1), mean, level), doubts.persistence(shape) or ""
