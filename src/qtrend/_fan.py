"""The result of fitting several quantiles at once."""

from collections.abc import Iterator, Mapping
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from qtrend._checks import plain, probability
from qtrend._robust import robust
from qtrend._spectrum import spectrum_shape
from qtrend._summary import Summary, summarise
from qtrend._trendfit import TrendFit, interval_table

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

    def __init__(self, fits: list[TrendFit]) -> None:
        self._fits = fits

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
        self, times: Any = None, seasonal: bool = True, *, rearrange: bool = True
    ) -> pd.DataFrame:
        """Return each quantile at `times`, as :meth:`TrendFit.predict` does.

        With `rearrange`, the values at each time are sorted, so the curves never cross.
        """
        curves = self._by_quantile([fit.predict(times, seasonal) for fit in self._fits])
        if rearrange:
            curves.iloc[:] = np.sort(curves, axis=1)
        return curves

    def conf_int(self, level: float = 0.95, method: str = "robust", **options: Any) -> pd.DataFrame:
        """Return :meth:`TrendFit.conf_int` for each quantile, indexed by quantile and term."""
        tables = [fit.conf_int(level, method, **options) for fit in self._fits]
        return pd.concat(tables, keys=list(self), names=["tau", None])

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
        first, second = self[tau], self[other]
        # Each fit's own covariance raises its warnings about ties, and is NaN without noise.
        own = [fit._covariance("robust", {}) for fit in (first, second)]
        design, terms = first._design, [first._term(), second._term(-1)]
        covariance = min(own, key=lambda one: one.known)
        if covariance.known:
            shape = spectrum_shape(design.cosines, first._resid, max(t.rounding for t in terms))
            covariance = robust(design.cosines, design.terms, shape, terms)
        table = interval_table(design, first._coef - second._coef, covariance, level)
        table.insert(0, "estimate", first.params - second.params)
        return table

    def summary(self, level: float = 0.95, *, times: Any = None) -> Summary:
        """Report every quantile as :meth:`TrendFit.summary` does, and any crossings."""
        notes = []
        if count := len(self.crossings):
            notes.append(
                f"The fitted quantiles cross at {count:,} of the times. Fitted values and the "
                "fan chart are sorted to repair this; the coefficients are not."
            )
        return summarise(self._fits, probability(level, "level"), times, notes)

    def plot(self, ax: "Axes | None" = None) -> "Axes":
        """Draw the series under a fan chart of the repaired quantiles; return the axes."""
        from qtrend._plots import plot_fan

        return plot_fan(self, ax)

    def plot_coefficients(
        self, term: str | None = None, ax: "Axes | None" = None, level: float = 0.95
    ) -> "Axes":
        """Draw one coefficient and its robust interval against the quantile; return the axes.

        The default `term` is the trend's highest.
        """
        from qtrend._plots import plot_coefficients

        names = self._fits[0]._design.names
        term = names[self._fits[0].degree] if term is None else term
        if term not in names:
            raise ValueError(f"term must be one of {names}; got {term!r}.")
        return plot_coefficients(self, term, ax, level)

    def _by_quantile(self, columns: list[pd.Series]) -> pd.DataFrame:
        taus = pd.Index(list(self), name="tau")
        return pd.DataFrame(np.column_stack(columns), columns[0].index, taus)
