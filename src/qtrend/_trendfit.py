"""The result of fitting one quantile."""

import inspect
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from qtrend import _covariance, _diagnostics
from qtrend._bands import simultaneous_critical
from qtrend._checks import Array, plain, probability, warn
from qtrend._covariance import Covariance
from qtrend._design import Design
from qtrend._loss import check_loss
from qtrend._robust import Term, robust, too_short
from qtrend._series import Observations
from qtrend._solver import solve
from qtrend._spectrum import spectrum_shape
from qtrend._summary import Summary, summarise
from qtrend._ties import Ties, find_ties
from qtrend._turning import TurningPoint, turning_point

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_CLASSICAL: dict[str, Any] = {
    "hilbert": _covariance.hilbert,
    "iid": _covariance.iid,
    "bootstrap": _covariance.bootstrap,
}


class TrendFit:
    """A quantile trend, as returned by :func:`qtrend.fit`.

    Attributes
    ----------
    tau : float
    degree : int
    nobs : int
        The number of values fitted; missing ones are not counted.
    loss : float
        The minimised sum of check losses.
    """

    def __init__(self, data: Observations, design: Design, tau: float) -> None:
        self._data, self._design = data, design
        self.tau, self.degree, self.nobs = tau, design.degree, len(data.values)
        self._coef = solve(design.matrix, data.values, tau)
        self._fitted = design.matrix @ self._coef
        resid = data.values - self._fitted
        self.loss = float(check_loss(resid, tau).sum())
        # Points on the curve miss it by rounding error alone; give them an exact zero.
        self._resid = np.where(np.abs(resid) > 1e-14 * np.abs(self._coef).sum(), resid, 0.0)

    def __repr__(self) -> str:
        return f"TrendFit(tau={self.tau:g}, degree={self.degree}, nobs={self.nobs})"

    @property
    def params(self) -> pd.Series:
        """The coefficients of 1, t, t², ..., then the sine and cosine of each harmonic."""
        return pd.Series(self._design.to_powers() @ self._coef, index=self._design.names)

    @property
    def t(self) -> Array:
        """The step of each observation, from 1."""
        return self._data.t.copy()

    @property
    def fittedvalues(self) -> pd.Series:
        """The fitted quantile, seasons included, at each observation."""
        return self._series(self._fitted, self._data.index)

    @property
    def resid(self) -> pd.Series:
        """Each observation less its fitted value."""
        return self._series(self._resid, self._data.index)

    @property
    def trend(self) -> pd.Series:
        """The polynomial part of the fit at each observation, with a warning if seasons leak in."""
        return self.predict(seasonal=False)

    def predict(self, times: Any = None, seasonal: bool = True) -> pd.Series:
        """Return the fitted quantile at `times`, with a warning if they lie outside the data.

        Parameters
        ----------
        times : optional
            Dates, periods or numbers, as in the series' index; steps from 1 if an array was
            fitted. The default is the observed times.
        seasonal : bool
            Include the seasons. Without them this is the trend.

        Examples
        --------
        >>> import pandas as pd, qtrend
        >>> y = pd.Series([1.0, 2.0, 4.0], index=[2001, 2002, 2004])
        >>> qtrend.fit(y).predict([2003]).round(6).tolist()
        [3.0]
        """
        index, t = self._locate(times)
        warn(None if seasonal else self._leak())
        rows = self._design.columns(t) if seasonal else self._design.trend_columns(t)
        return self._series(rows @ self._coef[: rows.shape[1]], index)

    def conf_int(self, level: float = 0.95, method: str = "robust", **options: Any) -> pd.DataFrame:
        r"""Return a confidence interval for each coefficient.

        Parameters
        ----------
        level : float
        method : {"robust", "hilbert", "iid", "bootstrap"}
            ``"robust"`` allows for autocorrelation and heavy tails, and has no options. It refits
            with four slow cosines whose true coefficients are zero, reads the noise level
            from their estimates, and uses Student's :math:`t_4`. ``"hilbert"`` is the paper's
            :math:`\hat\beta_j \pm z\,\sigma_j / T^{j + 1/2 - \delta}`. ``"iid"`` assumes
            independent noise of any law. ``"bootstrap"`` resamples blocks of rows.
        **options
            For ``"hilbert"``: ``noise="laplace"``, ``scale=1.0`` (None estimates it) and
            ``relax=0.0``, the :math:`\delta` above. For ``"bootstrap"``: ``seed=0``,
            ``replications=499`` and ``block_length=None`` (automatic; 1 resamples pairs).

        Returns
        -------
        pandas.DataFrame
            Columns ``lower`` and ``upper``. They are NaN, with a warning, when the residuals
            hold nothing from which to measure the noise.

        Examples
        --------
        >>> import numpy as np, qtrend
        >>> noise = qtrend.noise.ar1(np.random.default_rng(1), 500, phi=0.7)
        >>> interval = qtrend.fit(0.01 * np.arange(1, 501) + noise).conf_int()
        >>> interval.loc["t"].round(2).to_dict()
        {'lower': 0.01, 'upper': 0.01}
        """
        probability(level, "level")
        if method == "robust" and self._resid.any() and self._too_short:
            raise ValueError(self._too_short)
        covariance = self._covariance(method, options)
        return interval_table(self._design, self._coef, covariance, level)

    def band(
        self,
        times: Any = None,
        level: float = 0.95,
        *,
        slope: bool = False,
        simultaneous: bool = False,
        method: str = "robust",
        **options: Any,
    ) -> pd.DataFrame:
        r"""Return a confidence band for the trend, without its seasons, or for its slope.

        The band is :math:`x_t^\top\hat\beta \pm c\,(x_t^\top \hat\Sigma\, x_t)^{1/2}`.

        Parameters
        ----------
        times : optional
            As in :meth:`predict`.
        level : float
        slope : bool
            Give the trend's slope: per year for dates, and per unit of the index otherwise.
        simultaneous : bool
            Widen :math:`c` so that the band holds the whole curve at once, over the data and
            any `times` beyond them. The default holds at each time separately.
        method, **options
            As in :meth:`conf_int`.

        Returns
        -------
        pandas.DataFrame
            Columns ``estimate``, ``lower`` and ``upper``.

        Examples
        --------
        >>> import numpy as np, qtrend
        >>> y = 0.5 * np.arange(200) + np.random.default_rng(0).normal(size=200)
        >>> qtrend.fit(y).band([100], slope=True).round(1).iloc[0].to_dict()
        {'estimate': 0.5, 'lower': 0.5, 'upper': 0.5}
        """
        level = probability(level, "level")
        index, t = self._locate(times)
        covariance, design = self._covariance(method, options), self._design
        warn(self._leak(covariance))
        critical = covariance.critical(level)
        if simultaneous:
            inside = np.linspace(design.start, design.end, 400)
            grid = np.union1d(inside, np.linspace(t.min(), t.max(), 400))
            rows = design.trend_columns(grid, int(slope))
            critical = simultaneous_critical(rows, covariance, level)
        rows = design.trend_columns(t, int(slope)) * (self._data.axis.rate[0] if slope else 1)
        estimate, margin = rows @ self._coef[: design.terms], critical * covariance.errors(rows)
        return pd.DataFrame(
            {"estimate": estimate, "lower": estimate - margin, "upper": estimate + margin}, index
        )

    def turning_point(
        self, level: float = 0.95, method: str = "robust", **options: Any
    ) -> TurningPoint:
        """Return the time at which a quadratic trend turns, with Fieller's interval.

        The arguments are those of :meth:`conf_int`.

        Examples
        --------
        >>> import numpy as np, qtrend
        >>> y = (np.arange(1, 201) - 80) ** 2 / 100 + np.random.default_rng(0).normal(size=200)
        >>> turn = qtrend.fit(y, degree=2).turning_point()
        >>> turn.kind, round(turn.t), turn.bounded
        ('minimum', 80, True)
        """
        if self.degree != 2:
            raise ValueError(
                f"A turning point needs a trend of degree 2, not {self.degree}. Refit with "
                "degree=2, or see where band(slope=True) changes sign."
            )
        level, covariance = probability(level, "level"), self._covariance(method, options)
        warn(self._leak(covariance))
        return turning_point(self._design, self._data.axis, self._coef, covariance, level)

    def summary(self, level: float = 0.95, *, times: Any = None) -> Summary:
        """Report the coefficients, the slope per year, the turning point and any warnings.

        The intervals are the robust ones. The slope is also given at any `times`. Slopes are net
        of the seasons, whether or not those were residualised.
        """
        return summarise([self], probability(level, "level"), times)

    def plot(self, ax: "Axes | None" = None, level: float = 0.95) -> "Axes":
        """Draw the series, the fit, and the trend with its simultaneous band; return the axes."""
        from qtrend._plots import plot_fit

        return plot_fit(self, ax, level)

    def _series(self, values: Array, index: pd.Index) -> pd.Series:
        return pd.Series(values, index=index, name=self._data.name, copy=True)

    def _locate(self, times: Any) -> tuple[pd.Index, Array]:
        if times is None:
            return self._data.index, self._data.t
        index = self._data.axis.as_index(times)
        t = self._data.axis.to_t(index)
        warn(_diagnostics.extrapolation(self._data, t))
        return index, t

    @cached_property
    def _ties(self) -> Ties:
        return find_ties(self._data.values, self._resid, len(self._coef))

    @cached_property
    def _tie_warnings(self) -> list[str | None]:
        limit = _diagnostics.detection_limit(self._data, self._resid, self.tau)
        return [_diagnostics.ties(self._ties, self._resid), limit]

    @property
    def _too_short(self) -> str | None:
        return too_short(self.nobs, len(self._coef))

    def _leak(self, covariance: Covariance | None = None) -> str | None:
        if not self._design.trend_in_waves.any():
            return None
        covariance, rate = covariance or self._robust, self._data.axis.rate
        return _diagnostics.season_in_trend(self._design, self._coef, covariance, rate)

    def _term(self, weight: float = 1.0) -> Term:
        return Term(weight, self.tau, self._resid, self._ties.rounding)

    @cached_property
    def _shape(self) -> Array:
        return spectrum_shape(self._design.cosines, self._resid, self._ties.rounding)

    @cached_property
    def _robust(self) -> Covariance:
        if self._too_short or not self._resid.any():
            return Covariance.unknown(len(self._coef))
        return robust(self._design.cosines, self._design.terms, self._shape, [self._term()])

    def _covariance(self, method: str, options: dict[str, Any]) -> Covariance:
        if method not in ("robust", *_CLASSICAL):
            raise ValueError(f"method must be robust, {', '.join(_CLASSICAL)}; got {method!r}.")
        known = (
            list(inspect.signature(_CLASSICAL[method]).parameters)[3:]
            if options and method != "robust"
            else []
        )
        if unknown := sorted(set(options) - set(known)):
            raise ValueError(
                f"method={method!r} has no option {unknown[0]!r}; it takes "
                f"{', '.join(known) or 'none'}."
            )
        options = {name: plain(value) for name, value in options.items()}
        tied, limit = self._tie_warnings
        if method == "hilbert" and options.get("scale", 1.0) is not None:
            warn(limit)
            return _covariance.hilbert(self._design, self._resid, self.tau, **options)

        # Every other covariance measures the noise from the residuals, so ties can fool it.
        warn(tied, limit)
        unknown_covariance = Covariance.unknown(len(self._coef))
        if not self._resid.any():
            return unknown_covariance
        if method == "robust":
            covariance = self._robust
            warn(None if covariance.known else self._too_short or _diagnostics.NO_PROBES)
        else:
            covariance = _CLASSICAL[method](self._design, self._resid, self.tau, **options)
        if np.sqrt(covariance.matrix.diagonal().min()) <= 1e-15 * np.abs(self._resid).mean():
            warn(_diagnostics.NO_WIDTH)
            return unknown_covariance
        return covariance


def interval_table(
    design: Design, coef: Array, covariance: Covariance, level: float
) -> pd.DataFrame:
    """Intervals for the coefficients as they are reported: those of 1, t, t², ..."""
    powers = design.to_powers()
    estimate, margin = powers @ coef, covariance.critical(level) * covariance.errors(powers)
    return pd.DataFrame({"lower": estimate - margin, "upper": estimate + margin}, design.names)
