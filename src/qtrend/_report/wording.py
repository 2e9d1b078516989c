"""A slope as a sentence that could go into a report."""

import re

import numpy as np
from scipy import special

from qtrend._checks import Array
from qtrend._time import Observations
from qtrend._turning import TurningPoint


def verdict(data: Observations, tau: float, level: float, slope: Array, freedom: float) -> str:
    """Word a slope's estimate, lower limit, upper limit and p-value."""
    name = "the series" if data.name is None else str(data.name)
    parts = re.fullmatch(r"(.+?)\s+[(\[]([^()\[\]]+)[)\]]", name)
    name, units = parts.groups() if parts else (name, "units")
    rate = f"{units} per {data.axis.rate[1]}"
    estimate, lower, upper, p = slope
    # Two significant digits of the margin, or three of the estimate if there is none.
    finest = (upper - estimate) / 10 if upper > estimate else abs(estimate) / 100 or 1
    decimals = -int(np.floor(np.log10(finest)))

    def shown(number: float, is_limit: bool = False) -> str:
        rounded = round(number, decimals) + 0.0
        form = f".{decimals}f" if 0 < decimals < 8 else ".12g"
        return f"{number:.1g}" if is_limit and not rounded else f"{rounded:,{form}}"

    subject = f"the {'median' if tau == 0.5 else f'{tau:g} quantile'} of {name}"
    span = f"From {data.axis.format(data.index[0])} to {data.axis.format(data.index[-1])}"
    limits = f"{shown(lower, is_limit=True)} to {shown(upper, is_limit=True)}"
    interval = f"{100 * level:g}% interval {limits}, p = {p:.2g}"
    if np.isnan(p):
        return f"{span} {subject} has a slope of {shown(estimate)} {rate}, but no interval."
    if lower > 0 or upper < 0:
        moved = f"{'rose' if estimate > 0 else 'fell'} by {shown(abs(estimate))} {rate}"
        return f"{span} {subject} {moved} on average ({interval})."
    # Four times in five, the error does not hold the estimate back by more than this.
    power = special.stdtrit(freedom, 0.8) / special.stdtrit(freedom, (1 + level) / 2)
    return (
        f"{span} no trend is established in {subject}, nor ruled out: its slope is "
        f"{shown(estimate)} {rate} ({interval}), and this record could have detected only a trend "
        f"of about {shown((upper - estimate) * (1 + power))} {rate} or more, four times in five."
    )


def caveats(data: Observations, is_zero: bool, turn: TurningPoint | None, is_stuck: bool) -> str:
    """What must be quoted with a verdict, lest it mislead."""
    said = ""
    if data.covariates is not None:
        said += f" That leaves out any change due to {', '.join(map(str, data.covariates))}."
    if is_zero and turn and turn.bounded and turn.inside:
        said += f" That is the net change of a trend that turns. {turn}"
    return said + " But this quantile is stuck at a repeated value; try another." * is_stuck
