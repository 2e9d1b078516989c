"""Counts, repeated times and detection limits."""

import numpy as np
import pandas as pd
import pytest

import qtrend

pytestmark = pytest.mark.filterwarnings("ignore::qtrend.TrendWarning")
METHODS = [{}, {"method": "iid"}, {"method": "bootstrap", "replications": 30}]


def widths(fit, **options):
    return np.diff(fit.conf_int(**options))[:, 0]


@pytest.mark.parametrize("options", METHODS)
@pytest.mark.parametrize("counts", [False, True])
def test_the_order_of_rows_that_share_a_time_does_not_matter(counts, options):
    rng = np.random.default_rng(0)
    years = rng.integers(1980, 2020, 300)
    y = pd.Series(rng.poisson(8, 300) if counts else rng.normal(size=300), years)
    orders = [y, y.sort_values(), y.sample(frac=1, random_state=1)]
    first, *others = (qtrend.fit(order, 0.3, 2, {7: 1}).conf_int(**options) for order in orders)
    assert first.notna().all(axis=None)
    for other in others:
        np.testing.assert_allclose(other, first, rtol=1e-6, atol=1e-10)


@pytest.mark.parametrize("times", [5, 30])
def test_replicates_that_share_their_noise_are_covered(times):
    def covered(rng):
        years = np.repeat(2000 + np.arange(times), 10)
        y = np.repeat(rng.normal(size=times), 10) + rng.normal(size=len(years))
        return qtrend.fit(pd.Series(y, years)).conf_int().loc["t"].prod() < 0

    assert 0.91 < qtrend.simulate(covered, 300, n_jobs=1).mean() < 0.99


def test_two_distinct_times_get_no_robust_interval_but_a_remedy():
    fit = qtrend.fit(pd.Series(np.random.default_rng(0).normal(size=40), [2000, 2010] * 20))
    with pytest.warns(qtrend.TrendWarning, match='few distinct times.*method="iid"'):
        assert fit.conf_int().isna().all(axis=None)
    assert (widths(fit, method="iid") > 0).all()


@pytest.mark.parametrize(("size", "tau"), [(40, 0.5), (200, 0.25), (200, 0.9), (2000, 0.5)])
@pytest.mark.parametrize("mean", [0.7, 3, 30])
def test_turning_counts_over_or_round_leaves_the_width(mean, size, tau):
    for y in np.random.default_rng(0).poisson(mean, (10, size)).astype(float):
        width = widths(qtrend.fit(y, tau))[1]
        assert widths(qtrend.fit(-y, 1 - tau))[1] == pytest.approx(width, rel=1e-4)
        assert widths(qtrend.fit(y[::-1], tau))[1] == pytest.approx(width, rel=1e-4)


NOISE = np.random.default_rng(0).normal(size=400)
LIMITS = {
    "fixed": np.zeros(400),
    "lowered": np.repeat([0.0, -1.0], 200),
    "raised": np.repeat([-1.0, 0.0], 200),
    "there and back": np.repeat([0.0, -1.0, 0.0, -0.5], 100),
    "lowered often": np.repeat(np.linspace(0.3, -0.6, 10), 40),
    "dropped": np.repeat([0.0, -9.0], [100, 300]),
}


def limit_warnings(y, tau):
    return [note for note in qtrend.fit(y, tau).summary().warnings if "detection limit" in note]


@pytest.mark.parametrize("decimals", [1, 9])
@pytest.mark.parametrize("limit", LIMITS)
def test_a_limit_that_the_fit_reaches_is_named_and_the_remedy_works(limit, decimals):
    y = np.maximum(NOISE, LIMITS[limit]).round(decimals)
    assert "floor" in limit_warnings(y, 0.25)[0] and "higher quantile" in limit_warnings(y, 0.25)[0]
    assert "ceiling" in limit_warnings(-y, 0.75)[0]
    assert not limit_warnings(y, 0.8)
    assert qtrend.fit(y, 0.8).params.tolist() == pytest.approx(
        qtrend.fit(NOISE.round(decimals), 0.8).params.tolist()
    )
    for method in ("robust", "hilbert"):
        with pytest.warns(qtrend.TrendWarning, match="detection limit"):
            qtrend.fit(y, 0.25).conf_int(method=method)


@pytest.mark.parametrize("step", [0.1, 0.5, 1])
@pytest.mark.parametrize("phi", [0, 0.8])
def test_rounding_alone_is_seldom_taken_for_a_limit(step, phi):
    def warned(rng):
        y = np.round(qtrend.noise.ar1(rng, 200, phi) / step + np.linspace(0, 2, 200))
        return bool(limit_warnings(y, 0.1))

    assert qtrend.simulate(warned, 40, n_jobs=1).sum() <= 2
