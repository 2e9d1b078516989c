"""Further columns: their coefficients, their alignment, and what predictions do with them."""

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
import pytest

import qtrend

pytestmark = pytest.mark.filterwarnings("ignore:Extrapolation")
MONTHS = pd.date_range("1990", periods=252, freq="MS")
RNG = np.random.default_rng(0)
X = pd.DataFrame({"index": 400 + RNG.normal(size=252), "dam": MONTHS.year >= 2003}, MONTHS)
WAVE = np.sin(np.arange(252) * np.pi / 6)
Y = (np.arange(252) / 24 + 2 * X["index"] - 3 * X["dam"] + WAVE + RNG.normal(size=252))[:240]


def fitted(y=Y, covariates=X, **model):
    return qtrend.fit(y, 0.3, 1, {"year": 1}, covariates=covariates, **model)


@pytest.mark.parametrize("orthogonalize", [True, False])
def test_coefficients_are_those_of_the_plain_regression(orthogonalize):
    columns = qtrend.design_matrix(np.arange(1, 241), 1, {12: 1}, orthogonalize)
    columns = np.column_stack([columns, X[:240]]).astype(float)
    fit = fitted(orthogonalize=orthogonalize)
    assert list(fit.params.index[-2:]) == ["index", "dam"]
    np.testing.assert_allclose(fit.params, qtrend.solve(columns, Y, 0.3), rtol=1e-7)
    errors = np.linalg.norm(np.linalg.pinv(columns), axis=1)
    ratio = np.diff(fit.conf_int(method="iid"))[:, 0] / errors
    np.testing.assert_allclose(ratio, ratio[0], rtol=1e-6)
    assert fit.slope()["lower"] < 0.5 < fit.slope()["upper"]


def test_rows_are_matched_by_time_and_not_by_place():
    y = Y.copy()
    y.iloc[5] = np.nan
    expected = fitted(y).params
    holed = X.assign(index=X["index"].mask(MONTHS[5] == MONTHS))
    shuffled = y.sample(frac=1, random_state=0)
    for series, table in [(y, X[::-1]), (y, holed), (y, X.to_period()), (shuffled, X)]:
        pd.testing.assert_series_equal(fitted(series, table).params, expected)
    np.testing.assert_allclose(
        fitted(shuffled, X.loc[shuffled.index].to_numpy(float)).params, expected
    )


def test_an_array_takes_its_covariates_row_for_row():
    table = X[:240].reset_index(drop=True)
    fit = qtrend.fit(Y.to_numpy(), 0.3, 1, {12: 1}, covariates=table)
    np.testing.assert_allclose(fit.params, fitted().params)


def test_repeated_times_may_have_their_own_covariates():
    x = pd.Series(RNG.normal(size=60), np.tile(np.arange(1990, 2020), 2), name="x")
    with pytest.warns(qtrend.TrendWarning, match="repeat"):
        fit = qtrend.fit(3 * x + 0.01 * RNG.normal(size=60), covariates=x)
    assert fit.params["x"] == pytest.approx(3, abs=0.01)
    np.testing.assert_allclose(fit.predict(), fit.fittedvalues)


@pytest.mark.parametrize(
    ("covariates", "cause"),
    [
        (X[3:], "not aligned.*no row for 3 of the times, first 1990-01-01"),
        (X.shift(10, "D"), "not aligned"),
        (X.reset_index(drop=True), "not aligned"),
        (pd.concat([X, X]), "one row for each time"),
        (np.ones(7), "7 rows, and the series 240"),
        (X.assign(index=X["index"].shift()), "'index' is missing or infinite at 1990-01-01"),
        (X.assign(site="A"), "'site' must hold numbers.*get_dummies"),
        (X.assign(one=1), "'one' is collinear"),
        (X.assign(again=5 - X["index"]), "'again' is collinear"),
        (X.assign(time=np.arange(252)), "'time' is collinear"),
        (X.assign(wave=WAVE), "'wave' is collinear"),
        (X.rename(columns={"dam": "t"}), "two columns named 't'"),
    ],
)
def test_unusable_covariates_name_their_cause(covariates, cause):
    with pytest.raises(ValueError, match=cause):
        fitted(covariates=covariates)


def test_predictions_use_the_covariates_and_the_trend_holds_them_at_their_means():
    fit = fitted(orthogonalize=False)
    effect = (X - X[:240].mean()).astype(float) @ fit.params[list(X)]
    season = fit.fittedvalues - fit.trend - effect[:240]
    np.testing.assert_allclose(season[:12], season[-12:], atol=1e-8)
    assert season.mean() == pytest.approx(0, abs=1e-8)
    np.testing.assert_allclose(fit.band()["estimate"], fit.trend)

    later = MONTHS[240:]
    expected = fit.predict(later, seasonal=False) + effect[later] + season[:12].to_numpy()
    np.testing.assert_allclose(fit.predict(later, covariates=X), expected)
    assert fit.predict("1995-03-01").iloc[0] == pytest.approx(fit.fittedvalues["1995-03-01"])
    for given, cause in [(None, "Pass covariates="), (X[["dam"]], "no column 'index'")]:
        with pytest.raises(ValueError, match=cause):
            fit.predict(later, covariates=given)
    ax = fit.plot()
    np.testing.assert_allclose(ax.lines[1].get_ydata(), fit.fittedvalues)
    plt.close(ax.figure)


def test_a_column_that_marks_one_row_leaves_the_other_intervals():
    marked = fitted(covariates=X.assign(spike=MONTHS[100] == MONTHS))
    np.testing.assert_allclose(marked.bse[:-1], fitted().bse, rtol=0.6)
    assert marked.df_resid_inference == 4 and 0.3 < marked.bse["spike"] < 4


@pytest.mark.parametrize("kind", ["Index, AR(1) 0.99", "Step at a fifth", "Trend times season"])
def test_intervals_cover(kind, study):
    hits = qtrend.simulate(lambda rng: study.covariate_run(kind, 120, 0.5, rng), 200, n_jobs=1)
    assert 0.9 < hits.mean(axis=0).min() < 0.99
