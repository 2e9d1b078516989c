# ---
# jupyter:
#   kernelspec:
#     display_name: Python 3
#     language: python
#     name: python3
# ---

# %% [markdown]
# # Spain: has peak demand turned upwards?
#
# A power grid is built for its busiest days, not its average one. So a planner wants
# the trend of a high [quantile](../book/glossary.md#quantile) of demand: the level
# exceeded on only one day in twenty.
#
# [Maanan, Dermoune and El Ghini (2025)](../book/references.md) fit that quantile to
# Spain's electricity demand in 2022–2024. They find that it fell until 21 November 2023
# and then began to rise. Can three years of data date such a turn? We also have
# something that the authors did not: the year that came next.

# %% [markdown] tags=["overview"]
# **Objectives.**
#
# - Choose seasonal terms from a decomposition and a Fourier spectrum.
# - Fit an upper quantile with a trend and two seasons, and read its coefficients.
# - Carry out a pairs bootstrap, and say what it assumes.
# - Give a turning point as a date with an interval, and test it on new data.
#
# **Prerequisites.** [Fourier terms](../book/glossary.md#fourier-terms) from
# [Chapter 5](05_trend_and_seasons.ipynb), and the Hilbert intervals of
# [Chapter 6](06_temperature.ipynb).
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
# ## Not quite the paper's series
#
# The paper uses load from ENTSO-E, the association of Europe's grid operators. We have
# that series for 2022 and 2023 only. So we use the national demand published by Red
# Eléctrica, Spain's own operator, which covers 2019–2025 (see
# [Data sources](../book/manual/data.md)). **This chapter repeats the paper's analysis
# on a neighbouring series; it is not an exact reproduction.**
#
# Each value is a day's mean power in megawatts (MW), so "peak" here means a busy day,
# not a busy hour. Without the data or a network, the next cell shows a banner and the
# chapter runs on a [simulated twin](../book/glossary.md#simulated-twin).

# %%
demand = datasets.load_or_twin("spain")
simulated = demand.attrs["simulated"]
load = datasets.twin if simulated else datasets.load
record, entsoe = load("spain_full"), load("spain_entsoe")

T = len(demand)
gap = (demand - entsoe).dropna()
print(f"{T} days; correlation with ENTSO-E {demand.corr(entsoe):.3f}")
for year, days in gap.groupby(gap.index.year):
    print(f"{year}: Red Eléctrica is {days.mean():,.0f} MW higher on average")

# %% tags=["hide-input"]
fig, (top, bottom) = plt.subplots(
    2, figsize=(6.8, 4.3), sharex=True, height_ratios=[2, 1]
)
top.plot(demand, color=style.GREY, lw=0.5, alpha=0.5)
for y, colour, name in [
    (demand, style.BLUE, "Red Eléctrica"),
    (entsoe, style.RED, "ENTSO-E"),
]:
    top.plot(y.rolling(7, center=True).mean(), color=colour, lw=1.4, label=name)
top.set_ylabel("demand (MW)")
top.legend(loc="lower left", bbox_to_anchor=(0, 1), ncols=2, borderaxespad=0)
bottom.plot(gap, color=style.INK, lw=0.7)
bottom.set_ylabel("difference (MW)")
style.show(
    fig,
    caption="Seven-day means of the two sources, over Red Eléctrica's daily values in "
    "grey. They move together, but the national figure is higher, by an amount that "
    "changes with time.",
    alt="Top: two nearly parallel jagged lines of demand, between 22,000 and 34,000 "
    "megawatts, with winter and summer peaks. Bottom: their difference, mostly "
    "between 1,000 and 2,500 megawatts and larger in 2023 than in 2022.",
)

# %% [markdown]
# The national figure is higher by 1,642 MW in 2022 and 1,980 MW in 2023. We have not
# established why; the two may not cover the same territory. A constant gap would move
# only the intercept. A gap that changes moves the trend too, so we should expect our
# trend to resemble the paper's and no more.
#
# ## Finding the seasons
#
# Like the paper, we start with [MSTL](../book/glossary.md#mstl), which splits a series
# into a smooth trend, one repeating pattern for each period we name, and a remainder.

# %%
parts = MSTL(demand, periods=(7, 365)).fit()

# %% tags=["hide-input"]
panels = {
    "Trend": parts.trend,
    "Weekly pattern": parts.seasonal["seasonal_7"],
    "Yearly pattern": parts.seasonal["seasonal_365"],
    "Remainder": parts.resid,
}
fig, axes = plt.subplots(4, figsize=(6.8, 5.8), sharex=True)
for ax, (title, part) in zip(axes, panels.items(), strict=True):
    ax.plot(part, color=style.BLUE, lw=1.8 if title == "Trend" else 0.7)
    ax.set(title=title, ylabel="MW")
style.show(
    fig,
    caption="The seasons swing by thousands of megawatts and the trend by hundreds. "
    "Each panel has its own vertical scale.",
    alt="Four stacked panels for 2022 to 2024: a trend that falls until spring 2023 "
    "and then wavers, a dense weekly oscillation, a yearly pattern with winter and "
    "summer peaks, and a noisy remainder.",
)

# %% [markdown]
# With only three years, the yearly pattern is rough: it soaks up the weather of
# particular weeks. And MSTL only finds the periods that we give it.
#
# The fast Fourier transform (FFT) needs no hint. It writes the series as a sum of waves
# with periods $T/1, T/2, T/3, \dots$ days. We list the four with the largest amplitude.

# %% tags=["claim-spain-periods"]
waves = np.fft.rfft(demand.to_numpy())[1:]
periods = pd.Index(T / np.arange(1, len(waves) + 1), name="period (days)")
amplitude = pd.Series(2 * np.abs(waves) / T, index=periods, name="amplitude (MW)")
largest = amplitude.nlargest(4).reset_index()
largest.round({"period (days)": 2, "amplitude (MW)": 0}).astype({"amplitude (MW)": int})

# %% [markdown]
# The paper reports 182.7 days and about 7, and so do we. The half-year wave is there
# because demand peaks twice a year, for heating and for cooling. The week appears
# twice because 1,096 is not a multiple of 7, so it falls between two of the FFT's
# periods and is shared between them. Measured at exactly 7 days, it is the largest
# wave of all.
#
# The fourth wave, of 3.5 days, is the week's second harmonic: a week of five high days
# and two low ones is not a sine. The paper leaves it out, and Exercise 7.3 asks what
# that costs.
#
# ## The fit
#
# With $t = 1$ on 1 January 2022, the paper models the 95% quantile of demand as
#
# $$
# \begin{aligned}
# q_t = {}& \beta_0 + \beta_1 t + \beta_2 t^2 + w_7(t) \\
# & + w_{365.25}(t) + w_{365.25/2}(t).
# \end{aligned}
# $$
#
# Each $w_P(t) = a_P \sin(2\pi t/P) + b_P \cos(2\pi t/P)$ is a wave of period $P$ days.
# (As printed, the paper's formula gives both yearly waves the period 365.25, which
# would repeat two columns. Its text and results call for the half-year.)
#
# We follow the paper in [residualising](../book/glossary.md#residualising) the waves on
# $1, t, t^2$, which is the default, and also fit them raw. Residualising lets some of the
# seasons leak into the trend, and `qtrend` warns whenever that is large next to a band.
# Here it is deliberate, so we silence that one warning.

# %% tags=["claim-spain-estimates"]
warnings.filterwarnings("ignore", "The seasons leak into the trend")
model = {"tau": 0.95, "degree": 2, "seasons": {7: 1, 365.25: 2}}
fit = qtrend.fit(demand, **model)
raw = qtrend.fit(demand, **model, orthogonalize=False)

paper = {"const": 30227.8, "t": -4.018, "t^2": 0.00291, "sin(7,1)": -1471.3}
paper |= {"sin(365.25,2)": 1560.8, "cos(365.25,2)": 2035.7}
beside = pd.DataFrame(
    {"Paper": paper, "Ours": fit.params, "Ours, raw waves": raw.params}
)
beside.loc[list(paper)].map(lambda b: f"{b:,.1f}" if abs(b) > 10 else f"{b:.4g}")

# %% [markdown]
# The signs and sizes agree, and our intercept is higher by about the gap between the
# sources. Do not make much of the close match in $\beta_1$. The last column describes
# *the same fitted curve*, only shared differently between trend and seasons, and there
# $\beta_1$ is −2.98. Over three years, a trend and a yearly wave are not fully
# distinct.


# %% tags=["hide-input"]
def draw_fit(ax, y, curve):
    above = y > curve + 1e-6
    ax.plot(y[~above], ".", color=style.GREY, ms=3, label="daily demand")
    ax.plot(y[above], "^", color=style.RED, ms=4, label="above the quantile")
    ax.plot(curve, color=style.SKY, lw=0.8, label="fitted 95% quantile", zorder=1)
    ax.set_ylabel("daily mean demand (MW)")


def legend_above(ax, columns=2):
    ax.legend(loc="lower left", bbox_to_anchor=(0, 1), ncols=columns, borderaxespad=0)


fig, ax = plt.subplots(figsize=(6.8, 4))
draw_fit(ax, demand, fit.fittedvalues)
ax.plot(fit.trend, color=style.INK, label="its trend")
legend_above(ax)
style.show(
    fig,
    caption="The fitted quantile rides along the top of the data, with one day in "
    "twenty above it. The bend in its trend is slight beside the seasons.",
    alt="Grey dots of daily demand for 2022 to 2024 under a light blue curve with "
    "weekly ripples and two peaks a year. Red triangles above the curve come in "
    "clusters. A black trend line sags gently to a minimum in late 2023.",
)

# %% [markdown]
# The paper shows the last twelve months, where the weeks can be told apart.

# %% tags=["hide-input"]
fig, ax = plt.subplots(figsize=(6.8, 4))
draw_fit(ax, demand["2024"], fit.fittedvalues["2024"])
ax.plot(fit.trend["2024"], color=style.INK, label="its trend")
legend_above(ax)
style.show(
    fig,
    caption="The last twelve months. Working days come close to the fitted quantile; "
    "weekends fall far below it.",
    alt="Daily demand in 2024 under a curve that oscillates weekly and peaks in "
    "January and July. Weekend dots lie thousands of megawatts below the curve. The "
    "trend line rises slightly.",
)

# %% [markdown]
# ### Reading the seasonal coefficients
#
# The paper reads the weekly sine's coefficient, −1,471.3 MW, as a weekend drop of 6.7%
# of the baseline. We check the percentage, and measure the drop directly.

# %% tags=["claim-spain-weekend"]
weekend = demand.index.day_of_week >= 5
drop = demand[~weekend].mean() - demand[weekend].mean()
print(f"1,471.3 / 30,227.8 = {1471.3 / 30227.8:.1%}")
print(f"2,035.7 / 30,227.8 = {2035.7 / 30227.8:.1%}")
print(f"weekends average {drop:,.0f} MW below working days")

# %% [markdown]
# The ratio is 4.9%; 6.7% is what the half-year cosine's coefficient gives. Neither is
# the weekend drop, which is about 4,000 MW. One coefficient of a pair depends on the
# day from which we count time, and only the pair describes a wave. For the same reason
# the half-year sine is not "winter" and its cosine "summer": together they make one
# wave with two equal peaks.
#
# ### The turning point as a date
#
# The trend's slope, $\beta_1 + 2\beta_2 t$, is zero at the
# [turning point](../book/glossary.md#turning-point) $t = -\beta_1/(2\beta_2)$. Since
# $t = 1$ is the first day, day $t$ comes $t - 1$ days later.

# %% tags=["claim-spain-date"]
turns = {}
for name, b in beside.items():
    day = int(-b["t"] / (2 * b["t^2"]))
    turns[name] = day, f"{demand.index[0] + pd.Timedelta(days=day - 1):%d %B %Y}"
pd.DataFrame(turns, index=["t", "date"]).T

# %% [markdown]
# The paper's arithmetic is right: day 690 is 21 November 2023. Our date is a month
# later, or a month earlier with raw waves. It is the day on which the *slope* changes
# sign. The paper also calls it a change from deceleration to acceleration, but a
# parabola's acceleration is $2\beta_2$ at all times.
#
# ## The paper's intervals
#
# ### Three noise laws
#
# As in [Chapter 6](06_temperature.ipynb), we take the Hilbert covariance with each law
# at unit scale. Here $f(0)$ is the law's density at its 95% quantile. The table gives
# margins, that is, half-widths of 95% intervals.


# %% tags=["claim-spain-hilbert"]
def margins(fit, **options):
    limits = fit.conf_int(**options).loc[["const", "t", "t^2"]]
    return (limits["upper"] - limits["lower"]) / 2


def two_digits(value):
    return f"{float(f'{value:.2g}'):g}"


hilbert = pd.DataFrame(
    {
        LAWS[law].label: margins(fit, method="hilbert", noise=law, scale=1.0)
        for law in LAWS
    }
)
hilbert.map(two_digits)

# %% [markdown]
# These claim to know a level of 32,000 MW to within a few megawatts or less. The
# paper's Laplace interval for the intercept, 30,227.4 to 30,228.3, is of that kind,
# though its margin is 0.45 MW and ours is 0.77, a difference that we cannot explain.
# Both are tiny because unit scale assumes that demand strays from its curve by about
# *one megawatt*. With `scale=None` the scale comes from the residuals instead. We draw
# the bands both ways.

# %% tags=["hide-input"]
fig, axes = plt.subplots(1, 2, figsize=(6.8, 3.4), sharey=True)
for ax, scale in zip(axes, [1.0, None], strict=True):
    ax.plot(fit.trend, color=style.INK, lw=1, label="trend")
    for law, dashes in zip(LAWS, ["--", ":", "-."], strict=True):
        band = fit.band(method="hilbert", noise=law, scale=scale)
        look = {"color": style.NOISE_COLORS[law], "ls": dashes, "lw": 1.4}
        ax.plot(band["lower"], label=LAWS[law].label, **look)
        ax.plot(band["upper"], **look)
    years = ["2022", "2023", "2024", "2025"]
    ax.set_xticks(pd.to_datetime(years), years)
    ax.set_title("Unit scale" if scale else "Fitted scale")
axes[0].set_ylabel("trend of the 95% quantile (MW)")
axes[0].legend(loc="lower left")
style.show(
    fig,
    caption="Pointwise 95% bands for the trend. At unit scale they are thinner than "
    "the line. At a fitted scale they are hundreds or thousands of megawatts wide, "
    "and the choice of law matters a great deal.",
    alt="Left: a shallow parabola with no visible band. Right: the same parabola "
    "inside a narrow Gaussian band, a wider Laplace band and a far wider Cauchy band.",
)

# %% [markdown]
# In the tail the Gaussian interval is the narrowest, as the paper notes. The paper also
# warns that the Hilbert intervals understate the uncertainty here, and turns to a
# bootstrap.
#
# ### The pairs bootstrap
#
# The [pairs bootstrap](../book/glossary.md#pairs-bootstrap) draws $T$ days with
# replacement, each with its row of the
# [design matrix](../book/glossary.md#design-matrix), and refits. The spread of the
# refitted coefficients stands in for their sampling error. It needs no noise law.

# %%
X = qtrend.design_matrix(fit.t, degree=2, seasons=model["seasons"]).to_numpy()
y = demand.to_numpy()


def refit(rng):
    days = rng.integers(T, size=T)
    return qtrend.solve(X[days], y[days], tau=0.95)[:3]


refits = qtrend.simulate(refit, runs=999, seed=7, n_jobs=1)
by_hand = pd.Series(1.96 * refits.std(axis=0, ddof=1), index=hilbert.index)

# %% [markdown]
# In `qtrend` this is a bootstrap whose blocks are one day long. The paper does not say
# which bootstrap it uses, so we take this, the usual one. The paper gives the intervals
# $(-6.663, -1.373)$ for $\beta_1$ and $(0.00089, 0.00493)$ for $\beta_2$, which we turn
# into margins.

# %% tags=["claim-spain-bootstrap"]
pairs = {"method": "bootstrap", "block_length": 1, "seed": 0}
bootstrap = pd.DataFrame(
    {
        "Paper": {"t": (6.663 - 1.373) / 2, "t^2": (0.00493 - 0.00089) / 2},
        "Ours, by hand": by_hand,
        "Ours, qtrend": margins(fit, **pairs, replications=999),
    }
).dropna()
bootstrap.map(two_digits)

# %% [markdown]
# Our margins are close to the paper's, and several hundred times the unit Laplace ones.
# Our $\hat\beta_2$ of 0.0028 exceeds its margin, so by this test we too find a
# significant bend. But drawing days one at a time assumes that their order does not
# matter.
#
# ## Does the conclusion hold?
#
# ### Busy days come in spells
#
# A heat wave lasts longer than a day. We look at the
# [autocorrelation](../book/glossary.md#autocorrelation) of the residuals' ranks, and at
# what follows a day above the fitted quantile.

# %%
above = fit.resid > 0
again = above[above.shift(fill_value=False)].mean()
memory = pd.Series({lag: fit.resid.rank().autocorr(lag) for lag in (1, 7, 28)})
print(
    f"above the quantile: {above.mean():.1%} of all days, {again:.0%} after such a day"
)
print("rank correlation:", ", ".join(f"{r:.2f} at lag {k}" for k, r in memory.items()))

# %% [markdown]
# After a day above the quantile, the next is about five times as likely as usual to be
# above it too, and the lag-1 correlation is 0.47. Some of the correlation at 7 and 28
# days is the weekly shape that one wave misses, but the spells are plain in the figure
# of the fit. These days are not independent.
#
# ### Intervals that allow for it
#
# As in [Chapter 6](06_temperature.ipynb), we turn to the
# [block bootstrap](../book/glossary.md#block-bootstrap), which resamples runs of days,
# and to the default [robust interval](../book/glossary.md#robust-interval).
# [Chapter 9](09_noise_with_memory.ipynb) compares the two.


# %% tags=["claim-spain-acceleration"]
def curvature(fit, **options):
    """β₂ with its margin, in units of 10⁻³."""
    return f"{1e3 * fit.params['t^2']:.1f} ± {1e3 * margins(fit, **options)['t^2']:.1f}"


blocks = {"method": "bootstrap", "seed": 0}
pd.Series(
    {
        "pairs bootstrap": curvature(fit, **pairs, replications=999),
        "block bootstrap": curvature(fit, **blocks, replications=999),
        "robust": curvature(fit),
    }
).to_frame("β₂ × 10³")

# %% [markdown]
# Once we allow for dependence, by either method, the interval contains zero. These
# three years do not show that the trend bends at all. The seasons are another matter.
# The three coefficients that the paper singles out stay clear of zero at the 95%
# level, though only the last reaches the paper's $p < 0.001$:

# %% tags=["claim-spain-seasons"]
seasonal = fit.conf_int().loc[list(paper)[3:]]
seasonal.round(-1).astype(int).rename_axis(columns="MW, robust 95%")

# %% [markdown]
# What then of the date? The [Fieller interval](../book/glossary.md#fieller-interval)
# for a turning point holds every day on which a zero slope cannot be rejected.

# %%
shuffled = fit.turning_point(**pairs, replications=999)
for name, turn in [("pairs bootstrap", shuffled), ("robust", fit.turning_point())]:
    print(textwrap.fill(f"{name}: {turn}", 76, subsequent_indent="  "))

# %% [markdown]
# Even the pairs bootstrap leaves the date open by more than a year. The robust interval
# has no limits: if $\beta_2$ may be zero, the vertex may be anywhere (Exercise 7.2).
#
# ### Which interval can we trust?
#
# Spain's simulated twin has a known 95% quantile, and noise with similar weekly spread
# and memory. We draw 300 twins and count how often each interval holds the true
# $\beta_2$, its [coverage](../book/glossary.md#coverage). The cell takes about ten
# seconds, even with each bootstrap cut to 59 refits.

# %%
truth = datasets.twin_truth("spain").params["t^2"]
methods = {
    "Hilbert, unit Laplace": {"method": "hilbert", "noise": "laplace", "scale": 1.0},
    "pairs bootstrap": pairs | {"replications": 59},
    "robust": {},
}


def experiment(rng):
    twin = qtrend.fit(datasets.twin("spain", rng), **model)
    return [twin.conf_int(**options).loc["t^2"] for options in methods.values()]


lower, upper = qtrend.simulate(experiment, runs=300, seed=7).T
hits = (lower <= truth) & (truth <= upper)
coverage = pd.DataFrame(index=list(methods))
coverage["coverage (%)"] = 100 * hits.mean(axis=1)
coverage["Monte Carlo error"] = 100 * stats.sem(hits, axis=1)
coverage["median margin × 10³"] = 1e3 * np.median(upper - lower, axis=1) / 2
coverage.round(1)

# %% [markdown]
# The unit-scale interval essentially never covers, and the pairs bootstrap does so
# about half the time. The robust interval is within [Monte Carlo
# error](../book/glossary.md#monte-carlo-error) of 95%. The margins on the twin are
# close to those on the real series, which suggests a fair test.
#
# ### The year that came next
#
# The best test of a turn is to wait. We carry the 2022–2024 fit into 2025, along with a
# level trend and a straight one, and score each by its mean
# [check loss](../book/glossary.md#check-loss) on the new days. `qtrend` rightly warns
# that this is extrapolation; we silence it because that is the point.

# %%
new = record["2025"]
shapes = {"level": 0, "straight line": 1, "parabola": 2}
by_degree = {
    name: qtrend.fit(demand, **model | {"degree": p}) for name, p in shapes.items()
}
with warnings.catch_warnings(action="ignore", category=qtrend.TrendWarning):
    forecasts = pd.DataFrame(
        {name: f.predict(new.index) for name, f in by_degree.items()}
    )

errors = forecasts.rsub(new, axis=0)
scores = pd.DataFrame({"loss, 2022–24": {n: f.loss / T for n, f in by_degree.items()}})
scores["loss, 2025"] = [qtrend.check_loss(errors[n], 0.95).mean() for n in shapes]
scores["days above, 2025 (%)"] = 100 * (errors > 0).mean()
scores.round(1)

# %% tags=["hide-input"]
fig, ax = plt.subplots(figsize=(6.8, 4))
draw_fit(ax, new, forecasts["parabola"])
if not simulated:
    low = new.idxmin(), new.min()
    ax.annotate("blackout, 28 April", low, xytext=(8, -3), textcoords="offset points")
legend_above(ax, columns=3)
style.show(
    fig,
    caption="The 2022–2024 parabola and seasons, carried into 2025. Demand exceeded "
    "the forecast on about one day in ten, twice as often as intended.",
    alt="Daily demand in 2025 with the forecast 95% quantile. Red triangles above the "
    "curve cluster in a few spells. One isolated dot in late April lies far below the "
    "rest.",
)

# %% [markdown]
# Here the paper does well. The three trends fit 2022–2024 about equally, but the
# parabola forecasts 2025 best. Demand was high, higher even than the parabola foresaw:
# 10% of days lie above its 95% quantile. Still, this is one year, with one year's
# weather, and the model has no term for temperature.
#
# ### Another window, another degree
#
# Now we refit on other spans of years, and on ENTSO-E's own two years. The figure shows
# three of the fitted trends.

# %% tags=["claim-spain-turn"]
windows = [(2022, 2024), (2022, 2025), (2019, 2024), (2019, 2025), (2022, 2023)]
by_window = {
    f"{a}–{b}": qtrend.fit(record[str(a) : str(b)], **model) for a, b in windows
}
by_window["2022–2023, ENTSO-E"] = qtrend.fit(entsoe, **model)


def describe(fit):
    turn = fit.turning_point()
    span = f"{turn.lower:%b %Y} to {turn.upper:%b %Y}" if turn.bounded else "unbounded"
    return curvature(fit), f"{turn.time:%b %Y}", span


pd.DataFrame(
    {name: describe(one) for name, one in by_window.items()},
    index=["β₂ × 10³, robust", "turning point", "its 95% interval"],
).T

# %% tags=["hide-input"]
fig, ax = plt.subplots()
for name, colour, dashes in [
    ("2022–2024", style.INK, "-"),
    ("2022–2025", style.RED, "--"),
    ("2019–2025", style.BLUE, "-."),
]:
    trend = by_window[name].trend
    ax.plot(trend, color=colour, ls=dashes, label=f"fitted to {name}")
    ax.plot(trend.idxmin(), trend.min(), "o", color=colour)
ax.set_ylabel("trend of the 95% quantile (MW)")
ax.legend(loc="lower left")
style.show(
    fig,
    caption="Adding 2025 sharpens the turn; adding the years from 2019 flattens it. "
    "Dots mark each trend's lowest point.",
    alt="Three parabolas. The two that start in 2022 dip to about 30,700 megawatts in "
    "late 2023, and the longer climbs steeply through 2025. The one that starts in "
    "2019 is shallower, with its minimum in early 2023.",
)

# %% [markdown]
# With 2025 added, the bend is significant even by the robust interval, and the turn
# falls between June 2023 and January 2024. That interval contains the paper's 21
# November 2023. It is also the only bounded one of the six, and three of its four
# years are those that suggested the turn, so it is not an independent confirmation.
#
# One more year should only halve the margin, since it shrinks like $T^{-5/2}$, yet here
# it falls fivefold. The robust margin rests on a few slow waves and is itself a rough
# estimate, so we ask the block bootstrap for a second opinion.

# %%
longer = by_window["2022–2025"]
print(f"β₂ × 10³ = {curvature(longer, **blocks)}")
print(longer.turning_point(**blocks))

# %% [markdown]
# It agrees. But the bend is a feature of the window that starts in 2022. From 2019 it
# is much weaker and its interval contains zero. On the two years that they share, Red
# Eléctrica and ENTSO-E give nearly the same curvature, with the same verdict: too short
# to tell.
#
# Raw waves give the same verdict in each of Red Eléctrica's windows.
#
# Last, the degree. We ask each trend for its slope on the last day of its data, in MW
# per year, with a robust margin. Here we use raw waves: a residualised trend carries a
# little of the seasons, which is not growth ([Chapter 5](05_trend_and_seasons.ipynb)).


# %%
def final_slope(y, degree):
    one = qtrend.fit(y, **model | {"degree": degree}, orthogonalize=False)
    band = one.band(y.index[-1:], slope=True)
    return band["estimate"].iloc[0], (band["upper"] - band["estimate"]).iloc[0]


spans = {"2022–2024": demand, "2022–2025": record["2022":]}
slopes = pd.DataFrame(
    {name: {p: final_slope(y, p) for p in (1, 2, 3)} for name, y in spans.items()}
)
slopes.map(lambda s: f"{round(s[0], -1):,.0f} ± {round(s[1], -1):,.0f}").rename_axis(
    index="degree", columns="final slope, MW a year"
)

# %% [markdown]
# At the end of 2024 no degree can tell a rise from a fall, and they disagree on the
# sign. At the end of 2025 all three rise, but only the parabola's interval excludes
# zero. So the evidence for the turn still depends on the degree.

# %% tags=["hide-cell"]
# This cell only checks the numbers and verdicts in the prose.
assert turns["Paper"] == (690, "21 November 2023")
assert round(hilbert.loc["const", "Laplace"], 2) == 0.77
assert hilbert.loc["const"].idxmin() == "Gaussian"
assert np.allclose(fit.fittedvalues, raw.fittedvalues)
if not simulated:
    assert gap.groupby(gap.index.year).mean().round().tolist() == [1642, 1980]
    assert largest["period (days)"].round(1).tolist() == [182.7, 7.0, 7.0, 3.5]
    week = np.exp(2j * np.pi * np.arange(T) / 7)
    assert 2 * abs(week @ (y - y.mean())) / T > amplitude.max()
    assert 1642 < fit.params["const"] - paper["const"] < 1980
    assert round(raw.params["t"], 2) == -2.98 and round(fit.params["t^2"], 4) == 0.0028
    assert round(drop, -3) == 4000
    assert turns["Ours"][1] == "21 December 2023"
    assert turns["Ours, raw waves"][1] == "25 October 2023"
    assert np.allclose(bootstrap["Ours, qtrend"], bootstrap["Paper"], rtol=0.2)
    assert np.allclose(bootstrap["Ours, qtrend"], bootstrap["Ours, by hand"], rtol=0.1)
    assert (
        (bootstrap["Ours, qtrend"] / hilbert["Laplace"])
        .dropna()
        .between(500, 999)
        .all()
    )
    assert bootstrap.loc["t^2", "Ours, qtrend"] < fit.params["t^2"]
    assert round(memory[1], 2) == 0.47 and round(again / above.mean()) == 5
    assert margins(fit, **blocks, replications=999)["t^2"] > fit.params["t^2"]
    assert margins(fit)["t^2"] > fit.params["t^2"] and not fit.turning_point().bounded
    assert shuffled.bounded and shuffled.t_upper - shuffled.t_lower > 365
    assert scores["loss, 2022–24"].max() < 1.05 * scores["loss, 2022–24"].min()
    assert scores["loss, 2025"].idxmin() == "parabola"
    assert round(scores.loc["parabola", "days above, 2025 (%)"]) == 10
    assert record.idxmin() == pd.Timestamp("2025-04-28")
    assert (seasonal["lower"] * seasonal["upper"] > 0).all()
    strict = fit.conf_int(0.999).loc[seasonal.index]
    assert (strict["lower"] * strict["upper"] > 0).tolist() == [False, False, True]
    bounded = [name for name, one in by_window.items() if one.turning_point().bounded]
    assert bounded == ["2022–2025"]
    for a, b in windows:
        other = qtrend.fit(record[str(a) : str(b)], **model, orthogonalize=False)
        assert other.turning_point().bounded == (f"{a}–{b}" in bounded)
    turn, second = longer.turning_point(), longer.turning_point(**blocks)
    assert f"{turn.lower:%Y-%m} {turn.upper:%Y-%m}" == "2023-06 2024-01"
    assert turn.covers(690) and second.bounded and second.covers(690)
    assert round((longer.nobs / T) ** 2.5) == 2
    assert round(margins(fit)["t^2"] / margins(longer)["t^2"]) == 5
    bends = {name: one.params["t^2"] for name, one in by_window.items()}
    assert bends["2019–2025"] < bends["2022–2025"] / 3
    assert np.isclose(bends["2022–2023"], bends["2022–2023, ENTSO-E"], rtol=0.05)
    assert [np.sign(slope) for slope, _ in slopes["2022–2024"]] == [-1, 1, 1]
    assert all(abs(slope) < margin for slope, margin in slopes["2022–2024"])
    assert all(slope > 0 for slope, _ in slopes["2022–2025"])
    assert [slope > margin for slope, margin in slopes["2022–2025"]] == [
        False,
        True,
        False,
    ]
    real = [margins(fit, **pairs)["t^2"], margins(fit)["t^2"]]
    assert np.allclose(coverage["median margin × 10³"].iloc[1:] / 1e3, real, rtol=0.3)
unit_rate, pairs_rate, robust_rate = coverage["coverage (%)"]
assert unit_rate < 1 and 40 < pairs_rate < 60
assert abs(robust_rate - 95) < 2 * coverage["Monte Carlo error"]["robust"]

# %% [markdown]
# ## Summary
#
# - On a neighbouring series we find the paper's periods, similar coefficients, a similar
#   bootstrap interval and a turning point within a month of its date.
# - Unit-scale intervals are hundreds of times too narrow when the noise is in thousands
#   of megawatts. The pairs bootstrap mends the scale but ignores dependence.
# - With dependence allowed for, 2022–2024 neither establishes a bend nor dates a turn.
# - The year 2025 came out in the paper's favour. With it, a parabola from 2022 turns
#   between June 2023 and January 2024, though one from 2019 shows no clear turn. Weak
#   evidence for a conclusion does not make the conclusion false.
#
# ## Check yourself

# %% [markdown] tags=["question"]
# **Question 1.** Had we recorded demand in gigawatts, would the unit Laplace interval
# for $\beta_2$ still exclude zero?

# %% [markdown] tags=["solution"]
# **Answer.** No. The estimate would shrink a thousandfold, to $2.8 \times 10^{-6}$,
# while the margin would stay at $2.9 \times 10^{-6}$. The verdict depends on the unit.
# That of the bootstrap or the robust interval does not.

# %% [markdown] tags=["question"]
# **Question 2.** The blackout of 28 April 2025 is the lowest day in the record. If that
# day's demand had been zero, how would the fit to 2022–2025 change?

# %% [markdown] tags=["solution"]
# **Answer.** Not at all. The day is already below the fitted quantile, and moving a
# point without crossing the curve leaves the minimiser where it is. A least-squares
# trend would move.

# %% [markdown] tags=["question"]
# **Question 3.** Would a million bootstrap refits bring the pairs bootstrap's coverage
# up to 95%?

# %% [markdown] tags=["solution"]
# **Answer.** No. More refits only remove the bootstrap's own simulation noise. It would
# estimate, very precisely, the standard error for independent days, and these days are
# not independent.

# %% [markdown]
# ## Exercises

# %% [markdown] tags=["exercise"]
# **Exercise 7.1 (calculation).** The paper's half-year wave is
# $1560.8 \sin(2\pi t/P) + 2035.7 \cos(2\pi t/P)$ with $P = 365.25/2$. At what $t > 0$
# does it first peak? Give three significant digits. Then find the dates of both of its
# peaks in 2022, and their height.

# %% [markdown] tags=["solution"]
# **Solution.** We have $a\sin\theta + b\cos\theta = A\cos(\theta - \theta_0)$, with
# $A = \sqrt{a^2 + b^2}$ and $\tan\theta_0 = a/b$. The wave peaks at
# $t = P\theta_0/(2\pi)$ and again $P$ days later, once in winter and once in summer, at
# the same height $A$.

# %% tags=["solution"]
P = 365.25 / 2
peak = P * np.arctan2(1560.8, 2035.7) / (2 * np.pi)
for day in (peak, peak + P):
    date = pd.Timestamp("2022-01-01") + pd.Timedelta(days=round(day) - 1)
    print(f"{date:%d %B}: {np.hypot(1560.8, 2035.7):,.0f} MW")
answer(peak, digits=3)

# %% [markdown] tags=["exercise"]
# **Exercise 7.2 (derivation).** Let $v_{11}$, $v_{22}$ and $v_{12}$ be the variances
# and covariance of $\hat\beta_1$ and $\hat\beta_2$, and $c$ the critical value.
# Fieller's set holds each $t$ at which $\hat\beta_1 + 2\hat\beta_2 t$ is within $c$
# standard errors of zero. Show that it is never empty when $\hat\beta_2 \ne 0$, that it
# is a bounded interval if the interval for $\beta_2$ excludes zero, and that it is
# unbounded if zero is inside that interval.

# %% [markdown] tags=["solution"]
# **Solution.** The set is where $g(t) \le 0$, with
#
# $$
# \begin{aligned}
# g(t) = {}& (\hat\beta_1 + 2\hat\beta_2 t)^2 \\
# & - c^2 (v_{11} + 4 v_{12} t + 4 v_{22} t^2).
# \end{aligned}
# $$
#
# At the estimated vertex the first term vanishes and the second is $c^2$ times a
# variance, so $g \le 0$ there and the set is not empty.
#
# The coefficient of $t^2$ in $g$ is $4(\hat\beta_2^2 - c^2 v_{22})$. If
# $|\hat\beta_2| > c\sqrt{v_{22}}$, it is positive, and $g \le 0$ only between two
# roots. If $|\hat\beta_2| < c\sqrt{v_{22}}$, it is negative, and $g < 0$ for all large
# $|t|$. We can see the switch by lowering the confidence level.

# %% tags=["solution"]
for level in (0.5, 0.95):
    lower, upper = fit.conf_int(level).loc["t^2"]
    bounded = fit.turning_point(level).bounded
    assert bounded == (lower * upper > 0)
    print(f"{level:.0%}: zero excluded {lower * upper > 0}, bounded {bounded}")

# %% [markdown] tags=["exercise"]
# **Exercise 7.3 (investigation).** A good 95% quantile is exceeded on about 5% of
# Sundays, and on 5% of every other day of the week. Check this for `fit`. Then refit
# with three weekly pairs, which can match any weekly pattern. What improves, and does
# the verdict on $\beta_2$ change?

# %% [markdown] tags=["solution"]
# **Solution.** We count the days above each fit by day of the week.

# %% tags=["solution"]
richer = qtrend.fit(demand, **model | {"seasons": {7: 3, 365.25: 2}})
shares = {}
for name, one in {"one pair": fit, "three pairs": richer}.items():
    print(f"{name}: mean loss {one.loss / T:.0f}, β₂ × 10³ = {curvature(one)}")
    shares[name] = (
        100 * (one.resid > 0).groupby(demand.index.day_name(), sort=False).mean()
    )
shares = pd.DataFrame(shares).rename_axis(index=None, columns="days above (%)")
if not simulated:
    assert (shares.loc[["Saturday", "Sunday"], "one pair"] < 1).all()
    assert (shares.loc[["Monday", "Friday"], "one pair"] > 10).all()
    assert shares["three pairs"].between(3, 6).all()
    assert 0.2 < 1 - richer.loss / fit.loss < 0.25
    assert margins(richer)["t^2"] > richer.params["t^2"]
shares.round(1)

# %% [markdown] tags=["solution"]
# With one pair the curve is too high at weekends and too low on Mondays and Fridays: it
# is right on average over the week and wrong on most days of it. Three pairs even out
# the shares and cut the loss by more than a fifth. The interval for $\beta_2$ still
# contains zero, because it is slow noise that hides a trend, and the weekly pattern is
# fast.
