"""Slopes net of the seasons, the leak that the paper's trend keeps, and cycles of every length."""

import json
import warnings

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
import pytest
from scipy import stats
from statsmodels.datasets import co2

import qtrend
from qtrend.cli import main

pytestmark = pytest.mark.filterwarnings("error::qtrend.TrendWarning")


def monthly(years=5, peak=4, seed=0):
    """Growth of 0.03 a year under a season of amplitude 10."""
    t = np.arange(1, 12 * years + 1)
    y = 0.03 * t / 12 + 10 * np.cos(2 * np.pi * (t - peak) / 12)
    y += 0.1 * np.random.default_rng(seed).normal(size=len(t))
    return pd.Series(y, pd.date_range("2000", periods=len(t), freq="MS", name="date"), name="y")


@pytest.mark.parametrize("degree", [1, 2, 3])
def test_slopes_do_not_depend_on_residualising(degree):
    mixed, apart = (
        qtrend.fit(monthly(), [0.3, 0.5], degree, {"year": 2}, flag).summary(times=["2002-06-01"])
        for flag in (True, False)
    )
    pd.testing.assert_frame_equal(mixed.slopes, apart.slopes, rtol=1e-7)
    assert not np.allclose(mixed.table, apart.table, rtol=0.1)


def test_the_command_gives_the_growth(tmp_path, capsys):
    monthly().to_csv(tmp_path / "y.csv")
    assert main(["fit", str(tmp_path / "y.csv"), "--season", "year", "--json"]) == 0
    fit = json.loads(capsys.readouterr().out)["fits"][0]
    slope = fit["slopes"]["average"]
    assert -0.05 < slope["lower"] < 0.03 < slope["upper"] < 0.11
    assert 12 * fit["coefficients"]["t"]["estimate"] == pytest.approx(-0.7, abs=0.1)


def test_two_years_at_mauna_loa():
    y = co2.load_pandas().data["co2"]["1990":"1991"]
    slope = qtrend.fit(y, seasons={"year": 2}).summary().slopes.loc["average"]
    assert slope["lower"] < y["1991"].mean() - y["1990"].mean() < slope["upper"]
    assert slope["estimate"] == pytest.approx(1.35, abs=0.2)


USES = {
    "trend": lambda fit: fit.trend,
    "predict": lambda fit: fit.predict(seasonal=False),
    "band": lambda fit: fit.band(slope=True),
    "turning_point": lambda fit: fit.turning_point(),
    "plot": lambda fit: plt.close(fit.plot().figure),
}


# A peak at 0.5 is symmetric about the record's middle: it bends the trend, but does not tilt it.
@pytest.mark.parametrize("peak", [4, 0.5])
@pytest.mark.parametrize("use", USES)
def test_the_papers_trend_warns_of_the_leak_and_the_remedy_ends_it(use, peak):
    y = monthly(peak=peak)
    with pytest.warns(qtrend.TrendWarning, match="leak.*orthogonalize=False") as caught:
        USES[use](qtrend.fit(y, degree=2, seasons={"year": 1}))
    assert [warning.filename for warning in caught] == [__file__]
    USES[use](qtrend.fit(y, degree=2, seasons={"year": 1}, orthogonalize=False))


def test_a_leak_that_the_noise_dwarfs_passes_in_silence():
    y = monthly(years=60) + 10 * np.random.default_rng(1).normal(size=720)
    fit = qtrend.fit(y, seasons={"year": 1})
    assert fit.trend.notna().all()
    with pytest.warns(qtrend.TrendWarning, match="leak"):
        fit.band(method="hilbert", scale=0.01)


@pytest.mark.parametrize("orthogonalize", [True, False])
def test_hilbert_allows_for_the_overlap_of_trend_and_season(orthogonalize):
    model = {"degree": 2, "seasons": {365.25: 1}, "orthogonalize": orthogonalize}
    X = qtrend.design_matrix(np.arange(1, 401), **model).to_numpy()
    fit = qtrend.fit(np.random.default_rng(0).laplace(size=400), **model)
    exact = stats.norm.ppf(0.975) * np.linalg.norm(np.linalg.pinv(X), axis=1)
    np.testing.assert_allclose(np.diff(fit.conf_int(method="hilbert"))[:, 0] / 2, exact, rtol=0.01)


@pytest.mark.parametrize(("step", "length"), [("QS", 4), ("MS", 12), ("6MS", 2), ("decimal", 12)])
def test_a_full_set_of_pairs_fits_any_seasonal_pattern(step, length):
    rng, size = np.random.default_rng(0), 30 * length
    years = np.arange(size) / length
    index = (
        (1990 + years).round(3) if step == "decimal" else pd.date_range("1990", None, size, step)
    )
    truth = 0.5 * years + np.tile(5 * rng.normal(size=length), 30)
    fit = qtrend.fit(pd.Series(truth + rng.normal(size=size), index), 0.5, 1, {"year": length // 2})
    assert len(fit.params) == length + 1 and fit.params.index[-1] == f"cos(year,{length // 2})"
    assert np.abs(fit.fittedvalues - truth).max() < 1
    report = fit.summary()
    assert report.slopes.loc["average", "estimate"] == pytest.approx(0.5, abs=0.05)
    assert (report.table["upper"] > report.table["lower"]).all()


def hourly(by_the_clock, step="h"):
    index = pd.date_range("2021", "2023", freq=step, tz="Europe/Madrid")
    clock = index if by_the_clock else index.tz_convert("UTC")
    cycle = 10 * np.sin(2 * np.pi * (clock.hour + clock.minute / 60) / 24).to_numpy()
    return pd.Series(cycle + np.random.default_rng(0).normal(size=len(index)), index), cycle


@pytest.mark.parametrize("seasons", [{"day": 1}, {24: 1}, {"week": 7, "year": 1}])
@pytest.mark.parametrize(("by_the_clock", "clock"), [(True, "local"), (False, "elapsed")])
def test_a_daily_cycle_keeps_whichever_time_fits_it(by_the_clock, clock, seasons):
    y, cycle = hourly(by_the_clock)
    fit = qtrend.fit(y, seasons=seasons)
    assert np.abs(fit.predict(y.index[4000:4100]) - cycle[4000:4100]).max() < 0.25
    report = fit.summary()
    assert report.to_dict()["season_clock"] == clock
    assert ("local clock" in " ".join(str(report).split())) == by_the_clock
    # With independent noise, the robust interval should be about as wide as the iid one.
    assert (np.diff(fit.conf_int()) < 4 * np.diff(fit.conf_int(method="iid"))).all()


def test_without_a_cycle_the_clock_is_not_chosen_by_chance():
    def chosen(rng):
        index = pd.date_range("2021-03-15", periods=600, freq="h", tz="Europe/Madrid")
        fit = qtrend.fit(pd.Series(rng.normal(size=600), index), seasons={"day": 2})
        with warnings.catch_warnings(action="ignore"):
            return fit.summary().to_dict()["season_clock"] == "local"

    assert not qtrend.simulate(chosen, 30, n_jobs=1).any()
