"""The three case studies against reference fits and against the figures the paper prints."""

import numpy as np
import pandas as pd
import pytest

import qtrend
from qtrend import datasets

MODELS = {
    "temperature": (0.5, None),
    "spain": (0.95, {7: 1, 365.25: 2}),
    "river": (0.05, {365.25: 1}),
}
# From an independent solution of the linear programme: coefficients, then check loss.
REFERENCE = {
    "temperature": ([-0.44433628, -0.0058123234, 9.8562205e-5], 25.12353743),
    "spain": (
        [32131.4, -4.0327431, 0.0027967757]
        + [-1524.4401, -148.74898, -96.643058, 181.85551, 1790.9543, 2065.6644],
        175636.5536,
    ),
    "river": ([887.61722, 0.358386, -7.1275265e-5, 306.64854, 170.71463], 364651.5313),
}


def fit_of(name, **options):
    tau, seasons = MODELS[name]
    return qtrend.fit(datasets.load(name), tau=tau, degree=2, seasons=seasons, **options)


@pytest.mark.parametrize("name", MODELS)
def test_fit_agrees_with_the_reference_to_six_digits(real_data, name):
    params, loss = REFERENCE[name]
    fit = fit_of(name)
    assert [f"{value:.5e}" for value in fit.params] == [f"{value:.5e}" for value in params]
    assert fit.loss == pytest.approx(loss, rel=1e-9)


@pytest.mark.parametrize(
    ("noise", "linear", "quadratic"),
    [
        ("laplace", [-0.0174, 0.0058], [0.000035, 0.000163]),
        ("gaussian", [-0.0204, 0.0088], [0.000018, 0.000179]),
        ("cauchy", [-0.0241, 0.0125], [-0.000002, 0.000199]),
    ],
)
def test_temperature_intervals_are_the_papers(real_data, noise, linear, quadratic):
    intervals = fit_of("temperature").conf_int(method="hilbert", noise=noise, scale=1.0)
    assert intervals.loc["t"].round(4).tolist() == linear
    assert intervals.loc["t^2"].round(6).tolist() == quadratic


def test_annual_land_and_ocean_is_not_the_papers_series(real_data):
    fit = qtrend.fit(datasets.load("temperature_annual"), degree=2)
    assert f"{fit.params['t^2']:.2e}" == "7.61e-05"


def test_residualising_changes_spains_trend_but_not_its_curve(real_data):
    residualised, raw = fit_of("spain"), fit_of("spain", orthogonalize=False)
    assert [round(fit.params["t"], 2) for fit in (residualised, raw)] == [-4.03, -2.98]
    np.testing.assert_allclose(raw.fittedvalues, residualised.fittedvalues)


def test_river_turns_in_november_2006_and_goes_negative(real_data):
    fit = fit_of("river")
    turn = fit.turning_point()
    assert round(turn.t) == 2514
    assert turn.time.date() == pd.Timestamp("2006-11-18").date()
    assert (fit.fittedvalues < 0).sum() == 562


@pytest.mark.parametrize(
    ("name", "correlation"), [("temperature", 0.243), ("spain", 0.472), ("river", 0.994)]
)
def test_residuals_are_dependent(real_data, name, correlation):
    assert fit_of(name).resid.rank().autocorr() == pytest.approx(correlation, abs=2e-3)
