"""The noise laws, against SciPy's."""

import numpy as np
import pytest
from scipy import signal, stats

from qtrend.noise import LAWS, ar1

REFERENCE = {"laplace": stats.laplace, "gaussian": stats.norm, "cauchy": stats.cauchy}


@pytest.mark.parametrize("name", LAWS)
def test_functions_match_scipy(name):
    law, reference = LAWS[name], REFERENCE[name]
    x, q = np.linspace(-8, 8, 33), np.array([1e-6, 0.05, 0.5, 0.8, 0.999])
    np.testing.assert_allclose(law.pdf(x), reference.pdf(x))
    np.testing.assert_allclose(law.cdf(x), reference.cdf(x))
    np.testing.assert_allclose(law.ppf(q), reference.ppf(q), atol=1e-15)
    assert law.sigma(0.2) == pytest.approx(0.4 / reference.pdf(reference.ppf(0.2)))


@pytest.mark.parametrize("name", LAWS)
@pytest.mark.parametrize("phi", [0, 0.5])
def test_samples_follow_the_law_shifted_to_its_quantile(name, phi):
    values = LAWS[name].sample(np.random.default_rng(0), 200_000, tau=0.05, phi=phi)
    shifted = REFERENCE[name](loc=-REFERENCE[name].ppf(0.05))
    assert stats.kstest(values[::10], shifted.cdf).pvalue > 0.001


@pytest.mark.parametrize("phi", [-0.7, 0.3, 0.9999])
def test_ar1_is_the_recursion_from_a_stationary_start(phi):
    shocks = np.random.default_rng(0).standard_normal((2, 1000))
    shocks[:, 1:] *= np.sqrt(1 - phi**2)
    expected = signal.lfilter([1], [1, -phi], shocks)
    np.testing.assert_allclose(ar1(np.random.default_rng(0), (2, 1000), phi), expected, atol=1e-11)
