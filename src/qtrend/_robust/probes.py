"""The default covariance: refit with probes, columns whose true coefficients are zero."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from qtrend._checks import Array
from qtrend._covariance import Covariance
from qtrend._solver import solve

from .cosines import Cosines
from .spectrum import Spectrum
from .ties import find_ties, smoothed_fit

# Fewer probes give wide intervals. More reach frequencies that miss a weak slow component,
# and let the refit chase the bursts of heavy-tailed noise.
PROBES, MOST_PROBES = 4, 12
_NO_PROBES = (
    "The series has too few distinct times for a robust interval, so its limits are NaN. If the "
    'values are known to be independent, use conf_int(method="iid").'
)


class Residuals:
    """What one quantile's fit has left of a series. `resid` is exactly zero on the curve."""

    def __init__(self, cosines: Cosines, values: Array, resid: Array, tau: float) -> None:
        self.cosines, self.resid, self.tau = cosines, resid, tau
        self.ties = find_ties(values, resid, len(cosines.triangle))

    @cached_property
    def spectrum(self) -> Spectrum:
        # A tail fit to heavy-tailed noise can err by more than the bulk's spread, which would
        # pass for memory in the ranks. The median's residuals have no such fault.
        basis, centred, rounding = self.cosines.basis, self.resid, self.ties.rounding
        if rounding or self.tau != 0.5:
            centred = centred - basis @ smoothed_fit(basis, centred, 0.5, rounding)
        return Spectrum(self.cosines, centred, rounding)


@dataclass(frozen=True, kw_only=True)
class Probed(Covariance):
    """A robust covariance, with the trend's probes, their coefficients, and the shift by ties."""

    probes: Array
    gamma: Array
    shift: Array


def too_short(rows: int, columns: int, probes: int | str) -> str | None:
    """Say why a series is too short for the probes, if it is."""
    count = PROBES if isinstance(probes, str) else probes
    if rows >= columns + 2 * count:
        return None
    smaller = "a lower degree or fewer Fourier pairs, " if rows >= 2 + 2 * count else ""
    return (
        f"The series is too short for a robust interval: it has {rows} values, and this model "
        f"needs at least {columns + 2 * count} values to measure the noise and its "
        f"autocorrelation. Use {'fewer probes, ' * (count > PROBES)}{smaller}a longer series or, "
        'if the noise is known to be independent, conf_int(method="iid").'
    )


def probe_covariance(
    terms: Sequence[tuple[float, Residuals]], probes: int | str, slope_only: bool = False
) -> Covariance:
    """Estimate the covariance of a weighted sum of fits to one series, such as a difference.

    With `slope_only`, columns that hardly touch the average slope get no probes of their own.
    """
    coarsest = max((one for _, one in terms), key=lambda one: one.ties.rounding)
    cosines, spectrum, auto = coarsest.cosines, coarsest.spectrum, isinstance(probes, str)
    basis, spectra, shape = cosines.basis, cosines.spectra, spectrum.shape(with_prior=auto)
    (rows, columns), trend_terms, count = basis.shape, cosines.design.terms, probes
    if isinstance(count, str):
        # Each probe needs a few values beyond the quantile, and more if they come in bursts.
        tail = rows * min(min(one.tau, 1 - one.tau) for _, one in terms)
        most = min(tail / (3 * spectrum.inflation**0.5), (rows - columns) / 2, MOST_PROBES)
        count = max(int(most), PROBES)

    # Ties can pin a fit in place. The probes see smoothed values instead, and the distance that
    # smoothing moves the fit counts as error too. That distance is taken from both the lowest
    # and the highest of the best fits, so that turning the series over changes nothing.
    responses, shifts = [], np.zeros((2, columns))
    for weight, one in terms:
        resid, tau, rounding = one.resid, one.tau, one.ties.rounding
        if rounding:
            moved = smoothed_fit(basis, resid, tau, rounding)
            shifts += weight * np.array([moved, moved + solve(basis, -resid, 1 - tau)])
            resid = resid - basis @ moved
        responses.append(resid)

    def refit(column: int) -> tuple[Array, Array, float]:
        probes, power = cosines.probes(column, count)
        extended, gamma = np.concatenate([basis, probes], axis=1), np.zeros(probes.shape[1])
        for (weight, one), response in zip(terms, responses, strict=True):
            gamma += weight * smoothed_fit(extended, response, one.tau, one.ties.rounding)[columns:]
        variance = (gamma**2 / (shape @ power)).sum() / max(len(gamma), 1)
        return probes, gamma, float(np.sqrt(variance))

    trend_probes, gamma, level = refit(0)
    if len(gamma) == 0:
        return Covariance.unknown(columns, _NO_PROBES)
    levels, share = np.full(columns, level), cosines.slope_weights**2
    for j in range(trend_terms, columns):
        if not slope_only or share[j] > 1e-3 * share.sum():
            # A column that marks only a few rows cannot carry probes, so the trend's serve it.
            _, own, own_level = refit(j)
            levels[j] = own_level if 2 * len(own) > len(gamma) else level
    matrix = spectra.T @ (shape[:, None] * spectra) * np.outer(levels, levels)
    matrix = cosines.back @ (matrix + shifts.T @ shifts / 2) @ cosines.back.T
    # Doubt about the spectrum costs degrees of freedom: a log variance on ν has variance 2/ν.
    doubt = spectrum.doubt(range(trend_terms, trend_terms + len(gamma))) if auto else 0
    freedom = len(gamma) / (1 + doubt * len(gamma) / 2)
    return Probed(matrix, freedom, probes=trend_probes, gamma=gamma, shift=shifts[0])
