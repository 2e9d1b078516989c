"""`fit`: from a series to its quantile trend."""

from collections.abc import Iterable
from dataclasses import replace
from typing import Any, overload

import numpy as np

from qtrend._checks import plain, probability, whole_number
from qtrend._design import MAX_DEGREE, Design
from qtrend._estimate import Estimate
from qtrend._fan import QuantileFan
from qtrend._robust import Cosines
from qtrend._time import Observations, Seasons, harmonics, observations
from qtrend._trendfit import TrendFit

_MAX_CELLS = 400_000_000


# fmt: off
@overload
def fit(y: Any, tau: float = ..., degree: int = ..., seasons: Seasons = ...,
        orthogonalize: bool = ..., *, covariates: Any = ...) -> TrendFit: ...
@overload
def fit(y: Any, tau: Iterable[float], degree: int = ..., seasons: Seasons = ...,
        orthogonalize: bool = ..., *, covariates: Any = ...) -> QuantileFan: ...
# fmt: on
def fit(
    y: Any,
    tau: float | Iterable[float] = 0.5,
    degree: int = 1,
    seasons: Seasons = None,
    orthogonalize: bool = True,
    *,
    covariates: Any = None,
) -> TrendFit | QuantileFan:
    r"""Fit a polynomial trend, and any seasons, to a quantile of a series.

    The coefficients minimise :math:`\sum_t \rho_\tau(y_t - x_t^\top \beta)` exactly, where
    :math:`x_t` holds :math:`1, t, \dots, t^p` and the Fourier terms. Time is :math:`t = 1` at
    the first observation and counts sampling steps. A gap or a NaN leaves a hole in :math:`t`.

    Parameters
    ----------
    y : pandas.Series, xarray.DataArray or 1-D array
        Its index may hold dates, periods, numbers, or codes such as 199001 and 19900131.
    tau : float or list of float
        One quantile gives a :class:`TrendFit`, and a list gives a :class:`QuantileFan`.
    degree : int
        The degree :math:`p` of the trend, at most 10.
    seasons : dict, optional
        ``{period: number of Fourier pairs}``. A period is ``"year"``, ``"week"``, ``"day"`` or a
        number of steps.
    orthogonalize : bool
        Residualise the Fourier columns on the trend's, as the paper does. That changes the
        trend's coefficients, but neither the fitted curve nor the slopes in the summary.
    covariates : pandas.DataFrame or Series, optional
        Further columns, aligned on the index. The trend is the change with these held fixed.

    References
    ----------
    Maanan, Dermoune and El Ghini (2025), *Multiscale asymptotic normality in quantile regression*.

    Examples
    --------
    >>> import qtrend
    >>> qtrend.fit([3.0, 5.0, 70.0, 9.0, 11.0]).params.round(6).to_dict()
    {'const': 1.0, 't': 2.0}
    """
    (taus, several), data = quantiles(tau), observations(y, covariates)
    cosines = best_design(data, designs(data, degree, seasons, orthogonalize))
    estimates = [Estimate(data, cosines, value) for value in taus]
    return QuantileFan(estimates) if several else TrendFit(estimates[0])


def quantiles(tau: Any) -> tuple[list[float], bool]:
    """Return the checked quantiles in order, and whether they came as a list."""
    given = plain(np.asarray(tau) if hasattr(tau, "__array__") else tau)
    several = isinstance(given, Iterable) and not isinstance(given, str)
    listed = given if several else [given]
    checked = [probability(value, "tau") for value in listed]
    # Fifteen digits turn numpy.linspace's 0.30000000000000004 into the label 0.3.
    taus = sorted(float(f"{value:.15g}") if several else value for value in checked)
    if not taus or len(set(taus)) < len(taus):
        raise ValueError(f"tau must list one or more quantiles, each once; got {taus}.")
    return taus, several


def designs(
    data: Observations, degree: int, seasons: Seasons, orthogonalize: bool
) -> list[Cosines]:
    """Return the model's design, and a second by the local clock if that would differ."""
    degree = whole_number(degree, "degree", 0, MAX_DEGREE)
    pairs = harmonics(seasons, float(data.t[-1]), data.axis.steps_per_year)
    rows, columns = len(data.t), degree + 1 + sum(len(pair.waves) for pair in pairs)
    columns += 0 if data.covariates is None else data.covariates.shape[1]
    if rows < columns:
        raise ValueError(
            f"The series is too short: {rows} values cannot determine {columns} coefficients. "
            "Lower the degree or use fewer Fourier pairs."
        )
    if rows * columns > _MAX_CELLS:
        raise ValueError(
            f"{rows:,} rows by {columns} columns is beyond the limit of {_MAX_CELLS:,} cells. "
            "Use fewer Fourier pairs, or resample the series to a longer step."
        )
    found = [Cosines(Design(data.t, degree, pairs, orthogonalize, data.covariates))]
    if fault := found[0].fault():
        raise ValueError(fault)
    if any((data.axis.local_t(data.t, pair.period) != data.t).any() for pair in pairs):
        found.append(Cosines(replace(found[0].design, clock=data.axis.local_t)))
    return found


def best_design(data: Observations, found: list[Cosines]) -> Cosines:
    """Take the local clock if it gains more than chance, which is about one mean loss a column."""
    if len(found) == 1 or found[1].fault():
        return found[0]
    (rows, columns), (elapsed, local) = found[0].basis.shape, found
    gain = 1 - Estimate(data, local, 0.5).loss / (Estimate(data, elapsed, 0.5).loss or np.nan)
    return local if gain > (10 + columns) / rows else elapsed
