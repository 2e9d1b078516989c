"""The check loss, the coefficients that minimise it, and how uncertain they are."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from qtrend._checks import Array, plain, probability, whole_number
from qtrend._covariance import Covariance, choose_method
from qtrend._design import MAX_DEGREE
from qtrend._report import Findings, caveats, doubts, verdict
from qtrend._robust import PROBES, Cosines, Residuals, probe_covariance, too_short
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


def checked_probes(probes: Any) -> int | str:
    is_auto = plain(probes) == "auto"
    return "auto" if is_auto else whole_number(probes, 'probes, if not "auto",', 1, 100)


@dataclass(eq=False)
class Estimate:
    """One quantile of one series, in the design's own columns. `TrendFit` is its public face."""

    data: Observations
    cosines: Cosines
    tau: float
    probes: int | str = PROBES  # of the default interval
    choices: tuple[str, ...] = ()  # what `analyse` chose, and why

    def __post_init__(self) -> None:
        data, tau, self.design = self.data, self.tau, self.cosines.design
        self.probes = checked_probes(self.probes)
        self.slope_row = self.design.slope_row * data.axis.rate[0]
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
        return self.probed(self.probes)

    def probed(self, probes: int | str, slope_only: bool = False) -> Covariance:
        short = too_short(len(self.resid), len(self.coef), probes)
        if short or not self.resid.any():
            return self._checked(Covariance.unknown(len(self.coef), short))
        return self._checked(probe_covariance([(1.0, self.residuals)], probes, slope_only))

    def covariance(self, method: str, options: dict[str, Any]) -> Covariance:
        """The covariance by any method, with the reasons to doubt it."""
        estimator = choose_method(method, options)
        if estimator is None:
            return self.probed(checked_probes(options["probes"])) if options else self.robust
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

    def gain_over(self, simpler: "Estimate") -> float:
        """The share of a simpler model's loss that this one saves, or 0 unless that is large."""
        gain = 1 - self.loss / simpler.loss if simpler.resid.any() else 0
        return gain if gain >= max(0.15, 6 / len(self.resid)) else 0

    def doubts(self, covariance: Covariance, next_degree: bool = False) -> list[str]:
        """The reasons to distrust the intervals."""
        notes = [*covariance.doubts]
        if covariance.known:
            notes.insert(0, doubts.thin_tail(len(self.resid), len(self.coef), self.tau))
            if persistent := doubts.persistence(self.residuals.spectrum.shape()):
                notes.append(persistent + (self._next_degree() if next_degree else ""))
        return list(filter(None, notes))

    def findings(self, level: float, times: Any) -> Findings:
        """Gather what the summary reports."""
        data, design, covariance = self.data, self.design, self.robust
        rows = {"average": design.slope_row[: design.terms]} if design.degree > 0 else {}
        places = [(data.index[[0, -1]], data.t[[0, -1]])] if design.degree > 1 else []
        places += [] if times is None else [data.locate(times)]
        for labels, t in places:
            names = (f"at {data.axis.format(label)}" for label in labels)
            rows.update(zip(names, design.trend_columns(t, 1), strict=True))
        per_year = np.reshape(list(rows.values()), (-1, design.terms)) * data.axis.rate[0]
        bent = design.degree == 2
        turn = turning_point(design, data.axis, self.coef, covariance, level) if bent else None
        notes = [
            *self.doubts(covariance, next_degree=True),
            *(doubts.extrapolation(data, t) for _, t in places),
            self.leak(),
            doubts.turn_outside(turn),
        ]
        sentence = None
        if self.choices and design.degree > 0:
            slope = covariance.test(self.slope_row, self.coef, level)
            sentence = verdict(data, self.tau, level, slope, covariance.freedom)
            is_zero = not slope[1] * slope[2] > 0
            sentence += caveats(data, is_zero, turn, is_zero and self.residuals.ties.atom)
        table = covariance.intervals(design.to_powers(), self.coef, level, design.names)
        slopes = covariance.intervals(design.net_of_seasons(per_year), self.coef, level, list(rows))
        said = tuple(dict.fromkeys(filter(None, notes)))
        return Findings(self.tau, self.loss, table, slopes, turn, said, sentence, self.choices)

    def _next_degree(self) -> str:
        """Quote the slope of the next degree, if that fits much better."""
        degree = self.design.degree + 1
        if degree > MAX_DEGREE or (cosines := Cosines(replace(self.design, degree=degree))).fault():
            return ""
        higher = replace(self, cosines=cosines)
        if not ((gain := higher.gain_over(self)) and higher.robust.known):
            return ""
        slope, lower, upper, _ = higher.robust.test(higher.slope_row, higher.coef, 0.95)
        return (
            f" Degree {degree} cuts the loss by {gain:.0%}, and its average slope is {slope:.3g} "
            f"per {self.data.axis.rate[1]} (95% interval {lower:.3g} to {upper:.3g})."
        )

    @cached_property
    def _limit(self) -> str | None:
        repeats = self.residuals.ties.copies > 1
        return doubts.detection_limit(self.data, self.resid, self.tau) if repeats else None

    def _checked(self, covariance: Covariance) -> Covariance:
        """Ties can fool any covariance that measures the noise from the residuals."""
        if not self.resid.any():
            return Covariance.unknown(len(self.coef), doubts.NO_NOISE)
        if np.sqrt(covariance.matrix.diagonal().min()) <= 1e-15 * np.abs(self.resid).mean():
            covariance = Covariance.unknown(len(self.coef), doubts.NO_WIDTH)
        tied = doubts.ties(self.residuals.ties, len(self.resid))
        return replace(covariance, doubts=(tied, self._limit, *covariance.doubts))
