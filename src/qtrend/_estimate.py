"""The check loss, the coefficients that minimise it, and how uncertain they are."""

from dataclasses import replace
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from qtrend._checks import Array, probability
from qtrend._covariance import Covariance, choose_method
from qtrend._report import Findings, doubts
from qtrend._robust import Cosines, Residuals, probe_covariance, too_short
from qtrend._solver import solve
from qtrend._time import Observations
from qtrend._turning import turning_point


def check_loss(residuals: ArrayLike, tau: float) -> Array:
    r"""Return the check loss :math:`\rho_\tau(u) = u\,(\tau - 1\{u < 0\})` of each residual.

    Examples
    --------
    >>> import qtrend
    >>> qtrend.check_loss([-2.0, 2.0], tau=0.75)
    array([0.5, 1.5])
    """
    u = np.asarray(residuals, dtype=float)
    return np.asarray(u * (probability(tau, "tau") - (u < 0)))[()]


class Estimate:
    """One quantile of one series, in the design's own columns. `TrendFit` is its public face."""

    def __init__(self, data: Observations, cosines: Cosines, tau: float) -> None:
        self.data, self.design, self.cosines, self.tau = data, cosines.design, cosines, tau
        self.coef = solve(self.design.matrix, data.values, tau)
        self.fitted = self.design.matrix @ self.coef
        resid = data.values - self.fitted
        self.loss = float(check_loss(resid, tau).sum())
        # Points on the curve miss it by rounding error alone; give them an exact zero.
        self.resid = np.where(np.abs(resid) > 1e-14 * np.abs(self.coef).sum(), resid, 0.0)

    @cached_property
    def residuals(self) -> Residuals:
        return Residuals(self.cosines, self.data.values, self.resid, self.tau)

    @cached_property
    def robust(self) -> Covariance:
        """The default covariance."""
        short = too_short(*self.design.matrix.shape)
        if short or not self.resid.any():
            return self._checked(Covariance.unknown(len(self.coef), short))
        return self._checked(probe_covariance([(1.0, self.residuals)]))

    def covariance(self, method: str, options: dict[str, Any]) -> Covariance:
        """The covariance by any method, with the reasons to doubt it."""
        estimator = choose_method(method, options)
        if estimator is None:
            return self.robust
        if method == "hilbert" and options.get("scale", 1.0) is not None:
            return replace(estimator(self.design, self.resid, self.tau), doubts=(self._limit,))
        if not self.resid.any():
            return self.robust
        return self._checked(estimator(self.design, self.resid, self.tau))

    def leak(self, covariance: Covariance | None = None) -> str | None:
        """Say so if residualising has moved the trend by much of its margin."""
        if not self.design.trend_in_waves.any():
            return None
        return doubts.leak(self.design, self.coef, covariance or self.robust, self.data.axis.rate)

    def findings(self, level: float, times: Any) -> Findings:
        """Gather what the summary reports."""
        data, design, covariance = self.data, self.design, self.robust
        rows = {"average": design.average_slope()} if design.degree > 0 else {}
        places = [(data.index[[0, -1]], data.t[[0, -1]])] if design.degree > 1 else []
        places += [] if times is None else [data.locate(times)]
        for labels, t in places:
            names = (f"at {data.axis.format(label)}" for label in labels)
            rows.update(zip(names, design.trend_columns(t, 1), strict=True))
        slopes = np.reshape(list(rows.values()), (-1, design.terms)) * data.axis.rate[0]
        turn = None
        if design.degree == 2:
            turn = turning_point(design, data.axis, self.coef, covariance, level)
        notes = [
            doubts.thin_tail(len(data.t), len(self.coef), self.tau) if covariance.known else None,
            *covariance.doubts,
            *(doubts.extrapolation(data, t) for _, t in places),
            doubts.persistence(self.residuals.shape) if covariance.known else None,
            self.leak(),
            doubts.turn_outside(turn),
        ]
        return Findings(
            self.tau,
            self.loss,
            covariance.intervals(design.to_powers(), self.coef, level, pd.Index(design.names)),
            covariance.intervals(design.net_of_seasons(slopes), self.coef, level, pd.Index(rows)),
            turn,
            tuple(dict.fromkeys(filter(None, notes))),
        )

    @cached_property
    def _limit(self) -> str | None:
        return doubts.detection_limit(self.data, self.resid, self.tau)

    def _checked(self, covariance: Covariance) -> Covariance:
        """Ties can fool any covariance that measures the noise from the residuals."""
        if not self.resid.any():
            return Covariance.unknown(len(self.coef), doubts.NO_NOISE)
        if np.sqrt(covariance.matrix.diagonal().min()) <= 1e-15 * np.abs(self.resid).mean():
            covariance = Covariance.unknown(len(self.coef), doubts.NO_WIDTH)
        tied = doubts.ties(self.residuals.ties, len(self.resid))
        return replace(covariance, doubts=(tied, self._limit, *covariance.doubts))
