"""`fit`: its coefficients, its predictions and its refusals."""

import numpy as np
import pandas as pd
import pytest

import qtrend

T = np.arange(1, 241)


@pytest.fixture
def y():
    noise = np.random.default_rng(0).standard_t(3, len(T))
    return 5 + 0.1 * T - 3e-4 * T**2 + 2 * np.sin(2 * np.pi * T / 12) + noise


@pytest.mark.parametrize("orthogonalize", [True, False])
def test_params_belong_to_the_public_design_matrix(y, orthogonalize):
    fit = qtrend.fit(y, 0.3, 2, {12: 2}, orthogonalize)
    X = qtrend.design_matrix(T, 2, {12: 2}, orthogonalize)
    assert list(fit.params.index) == list(X.columns)
    np.testing.assert_allclose(fit.params, qtrend.solve(X.to_numpy(), y, 0.3), rtol=1e-8)
    np.testing.assert_allclose(fit.fittedvalues, X @ fit.params, rtol=1e-10)
    np.testing.assert_allclose(fit.fittedvalues + fit.resid, y, atol=1e-11)
    assert fit.loss == pytest.approx(qtrend.check_loss(fit.resid, 0.3).sum())


def test_fourier_columns_carry_their_harmonic():
    raw = qtrend.design_matrix(T, 2, {12: 2}, orthogonalize=False)
    np.testing.assert_allclose(raw["cos(12,2)"], np.cos(4 * np.pi * T / 12), atol=1e-12)
    columns = qtrend.design_matrix(T, 2, {12: 2}).to_numpy()
    columns = columns / np.linalg.norm(columns, axis=0)
    np.testing.assert_allclose(columns[:, :3].T @ columns[:, 3:], 0, atol=1e-12)


def test_prediction_continues_the_same_curve_however_seasons_are_residualised(y):
    with pytest.warns(qtrend.TrendWarning, match="Extrapolation"):
        first, second = (
            qtrend.fit(y, 0.5, 2, {12: 1}, flag).predict([10, 250]) for flag in (True, False)
        )
    np.testing.assert_allclose(first, second)


def test_the_highest_degree_is_recovered_on_a_long_series():
    s = np.linspace(-1, 1, 20_000)
    curve = np.polynomial.chebyshev.chebval(s, [0] * 10 + [1])
    np.testing.assert_allclose(qtrend.fit(curve, degree=10).fittedvalues, curve, atol=1e-9)


def test_a_fit_does_not_share_memory_with_its_input_or_outputs(y):
    fit = qtrend.fit(y)
    before = fit.summary().to_dict()
    y[:] = 0
    fit.t[:] = 0
    resid = fit.resid
    resid.iloc[:] = 0
    assert fit.summary().to_dict() == before


def test_a_masked_value_is_missing():
    y = np.ma.masked_equal([1.0, -999, -999, -999, 5.0, 6.0], -999)
    assert qtrend.fit(y).t.tolist() == [1, 5, 6]


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ({"tau": 1}, "between 0 and 1"),
        ({"tau": np.nan}, "between 0 and 1"),
        ({"tau": "0.5"}, "between 0 and 1"),
        ({"tau": []}, "one or more"),
        ({"tau": [0.5, 0.5]}, "each once"),
        ({"degree": 11}, "from 0 to 10"),
        ({"degree": 1.5}, "whole number"),
        ({"seasons": 12}, "must map"),
        ({"seasons": {12: 0}}, "Fourier pairs"),
        ({"seasons": {12: 7}}, "aliased.*at most 6"),
        ({"seasons": {1.9: 1}}, "aliased.*Leave this season out"),
        ({"seasons": {12: 2, 6: 1}}, "aliased"),
        ({"seasons": {400: 1}}, "too short"),
        ({"seasons": {"year": 1}}, "indexed by dates"),
        ({"seasons": {"fortnight": 1}}, "A season is"),
        ({"y": []}, "no values"),
        ({"y": [np.nan] * 3}, "no values"),
        ({"y": [1, np.inf, 2]}, "infinite at 2"),
        ({"y": ["a", "b"]}, "must hold numbers"),
        ({"y": [1j, 2j]}, "real numbers"),
        ({"y": np.ones((3, 2))}, "1-D"),
        ({"y": pd.DataFrame({"a": [1], "b": [2]})}, "choose one"),
        ({"y": [1, 2], "degree": 2}, "too short"),
        ({"y": pd.Series([1, 2], ["a", "b"])}, "not dates, periods or numbers"),
        ({"y": pd.Series([1, 2], pd.to_datetime(["2020", None]))}, "missing times"),
    ],
)
def test_bad_input_names_its_cause(y, arguments, cause):
    with pytest.raises(ValueError, match=cause):
        qtrend.fit(**{"y": y} | arguments)
