"""The design matrix: a polynomial trend and Fourier terms."""

import math
from collections.abc import Callable, Mapping
from functools import lru_cache
from numbers import Real
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from numpy.polynomial import Legendre, Polynomial, legendre
from numpy.typing import ArrayLike, NDArray

from qtrend._checks import Array, whole_number

Seasons = Mapping[Any, int] | None

_IN_YEARS = {"year": 1.0, "week": 7 / 365.25, "day": 1 / 365.25}
MAX_DEGREE, MAX_PAIRS = 10, 50


class Harmonic(NamedTuple):
    """One sine and cosine pair."""

    label: str
    period: float  # of this harmonic, in steps
    waves: tuple[str, ...]  # A cycle of two steps has only its cosine: the sine is always zero.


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


def harmonics(seasons: Seasons, span: float, steps_per_year: float | None) -> list[Harmonic]:
    """Expand ``{period: pairs}`` for a series that covers `span` steps."""
    if seasons is None:
        return []
    if not isinstance(seasons, Mapping):
        raise ValueError(
            "seasons must map each period to its number of Fourier pairs, such as "
            f"{{'year': 2}} or {{12: 2}}; got {seasons!r}."
        )
    found: list[Harmonic] = []
    for season, pairs in seasons.items():
        period = _period_in_steps(season, steps_per_year)
        name = season if isinstance(season, str) else f"{period:.10g}"
        pairs = whole_number(pairs, f"The number of Fourier pairs of season {name}", 1, MAX_PAIRS)
        _require_visible(name, period, pairs, span)
        for k in range(1, pairs + 1):
            waves = ("cos",) if _alternates(period / k, span) else ("sin", "cos")
            harmonic = Harmonic(f"{name},{k}", period / k, waves)
            _require_distinct(harmonic, found, span)
            found.append(harmonic)
    return found


def _period_in_steps(season: object, steps_per_year: float | None) -> float:
    if isinstance(season, str) and season in _IN_YEARS:
        if steps_per_year is None:
            raise ValueError(
                f"The season {season!r} needs a series indexed by dates or years. "
                "Give its period in steps instead, such as {12: 1} for monthly values."
            )
        return _IN_YEARS[season] * steps_per_year
    if isinstance(season, Real) and 0 < float(season) < math.inf:
        return float(season)
    raise ValueError(
        f"A season is 'year', 'week', 'day' or a positive number of steps; got {season!r}."
    )


def _alternates(period: float, span: float) -> bool:
    """Say whether a cycle takes two steps, so nearly that it keeps its phase to the end."""
    return abs(period / 2 - 1) < min(1e-3, 0.1 / span)


def _require_visible(name: str, period: float, pairs: int, span: float) -> None:
    # The margin absorbs rounding in a step that was inferred from decimal years.
    most = math.ceil(period / 2 * (1 - 1e-3)) - 1
    most += _alternates(period / (most + 1), span)
    if pairs > most:
        remedy = f"Use at most {most} pair{'s' * (most > 1)}" if most else "Leave this season out"
        raise ValueError(
            f"Harmonic {most + 1} of season {name} is aliased: it repeats every "
            f"{period / (most + 1):.3g} steps, and a cycle needs 2 to be seen. {remedy}."
        )
    if span < period * (1 - 1e-2):
        raise ValueError(
            f"The series is too short for season {name}: it covers {span:.6g} steps, less than "
            f"one cycle of {period:.6g}. Leave this season out, or use a longer series."
        )


def _require_distinct(new: Harmonic, found: list[Harmonic], span: float) -> None:
    for old in found:
        if span * abs(1 / new.period - 1 / old.period) < 0.25:
            raise ValueError(
                f"The harmonics ({old.label}) and ({new.label}) are aliased: their periods, "
                f"{old.period:.6g} and {new.period:.6g} steps, cannot be told apart in a series "
                "this long. Leave one of them out."
            )
