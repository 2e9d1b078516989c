"""The figures that fits draw of themselves."""

import matplotlib as mpl
import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.dates import AutoDateLocator, ConciseDateFormatter

from qtrend import style
from qtrend._checks import Array
from qtrend._time import Observations

_MOST_DRAWN = 50_000


def plot_fit(
    ax: Axes | None, data: Observations, curve: Array | None, band: Array, tau: float, level: float
) -> Axes:
    """Draw a trend's band, as columns of estimate, lower and upper, and any seasonal curve."""
    ax, shown, x = _draw_series(data, ax)
    if curve is not None:
        label = "with seasons" if data.covariates is None else "whole model"
        ax.plot(x, curve[shown], color=style.RED, linewidth=0.9, label=label)
    trend, lower, upper = band[shown].T
    ax.plot(x, trend, color=style.BLUE, label=f"{tau:g} quantile trend")
    label = f"{100 * level:g}% simultaneous band"
    ax.fill_between(x, lower, upper, fc=style.BLUE, alpha=0.25, label=label)
    _frame(ax, data.values, trend if curve is None else curve, band[shown])
    return _with_legend(ax)


def plot_fan(ax: Axes | None, data: Observations, quantiles: pd.DataFrame) -> Axes:
    ax, shown, x = _draw_series(data, ax)
    taus, curves = quantiles.columns, quantiles.to_numpy()[shown].T
    rings = len(taus) // 2
    for i in range(rings):
        shade = mpl.colormaps["Blues"](0.35 + 0.5 * i / rings)
        label = f"{taus[i]:g} to {taus[-1 - i]:g}"
        ax.fill_between(x, curves[i], curves[-1 - i], color=shade, alpha=0.6, lw=0.8, label=label)
    if len(taus) % 2:
        ax.plot(x, curves[rings], color=style.INK, lw=1.3, label=f"{taus[rings]:g} quantile")
    _frame(ax, data.values, curves)
    return _with_legend(ax)


def plot_coefficient(ax: Axes | None, values: pd.Series, band: pd.DataFrame, level: float) -> Axes:
    ax, label = _axes(ax), f"robust {100 * level:g}% interval"
    ax.fill_between(band.index, band.lower, band.upper, fc=style.BLUE, alpha=0.25, label=label)
    ax.plot(values, "o-", color=style.BLUE, markersize=4, label="estimate")
    ax.axhline(0, color=style.GREY, linewidth=0.8)
    ax.set(xlabel="quantile τ", ylabel=f"coefficient of {_label(values.name, '')}", xlim=(0, 1))
    return _with_legend(ax)


def _axes(ax: Axes | None) -> Axes:
    if ax is not None:
        return ax
    with mpl.style.context(style.SETTINGS):
        return plt.subplots()[1]


def _draw_series(data: Observations, ax: Axes | None) -> tuple[Axes, slice, pd.Index]:
    """Draw the values as dots, thinned evenly when there are more than a page can show."""
    ax = _axes(ax)
    shown = slice(None, None, -(-len(data.t) // _MOST_DRAWN))
    x = data.axis.on_line(data.index[shown])
    size = float(np.clip(60 / np.sqrt(len(x)), 1.5, 5))
    ax.plot(x, data.values[shown], ".", color=style.GREY, ms=size, alpha=0.7, zorder=0.5)
    if isinstance(x, pd.DatetimeIndex):
        locator = AutoDateLocator(tz=x.tz)  # type: ignore[no-untyped-call]
        ax.xaxis.set_major_locator(locator)
        ax.xaxis.set_major_formatter(ConciseDateFormatter(locator, tz=x.tz))  # type: ignore[no-untyped-call]
    ax.set_xlabel(_label(x.name, "time"))
    ax.set_ylabel(_label(data.name, "value"))
    return ax, shown, x


def _label(name: object, default: str) -> str:
    # Names come from the user's file, where a dollar sign is not the start of a formula.
    return default if name is None else str(name).replace("$", r"\$")


def _frame(ax: Axes, values: Array, *curves: Array) -> None:
    """Crop far outliers, which would flatten the curves to a line, and say how many there are."""
    wanted = np.concatenate([np.quantile(values, [0.1, 0.8]), *(c.ravel() for c in curves)])
    low, high = np.nanmin(wanted), np.nanmax(wanted)
    if not 0 < high - low < np.ptp(values) / 10:
        return
    reach = high - low
    bottom = min(low, max(values.min(), low - reach)) - 0.05 * reach
    top = max(high, min(values.max(), high + reach)) + 0.05 * reach
    ax.set_ylim(bottom, top)
    note = f"{((values < bottom) | (values > top)).sum():,} values lie outside the frame"
    corner = ax.annotate(note, (0.99, 0.98), xycoords="axes fraction", ha="right", va="top")
    corner.set(size=9, backgroundcolor="white")


def _with_legend(ax: Axes) -> Axes:
    above = {"bbox_to_anchor": (0, 1), "borderaxespad": 0}
    ax.legend(loc="lower left", **above, ncols=4, frameon=False, fontsize=9, columnspacing=1.2)
    return ax
