"""Simulated stand-ins for the real series, whose true quantile is known."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cache
from statistics import NormalDist

import numpy as np
import pandas as pd

from qtrend._checks import Array
from qtrend.datasets._catalogue import CATALOGUE, look_up
from qtrend.noise import ar1

_YEAR = 365.25


@dataclass(frozen=True)
class _Recipe:
    """Rounded from fits to the real series. Time is t = 1 at the start of the study's window."""

    tau: float
    trend: tuple[float, float, float]
    waves: tuple[tuple[float, float, float], ...]  # period, sine and cosine coefficients
    memory: tuple[tuple[float, float], ...]  # share of the variance, AR(1) coefficient
    spread: Callable[[Array], Array | float]
    multiplicative: bool = False
    gaps: tuple[tuple[str, str], ...] = ()


def _weekday_spread(t: Array) -> Array:
    # t = 1 is a Saturday. Weekends fall further below the upper quantile than a sine allows.
    friday_to_thursday = np.array([0.028, 0.075, 0.115, 0.032, 0.046, 0.055, 0.045])
    return np.asarray(friday_to_thursday[t.astype(int) % 7])


def _wet_season_spread(t: Array) -> Array:
    return 0.33 + 0.17 * np.cos(2 * np.pi * (t - 35) / _YEAR)


_SPAIN = _Recipe(
    tau=0.95,
    trend=(31780.0, -3.0, 0.0022),
    waves=((7, -1520, -150), (_YEAR, -100, 180), (_YEAR / 2, 1790, 2070)),
    memory=((0.45, 0.55), (0.55, 0.96)),
    spread=_weekday_spread,
    multiplicative=True,
)
# The real fit goes negative, so the twin keeps its turning point but bends less.
_RIVER = _Recipe(
    tau=0.05,
    trend=(1000.0, 0.15, -3e-5),
    waves=((_YEAR, 200, 110),),
    memory=((0.75, 0.975), (0.25, 0.998)),
    spread=_wet_season_spread,
    multiplicative=True,
)
_RECIPES = {
    "temperature": _Recipe(
        0.5, (-0.44, -0.0058, 9.9e-5), (), ((0.82, 0.12), (0.18, 0.93)), lambda t: 0.36
    ),
    "temperature_annual": _Recipe(
        0.5, (-0.07, -0.0075, 7.6e-5), (), ((0.72, 0.38), (0.28, 0.93)), lambda t: 0.12
    ),
    "spain": _SPAIN,
    "spain_full": _SPAIN,
    "spain_entsoe": replace(_SPAIN, trend=(29980.0, -3.0, 0.0022)),
    "river": _RIVER,
    "river_full": replace(
        _RIVER, gaps=(("1963-01-01", "1976-09-30"), ("2021-10-01", "2021-10-31"))
    ),
}
# Each twin is cut from a draw over its study's longest record, so overlapping twins agree.
_LONGEST = {"temperature": "temperature", "spain": "spain_full", "river": "river_full"}


@dataclass(frozen=True)
class TwinTruth:
    """What a fit to a simulated twin is trying to estimate.

    Attributes
    ----------
    tau : float
        The case study's quantile level.
    quantile : pandas.Series
        The true ``tau``-quantile at each time, seasons included.
    params : pandas.Series or None
        The true ``const``, ``t`` and ``t^2`` of the case study's model, with residualised Fourier
        terms as :func:`qtrend.fit` has by default. None for ``"spain_full"`` and ``"river_full"``,
        whose trend is level outside the study's window and so is not a quadratic.
    """

    tau: float
    quantile: pd.Series
    params: pd.Series | None


def twin(name: str, seed: int | np.random.Generator = 0) -> pd.Series:
    r"""Draw a simulated series with the dates, seasons and dependence of a real one.

    With :math:`q_t` the true quantile, :math:`z_t` a standard normal sum of a fast and a slow
    AR(1) series, and :math:`e_t = s_t\,(z_t - \Phi^{-1}(\tau))`, the temperature twins are
    :math:`q_t + e_t` and the daily twins are :math:`q_t \exp(e_t)`. The spread :math:`s_t`
    follows the weekday for Spain and the time of year for the river.

    The twin has the real series' index and name, and ``attrs["simulated"]`` is true. With the
    same integer `seed`, the twins of one case study share their noise.

    Examples
    --------
    >>> from qtrend import datasets
    >>> y = datasets.twin("spain", seed=1)
    >>> len(y), y.attrs["simulated"]
    (1096, True)
    """
    entry, recipe = look_up(name), _RECIPES[name]
    record = CATALOGUE[_LONGEST[entry.study]].index
    rng = np.random.default_rng(seed)
    z = np.sum([np.sqrt(share) * ar1(rng, len(record), phi) for share, phi in recipe.memory], 0)
    t, quantile = _time_and_quantile(name)
    index = entry.index
    z = z[record >= index[0]][: len(t)]
    noise = recipe.spread(t) * (z - NormalDist().inv_cdf(recipe.tau))
    values = quantile * np.exp(noise) if recipe.multiplicative else quantile + noise
    series = pd.Series(values, index=index, name=entry.label)
    for first, last in recipe.gaps:
        series.loc[first:last] = np.nan
    series.attrs["simulated"] = True
    return series


def twin_truth(name: str) -> TwinTruth:
    """Give the true quantile and trend coefficients of :func:`twin`, for coverage checks.

    Examples
    --------
    >>> from qtrend import datasets
    >>> truth = datasets.twin_truth("temperature")
    >>> print(truth.tau, f"{truth.params['t^2']:.1e}")
    0.5 9.9e-05
    """
    entry = look_up(name)
    t, quantile = _time_and_quantile(name)
    params = None
    if not name.endswith("_full"):
        # Residualised seasons are orthogonal to the trend, so projection recovers it.
        coefficients = np.polynomial.Polynomial.fit(t, quantile, 2).convert().coef
        params = pd.Series(coefficients, index=["const", "t", "t^2"])
    series = pd.Series(quantile, index=entry.index, name=entry.label, copy=True)
    return TwinTruth(_RECIPES[name].tau, series, params)


@cache
def _time_and_quantile(name: str) -> tuple[Array, Array]:
    recipe, index = _RECIPES[name], CATALOGUE[name].index
    window = CATALOGUE[CATALOGUE[name].study].index
    t = np.arange(1.0, len(index) + 1) - int((index < window[0]).sum())
    # Over decades the quadratic would turn negative, so it stays level outside the window.
    quantile = np.polynomial.polynomial.polyval(np.clip(t, 1, len(window)), recipe.trend)
    for period, sine, cosine in recipe.waves:
        angle = 2 * np.pi * t / period
        quantile = quantile + sine * np.sin(angle) + cosine * np.cos(angle)
    return t, quantile
