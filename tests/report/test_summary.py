"""What `summary()` and `plot()` tell the reader."""

import json

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
import pytest

import qtrend

T = np.arange(1, 1097)
NOISE = np.random.default_rng(0).normal(size=len(T))
SEASON = 4 * np.sin(2 * np.pi * T / 365.25)


def daily(values, name=None):
    return pd.Series(values, pd.date_range("2020", periods=len(values)), name=name)


def test_a_sound_fit_has_no_warning_and_a_slope_per_year():
    report = qtrend.fit(daily(0.01 * T + NOISE)).summary()
    assert report.warnings == []
    assert report.slopes.loc["average", "estimate"] == pytest.approx(3.6525, abs=0.1)
    assert "slope per year" in str(report) and max(map(len, str(report).splitlines())) <= 80


@pytest.mark.parametrize(
    ("y", "model", "words"),
    [
        (NOISE, {"tau": 0.999}, "Too few points in the tail"),
        (NOISE.round(), {}, "Heavy ties"),
        (0 * NOISE, {"degree": 2}, "no noise to measure"),
        (NOISE.cumsum(), {}, "too persistent"),
        (1e-4 * (T + 500) ** 2 + NOISE, {"degree": 2}, "Extrapolation"),
        (SEASON + NOISE, {"seasons": {"year": 1}}, "seasons leak into the trend"),
    ],
)
def test_each_doubt_is_put_into_words(y, model, words):
    report = qtrend.fit(daily(y), **model).summary()
    assert sum(words in note for note in report.warnings) == 1
    assert words in report._repr_html_() and words in " ".join(str(report).split())
    json.dumps(report.to_dict(), allow_nan=False)


def test_the_leak_warning_quotes_the_slope_with_raw_seasons():
    mixed, apart = (
        qtrend.fit(daily(SEASON + NOISE), seasons={"year": 1}, orthogonalize=flag).summary()
        for flag in (True, False)
    )
    assert f"but {apart.slopes.iloc[0, 0]:.3g} with" in mixed.warnings[0]
    assert apart.warnings == []


def test_a_slope_asked_for_beyond_the_data_is_flagged():
    report = qtrend.fit(daily(NOISE)).summary(times=["2030-01-01"])
    assert "at 2030-01-01" in report.slopes.index and "Extrapolation" in report.warnings[0]


def test_limits_are_printed_with_enough_digits_to_differ():
    row = str(qtrend.fit(1e6 + NOISE, degree=0).summary()).splitlines()[-1]
    assert len(set(row.split()[1:])) == 3


@pytest.mark.parametrize("tau", [0.5, [0.1, 0.5, 0.9]])
def test_a_name_stays_text(tau):
    name = r"<b>cost</b> in $\oops{ and $"
    fit = qtrend.fit(daily(NOISE, name).rename_axis(name).to_period(), tau, seasons={"week": 1})
    page = fit.summary()._repr_html_()
    assert "&lt;b&gt;cost" in page and "<b>" not in page and " $" not in page
    ax = fit.plot()
    ax.figure.canvas.draw()
    assert ax.get_ylabel() == r"<b>cost</b> in \$\oops{ and \$"
    plt.close(ax.figure)


def test_far_outliers_are_cropped_and_counted():
    y = NOISE.copy()
    y[:3] = 1e4
    ax = qtrend.fit(y).plot()
    bottom, top = ax.get_ylim()
    assert top < 10 and ax.texts[0].get_text().startswith(f"{((y < bottom) | (y > top)).sum()} ")
    plt.close(ax.figure)


def test_an_erratic_tail_fit_is_not_taken_for_memory():
    def warned(rng):
        report = qtrend.fit(rng.standard_cauchy(400), tau=0.98, degree=2).summary()
        return any("persistent" in note for note in report.warnings)

    assert qtrend.simulate(warned, 60, n_jobs=1).sum() <= 1
