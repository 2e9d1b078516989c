"""The design matrix: a polynomial trend and Fourier terms."""

from collections.abc import Callable
from functools import cached_property, lru_cache

import numpy as np
import pandas as pd
from numpy.polynomial import Legendre, Polynomial, legendre
from numpy.typing import ArrayLike, NDArray

from qtrend._checks import Array, whole_number
from qtrend._cosines import Cosines
from qtrend._seasons import Harmonic, Seasons, harmonics

MAX_DEGREE = 10


class Design:
    """The columns of a model at times `t`, with Legendre polynomials standing in for powers."""

    def __init__(
        self,
        t: Array,
        degree: int,
        pairs: list[Harmonic],
        orthogonalize: bool,
        clock: Callable[[Array, float], Array] | None = None,
    ) -> None:
        """`clock` gives the time that a cycle of some period keeps, if that is not `t`."""
        self.t, self.degree, self.pairs, self.clock = t, degree, pairs, clock
        self.terms = degree + 1
        self.start, self.end = float(t.min()), float(t.max())
        self.half_span = (self.end - self.start) / 2 or 1.0
        self.names = ["const", "t", *(f"t^{j}" for j in range(2, self.terms))][: self.terms]
        self.names += [f"{wave}({pair.label})" for pair in pairs for wave in pair.waves]

        trend, waves = self.trend_columns(t), self._waves(t)
        self.trend_in_waves: NDArray[np.floating] = np.zeros((self.terms, waves.shape[1]))
        if orthogonalize and pairs:
            self.trend_in_waves = np.linalg.lstsq(trend, waves)[0]
        self.matrix: Array = np.hstack([trend, waves - trend @ self.trend_in_waves])

    def trend_columns(self, t: Array, derivative: int = 0) -> Array:
        """The trend's columns at `t`, or their derivative with respect to t."""
        columns = legendre.legvander((t - self.start) / self.half_span - 1, self.degree)
        if derivative:
            change = legendre.legder(np.eye(self.terms), derivative, scl=1 / self.half_span)
            columns = columns[:, : len(change)] @ change
        return np.asarray(columns, dtype=float)

    def average_slope(self) -> Array:
        """The trend's columns' change per step, from the first time to the last."""
        first, last = self.trend_columns(np.array(self.domain))
        return np.asarray((last - first) / (2 * self.half_span))

    def net_of_seasons(self, rows: Array) -> Array:
        """Extend rows of the trend's columns to take out what residualising put into the trend."""
        return np.hstack([rows, -rows @ self.trend_in_waves])

    def columns(self, t: Array) -> Array:
        """All columns at new times, residualised as they were in the fit."""
        trend = self.trend_columns(t)
        return np.hstack([trend, self._waves(t) - trend @ self.trend_in_waves])

    def to_powers(self) -> Array:
        """The matrix that turns these columns' coefficients into those of 1, t, t², ..."""
        change = np.eye(len(self.names))
        change[: self.terms, : self.terms] = _legendre_powers(*self.domain, self.terms)
        return change

    @cached_property
    def cosines(self) -> Cosines:
        return Cosines(self.matrix, self.t)

    @property
    def domain(self) -> tuple[float, float]:
        return self.start, self.start + 2 * self.half_span

    def _waves(self, t: Array) -> Array:
        waves = [np.empty((len(t), 0))]
        for pair in self.pairs:
            angle = 2 * np.pi * (self.clock(t, pair.period) if self.clock else t) / pair.period
            waves += [getattr(np, wave)(angle) for wave in pair.waves]
        return np.column_stack(waves)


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

    Parameters
    ----------
    t : array_like
        Times, in steps.
    degree : int
        The degree :math:`p` of the trend, at most 10.
    seasons : dict, optional
        ``{period in steps: number of Fourier pairs}``.
    orthogonalize : bool
        Replace each Fourier column by its least-squares residual on the trend's columns.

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
    return pd.DataFrame(
        design.matrix, index=pd.Index(np.asarray(t), name="t"), columns=design.names
    )
