"""Reasons to distrust a fit, each as a plain sentence or None."""

import numpy as np

from qtrend._checks import Array
from qtrend._covariance import Covariance
from qtrend._design import Design
from qtrend._robust import Ties
from qtrend._time import Observations
from qtrend._turning import TurningPoint

from .floors import reached_floors

NO_NOISE = (
    "All the values are tied to the fitted curve: the series is constant or the fit is "
    "perfect. There is no noise to measure, so the intervals are NaN."
)
NO_WIDTH = (
    "Tied values leave this method nothing from which to measure the noise, so its intervals "
    "are NaN rather than of zero width."
)


def thin_tail(size: int, columns: int, tau: float) -> str | None:
    expected, wanted = size * min(tau, 1 - tau), max(15, 3 * columns)
    if expected >= wanted:
        return None
    side = "below" if tau <= 0.5 else "above"
    return (
        f"Too few points in the tail: about {expected:.2g} of the {size} values lie {side} the "
        f"{tau:g} quantile, and this model needs about {wanted}. The intervals may be too narrow; "
        "use a longer series, fewer terms or a quantile nearer the median."
    )


def ties(found: Ties, size: int) -> str | None:
    if found.atom:
        return (
            f"Heavy ties: {found.on_curve:,} of the {size:,} values lie exactly on the "
            "fitted curve. A quantile stuck at a repeated value cannot show a small trend, and "
            "its intervals are only approximate; try another quantile."
        )
    if found.resolution > 0.75 * found.spread:
        return (
            f"Heavy ties: the values are rounded to steps of {found.resolution:.3g}, which is "
            "coarse next to their noise. The intervals are only approximate."
        )
    return None


def detection_limit(data: Observations, resid: Array, tau: float) -> str | None:
    for sign, share, bound, away in [
        (1, tau, "floor", "higher"),
        (-1, 1 - tau, "ceiling", "lower"),
    ]:
        if piles := reached_floors(sign * data.values, sign * resid, data.t, share):
            levels = ", ".join(f"{sign * level + 0.0:g}" for level in list(piles)[:5])
            return (
                f"{sum(piles.values()):,} values pile up at a {bound} ({levels}"
                f"{', ...' * (len(piles) > 5)}) that the fit reaches. If that is a detection limit "
                "or the end of a scale, the fit follows the limit, and a change of limit looks "
                f"like a trend. Fit a {away} quantile, one that stays clear of every limit."
            )
    return None


def persistence(shape: Array) -> str | None:
    # Past a threefold fall by the sixth cosine, the probes say little about the slowest swings.
    if len(shape) <= 6 or shape[6] > 1 / 3:
        return None
    return (
        "The residuals are too persistent for this length of series. If their slow swings are "
        "noise, the intervals may be too narrow; if they are a missed bend, step or season, the "
        "intervals may be too wide."
    )


def leak(
    design: Design, coef: Array, covariance: Covariance, rate: tuple[float, str]
) -> str | None:
    """Residualising hands the trend whatever part of the seasons looks like a polynomial."""
    share = design.trend_in_waves @ coef[design.terms :]
    grid = np.linspace(design.start, design.end, 51)
    rows = np.vstack([design.trend_columns(grid), design.trend_columns(grid, 1) * design.half_span])
    margins = np.nan_to_num(covariance.critical(0.95) * covariance.errors(rows))
    if (np.abs(rows @ share) <= margins / 2 + 1e-9 * np.abs(coef[design.terms :]).max()).all():
        return None
    mixed, moved = design.slope_row[: design.terms] @ np.c_[coef[: design.terms], share] * rate[0]
    slopes = (
        f": its average slope is {mixed:.3g} per {rate[1]}, but {mixed - moved:.3g} with the "
        "seasons held apart"
    )
    most = float(f"{np.abs(rows[: len(grid)] @ share).max():.2g}")
    return (
        f"The seasons leak into the trend and move it by up to {most:g}"
        f"{slopes if design.degree else ''}. The coefficients, trend, bands and turning point "
        "include the leak; the summary's slopes do not. To remove it, fit with "
        "orthogonalize=False (--no-orthogonalize)."
    )


def extrapolation(data: Observations, t: Array) -> str | None:
    if t.min() >= data.t[0] - 1e-6 and t.max() <= data.t[-1] + 1e-6:
        return None
    first, last = data.axis.format(data.index[0]), data.axis.format(data.index[-1])
    return (
        f"Extrapolation: some times lie outside the data, {first} to {last}. Nothing in the "
        "data says that the polynomial holds there, and no interval allows for that."
    )


def turn_outside(turn: TurningPoint | None) -> str | None:
    if turn is None or turn.kind == "none" or turn.inside:
        return None
    return (
        "Extrapolation: the turning point lies outside the data, so the trend has not been seen "
        "to turn."
    )
