"""The critical value of a band that must hold along a whole curve."""

import numpy as np
from scipy import special

from qtrend._checks import Array
from qtrend._covariance import Covariance


def simultaneous_critical(rows: Array, covariance: Covariance, level: float) -> float:
    """Solve the tube bound for a curve whose columns, on a fine grid of times, are `rows`.

    With ν degrees of freedom, the standardised error exceeds c somewhere with probability at
    most  (κ/π)(1 + c²/ν)^(−ν/2) + P(|t_ν| > c),  where κ is the angle that it turns through.
    """
    terms, freedom = rows.shape[1], min(covariance.freedom, 1e9)
    block = covariance.matrix[:terms, :terms]
    if not covariance.known:
        return np.nan
    variances, axes = np.linalg.eigh(block)
    path = rows @ axes * np.sqrt(np.maximum(variances, 0))
    path /= np.maximum(np.linalg.norm(path, axis=1, keepdims=True), np.finfo(float).tiny)
    angle = np.linalg.norm(np.diff(path, axis=0), axis=1).sum()

    # The pointwise and Scheffé values bracket the answer.
    low = covariance.critical(level)
    high = float(np.sqrt(terms * special.fdtri(terms, freedom, level)))
    for _ in range(40):
        c = (low + high) / 2
        tube = angle / np.pi * np.exp(-freedom / 2 * np.log1p(c**2 / freedom))
        low, high = (c, high) if tube + 2 * special.stdtr(freedom, -c) > 1 - level else (low, c)
    return high
