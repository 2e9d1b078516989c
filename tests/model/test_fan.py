"""Several quantiles in one call."""

import matplotlib.pyplot as plt
import numpy as np
import pytest

import qtrend

Y = np.random.default_rng(0).normal(size=60)
TAUS = np.linspace(0.1, 0.9, 9)


@pytest.fixture(scope="module")
def fan():
    return qtrend.fit(Y, TAUS[::-1], degree=3)


def test_each_member_is_the_single_fit(fan):
    single = qtrend.fit(Y, 0.3, degree=3)
    assert list(fan) == list(TAUS.round(1)) and fan[TAUS[2]] is fan[0.3]
    np.testing.assert_array_equal(fan[0.3].params, single.params)
    np.testing.assert_array_equal(fan.params[0.3], single.params)
    np.testing.assert_array_equal(fan.conf_int().loc[0.3], single.conf_int())


def test_crossings_are_found_repaired_and_reported(fan):
    raw, repaired = fan.predict(rearrange=False), fan.fittedvalues
    changed = (np.abs(raw - repaired) > 1e-9).any(axis=1)
    assert changed.any() and list(fan.crossings) == list(raw.index[changed])
    np.testing.assert_array_equal(repaired, np.sort(raw, axis=1))
    assert f"cross at {changed.sum()} of" in fan.summary().warnings[-1]


def test_a_difference_covers_zero_when_the_noise_only_shifts():
    def covered(rng):
        fan = qtrend.fit(qtrend.noise.ar1(rng, 400, 0.7), [0.5, 0.8])
        gap = fan.difference(0.8, 0.5).loc["t"]
        return gap["lower"] < 0 < gap["upper"]

    assert 0.91 < qtrend.simulate(covered, 300, n_jobs=1).mean() < 0.99


def test_the_coefficient_plot_draws_the_coefficients(fan):
    ax = fan.plot_coefficients("t")
    np.testing.assert_allclose(ax.lines[0].get_xydata(), np.c_[TAUS, fan.params.loc["t"]])
    plt.close(ax.figure)


def test_unknown_quantiles_and_terms_are_refused(fan):
    with pytest.raises(KeyError, match="was not fitted"):
        fan[0.55]
    with pytest.raises(ValueError, match="two different quantiles"):
        fan.difference(0.5, 0.5)
    with pytest.raises(ValueError, match="term must be"):
        fan.plot_coefficients("slope")


def test_swapping_the_quantiles_mirrors_the_difference(fan):
    forward, backward = fan.difference(0.8, 0.5), fan.difference(0.5, 0.8)
    np.testing.assert_allclose(forward, -backward[["estimate", "upper", "lower"]])
