"""Hard inputs for solve, judged in exact rational arithmetic."""

from fractions import Fraction

import numpy as np
import pytest
from scipy.optimize import linprog

from qtrend import solve

rational = np.vectorize(Fraction, otypes=[object])


def loss(r, tau):
    return np.maximum(tau * r, (tau - 1) * r).sum()


def exact_residuals(X, y, beta):
    return (rational(y) - rational(X) @ rational(beta)).astype(float)


def exact_orthogonal_basis(X):
    columns, exact = [], rational(X)
    for column in exact.T:
        for earlier, square in columns:
            column = column - earlier * (column @ earlier / square)
        columns.append((column, column @ column))
    return np.column_stack([(c / max(abs(c))).astype(float) for c, _ in columns])


def excess(X, y, tau, beta=None):
    """Return the relative excess loss. Cancellation is done exactly, before HiGHS sees it."""
    r = exact_residuals(X, y, solve(X, y, tau) if beta is None else beta)
    r /= np.abs(r).mean()
    Z = exact_orthogonal_basis(X)
    tight = {"primal_feasibility_tolerance": 1e-10, "dual_feasibility_tolerance": 1e-10}
    dual = linprog(-r, A_eq=Z.T, b_eq=np.zeros(len(Z.T)), bounds=(tau - 1, tau), options=tight)
    return loss(r, tau) / -dual.fun - 1


def powers(x, degree):
    return np.vander(np.asarray(x, dtype=float), degree + 1, increasing=True)


def noisy_curve(n, seed=0):
    s = np.linspace(-1, 1, n)
    return 0.3 * s + 0.5 * s**2 + 0.2 * np.random.default_rng(seed).standard_normal(n)


TIMES = {
    "176 years": np.arange(1850, 2026),
    "75 years": np.arange(1950, 2025),
    "day numbers": np.arange(1, 7366, 61),
    "days since 1970": np.arange(10957, 18322, 61),
    "days since year 1": np.arange(730120, 737485, 61),
    "Unix seconds": 86400 * np.arange(10957, 18322, 61),
}


@pytest.mark.parametrize("degree, tau", [(1, 0.5), (2, 0.05), (3, 0.95), (4, 0.5), (5, 0.5)])
@pytest.mark.parametrize("times", TIMES)
def test_raw_powers_of_time(times, degree, tau):
    X = powers(TIMES[times], degree)
    assert excess(X, noisy_curve(len(X)), tau) < 1e-9


def test_rounding_each_coefficient_separately_would_not_do():
    X, y = powers(TIMES["75 years"], 5), noisy_curve(75)
    beta = solve(X, y, 0.5)
    beta[0] = np.nextafter(beta[0], np.inf)
    assert excess(X, y, 0.5, beta) > 1e-8


@pytest.mark.parametrize("years, limit", [(30, 1e-8), (15, 1e-7), (10, 1e-7)])
def test_short_spans_of_years_reach_the_limit_of_float64_but_are_not_collinear(years, limit):
    assert excess(powers(np.arange(2025 - years, 2025), 5), noisy_curve(years), 0.5) < limit


@pytest.mark.parametrize("tau", [0.001, 0.05])
@pytest.mark.parametrize("years", [30, 75])
def test_the_limit_of_float64_in_the_tails(years, tau):
    assert excess(powers(np.arange(2025 - years, 2025), 5), noisy_curve(years), tau) < 1e-7


@pytest.mark.parametrize("tau", [0.001, 0.05, 0.5])
@pytest.mark.parametrize("n", [20, 100])
def test_the_limit_of_float64_for_a_short_offset_series(n, tau):
    assert excess(powers(np.arange(n), 2), 1e9 + 5 * noisy_curve(n), tau) < 1e-7


def test_a_rounding_error_that_matters_is_not_silent():
    X = powers(2.0**51 + np.arange(10), 1) * [1, 1 / 3]
    with pytest.warns(RuntimeWarning, match="rounding the coefficients"):
        solve(X, noisy_curve(10), 0.5)


def test_powers_that_rounding_has_wiped_out_are_refused_with_the_remedy():
    with pytest.raises(ValueError, match="subtract a central date"):
        solve(powers(738_000 + np.arange(100), 5), noisy_curve(100), 0.5)


@pytest.mark.parametrize("x", [1e14 * np.linspace(1, 2, 90), 1e14 + np.arange(90)])
def test_regressors_near_1e14(x):
    assert excess(powers(x, 1), noisy_curve(90), 0.3) < 1e-9


@pytest.mark.parametrize("x_scale", [1e-200, 1, 1e200])
@pytest.mark.parametrize("y_scale", [1e-100, 1e-12, 1e12, 1e100])
def test_scale_does_not_matter(x_scale, y_scale):
    X, y = powers(np.linspace(0, 1, 101), 2), noisy_curve(101)
    scaled = solve(X * x_scale, y * y_scale, 0.3)
    assert scaled * x_scale / y_scale == pytest.approx(solve(X, y, 0.3), rel=1e-11)


@pytest.mark.parametrize("tau", [0.05, 0.5])
@pytest.mark.parametrize("n", [300, 1700])
def test_offset_of_1e9(n, tau):
    assert excess(powers(np.arange(n), 2), 1e9 + 5 * noisy_curve(n), tau) < 1e-9


@pytest.mark.parametrize("seed", range(4))
def test_a_short_offset_series_gets_the_best_intercept_that_float64_has(seed):
    X, y = powers(np.arange(1, 13), 2), 1e9 + noisy_curve(12, seed) / 100
    beta = solve(X, y, 0.5)
    ours = loss(exact_residuals(X, y, beta), 0.5)
    for ulps in range(-2, 3):
        r = 1e3 * (y - (beta[0] + ulps * np.spacing(beta[0])))
        rival = -linprog(-r, A_eq=X[:, 1:].T, b_eq=[0, 0], bounds=(-0.5, 0.5)).fun / 1e3
        assert ours <= rival * (1 + 1e-9)


def test_a_trend_that_dwarfs_the_noise():
    X = powers(np.arange(1, 1601), 2)
    assert excess(X, X @ [1, 1, 10] + noisy_curve(1600), 0.5) < 1e-9


@pytest.mark.parametrize("offset", [0, 1e9])
@pytest.mark.parametrize("wild", [1e20, 1e300])
def test_the_size_of_an_outlier_does_not_matter(wild, offset):
    X, y = powers(np.linspace(0, 1, 200), 2), offset + noisy_curve(200)
    y[[0, 77]] = offset + 100
    tame = solve(X, y, 0.4)
    y[[0, 77]] = wild
    assert solve(X, y, 0.4) == pytest.approx(tame, abs=1e-9 + 1e-15 * offset, rel=0)


@pytest.mark.parametrize("tau", [0.001, 0.5, 0.999])
@pytest.mark.parametrize("level", [0.0, 0.1, -1e9])
@pytest.mark.parametrize("X", [powers(np.arange(5000), 3), powers(TIMES["176 years"], 5)])
def test_a_constant_series_has_exactly_no_trend(X, level, tau):
    assert solve(X, np.full(len(X), level), tau).tolist() == [level] + [0] * (X.shape[1] - 1)


@pytest.mark.parametrize("n", [4, 50, 4000])
def test_perfect_fits_and_as_many_rows_as_columns(n):
    X = powers(np.linspace(-1, 1, n), 3)
    beta = np.array([0.1, -2, 3.7, 5])
    assert solve(X, X @ beta, 0.9) == pytest.approx(beta, abs=1e-14, rel=0)


def test_a_perfect_fit_in_raw_years():
    years = TIMES["176 years"]
    X, y = powers(years, 4), (years - 1900.0) ** 4
    assert np.abs(exact_residuals(X, y, solve(X, y, 0.5))).max() < 1e-14 * y.max()
