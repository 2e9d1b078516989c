"""The default covariance: refit with probes, columns whose true coefficients are zero."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from qtrend._checks import Array
from qtrend._cosines import Cosines
from qtrend._covariance import Covariance
from qtrend._solver import solve
from qtrend._ties import smoothed_fit

# Fewer probes give wide intervals. More reach frequencies that miss a weak slow component,
# and let the refit chase the bursts of heavy-tailed noise.
PROBES = 4


class Term(NamedTuple):
    """One fit's part in a sum of coefficients, such as a difference between two quantiles."""

    weight: float
    tau: float
    resid: Array
    rounding: float  # the step of the values, or 0 if it is too fine to matter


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


def robust(cosines: Cosines, trend_terms: int, shape: Array, terms: Sequence[Term]) -> Covariance:
    """Estimate the covariance of the weighted sum of the terms' coefficients."""
    basis, spectra, columns = cosines.basis, cosines.spectra, len(cosines.triangle)

    # Ties can pin a fit in place. The probes see smoothed values instead, and the distance that
    # smoothing moves the fit counts as error too. That distance is taken from both the lowest
    # and the highest of the best fits, so that turning the series over changes nothing.
    responses, shifts = [], np.zeros((2, columns))
    for weight, tau, resid, rounding in terms:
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
            return Covariance.unknown(columns)
        extended = np.hstack([basis, probes])
        gamma = sum(
            term.weight * smoothed_fit(extended, response, term.tau, term.rounding)[columns:]
            for term, response in zip(terms, responses, strict=True)
        )
        levels[group] = np.sqrt(np.mean(gamma**2 / (shape @ cosines.transform(probes) ** 2)))

    matrix = spectra.T @ (shape[:, None] * spectra) * np.outer(levels, levels)
    back = np.linalg.inv(cosines.triangle)
    return Covariance(back @ (matrix + shifts.T @ shifts / 2) @ back.T, freedom)
