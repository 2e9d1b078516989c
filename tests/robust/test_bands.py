"""Bands and turning points."""

import numpy as np
import pytest

import qtrend

T = np.arange(1, 301)


def quadratic(vertex, bend, seed=0):
    y = bend * (T - vertex) ** 2 + np.random.default_rng(seed).normal(size=len(T))
    return qtrend.fit(y, degree=2)


@pytest.mark.filterwarnings("ignore:Extrapolation")
@pytest.mark.parametrize("method", ["robust", "iid", "hilbert"])
def test_bands_at_time_zero_are_the_coefficients_intervals(method):
    fit = quadratic(100, 1e-4)
    bands = [fit.band([0], slope=slope, method=method).iloc[0, 1:] for slope in (False, True)]
    np.testing.assert_allclose(bands, fit.conf_int(method=method).iloc[:2])


@pytest.mark.parametrize("slope", [False, True])
def test_the_simultaneous_critical_value_matches_simulation(slope):
    fit = quadratic(100, 1e-4)
    wide, narrow = (fit.band(slope=slope, simultaneous=s, method="hilbert") for s in (True, False))
    critical = 1.96 * np.median((wide.upper - wide.lower) / (narrow.upper - narrow.lower))
    s = T / 300
    rows = np.c_[0 * s, 1 + 0 * s, 2 * s] if slope else np.c_[1 + 0 * s, s, s**2]
    rows = rows @ np.linalg.inv(np.linalg.qr(np.c_[1 + 0 * s, s, s**2], mode="r"))
    rows /= np.linalg.norm(rows, axis=1, keepdims=True)
    worst = np.abs(rows @ np.random.default_rng(1).normal(size=(3, 20_000))).max(axis=0)
    assert 0.945 < np.mean(worst < critical) < 0.96


@pytest.mark.parametrize(("degree", "slope"), [(0, False), (1, True), (0, True)])
def test_a_level_curve_needs_no_widening(degree, slope):
    fit = qtrend.fit(np.random.default_rng(0).normal(size=100), degree=degree)
    wide, narrow = (fit.band(slope=slope, simultaneous=s) for s in (True, False))
    np.testing.assert_allclose(wide, narrow, rtol=1e-6)


def test_fiellers_limits_are_where_the_slope_band_touches_zero():
    fit = quadratic(100, -2e-4)
    turn = fit.turning_point()
    assert turn.t == pytest.approx(-fit.params["t"] / (2 * fit.params["t^2"]))
    assert (turn.kind, turn.bounded, turn.inside) == ("maximum", True, True)
    band = fit.band([turn.lower, turn.upper], slope=True)
    np.testing.assert_allclose([band["lower"].iloc[0], band["upper"].iloc[1]], 0, atol=1e-12)


def test_a_turning_point_outside_the_data_says_so():
    turn = quadratic(-100, 5e-4).turning_point()
    assert turn.bounded and not turn.inside and "outside the data" in str(turn)


def test_a_straight_rise_gives_an_unbounded_set_that_excludes_the_data():
    turn = qtrend.fit(0.1 * T + np.random.default_rng(0).normal(size=300), degree=2).turning_point()
    assert not turn.bounded and "unbounded" in str(turn)
    assert (turn.lower, turn.upper, turn.t_upper) == (None, None, np.inf)
    assert turn.covers(1e9) and turn.covers(-1e9) and not turn.covers(150)


def test_only_a_quadratic_has_a_turning_point():
    with pytest.raises(ValueError, match="degree 2, not 1"):
        qtrend.fit(T).turning_point()
