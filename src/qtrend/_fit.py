"""`fit`: from a series to its quantile trend."""

from collections.abc import Iterable
from typing import Any, overload

import numpy as np

from qtrend._checks import plain, probability, whole_number
from qtrend._design import MAX_DEGREE, Design, Seasons, harmonics
from qtrend._estimate import Estimate
from qtrend._fan import QuantileFan
from qtrend._robust import Cosines
from qtrend._time import Observations, observations
from qtrend._trendfit import TrendFit

_MAX_CELLS = 400_000_000


@overload
def fit(
    y: Any, tau: float = ..., degree: int = ..., seasons: Seasons = ..., orthogonalize: bool = ...
) -> TrendFit: ...
@overload
def fit(
    y: Any,
    tau: Iterable[float],
    degree: int = ...,
    seasons: Seasons = ...,
    orthogonalize: bool = ...,
) -> QuantileFan: ...
def fit(
    y: Any,
    tau: float | Iterable[float] = 0.5,
    degree: int = 1,
    seasons: Seasons = None,
    orthogonalize: bool = True,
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

    References
    ----------
    Maanan, Dermoune and El Ghini (2025), *Multiscale asymptotic normality in quantile regression*.

    Examples
    --------
    >>> import qtrend
    >>> qtrend.fit([3.0, 5.0, 70.0, 9.0, 11.0]).params.round(6).to_dict()
    {'const': 1.0, 't': 2.0}
    """
    given = plain(np.asarray(tau) if hasattr(tau, "__array__") else tau)
    several = isinstance(given, Iterable) and not isinstance(given, str)
    listed = given if several else [given]
    checked = [probability(value, "tau") for value in listed]
    # Fifteen digits turn numpy.linspace's 0.30000000000000004 into the label 0.3.
    taus = sorted(float(f"{value:.15g}") if several else value for value in checked)
    if not taus or len(set(taus)) < len(taus):
        raise ValueError(f"tau must list one or more quantiles, each once; got {taus}.")
    degree = whole_number(degree, "degree", 0, MAX_DEGREE)
    data = observations(y)
    pairs = harmonics(seasons, float(data.t[-1]), data.axis.steps_per_year)

    rows, columns = len(data.t), degree + 1 + sum(len(pair.waves) for pair in pairs)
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
    cosines = Cosines(Design(data.t, degree, pairs, orthogonalize))
    _require_identified(cosines)
    if data.axis.clock_changes(data.t, [pair.period for pair in pairs]):
        local = Cosines(Design(data.t, degree, pairs, orthogonalize, data.axis.local_t))
        cosines = local if _fits_clearly_better(local, cosines, data) else cosines
    estimates = [Estimate(data, cosines, value) for value in taus]
    return QuantileFan(estimates) if several else TrendFit(estimates[0])


def _fits_clearly_better(model: Cosines, rival: Cosines, data: Observations) -> bool:
    """Compare two medians' losses. Chance gives a gain of about one mean loss for each column."""
    rows, columns = model.basis.shape
    if np.linalg.matrix_rank(model.triangle, rtol=1e-3) < columns:
        return False
    loss, rival_loss = (Estimate(data, one, 0.5).loss for one in (model, rival))
    return bool(rival_loss - loss > (10 + columns) * rival_loss / rows)


def _require_identified(cosines: Cosines) -> None:
    """Refuse a column that, at the observed times, repeats the ones before it."""
    design = cosines.design
    for j, size in enumerate(np.abs(cosines.triangle.diagonal()) / np.sqrt(len(design.t))):
        if j < design.terms and size < 1e-9:
            raise ValueError(
                f"The series has too few distinct times for degree {design.degree}. "
                "Lower the degree."
            )
        if j >= design.terms and size < 1e-3:
            raise ValueError(
                f"The column {design.names[j]} is aliased: at the observed times it repeats the "
                "columns before it. Use fewer Fourier pairs or a lower degree."
            )
