"""The simulated series on which the default interval's coverage is measured."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace

import numpy as np
from numpy.typing import NDArray

import qtrend
from qtrend._checks import Array
from qtrend.noise import LAWS, ar1

Latent = Callable[[np.random.Generator, int], Array]

# The true trend is 0.3 + 6 (t/T - VERTEX)², in units of the noise's scale.
VERTEX = 0.4


def autoregression(phi: float) -> Latent:
    return lambda rng, size: ar1(rng, size, phi)


def moving_average(*weights: float) -> Latent:
    unit = np.array(weights) / np.linalg.norm(weights)
    return lambda rng, size: np.convolve(rng.standard_normal(size + len(unit) - 1), unit, "valid")


def slow_under_white(phi: float, share: float) -> Latent:
    return lambda rng, size: (
        np.sqrt(share) * ar1(rng, size, phi) + np.sqrt(1 - share) * rng.standard_normal(size)
    )


def long_memory(hurst: float) -> Latent:
    """Fractional Gaussian noise, drawn exactly by embedding its covariance in a circulant."""

    def draw(rng: np.random.Generator, size: int) -> Array:
        power = np.abs(np.arange(-1, size + 2)) ** (2 * hurst)
        covariance = np.diff(power, 2) / 2
        spectrum = np.fft.rfft(np.r_[covariance, covariance[-2:0:-1]]).real
        return np.fft.irfft(np.sqrt(spectrum) * np.fft.rfft(rng.standard_normal(2 * size)))[:size]

    return draw


@dataclass(frozen=True)
class Cell:
    """One design: a quadratic trend plus noise whose `tau`-quantile is zero."""

    label: str
    size: int
    tau: float
    latent: Latent  # standard normal margins, mapped to the law rank for rank
    law: str = "gaussian"
    seasons: dict[float, int] = field(default_factory=dict)
    scale: Callable[[Array], Array] = np.ones_like
    rounding: float = 0.0
    missing: float = 0.0

    def draw(self, rng: np.random.Generator) -> tuple[Array, Array]:
        """Return a series and the true coefficients of its (residualised) design."""
        t = np.arange(1.0, self.size + 1)
        present = self._present(rng)
        truth = np.zeros(3 + 2 * sum(self.seasons.values())) + 0.5
        truth[:3] = 0.3 + 6 * VERTEX**2, -12 * VERTEX / self.size, 6 / self.size**2
        y = np.full(self.size, np.nan)
        y[present] = qtrend.design_matrix(t[present], 2, self.seasons).to_numpy() @ truth
        y += self.scale(t) * LAWS[self.law].from_normal(self.latent(rng, self.size), self.tau)
        return (np.round(y / self.rounding) * self.rounding if self.rounding else y), truth

    def _present(self, rng: np.random.Generator) -> NDArray[np.bool_]:
        """Remove runs of T/25 values at random, never the first value."""
        present = np.ones(self.size, dtype=bool)
        while present.mean() > 1 - self.missing:
            start = rng.integers(1, self.size)
            present[start : start + self.size // 25] = False
        return present


_SHAPES = {(176, 0.5): (0, 0.6, 0.8), (1096, 0.95): (0, 0.7, 0.9), (7365, 0.05): (0, 0.9, 0.99)}
_SEASONS: dict[int, dict[float, int]] = {176: {12: 1}, 1096: {7: 1, 365.25: 2}, 7365: {365.25: 1}}


def _ar(size: int, tau: float, phi: float, law: str = "gaussian") -> Cell:
    return Cell(f"AR(1) {phi:g}", size, tau, autoregression(phi), law)


def _stresses(size: int, tau: float, phi: float) -> list[Cell]:
    base, seasons = _ar(size, tau, phi), _SEASONS[size]
    year = max(seasons)
    slow = {176: 0.95, 1096: 0.98, 7365: 0.995}[size]
    return [
        Cell("MA(1) 0.8", size, tau, moving_average(1, 0.8)),
        Cell("MA(1) −0.5", size, tau, moving_average(1, -0.5)),
        Cell("mean of 10 shocks", size, tau, moving_average(*[1] * 10)),
        Cell(f"10% AR(1) {slow:g} under white", size, tau, slow_under_white(slow, 0.1)),
        Cell(f"25% AR(1) {slow:g} under white", size, tau, slow_under_white(slow, 0.25)),
        replace(base, label=f"{base.label}, scale triples", scale=lambda t: 1 + 2 * t / size),
        replace(
            base,
            label=f"{base.label}, seasonal scale 1 to 3",
            seasons=seasons,
            scale=lambda t: 2 + np.cos(2 * np.pi * t / year),
        ),
        replace(base, label=f"{base.label}, rounded to 0.5", rounding=0.5),
        replace(base, label=f"{base.label}, 20% missing in runs", missing=0.2),
    ]


NINE = [_ar(*shape, phi, law) for shape, phis in _SHAPES.items() for phi in phis for law in LAWS]
SEASONAL = [replace(cell, seasons=_SEASONS[cell.size]) for cell in NINE]
STRESS = [_ar(60, 0.5, phi, law) for phi in (0, 0.3, 0.6) for law in LAWS] + [
    cell for shape, phis in _SHAPES.items() for cell in _stresses(*shape, phis[1])
]
BEYOND = [
    *(_ar(176, 0.5, phi) for phi in (0.9, 0.95, 0.99, 0.9999)),
    *(_ar(1096, 0.95, phi) for phi in (0.98, 0.995)),
    *(Cell(f"long memory, H = {h:g}", 1096, 0.5, long_memory(h)) for h in (0.7, 0.9)),
    Cell("10% AR(1) 0.999 under white", 1096, 0.5, slow_under_white(0.999, 0.1)),
    _ar(60, 0.95, 0),
    Cell("independent, scale triples", 176, 0.5, autoregression(0), scale=lambda t: 1 + t / 88),
]
