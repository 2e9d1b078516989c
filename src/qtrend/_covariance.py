"""A covariance estimate, and the classical ways to get one: Hilbert, iid and bootstrap."""

import inspect
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from numbers import Real
from typing import Any

import numpy as np
import pandas as pd
from numpy.polynomial import Legendre
from scipy import special

from qtrend._checks import Array, plain, probability, whole_number
from qtrend._design import Design
from qtrend._solver import solve
from qtrend.noise import LAWS


@dataclass(frozen=True)
class Covariance:
    """The covariance of a design's coefficients, and the degrees of freedom behind it."""

    matrix: Array
    freedom: float
    doubts: tuple[str | None, ...] = ()

    @classmethod
    def unknown(cls, columns: int, why: str | None) -> "Covariance":
        """What stands in when the noise cannot be measured: its intervals are NaN."""
        return cls(np.full((columns, columns), np.nan), np.inf, (why,))

    @property
    def known(self) -> bool:
        return bool(np.isfinite(self.matrix).all())

    def critical(self, level: float) -> float:
        """The two-sided critical value."""
        return float(special.stdtrit(self.freedom, (1 + probability(level, "level")) / 2))

    def errors(self, rows: Array) -> Array:
        """The standard error of each row's combination of the leading coefficients."""
        block = self.matrix[: rows.shape[1], : rows.shape[1]]
        return np.asarray(np.sqrt(np.maximum(((rows @ block) * rows).sum(axis=1), 0)))

    def intervals(
        self, rows: Array, coef: Array, level: float, index: Any, critical: float | None = None
    ) -> pd.DataFrame:
        """The estimate of each row's combination, and its limits."""
        estimate = rows @ coef[: rows.shape[1]]
        margin = (critical or self.critical(level)) * self.errors(rows)
        table = np.column_stack([estimate, estimate - margin, estimate + margin])
        return pd.DataFrame(table, index, ["estimate", "lower", "upper"])

    def test(self, row: Array, coef: Array, level: float) -> Array:
        """One combination's estimate, its limits, and the two-sided p-value against zero."""
        estimate, error = row @ coef[: len(row)], self.errors(row[None])[0]
        margin = self.critical(level) * error
        p = 2 * special.stdtr(self.freedom, -abs(estimate) / error)
        return np.array([estimate, estimate - margin, estimate + margin, p])


def choose_method(
    method: str, options: dict[str, Any]
) -> Callable[[Design, Array, float], Covariance] | None:
    """Return a classical method with its options filled in, or None for the robust one."""
    classical: dict[str, Any] = {"hilbert": hilbert, "iid": iid, "bootstrap": bootstrap}
    if method not in ("robust", *classical):
        raise ValueError(f"method must be robust, {', '.join(classical)}; got {method!r}.")
    chosen = classical.get(method)
    known = list(inspect.signature(chosen).parameters)[3:] if chosen and options else ["probes"]
    if unknown := sorted(set(options) - set(known)):
        takes = ", ".join(known) or "none"
        raise ValueError(f"method={method!r} has no option {unknown[0]!r}; it takes {takes}.")
    return chosen and partial(chosen, **{name: plain(value) for name, value in options.items()})


def hilbert(
    design: Design,
    resid: Array,
    tau: float,
    *,
    noise: str = "laplace",
    scale: float | None = 1.0,
    relax: float = 0.0,
) -> Covariance:
    """The paper's covariance: independent noise of a named law, and the limiting Gram matrix."""
    if not isinstance(noise, str) or noise.lower() not in LAWS:
        raise ValueError(f"noise must be one of {', '.join(LAWS)}; got {noise!r}.")
    if not isinstance(relax, Real) or not 0 <= relax < 0.5:
        raise ValueError(f"relax must be at least 0 and below 0.5; got {relax!r}.")
    law = LAWS[noise.lower()]
    if scale is None:
        scale = float(np.ptp(np.quantile(resid, [0.25, 0.75])) / (2 * law.ppf(0.75)))
    elif not isinstance(scale, Real) or not 0 < scale < np.inf:
        raise ValueError(f"scale must be positive, or None to estimate it; got {scale!r}.")

    size, terms = len(resid), design.terms
    inverse = _inverse_gram(design.matrix)
    # The Hilbert limit is that of t = 1..T. With holes in t, the exact Gram matrix stands.
    if np.allclose(design.t, np.arange(1, size + 1), rtol=0, atol=1e-6):
        # Legendre polynomials on [0, T] diagonalise it, which avoids inverting it.
        root = np.zeros((terms, terms))
        for j in range(terms):
            basis = Legendre.basis(j, domain=[0, size]).convert(domain=design.domain)
            root[: j + 1, j] = basis.coef * np.sqrt((2 * j + 1) / size)
        # Only the trend's own part is replaced. What raw seasons add to it, by overlap, stays.
        inverse[:terms, :terms] += root @ root.T - _inverse_gram(design.matrix[:, :terms])
    omega = scale * law.sigma(tau) * size**relax
    return Covariance(omega**2 * inverse, np.inf)


def iid(design: Design, resid: Array, tau: float) -> Covariance:
    """Independent noise of unknown law, with 1/f(0) from a difference of residual quantiles."""
    size, columns = design.matrix.shape
    z, z95 = special.ndtri(tau), special.ndtri(0.975)
    # Hall and Sheather's bandwidth.
    reach = (1.5 * (z95 * LAWS["gaussian"].pdf(z)) ** 2 / (2 * z**2 + 1) / size) ** (1 / 3)
    low, high = max(tau - reach, 0), min(tau + reach, 1)
    # The fit passes through one point for each column; those zeros would shrink the estimate.
    free = resid[np.argpartition(np.abs(resid), columns - 1)[columns:]]
    sparsity = np.ptp(np.quantile(free, [low, high])) / (high - low)
    matrix = tau * (1 - tau) * sparsity**2 * _inverse_gram(design.matrix)
    return Covariance(matrix, size - columns)


def bootstrap(
    design: Design,
    resid: Array,
    tau: float,
    *,
    seed: int = 0,
    replications: int = 499,
    block_length: int | None = None,
) -> Covariance:
    """The covariance of refits to circular blocks of rows, drawn with replacement."""
    from arch.bootstrap import CircularBlockBootstrap, optimal_block_length

    size, columns = design.matrix.shape
    replications = whole_number(replications, "replications", 2)
    # Rows that share a time are put in an order that owes nothing to the caller's.
    scramble = np.random.default_rng(0).permutation(size)
    order = np.lexsort((resid, design.t))[np.lexsort((scramble, design.t))]
    if block_length is None:
        if size < 20:
            raise ValueError("Choosing a block length takes 20 values; pass block_length.")
        below = np.sign(resid[order])
        chosen = optimal_block_length(below)["circular"].iloc[0] if below.any() else 1
        block_length = int(np.clip(np.ceil(np.nan_to_num(chosen)), 1, size // 2))
    block_length = whole_number(block_length, "block_length", 1, size // 2)

    sampler = CircularBlockBootstrap(block_length, order, seed=whole_number(seed, "seed", 0))
    refits = []
    for (rows,), _ in sampler.bootstrap(replications):
        X = design.matrix[rows]
        if np.linalg.matrix_rank(X.T @ X, hermitian=True) == columns:
            # Refitting the residuals gives the change in the coefficients.
            refits.append(solve(X, resid[rows], tau))
    if len(refits) < 0.9 * replications:
        raise ValueError(
            "Too many resamples leave a coefficient undetermined: the series is too short for "
            "this model and block length. Use shorter blocks or fewer columns."
        )
    return Covariance(np.atleast_2d(np.cov(refits, rowvar=False)), np.inf)


def _inverse_gram(X: Array) -> Array:
    root = np.linalg.inv(np.linalg.qr(X, mode="r"))
    return np.asarray(root @ root.T)
