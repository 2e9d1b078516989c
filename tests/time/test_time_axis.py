"""Every kind of index gives the right t, the right slope per year, and its own dates back."""

import numpy as np
import pandas as pd
import pytest

import qtrend

N = 400
MID_MONTH = pd.date_range("1990", periods=N, freq="MS")
MID_MONTH += pd.to_timedelta(MID_MONTH.days_in_month / 2, unit="D")

EVEN = {
    "hours": (pd.date_range("2021-03-20", periods=N, freq="h"), 8766, "1 hour"),
    "hours over a clock change": (
        pd.date_range("2021-03-20", periods=N, freq="h", tz="Europe/Madrid"),
        8766,
        "1 hour",
    ),
    "quarter hours": (pd.date_range("2021", periods=N, freq="15min"), 35064, "15 minutes"),
    "days": (pd.date_range("2021", periods=N), 365.25, "1 day"),
    "local days": (pd.date_range("2021", periods=N, tz="America/New_York"), 365.25, "1 day"),
    "date objects": (pd.Index(pd.date_range("2021", periods=N).date), 365.25, "1 day"),
    "weeks": (pd.date_range("2001", periods=N, freq="W"), 365.25 / 7, "1 week"),
    "four weeks": (pd.date_range("2001", periods=N, freq="28D"), 365.25 / 28, "4 weeks"),
    "month starts": (pd.date_range("1990", periods=N, freq="MS"), 12, "1 month"),
    "month ends": (pd.date_range("1990", periods=N, freq="ME"), 12, "1 month"),
    "business month ends": (pd.date_range("1990", periods=N, freq="BME"), 12, "1 month"),
    "mid-months": (MID_MONTH, 12, "1 month"),
    "quarter ends": (pd.date_range("1900", periods=N, freq="QE"), 4, "3 months"),
    "year ends": (pd.date_range("1700", periods=N, freq="YE"), 1, "1 year"),
    "monthly periods": (pd.period_range("1990", periods=N, freq="M"), 12, "1 month"),
    "early yearly periods": (pd.period_range("1200", periods=N, freq="Y"), 1, "1 year"),
    "daily periods": (pd.period_range("1990", periods=N, freq="D"), 365.25, "1 day"),
    "integer years": (pd.Index(np.arange(1620, 1620 + N)), 1, "1 year"),
    "decimal years": (pd.Index(1990 + np.arange(N) / 12), 12, "0.0833333 years"),
}


@pytest.mark.parametrize("kind", EVEN)
def test_an_even_index_counts_steps_and_keeps_its_holes(kind):
    index, per_year, step = EVEN[kind]
    t = np.arange(1, N + 1)
    y = pd.Series((t - 150.0) ** 2 + np.random.default_rng(0).normal(0, 1e-3, N), index)
    y.iloc[10:20] = np.nan
    kept = np.r_[0:40, 70:N]
    fit = qtrend.fit(y.iloc[kept].sample(frac=1, random_state=0), degree=2)

    np.testing.assert_allclose(fit.t, np.setdiff1d(t[kept], t[10:20]), atol=0.05)
    np.testing.assert_allclose(fit.predict(index[45:46]), (46 - 150) ** 2, rtol=1e-3)
    report = fit.summary()
    assert report.slopes.loc["average", "estimate"] == pytest.approx(101 * per_year, rel=1e-3)
    assert (report.to_dict()["step"], report.to_dict()["missing"]) == (step, 10)
    assert fit.predict([fit.turning_point().time]).iloc[0] == pytest.approx(0, abs=0.05)


def test_business_days_leave_holes_at_weekends():
    index = pd.bdate_range("2024-01-01", periods=300)
    y = pd.Series(np.random.default_rng(0).normal(size=300), index)
    assert qtrend.fit(y, seasons={"week": 2}).t[:7].tolist() == [1, 2, 3, 4, 5, 8, 9]
    with pytest.raises(ValueError, match="aliased"):
        qtrend.fit(y, seasons={"week": 3})


def test_irregular_times_keep_their_spacing():
    days = np.sort(np.random.default_rng(0).uniform(0, 3000, 500))
    index = pd.Timestamp("2000") + pd.to_timedelta(days, unit="D")
    fit = qtrend.fit(pd.Series(2 * days, index))
    np.testing.assert_allclose(fit.t, 1 + days - days[0], atol=1e-6)


def test_local_days_stored_in_utc_are_days_but_for_the_clock_change():
    index = pd.date_range("2021", periods=N, tz="Europe/Madrid").tz_convert("UTC")
    early = np.arange(1, N + 1) - qtrend.fit(pd.Series(np.arange(N), index)).t
    assert set((24 * early).round(6)) == {0, 1}


def test_three_readings_a_week_are_counted_in_days():
    index = pd.bdate_range("2024-01-01", periods=60, freq="C", weekmask="Mon Wed Fri")
    assert qtrend.fit(pd.Series(np.arange(60.0), index)).t[:5].tolist() == [1, 3, 5, 8, 10]


def test_one_stray_stamp_does_not_change_the_step():
    index = pd.date_range("2020", periods=50).insert(1, pd.Timestamp("2020-01-01 06:00"))
    assert qtrend.fit(pd.Series(np.arange(51.0), index)).t[:3].tolist() == [1, 1.25, 2]


def test_t_starts_at_the_first_value_that_is_present():
    assert qtrend.fit([np.nan, 1, 2, np.nan, 4]).t.tolist() == [1, 2, 4]


@pytest.mark.parametrize(
    ("step", "named", "steps"),
    [("MS", "year", 12), ("D", "year", 365.25), ("D", "week", 7), ("h", "day", 24)],
)
def test_a_named_season_is_its_period_in_steps(step, named, steps):
    y = pd.Series(np.random.default_rng(0).normal(size=N), pd.date_range("1990", None, N, step))
    np.testing.assert_allclose(
        qtrend.fit(y, seasons={named: 2}).params, qtrend.fit(y, seasons={steps: 2}).params
    )


def test_repeated_times_are_used_but_not_in_silence():
    with pytest.warns(qtrend.TrendWarning, match="repeat an earlier time, first at 2"):
        assert qtrend.fit(pd.Series([1.0, 2, 3, 4], [1, 2, 2, 3])).nobs == 4


@pytest.mark.parametrize(
    ("times", "cause"), [([3], "must be dates"), ("02/01/2020", "year first"), ([], "No times")]
)
def test_prediction_refuses_times_that_it_would_have_to_guess_at(times, cause):
    fit = qtrend.fit(pd.Series(np.arange(60.0), pd.date_range("2020", periods=60)))
    with pytest.raises(ValueError, match=cause):
        fit.predict(times)


def test_a_small_numeric_index_is_not_taken_for_years():
    y = pd.Series(np.random.default_rng(0).normal(size=50) + 10 * np.arange(50), 5 * np.arange(50))
    report = qtrend.fit(y).summary()
    assert report.to_dict()["slope_per"] == "index unit"
    assert report.slopes.loc["average", "estimate"] == pytest.approx(2, rel=0.01)
