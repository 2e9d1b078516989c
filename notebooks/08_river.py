# ---
# jupyter:
#   kernelspec:
#     display_name: Python 3
#     language: python
#     name: python3
# ---

# %% [markdown]
# # The São Francisco: is the river running dry?
#
# Farms, towns and turbines along Brazil's São Francisco river depend on how much water
# it carries at its lowest. So we want the trend of a low
# [quantile](../book/glossary.md#quantile): the flow that the river fails to reach on
# only one day in twenty.
#
# [Maanan, Dermoune and El Ghini (2025)](../book/references.md) fit that quantile to
# twenty years of daily readings. They find that it peaked in November 2006 and has
# fallen ever faster since. With 7,365 observations, that sounds safe. But a river today
# is much as it was yesterday. How much do 7,365 such days really tell us?

# %% [markdown] tags=["overview"]
# **Objectives.**
#
# - Reproduce a lower-quantile trend with an annual cycle, and date its turning point.
# - Recognise an impossible fit, and mend it with a logarithm.
# - See how strong dependence shrinks the information in a long series.
# - Test a trend on the years before and after its window.
#
# **Prerequisites.** [Fourier terms](../book/glossary.md#fourier-terms) from
# [Chapter 5](05_trend_and_seasons.ipynb); the case studies of
# [Chapter 6](06_temperature.ipynb) and [Chapter 7](07_spain.ipynb).
#
# **Time.** About an hour, and 45 minutes for the exercises.

# %%
import textwrap
import warnings

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
from scipy import stats
from statsmodels.tsa.seasonal import MSTL

import qtrend
from qtrend import datasets, style
from qtrend.course import answer
from qtrend.noise import LAWS

style.use()

# %% [markdown]
# ## The series
#
# *Discharge* is the volume of water that passes a gauge each second, in m³/s. The paper
# does not name its gauge. We use the one at Morpará, in the state of Bahia, from
# Brazil's water agency ANA, because it reproduces every coefficient that the paper
# prints. The values from 2015 on are raw: ANA had not yet reviewed them (see
# [Data sources](../book/manual/data.md)).
#
# `flow` is the paper's window, and `record` is all that the gauge has. Without the data
# or a network, the next cell shows a banner and the chapter runs on a
# [simulated twin](../book/glossary.md#simulated-twin).

# %%
flow = datasets.load_or_twin("river")
simulated = flow.attrs["simulated"]
load = datasets.twin if simulated else datasets.load
record = load("river_full")

T = len(flow)
print(f"{T:,} days, {flow.index[0]:%B %Y} to {flow.index[-1]:%B %Y}")
print(
    f"lowest {flow.min():,.0f}, mean {flow.mean():,.0f}, highest {flow.max():,.0f} m³/s"
)

# %% [markdown]
# ## Finding the seasons
#
# The paper decomposes the series with [MSTL](../book/glossary.md#mstl), and finds a
# yearly cycle but no weekly or monthly one. We offer MSTL all three periods.

# %%
parts = MSTL(flow, periods=(7, 30, 365)).fit()

# %% tags=["hide-input"]
panels = {
    "Discharge (grey) and its trend": parts.trend,
    "Weekly pattern": parts.seasonal["seasonal_7"],
    "Monthly pattern": parts.seasonal["seasonal_30"],
    "Yearly pattern": parts.seasonal["seasonal_365"],
    "Remainder": parts.resid,
}
fig, axes = plt.subplots(
    5, figsize=(6.8, 6.8), sharex=True, height_ratios=[3, 2, 2, 2, 2]
)
axes[0].plot(flow, color=style.GREY, lw=0.6)
for ax, (title, part) in zip(axes, panels.items(), strict=True):
    ax.plot(part, color=style.BLUE, lw=1.8 if ax is axes[0] else 0.7)
    ax.set(title=title, ylabel="m³/s")
for ax in axes[1:]:
    ax.set_ylim(-4000, 4000)
style.show(
    fig,
    caption="The year is the only strong cycle; the four lower panels share one "
    "scale. The trend falls to a lower level between 2012 and 2015.",
    alt="Five stacked panels for 2000 to 2020. Discharge has a flood peak each year, "
    "smaller after 2013. The weekly pattern is almost flat, the monthly one small and "
    "irregular, the yearly one large, and the remainder has bursts in the wet "
    "seasons.",
)

# %% [markdown]
# MSTL lets a pattern drift, so it finds a little of any period that we name. The fast
# Fourier transform (FFT) is a stricter test, since its waves never drift. We look for
# the largest wave of all, and the largest near a month and near a week.

# %% tags=["claim-river-periods"]
waves = np.fft.rfft(flow.to_numpy())[1:]
periods = T / np.arange(1, len(waves) + 1)
amplitude = pd.Series(2 * np.abs(waves) / T, index=periods).sort_index()
ranges = {
    "any period": (2, T),
    "28 to 32 days": (28, 32),
    "6.5 to 7.5 days": (6.5, 7.5),
}
largest = pd.DataFrame(
    [amplitude.loc[a:b].agg(["idxmax", "max"]).tolist() for a, b in ranges.values()],
    index=list(ranges),
    columns=["period (days)", "amplitude (m³/s)"],
)
largest.round({"period (days)": 2, "amplitude (m³/s)": 0}).astype(
    {"amplitude (m³/s)": int}
)

# %% [markdown]
# The largest wave has period $T/20 = 368.25$ days, the nearest that the FFT can come to
# a year. Nothing near a month or a week has a tenth of its amplitude. We agree with the
# paper: one cycle, of one year.
#
# ## The fit
#
# With $t = 1$ on 1 January 2000, the model for the 5% quantile of discharge is
#
# $$
# \begin{aligned}
# q_t = {}& \beta_0 + \beta_1 t + \beta_2 t^2 \\
# & + a \sin\frac{2\pi t}{365.25} + b \cos\frac{2\pi t}{365.25}.
# \end{aligned}
# $$
#
# The paper [residualises](../book/glossary.md#residualising) the sine and cosine: it
# replaces each by its residual from a least-squares fit on $1, t, t^2$. By hand:

# %%
t = np.arange(1.0, T + 1)
powers = np.column_stack([t**0, t, t**2])
year = np.column_stack([np.sin(2 * np.pi * t / 365.25), np.cos(2 * np.pi * t / 365.25)])
basis, _ = np.linalg.qr(powers)
year -= basis @ (basis.T @ year)
beta = qtrend.solve(np.hstack([powers, year]), flow.to_numpy(), tau=0.05)

# %% [markdown]
# `qtrend.fit` does the same. As for Spain, we keep the paper's model on purpose, and
# silence the warning that its seasons leak into its trend. We set the results beside the
# paper's, with the [turning point](../book/glossary.md#turning-point)
# $t = -\beta_1/(2\beta_2)$.

# %% tags=["claim-river-estimates"]
warnings.filterwarnings("ignore", "The seasons leak into the trend")
model = {"tau": 0.05, "degree": 2, "seasons": {365.25: 1}}
fit = qtrend.fit(flow, **model)
assert np.allclose(fit.params, beta)
turn = fit.turning_point()

ours = [f"{b:.{places}f}" for b, places in zip(beta, [1, 3, 5, 1, 1], strict=True)]
beside = pd.DataFrame(
    {
        "Paper": [
            "887.6",
            "0.358",
            "-0.00007",
            "306.6",
            "170.7",
            "2514",
            "November 2006",
        ],
        "Ours": [*ours, f"{turn.t:.0f}", f"{turn.time:%B %Y}"],
    },
    index=["β₀", "β₁", "β₂", "a", "b", "turning point, t", "as a date"],
)
beside


# %% tags=["hide-input"]
def legend_above(ax, columns=3):
    ax.legend(loc="lower left", bbox_to_anchor=(0, 1), ncols=columns, borderaxespad=0)


fig, ax = plt.subplots(figsize=(6.8, 4))
ax.plot(flow, color=style.GREY, lw=0.6, label="daily discharge")
ax.plot(fit.fittedvalues, color=style.RED, lw=1.2, label="fitted 5% quantile")
ax.plot(fit.trend, color=style.INK, label="its trend")
ax.axhline(0, color=style.INK, lw=0.6)
ax.axvline(turn.time, color=style.INK, ls="--", lw=1)
ax.text(turn.time, 7800, f"{turn.time:%B %Y}  ", ha="right")
ax.set_ylabel("discharge (m³/s)")
legend_above(ax)
style.show(
    fig,
    caption="The paper's figure, redrawn. The fitted quantile rises a little, turns "
    "at the dashed line, and falls through zero before the data end.",
    alt="Grey daily discharge with yearly floods of up to 9,000 cubic metres a "
    "second. A red wavy curve follows the troughs, peaks in 2006 and drops below zero "
    "from 2017, while the data stay well above zero.",
)

# %% [markdown]
# Every printed digit agrees. The trend has its maximum in November 2006. (The paper
# also calls this an inflection point, in the everyday sense; a parabola's curvature
# never changes sign.) The right-hand end of the figure above is troubling, and we
# shall come back to it.
#
# ## The paper's intervals
#
# For $\beta_2$ the paper prints the same interval under all three noise laws,
# $[-0.000071, -0.000069]$, and says that Laplace is the narrowest. We compute the
# Hilbert intervals at unit scale, as in [Chapter 6](06_temperature.ipynb), with $f(0)$
# the density at each law's 5% quantile. They are so narrow that we need more digits.

# %% tags=["claim-river-intervals"]
unit = {
    LAWS[law].label: {"method": "hilbert", "noise": law, "scale": 1.0} for law in LAWS
}
limits = {
    name: 1e5 * fit.conf_int(**options).loc["t^2"] for name, options in unit.items()
}
limits = pd.DataFrame({"Paper, all three": {"lower": -7.1, "upper": -6.9}, **limits}).T
limits["width"] = limits["upper"] - limits["lower"]
print(f"estimate: β₂ × 10⁵ = {1e5 * fit.params['t^2']:.4f}")
limits.round(4).rename_axis(columns="β₂ × 10⁵")

# %% [markdown]
# Two things differ from the paper.
#
# First, its interval is centred on the rounded estimate, −0.00007, and the unrounded
# −0.0000713 lies just outside it. To the paper's six decimals, both limits of all three
# intervals should read −0.000071.
#
# Second, the narrowest interval is the Gaussian one. The Laplace law has the highest
# density at its median, but at the 5% quantile the Gaussian's is about twice as high.
#
# Neither point matters much, because a unit scale says that the river strays from its
# curve by about 1 m³/s. As for Spain, the bands only become visible once `scale=None`
# takes the scale from the residuals.

# %% tags=["hide-input"]
fig, axes = plt.subplots(1, 2, figsize=(6.8, 3.4), sharey=True)
for ax, scale in zip(axes, [1.0, None], strict=True):
    ax.plot(fit.trend, color=style.INK, lw=1, label="trend")
    for law, dashes in zip(LAWS, ["--", ":", "-."], strict=True):
        band = fit.band(method="hilbert", noise=law, scale=scale)
        look = {"color": style.NOISE_COLORS[law], "ls": dashes, "lw": 1.4}
        ax.plot(band["lower"], label=LAWS[law].label, **look)
        ax.plot(band["upper"], **look)
    years = ["2000", "2005", "2010", "2015", "2020"]
    ax.set_xticks(pd.to_datetime(years), years)
    ax.set_title("Unit scale" if scale else "Fitted scale")
axes[0].set_ylabel("trend of the 5% quantile (m³/s)")
axes[0].legend(loc="lower left")
style.show(
    fig,
    caption="Pointwise 95% bands for the trend under the three laws. At unit scale "
    "they are thinner than the line. In both panels they assume independent days.",
    alt="Left: a downward-opening parabola with no visible band. Right: the same "
    "parabola inside a narrow Gaussian band, a wider Laplace band and a far wider "
    "Cauchy band.",
)

# %% [markdown]
# ## Does the conclusion hold?
#
# ### A river cannot carry less than nothing
#
# We count the days on which the fitted quantile is negative.

# %% tags=["claim-river-negative"]
negative = fit.fittedvalues[fit.fittedvalues < 0]
print(f"negative on {len(negative)} days; lowest {fit.fittedvalues.min():.0f} m³/s")

# %% [markdown]
# On 562 days the model gives at least a 5% chance of a flow below zero. The solver has
# done its job; the model is wrong.
#
# The remedy is to fit the logarithm. An increasing function keeps values in order, so
# the 5% quantile of $\log y$ is the logarithm of the 5% quantile of $y$ (Exercise 8.2).
# We can fit on the log scale and take exponentials with no correction, and the result
# is always positive. To compare the two fits, we score both in m³/s by the
# [check loss](../book/glossary.md#check-loss).

# %%
log_fit = qtrend.fit(np.log(flow), **model)
curves = {"discharge": fit.fittedvalues, "log discharge": np.exp(log_fit.fittedvalues)}
scores = pd.DataFrame(
    {
        name: [curve.min(), qtrend.check_loss(flow - curve, 0.05).mean()]
        for name, curve in curves.items()
    },
    index=["lowest fitted value (m³/s)", "mean check loss (m³/s)"],
)
print(f"the log fit turns in {log_fit.turning_point().time:%B %Y}")
scores.round(1).rename_axis(columns="fitted to")

# %% [markdown]
# The log fit stays positive, turns at nearly the same date, and has the smaller loss
# even on the original scale. We carry both fits forward.
#
# ### Twenty years, a handful of droughts
#
# Five per cent of the days lie below the fitted curve. If days were independent, each
# year would have about 18 of them. We count them by year, and look at the
# [autocorrelation](../book/glossary.md#autocorrelation) of the residuals' ranks.

# %% tags=["claim-river-independence"]
below = fit.resid < 0
spells = (below & ~below.shift(fill_value=False)).sum()
by_year = below[:"2019"].groupby(lambda day: day.year).sum()
memory = pd.Series({lag: fit.resid.rank().autocorr(lag) for lag in (1, 30, 365)})
print(f"{below.sum()} days below the quantile, in {spells} unbroken spells")
print("rank correlation:", ", ".join(f"{r:.3f} at lag {k}" for k, r in memory.items()))

# %% tags=["hide-input"]
fig, ax = plt.subplots(figsize=(6.6, 3))
ax.bar(by_year.index, by_year, color=style.BLUE)
ax.axhline(0.05 * 365.25, color=style.RED, ls="--", lw=1.4, label="5% of a year")
ax.set(xlabel="year", ylabel="days below the quantile", xticks=range(2000, 2020, 3))
ax.legend(loc="upper center")
style.show(
    fig,
    caption="The low days come in a few droughts. Two years, 2001 and 2014, hold "
    "about half of them, and many years have none.",
    alt="A bar chart of days below the fitted quantile in each year from 2000 to "
    "2019. The bars for 2001 and 2014 reach 72 and 108; eight years have no bar. A "
    "dashed line marks 18 days.",
)

# %% [markdown]
# The lag-1 correlation is 0.994. The curve is held in place by a few dry spells, and it
# is their number, more than the number of days, that sets its precision.
#
# ### Intervals that allow for it
#
# As in [Chapter 6](06_temperature.ipynb), we compare the default
# [robust interval](../book/glossary.md#robust-interval) with the usual interval for
# independent noise of unknown law (`"iid"`) and a
# [block bootstrap](../book/glossary.md#block-bootstrap).


# %% tags=["claim-river-significance"]
def margin_of(fit, **options):
    """Half the width of the 95% interval for β₂."""
    lower, upper = fit.conf_int(**options).loc["t^2"]
    return (upper - lower) / 2


def curvature(fit, power, **options):
    """β₂ with its margin, both multiplied by 10 to the given power."""
    estimate, margin = fit.params["t^2"], margin_of(fit, **options)
    return f"{10**power * estimate:.1f} ± {10**power * margin:.1f}"


methods = {
    "iid": {"method": "iid"},
    "block bootstrap": {"method": "bootstrap", "seed": 0},
    "robust": {},
}
pd.DataFrame(
    [[curvature(fit, 5, **m), curvature(log_fit, 8, **m)] for m in methods.values()],
    index=list(methods),
    columns=["discharge, β₂ × 10⁵", "log discharge, β₂ × 10⁸"],
)

# %% [markdown]
# The robust margin is more than thirty times the iid one, and slightly larger than the
# estimate. On both scales the bend falls short of significance at 5%. The block bootstrap
# does exclude zero, but it tends to be too narrow when memory is this long, as we check
# below. This is weak evidence of a bend, and far from the paper's $p < 0.001$.
#
# The paper gives the same $p$-value to both seasonal coefficients. Their robust
# intervals are:

# %% tags=["claim-river-seasons"]
seasonal = fit.conf_int().iloc[3:]
seasonal.round().astype(int).rename_axis(columns="m³/s, robust 95%")

# %% [markdown]
# Both exclude zero, but only just. Nobody doubts that the river has a dry season; its
# depth at this quantile, though, is known only roughly.
#
# The [Fieller interval](../book/glossary.md#fieller-interval) for the turning point
# holds every day on which a zero slope cannot be rejected.

# %% tags=["claim-river-date"]
for name, found in [
    ("discharge, iid", fit.turning_point(method="iid")),
    ("discharge, robust", turn),
    ("log discharge, robust", log_fit.turning_point()),
]:
    print(textwrap.fill(f"{name}: {found}", 76, subsequent_indent="  "))

# %% [markdown]
# Independent days would date the turn to within three months. With dependence allowed
# for, the interval has no limits: these data cannot date a turn.
#
# ### Which interval can we trust?
#
# The river's simulated twin has a known 5% quantile, floods in the wet season, and
# about the same memory. We draw 250 twins and count how often each interval holds the
# true $\beta_2$, its [coverage](../book/glossary.md#coverage). The cell takes about ten
# seconds, even with each bootstrap cut to 29 refits.

# %% tags=["claim-river-cauchy"]
truth = datasets.twin_truth("river").params["t^2"]
compared = {f"Hilbert, unit {name}": unit[name] for name in ("Laplace", "Cauchy")}
compared |= methods
compared["block bootstrap"] = methods["block bootstrap"] | {"replications": 29}


def experiment(rng):
    twin = qtrend.fit(datasets.twin("river", rng), **model)
    return [twin.conf_int(**options).loc["t^2"] for options in compared.values()]


lower, upper = qtrend.simulate(experiment, runs=250, seed=8).T
hits = (lower <= truth) & (truth <= upper)
coverage = pd.DataFrame(index=list(compared))
coverage["coverage (%)"] = 100 * hits.mean(axis=1)
coverage["Monte Carlo error"] = 100 * stats.sem(hits, axis=1)
coverage["median margin × 10⁵"] = 1e5 * np.median(upper - lower, axis=1) / 2
coverage.round(1)

# %% [markdown]
# The unit-scale intervals almost never cover. That includes the Cauchy one, which the
# paper expects to overstate the uncertainty. The iid interval has the right scale and
# still misses more than four times in five. The block bootstrap does far better, but
# falls short. Only the robust interval is within [Monte Carlo
# error](../book/glossary.md#monte-carlo-error) of 95%: its width is the price of being
# right.
#
# The robust margin on the real river is about twice its median on the twin. The twin's
# trend is exactly a parabola, and the river's is not, so this is the easier test.
#
# ### What the river did next
#
# The paper's data end in February 2020, with the fitted trend falling fast. The gauge
# kept recording until October 2022. We extend both fits over those days, silencing the
# warning that `qtrend` gives for extrapolation.

# %% tags=["claim-river-decline"]
later = record["2020-03":].dropna()
with warnings.catch_warnings(action="ignore", category=qtrend.TrendWarning):
    forecasts = pd.DataFrame(
        {
            "fit to discharge": fit.predict(later.index),
            "fit to log discharge": np.exp(log_fit.predict(later.index)),
        }
    )
print(f"{len(later)} new days; the lowest flow among them is {later.min():.0f} m³/s")
forecasts.agg(["min", "max"]).round().astype(int).rename_axis(
    columns="5% quantile, m³/s"
)

# %% tags=["hide-input"]
fig, ax = plt.subplots(figsize=(6.8, 4))
ax.plot(record["2012":], color=style.GREY, lw=0.8, label="daily discharge")
for curve, name, colour, dashes in zip(
    curves.values(), forecasts, [style.RED, style.BLUE], ["-", "--"], strict=True
):
    whole = pd.concat([curve["2012":], forecasts[name]])
    ax.plot(whole, color=colour, ls=dashes, lw=1.6, label=name)
ax.axvspan(later.index[0], later.index[-1], color=style.ORANGE, alpha=0.15, lw=0)
ax.text(later.index[30], -1750, "new data")
ax.axhline(0, color=style.INK, lw=0.6)
ax.set(ylabel="discharge (m³/s)", ylim=(-1900, 3000))
legend_above(ax)
style.show(
    fig,
    caption="Both fitted 5% quantiles keep falling after February 2020, but the river "
    "partly recovered. Floods above 3,000 m³/s are cut off.",
    alt="Discharge from 2012 to 2022. The troughs are lowest from 2014 to 2018 and "
    "higher afterwards. The red fitted curve plunges to minus 1,400 and the blue one "
    "sinks towards zero, both far beneath the new data.",
)

# %% [markdown]
# The decline did not go on. The lowest of the 944 new days, at 640 m³/s, is more than
# twice the *highest* value that either fit forecasts. A true 5% quantile would have
# about 47 of them below it on average. None is, but with such memory that alone proves
# little; what tells is the distance. The logarithm kept the forecast positive; it did
# not make it right. The recovery is only partial, though: the yearly low flows of 2021
# and 2022 are still below any from 2002 to 2012.
#
# ### Another window, another degree
#
# The gauge's record begins in 1945, with a gap from 1963 to 1976. `qtrend` leaves a gap
# as a hole in $t$, so we can fit any span as it stands. We use the log scale.

# %%
windows = {
    "2000–Feb 2020": ("2000", "2020-02"),
    "2000–2022": ("2000", "2022"),
    "1990–Feb 2020": ("1990", "2020-02"),
    "1977–2022": ("1977", "2022"),
    "1945–2022": ("1945", "2022"),
}
by_window = {
    name: qtrend.fit(np.log(record[a:b]), **model) for name, (a, b) in windows.items()
}
peaks = {name: one.turning_point() for name, one in by_window.items()}
pd.DataFrame(
    {
        "β₂ × 10⁸, robust": {name: curvature(f, 8) for name, f in by_window.items()},
        "turning point": {name: f"{p.time:%Y}" for name, p in peaks.items()},
        "bounded interval": {
            name: "yes" if p.bounded else "no" for name, p in peaks.items()
        },
    }
)

# %% tags=["hide-input"]
days = record.groupby(record.index.year)
lows = days.quantile(0.05).where(days.count() > 300).dropna()
fig, ax = plt.subplots(figsize=(6.8, 4))
middles = pd.to_datetime([f"{year}-07-01" for year in lows.index])
ax.plot(middles, lows, "o", color=style.GREY, ms=4, label="each year's 5% quantile")
for name, colour, dashes in [
    ("2000–Feb 2020", style.RED, "-"),
    ("1977–2022", style.BLUE, "--"),
    ("1945–2022", style.GREEN, "-."),
]:
    trend = np.exp(by_window[name].trend).asfreq("D")
    ax.plot(trend, color=colour, ls=dashes, label=f"trend, {name}")
    ax.plot(trend.idxmax(), trend.max(), "v", color=colour, ms=8)
ax.set(ylabel="discharge (m³/s)", ylim=(0, None))
ax.legend(loc="upper right")
style.show(
    fig,
    caption="The turning point (triangle) moves with the window. The longer record "
    "also has a drought in the 1950s nearly as deep as that of the 2010s. The trends "
    "are those of the log fits, without their seasons.",
    alt="Yearly low flows from 1946 to 2022 as dots, with troughs near 500 cubic "
    "metres a second in the 1950s and 2010s. Three arched trend curves peak in about "
    "1980, 1985 and 2006.",
)

# %% [markdown]
# No window shows a significant bend, and the paper's comes closest. Add the next 32
# months and the estimate falls by more than a third; add the ten years before and it
# almost vanishes. The estimated turning point lies anywhere from 1979 to 2006.
#
# The figure does suggest a simpler story, a long decline since the gap. We fit a
# straight line to the logarithm from 1977; 100 times its slope is a rate in per cent a
# year. We also print any warning that `qtrend` has about the fit.

# %%
line = qtrend.fit(np.log(record["1977":]), **model | {"degree": 1})
rate, low, high = 100 * line.band(["2000-01-01"], slope=True).iloc[0]
print(f"{rate:.1f}% a year, robust 95% interval {low:.1f} to {high:.1f}")
for message in line.summary().warnings:
    print(textwrap.fill(message, 80))

# %% [markdown]
# The line falls by 2.4% a year, but even this interval just reaches zero, and the
# warning says that its width may be wrong either way. The window opens in a wet spell and
# closes after a drought, and the 1950s show that the river can swing that far and come back.
#
# The degree matters as much as the window. Back on the paper's window, we ask each
# trend for its slope on the last day.

# %%
by_degree = {p: qtrend.fit(np.log(flow), **model | {"degree": p}) for p in (1, 2, 3, 4)}
ends = pd.DataFrame(
    {
        p: 100 * one.band(flow.index[-1:], slope=True).iloc[0]
        for p, one in by_degree.items()
    }
).T
ends.round().astype(int).rename_axis(index="degree", columns="% a year, February 2020")

# %% [markdown]
# The parabola has the low flow falling by 27% a year at the end. The cubic and the
# quartic have it *rising*, though with wide intervals. A parabola that has turned down
# can never turn up again, so its ever faster decline was put in by the model and not
# found in the data.
#
# ### A date is not a cause

# %% [markdown] tags=["warning", "claim-river-cause"]
# **Timing is not attribution.** The paper, citing other work on its effects, links the
# turning point to the São Francisco transposition project, a system of canals begun
# soon after 2006. The fit cannot support that link. Its date moves by decades with the
# window, and the yearly low flows stay near their old level until 2012. The model has
# no term for rainfall, reservoirs or withdrawals. And only a gauge downstream of the
# canals' intakes would register what they withdraw; the paper does not say where its
# gauge lies. None of this shows that the project is harmless; it shows that this fit
# cannot measure its effect.

# %% tags=["hide-cell"]
# This cell only checks the numbers and verdicts in the prose.
density = {law: LAWS[law].density_at_quantile(0.05) for law in LAWS}
assert round(density["gaussian"] / density["laplace"]) == 2
assert max(LAWS, key=lambda law: LAWS[law].density_at_quantile(0.5)) == "laplace"
assert limits["width"].idxmin() == "Gaussian"
if not simulated:
    assert largest.iloc[0, 0] == 368.25
    assert (largest.iloc[1:, 1] < largest.iloc[0, 1] / 10).all()
    assert beside["Paper"].equals(beside["Ours"])
    assert round(fit.params["t^2"], 7) == -0.0000713
    assert (limits.loc[list(unit), ["lower", "upper"]].round(1) == -7.1).all(axis=None)
    assert len(negative) == 562 and scores.iloc[1].idxmin() == "log discharge"
    assert abs(log_fit.turning_point().t - turn.t) < 90
    assert by_year.nlargest(2).to_dict() == {2014: 108, 2001: 72}
    assert (by_year == 0).sum() == 8 and round(memory[1], 3) == 0.994
    assert (len(later), round(later.min()), round(0.05 * len(later))) == (944, 640, 47)
    assert later.min() > 2 * forecasts.max(axis=None)
    assert (
        round(ends.loc[2, "estimate"]) == -27 and (ends.loc[3:, "estimate"] > 0).all()
    )
    assert lows.loc[2007:2012].mean() > 0.95 * lows.loc[2000:2006].mean()
    assert [peak.time.year for peak in peaks.values()] == [2006, 2005, 1994, 1985, 1979]
    assert lows.loc[2021:2022].max() < lows.loc[2002:2012].min()
    assert lows.idxmin() == 2014 and lows.loc[1950:1959].min() < 1.5 * lows.min()
    assert margin_of(fit) > 30 * margin_of(fit, method="iid")
    assert 1 < margin_of(fit) / -fit.params["t^2"] < 1.25
    assert 1 < margin_of(log_fit) / -log_fit.params["t^2"] < 1.3
    assert margin_of(fit, **methods["block bootstrap"]) < -fit.params["t^2"]
    bends = [one.params["t^2"] / log_fit.params["t^2"] for one in by_window.values()]
    assert bends[1] < 2 / 3 and bends[2] < 1 / 5
    assert seasonal["lower"].between(0, 20).all()
    independent, logged = fit.turning_point(method="iid"), log_fit.turning_point()
    assert independent.t_upper - independent.t_lower < 92
    assert not turn.bounded and not logged.bounded
    assert round(1e5 * margin_of(fit) / coverage["median margin × 10⁵"]["robust"]) == 2
    assert not any(peak.bounded for peak in peaks.values())
    assert round(rate, 1) == -2.4 and 0 < high < 1 and line.summary().warnings
laplace_rate, cauchy_rate, iid_rate, block_rate, robust_rate = coverage["coverage (%)"]
assert max(laplace_rate, cauchy_rate) < 3 and iid_rate < 20 and 70 < block_rate < 90
assert abs(robust_rate - 95) < 2 * coverage["Monte Carlo error"]["robust"]

# %% [markdown]
# ## Summary
#
# - The gauge at Morpará reproduces the paper's five coefficients and its turning point.
# - The fitted quantile is negative on 562 days. Fitting the logarithm mends that, and
#   quantiles transform back exactly.
# - The days are far from independent. The robust margin is more than thirty times the
#   iid one; the bend falls short of significance, and the turn cannot be dated.
# - Low flows did fall: the drought of 2014–2018 is the deepest in the record. But the
#   turning point depends on the window, the accelerating decline depends on the degree,
#   and after February 2020 the river partly recovered.
#
# ## Check yourself

# %% [markdown] tags=["question"]
# **Question 1.** Suppose that the gauge were read every hour, giving 24 times as many
# values. What would happen to the iid margin for the curvature, in the same units? What
# should happen to an honest margin?

# %% [markdown] tags=["solution"]
# **Answer.** The iid margin would shrink by a factor of $\sqrt{24}$, nearly five. An
# honest margin should hardly change: the hourly readings describe the same few
# droughts.

# %% [markdown] tags=["question"]
# **Question 2.** Not one day after February 2020 fell below the forecast 5% quantile.
# Is that a success?

# %% [markdown] tags=["solution"]
# **Answer.** No. A quantile is not a guarantee, and about one day in twenty *should*
# fall below it. With such persistent data a few years might pass without one, but here
# the river never came near. A forecast of zero would be just as safe and just as
# useless; the check loss charges for that distance.

# %% [markdown] tags=["question"]
# **Question 3.** A river's low flow is level for 14 years, drops suddenly, and is level
# again for six. What will a parabola make of it?

# %% [markdown] tags=["solution"]
# **Answer.** It will arch: rising slightly at first, peaking in the early years, and
# falling fastest at the very end. Nothing happened at its turning point, which comes
# years before the drop. Morpará's record is not far from this.

# %% [markdown]
# ## Exercises

# %% [markdown] tags=["exercise"]
# **Exercise 8.1 (calculation).** Take the trend $887.6 + 0.3584\,t - 0.00007128\,t^2$,
# with $t = 1$ on 1 January 2000. At what $t > 0$ does it reach zero? Give three
# significant digits. Is that day inside the paper's window?

# %% [markdown] tags=["solution"]
# **Solution.** We want the positive root of the quadratic. It is less than 7,365, so
# the trend alone, with no help from the dry season, is negative before the data end.

# %% tags=["solution"]
root = np.roots([-0.00007128, 0.3584, 887.6]).max()
assert root < 7365
print(f"{pd.Timestamp('2000-01-01') + pd.Timedelta(days=root - 1):%B %Y}")
answer(root, digits=3)

# %% [markdown] tags=["exercise"]
# **Exercise 8.2 (derivation).** The $\tau$-quantile of $Y$ is the smallest $q$ with
# $P(Y \le q) \ge \tau$. Let $g$ be continuous and strictly increasing. Show that the
# $\tau$-quantile of $g(Y)$ is $g(q)$. Show that the mean has no such property. Why,
# then, do `fit` and `log_fit` give different curves?

# %% [markdown] tags=["solution"]
# **Solution.** Since $g$ is strictly increasing, $g(Y) \le g(y)$ exactly when
# $Y \le y$. So $P(g(Y) \le g(y)) \ge \tau$ exactly when $y \ge q$. The smallest such
# value of $g(y)$ is $g(q)$, and continuity leaves no gap in the range of $g$ where a
# smaller one could lie.
#
# For the mean, let $Y$ be 1 or 100 with equal chances. Then $E[Y] = 50.5$, but
# $\exp E[\log Y] = 10$.
#
# The two fits aim at the same quantile but assume different shapes for it. One is a
# parabola *plus* a wave; the other is the exponential of a parabola *times* a seasonal
# factor. When the model is just a constant, the shapes are the same and so are the
# fits.

# %% tags=["solution"]
level = qtrend.fit(flow, tau=0.05, degree=0).params["const"]
log_level = qtrend.fit(np.log(flow), tau=0.05, degree=0).params["const"]
assert np.isclose(level, np.exp(log_level))
print(f"directly {level:.1f} m³/s; through logarithms {np.exp(log_level):.1f} m³/s")

# %% [markdown] tags=["exercise"]
# **Exercise 8.3 (investigation).** Hydrologists often keep one number a year. Reduce
# `flow` to its 20 annual minima for 2000–2019, and fit a quadratic median trend to
# their logarithms. Compare the curvature and its iid margin with those of `log_fit`,
# remembering that $t$ now counts years. What did we lose by discarding 99.7% of the
# data? Is the iid interval now safe?

# %% [markdown] tags=["solution"]
# **Solution.** A coefficient per year² becomes one per day² when we divide it by
# $365.25^2$.

# %% tags=["solution"]
minima = flow[:"2019"].groupby(lambda day: day.year).min()
yearly = qtrend.fit(np.log(minima), tau=0.5, degree=2)
estimate = yearly.params["t^2"] / 365.25**2
margin = margin_of(yearly, method="iid") / 365.25**2
print(f"20 minima, iid:     β₂ × 10⁸ = {1e8 * estimate:.1f} ± {1e8 * margin:.1f}")
print(f"7,365 days, iid:    β₂ × 10⁸ = {curvature(log_fit, 8, method='iid')}")
print(f"7,365 days, robust: β₂ × 10⁸ = {curvature(log_fit, 8)}")
print(
    f"lag-1 rank correlation of the 20 residuals: {yearly.resid.rank().autocorr():.2f}"
)
if not simulated:
    assert estimate < 0 and margin < margin_of(log_fit) / 2
    assert margin > 10 * margin_of(log_fit, method="iid")

# %% [markdown] tags=["solution"]
# The median of a yearly minimum is not the 5% quantile of a day, so the estimates need
# not match, but both bend downwards. The iid margin from 20 numbers is more than ten
# times the iid margin from 7,365, and under half the robust one. What we lost was
# mostly false precision: the other days said little that was new about the trend.
#
# The iid interval is still not safe. Droughts can last several years, and 20 residuals
# are too few to show that they are independent.
