"""The four interval methods, each against an independent calculation."""

import numpy as np
import pytest
from scipy import linalg, stats
from statsmodels.datasets import engel

import qtrend

GAUSSIAN = qtrend.noise.LAWS["gaussian"]
MEASURED = [{}, {"method": "iid"}, {"method": "bootstrap", "replications": 30}]
MEASURED += [{"method": "hilbert", "scale": None}]


def margins(fit, **options):
    return np.diff(fit.conf_int(**options))[:, 0] / 2


def noise(size=300, phi=0.0, seed=0):
    return GAUSSIAN.sample(np.random.default_rng(seed), size, phi=phi)


@pytest.mark.parametrize("law", qtrend.noise.LAWS)
@pytest.mark.parametrize("degree", [0, 2, 5])
def test_hilbert_is_the_papers_formula(law, degree):
    fit, j = qtrend.fit(noise(), 0.2, degree), np.arange(degree + 1)
    sigma = (
        3 * qtrend.noise.LAWS[law].sigma(0.2) * np.sqrt(linalg.invhilbert(degree + 1).diagonal())
    )
    np.testing.assert_allclose(
        margins(fit, level=0.9, method="hilbert", noise=law, scale=3, relax=0.1),
        stats.norm.ppf(0.95) * sigma / 300 ** (j + 0.4),
        rtol=1e-8,
    )


def test_hilbert_uses_the_exact_design_when_times_have_holes():
    y = noise()
    y[50:250] = np.nan
    fit = qtrend.fit(y)
    X = qtrend.design_matrix(fit.t).to_numpy()
    exact = stats.norm.ppf(0.975) * np.sqrt(np.linalg.inv(X.T @ X).diagonal())
    np.testing.assert_allclose(margins(fit, method="hilbert"), exact)


@pytest.mark.parametrize("law", qtrend.noise.LAWS)
def test_hilbert_estimates_the_scale(law):
    fit = qtrend.fit(40 * qtrend.noise.LAWS[law].sample(np.random.default_rng(0), 40_000), 0.8)
    estimated, known = (margins(fit, method="hilbert", noise=law, scale=s) for s in (None, 40))
    np.testing.assert_allclose(estimated, known, rtol=0.03)


# R quantreg 5.94, summary(rq(foodexp ~ income, tau), se = "iid"): coefficients, then errors.
QUANTREG = {
    0.10: (110.141574205, 0.401765759, 17.863830909, 0.016083058),
    0.25: (95.483539635, 0.474103208, 15.861907650, 0.014280698),
    0.50: (81.48224742, 0.56018055, 13.23907972, 0.01191933),
    0.75: (62.3965855290, 0.6440141394, 10.6710638049, 0.0096073087),
    0.90: (67.350872080, 0.686299480, 20.567398192, 0.018517118),
}


@pytest.mark.filterwarnings("ignore::qtrend.TrendWarning")
@pytest.mark.parametrize("tau", QUANTREG)
def test_iid_agrees_with_quantreg_on_the_engel_data(tau):
    fit = qtrend.fit(engel.load_pandas().data.set_index("income")["foodexp"], tau)
    rows = np.array([fit.band([0], method="iid", slope=s).iloc[0] for s in (False, True)])
    np.testing.assert_allclose(rows[:, 0], QUANTREG[tau][:2], rtol=1e-7)
    ratio = (rows[:, 2] - rows[:, 0]) / stats.t.ppf(0.975, 233) / QUANTREG[tau][2:]
    # The two differ only in their estimate of 1/f(0), a factor common to both errors.
    assert ratio[0] == pytest.approx(ratio[1], rel=1e-6)
    assert ratio[0] == pytest.approx(1, abs=0.05 if tau == 0.5 else 0.25)


def test_iid_converges_to_the_true_standard_error():
    fit = qtrend.fit(noise(100_000), 0.9)
    known = margins(fit, method="hilbert", noise="gaussian")
    np.testing.assert_allclose(margins(fit, method="iid"), known, rtol=0.05)


def test_block_length_one_is_the_pairs_bootstrap():
    y = noise(200)
    X = qtrend.design_matrix(np.arange(1, 201)).to_numpy()

    def pairs(rng):
        rows = rng.integers(200, size=200)
        return qtrend.solve(X[rows], y[rows], 0.5)

    by_hand = 1.96 * qtrend.simulate(pairs, 1500, n_jobs=1).std(axis=0)
    ours = margins(qtrend.fit(y), method="bootstrap", block_length=1, replications=1500)
    np.testing.assert_allclose(ours, by_hand, rtol=0.1)


def test_automatic_blocks_respond_to_memory_and_follow_the_seed():
    fit = qtrend.fit(noise(1000, phi=0.9))
    options = {"method": "bootstrap", "replications": 100}
    blocks = margins(fit, **options)
    assert (blocks > 2 * margins(fit, block_length=1, **options)).all()
    assert (blocks == margins(fit, seed=0, **options)).all()
    assert (blocks != margins(fit, seed=1, **options)).all()


@pytest.mark.parametrize(("scale", "offset"), [(1, 0), (1e-12, 0), (1e12, 0), (1, 1e7)])
def test_the_default_is_deterministic_and_follows_the_units(scale, offset):
    y = noise(phi=0.6)
    plain, moved = (qtrend.fit(v, 0.3, 2, {12: 1}) for v in (y, scale * y + offset))
    np.testing.assert_allclose(margins(moved), scale * margins(plain), rtol=1e-3)


def test_the_default_ignores_how_far_away_an_outlier_is():
    near, far = noise(), noise()
    near[100], far[100] = 50, 1e15
    np.testing.assert_allclose(margins(qtrend.fit(far)), margins(qtrend.fit(near)), rtol=1e-6)


@pytest.mark.parametrize("options", MEASURED)
@pytest.mark.parametrize("y", [np.zeros(80), np.full(80, 3.7), 0.1 * np.arange(80) + 5])
def test_a_series_without_noise_gets_no_interval(y, options):
    with pytest.warns(qtrend.TrendWarning, match="no noise to measure"):
        assert qtrend.fit(y).conf_int(**options).isna().all(axis=None)


@pytest.mark.parametrize("options", MEASURED)
@pytest.mark.parametrize("rounded", [True, False])
def test_a_quantile_stuck_at_zero_warns_and_never_has_zero_width(rounded, options):
    rain = 5 * np.maximum(noise(1000) - 0.8, 0)
    with pytest.warns(qtrend.TrendWarning) as caught:
        widths = margins(qtrend.fit(rain.round() if rounded else rain), **options)
    assert "Heavy ties" in str(caught[0].message)
    assert not (widths < 1e-9).any()


@pytest.mark.filterwarnings("ignore::qtrend.TrendWarning")
def test_a_slope_hidden_by_rounding_is_still_covered():
    def covered(rng):
        fit = qtrend.fit(np.round(np.linspace(-0.2, 0.2, 401) + rng.normal(size=401)))
        lower, upper = fit.conf_int().loc["t"]
        return [abs(fit.params["t"]) < 1e-12, lower < 0.001 < upper]

    pinned, hits = qtrend.simulate(covered, 100, n_jobs=1).mean(axis=0)
    assert pinned > 0.9 and hits > 0.9


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"level": 95}, "between 0 and 1"),
        ({"method": "hac"}, "method must be"),
        ({"noise": "laplace"}, "no option 'noise'"),
        ({"method": "iid", "seed": 1}, "no option 'seed'"),
        ({"method": "hilbert", "noise": "t"}, "noise must be"),
        ({"method": "hilbert", "scale": 0}, "scale must be"),
        ({"method": "hilbert", "relax": -0.1}, "relax must be"),
        ({"method": "bootstrap", "block_length": 300}, "block_length must be"),
    ],
)
def test_bad_options_name_their_cause(options, cause):
    with pytest.raises(ValueError, match=cause):
        qtrend.fit(noise()).conf_int(**options)


def test_a_short_series_is_refused_a_robust_interval():
    with pytest.raises(ValueError, match="too short.*at least 10 values"):
        qtrend.fit(noise(9)).conf_int()
    assert (margins(qtrend.fit(noise(10))) > 0).all()
