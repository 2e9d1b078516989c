"""The result of fitting several quantiles at once."""

from collections.abc import Iterator, Mapping
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from qtrend._checks import plain, probability, warn
from qtrend._estimate import Estimate
from qtrend._report import Summary
from qtrend._robust import probe_covariance
from qtrend._trendfit import TrendFit

if TYPE_CHECKING:
    from matplotlib.axes import Axes


class QuantileFan(Mapping[float, TrendFit]):
    """Fits of one model to several quantiles: a mapping from `tau` to :class:`TrendFit`.

    Examples
    --------
    >>> import numpy as np, qtrend
    >>> y = np.random.default_rng(0).normal(size=300)
    >>> fan = qtrend.fit(y, tau=[0.1, 0.5, 0.9])
    >>> fan[0.9]
    TrendFit(tau=0.9, degree=1, nobs=300)
    """

    def __init__(self, estimates: list[Estimate]) -> None:
        self._estimates = {estimate.tau: estimate for estimate in estimates}
        self._fits = [TrendFit(estimate) for estimate in estimates]
        self._data, self._design = estimates[0].data, estimates[0].design

    def __getitem__(self, tau: float) -> TrendFit:
        if isinstance(wanted := plain(tau), float):
            nearest = min(self._fits, key=lambda fit: abs(fit.tau - wanted))
            # Arithmetic gives 0.30000000000000004 for 0.3, and in float32 0.70000005 for 0.7.
            if abs(nearest.tau - wanted) <= 3e-7 * wanted:
                return nearest
        raise KeyError(f"tau={tau!r} was not fitted; this fan has {list(self)}.")

    def __iter__(self) -> Iterator[float]:
        return (fit.tau for fit in self._fits)

    def __len__(self) -> int:
        return len(self._fits)

    def __repr__(self) -> str:
        taus = ", ".join(f"{tau:g}" for tau in self)
        return f"QuantileFan(tau=[{taus}], degree={self._fits[0].degree})"

    @property
    def params(self) -> pd.DataFrame:
        """The coefficients, one column for each quantile."""
        return self._by_quantile([fit.params for fit in self._fits])

    @property
    def fittedvalues(self) -> pd.DataFrame:
        """The fitted quantiles at each observation, with crossings repaired."""
        return self.predict()

    @property
    def crossings(self) -> pd.Index:
        """The observed times at which, before repair, a lower quantile exceeds a higher one."""
        curves = self.predict(rearrange=False)
        rounding = 1e-12 * np.abs(curves.to_numpy()).max()
        return curves.index[np.flatnonzero((np.diff(curves, axis=1) < -rounding).any(axis=1))]

    def predict(
        self, times: Any = None, seasonal: bool = True, *, rearrange: bool = True, **options: Any
    ) -> pd.DataFrame:
        """Return each quantile at `times`, as :meth:`TrendFit.predict` does.

        With `rearrange`, the values at each time are sorted, so the curves never cross. This
        repair is that of Chernozhukov, Fernández-Val and Galichon.
        """
        curves = self._by_quantile([fit.predict(times, seasonal, **options) for fit in self._fits])
        if rearrange:
            curves.iloc[:] = np.sort(curves, axis=1)
        return curves

    def conf_int(self, level: float = 0.95, method: str = "robust", **options: Any) -> pd.DataFrame:
        """Return :meth:`TrendFit.conf_int` for each quantile, indexed by quantile and term."""
        tables = [fit.conf_int(level, method, **options) for fit in self._fits]
        return pd.concat(tables, keys=list(self), names=["tau", None])

    def slope(self, level: float = 0.95) -> pd.DataFrame:
        """Return :meth:`TrendFit.slope` with a row for each quantile."""
        return self._by_quantile([fit.slope(level) for fit in self._fits]).T

    def difference(self, tau: float, other: float, level: float = 0.95) -> pd.DataFrame:
        r"""Return :math:`\beta(\tau) - \beta(\text{other})` with robust intervals.

        Both fits get the same probes, so the interval allows for their shared noise.

        Examples
        --------
        >>> import numpy as np, qtrend
        >>> y = np.linspace(1, 5, 2000) * np.random.default_rng(0).normal(size=2000)
        >>> spread = qtrend.fit(y, tau=[0.1, 0.9]).difference(0.9, 0.1)
        >>> bool(spread.loc["t", "lower"] > 0)
        True
        """
        probability(level, "level")
        if tau not in self or other not in self or self[tau] is self[other]:
            raise ValueError(f"Choose two different quantiles from {list(self)}.")
        first, second = (self._estimates[self[one].tau] for one in (tau, other))
        covariance = min(first.robust, second.robust, key=lambda own: own.known)
        if covariance.known:
            terms = [(1.0, first.residuals), (-1.0, second.residuals)]
            covariance = probe_covariance(terms, first.probes)
        warn(*first.robust.doubts, *second.robust.doubts)
        rows, names = self._design.to_powers(), self._design.names
        return covariance.intervals(rows, first.coef - second.coef, level, names)

    def summary(self, level: float = 0.95, *, times: Any = None) -> Summary:
        """Report every quantile as :meth:`TrendFit.summary` does, and any crossings."""
        level = probability(level, "level")
        found = [estimate.findings(level, times) for estimate in self._estimates.values()]
        report = Summary(self._data, self._design, level, found)
        if count := len(self.crossings):
            report.warnings.append(
                f"The fitted quantiles cross at {count:,} of the times. Fitted values and the "
                "fan chart are sorted to repair this; the coefficients are not."
            )
        return report

    def plot(self, ax: "Axes | None" = None) -> "Axes":
        """Draw the series under a fan chart of the repaired quantiles; return the axes."""
        from qtrend._report.plots import plot_fan

        return plot_fan(ax, self._data, self.fittedvalues)

    def plot_coefficients(
        self, term: str | None = None, ax: "Axes | None" = None, level: float = 0.95
    ) -> "Axes":
        """Draw one coefficient and its robust interval against the quantile; return the axes.

        The default `term` is the trend's highest.
        """
        from qtrend._report.plots import plot_coefficient

        names = self._design.names
        term = names[self._design.degree] if term is None else term
        if term not in names:
            raise ValueError(f"term must be one of {names}; got {term!r}.")
        limits = pd.DataFrame(self.conf_int(level).xs(term, level=1))
        return plot_coefficient(ax, self.params.T[term], limits, level)

    def _by_quantile(self, columns: list[pd.Series]) -> pd.DataFrame:
        taus = pd.Index(list(self), name="tau")
        return pd.DataFrame(np.column_stack(columns), columns[0].index, taus)
