"""The design matrix: a polynomial trend, Fourier terms and any covariates."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property, lru_cache
from typing import Any

import numpy as np
import pandas as pd
from numpy.polynomial import Legendre, Polynomial, legendre
from numpy.typing import ArrayLike

from qtrend._checks import Array, whole_number
from qtrend._time import Harmonic, Seasons, harmonics

MAX_DEGREE = 10


@dataclass(eq=False)
class Design:
    """The columns of a model at times `t`.

    Legendre polynomials stand in for powers, and covariates are centred and scaled, so the
    trend's own columns give the trend with every covariate at its mean.
    """

    t: Array
    degree: int
    pairs: list[Harmonic]
    orthogonalize: bool
    covariates: pd.DataFrame | None = None
    clock: Callable[[Array, float], Array] | None = None  # the time that a cycle keeps, if not t

    def __post_init__(self) -> None:
        self.terms, self.start, self.end = self.degree + 1, float(self.t.min()), float(self.t.max())
        self.half_span = (self.end - self.start) / 2 or 1.0
        self.domain = self.start, self.start + 2 * self.half_span
        self.names: list[Any] = ["const", "t", *(f"t^{j}" for j in range(2, 11))][: self.terms]
        self.names += [f"{wave}({pair.label})" for pair in self.pairs for wave in pair.waves]
        extra, waves = np.empty((len(self.t), 0)), slice(len(self.names) - self.terms)
        if self.covariates is not None:
            extra, self.names = self.covariates.to_numpy(), [*self.names, *self.covariates]
        self._means = extra.mean(axis=0)
        self._spreads = np.where(np.ptp(extra, axis=0), extra.std(axis=0), np.inf)
        self.trend_in_waves: Any = np.zeros((self.terms, len(self.names) - self.terms))
        self.matrix = self.columns(self.t, extra)
        if self.orthogonalize and self.pairs:
            trend, rest = np.hsplit(self.matrix, [self.terms])
            self.trend_in_waves[:, waves] = np.linalg.lstsq(trend, rest[:, waves])[0]
            rest -= trend @ self.trend_in_waves

    def trend_columns(self, t: Array, derivative: int = 0) -> Array:
        """The trend's columns at `t`, or their derivative with respect to t."""
        columns = legendre.legvander((t - self.start) / self.half_span - 1, self.degree)
        if derivative:
            change = legendre.legder(np.eye(self.terms), derivative, scl=1 / self.half_span)
            columns = columns[:, : len(change)] @ change
        return np.asarray(columns, dtype=float)

    @cached_property
    def slope_row(self) -> Array:
        """The combination of columns that is the average slope per step, net of the seasons."""
        first, last = self.trend_columns(np.array(self.domain))
        return self.net_of_seasons((last - first) / (2 * self.half_span))

    def net_of_seasons(self, rows: Array) -> Array:
        """Extend rows of the trend's columns to take out what residualising put into the trend."""
        return np.hstack([rows, -rows @ self.trend_in_waves])

    def columns(self, t: Array, covariates: Array) -> Array:
        """All columns at any times, residualised and scaled as they were in the fit."""
        trend, rest = self.trend_columns(t), []
        for pair in self.pairs:
            angle = 2 * np.pi * (self.clock(t, pair.period) if self.clock else t) / pair.period
            rest += [getattr(np, wave)(angle) for wave in pair.waves]
        rest.append((covariates - self._means) / self._spreads)
        return np.hstack([trend, np.column_stack(rest) - trend @ self.trend_in_waves])

    def to_powers(self) -> Array:
        """The matrix that turns these columns' coefficients into those of 1, t, t², ..."""
        change, first = np.eye(len(self.names)), len(self.names) - len(self._means)
        change[: self.terms, : self.terms] = _legendre_powers(*self.domain, self.terms)
        change[0, first:] = -self._means
        change[:, first:] /= self._spreads
        return change


@lru_cache(maxsize=64)
def _legendre_powers(start: float, end: float, terms: int) -> Array:
    powers = np.zeros((terms, terms))
    for j in range(terms):
        powers[: j + 1, j] = Legendre.basis(j, domain=[start, end]).convert(kind=Polynomial).coef
    return powers


def design_matrix(
    t: ArrayLike, degree: int = 1, seasons: Seasons = None, orthogonalize: bool = True
) -> pd.DataFrame:
    r"""Return the columns :math:`1, t, \dots, t^p`, then the Fourier terms.

    Harmonic :math:`k` of a period :math:`P` adds :math:`\sin(2\pi k t / P)` and
    :math:`\cos(2\pi k t / P)`. If it repeats every two steps, it adds only the cosine.

    The times `t` and the periods of `seasons` are in steps. The arguments are otherwise those of
    :func:`fit`.

    Examples
    --------
    >>> import qtrend
    >>> list(qtrend.design_matrix(range(1, 25), degree=2, seasons={12: 1}))
    ['const', 't', 't^2', 'sin(12,1)', 'cos(12,1)']
    """
    times = np.asarray(t, dtype=float)
    if times.ndim != 1 or times.size == 0 or not np.isfinite(times).all():
        raise ValueError("t must be a list of finite times, such as numpy.arange(1, T + 1).")
    degree = whole_number(degree, "degree", 0, MAX_DEGREE)
    design = Design(times, degree, harmonics(seasons, np.ptp(times) + 1, None), orthogonalize)
    design.matrix[:, : design.terms] = np.vander(times, design.terms, increasing=True)
    return pd.DataFrame(design.matrix, pd.Index(np.asarray(t), name="t"), design.names)
