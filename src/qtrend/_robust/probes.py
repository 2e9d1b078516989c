"""The default covariance: refit with probes, columns whose true coefficients are zero."""

from collections.abc import Sequence
from functools import cached_property

import numpy as np

from qtrend._checks import Array
from qtrend._covariance import Covariance
from qtrend._solver import solve

from .cosines import Cosines
from .spectrum import spectrum_shape
from .ties import find_ties, smoothed_fit

# Fewer probes give wide intervals. More reach frequencies that miss a weak slow component,
# and let the refit chase the bursts of heavy-tailed noise.
PROBES = 4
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
    def shape(self) -> Array:
        return spectrum_shape(self.cosines, self.resid, self.ties.rounding)


def too_short(rows: int, columns: int) -> str | None:
    """Say why a series is too short for the probes, if it is."""
    if rows >= columns + 2 * PROBES:
        return None
    smaller = "a lower degree or fewer Fourier pairs, " if rows >= 2 + 2 * PROBES else ""
    return (
        f"The series is too short for a robust interval: it has {rows} values, and this model "
        f"needs at least {columns + 2 * PROBES} values to measure the noise and its "
        f"autocorrelation. Use {smaller}a longer series or, if the noise is known to be "
        'independent, conf_int(method="iid").'
    )


def probe_covariance(terms: Sequence[tuple[float, Residuals]]) -> Covariance:
    """Estimate the covariance of a weighted sum of fits to one series, such as a difference."""
    coarsest = max((one for _, one in terms), key=lambda one: one.ties.rounding)
    cosines, shape, trend_terms = coarsest.cosines, coarsest.shape, coarsest.cosines.design.terms
    basis, spectra, columns = cosines.basis, cosines.spectra, len(cosines.triangle)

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

    levels, freedom = np.empty(columns), PROBES
    for group in [range(trend_terms), *([j] for j in range(trend_terms, columns))]:
        probes = cosines.probes(group[0], first=len(group), count=PROBES)
        freedom = min(freedom, probes.shape[1])
        if freedom == 0:
            return Covariance.unknown(columns, _NO_PROBES)
        extended = np.hstack([basis, probes])
        gamma = sum(
            weight * smoothed_fit(extended, response, one.tau, one.ties.rounding)[columns:]
            for (weight, one), response in zip(terms, responses, strict=True)
        )
        levels[group] = np.sqrt(np.mean(gamma**2 / (shape @ cosines.transform(probes) ** 2)))

    matrix = spectra.T @ (shape[:, None] * spectra) * np.outer(levels, levels)
    back = np.linalg.inv(cosines.triangle)
    return Covariance(back @ (matrix + shifts.T @ shifts / 2) @ back.T, freedom)
