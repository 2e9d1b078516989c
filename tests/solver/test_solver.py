"""solve against HiGHS, and the properties that every minimiser has."""

import numpy as np
import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st
from scipy.optimize import linprog

from qtrend import solve
from qtrend._solver import descent, preprocessing, refinement, vertex

seeded = settings(max_examples=100, derandomize=True, deadline=None, database=None)
NOISES = {
    "gaussian": lambda rng, n: rng.standard_normal(n),
    "cauchy": lambda rng, n: rng.standard_cauchy(n),
    "counts": lambda rng, n: rng.poisson(3, n).astype(float),
    "binary": lambda rng, n: rng.integers(2, size=n).astype(float),
    "rainfall": lambda rng, n: np.round(5 * np.maximum(rng.standard_normal(n) - 0.4, 0) ** 2, 1),
    "walk": lambda rng, n: rng.standard_normal(n).cumsum(),
    "fanning": lambda rng, n: rng.standard_normal(n) * np.geomspace(1, 100, n),
}
DESIGNS = {
    "powers": lambda rng, n, k: np.vander(np.linspace(-1, 1, n), k, increasing=True),
    "cosines": lambda rng, n, k: np.cos(np.pi * np.outer((np.arange(n) + 0.5) / n, range(k))),
    "groups": lambda rng, n, k: np.eye(k)[np.arange(n) % k],
    "small integers": lambda rng, n, k: np.c_[np.ones(n), rng.integers(-1, 2, (n, k - 1))],
    "leverage": lambda rng, n, k: np.c_[np.ones(n), rng.standard_cauchy((n, k - 1))],
}


def loss(X, y, tau, beta):
    r = y - X @ beta
    return np.maximum(tau * r, (tau - 1) * r).sum()


def assert_optimal(X, y, tau, beta):
    tight = {"primal_feasibility_tolerance": 1e-10, "dual_feasibility_tolerance": 1e-10}
    dual = linprog(-y, A_eq=X.T, b_eq=np.zeros(len(beta)), bounds=(tau - 1, tau), options=tight)
    assert loss(X, y, tau, beta) == pytest.approx(-dual.fun, rel=1e-9, abs=rounding(X, beta))


def rounding(X, beta):
    return 1e-14 * (np.abs(X) @ np.abs(beta)).sum()


@pytest.fixture(autouse=True, scope="module")
def no_fallback():
    """HiGHS would hide a broken descent, so only the tests of the fallback may reach it."""
    real = refinement.solve_dual
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(refinement, "solve_dual", lambda *_: pytest.fail("fell back on HiGHS"))
        yield real


@st.composite
def problems(draw):
    rng = np.random.default_rng(draw(st.integers(0, 2**32)))
    k = draw(st.integers(1, 6))
    n = k + draw(st.integers(0, 120))
    X = DESIGNS[draw(st.sampled_from(list(DESIGNS)))](rng, n, k)
    y = NOISES[draw(st.sampled_from(list(NOISES)))](rng, n)
    if draw(st.booleans()):
        resample = rng.integers(n, size=n)
        X, y = X[resample], y[resample]
    assume(np.linalg.matrix_rank(X) == k)
    return X, y, draw(st.sampled_from([0.001, 0.25, 0.5, 0.999]) | st.floats(0.01, 0.99))


@seeded
@given(problems())
def test_the_loss_is_that_of_highs(problem):
    assert_optimal(*problem, solve(*problem))


@seeded
@given(problems(), st.sampled_from([1e-12, 0.3, 1e12]))
def test_equivariance(problem, scale):
    # Minimisers need not be unique, so each is mapped back and judged by its loss.
    X, y, tau = problem
    k = X.shape[1]
    shift, mixing = np.arange(1.0, k + 1), np.tri(k) + 0.5
    beta = solve(X, y, tau)
    best = pytest.approx(loss(X, y, tau, beta), rel=1e-9, abs=rounding(X, np.abs(beta) + shift))
    assert loss(X, y, tau, solve(X, scale * y, tau) / scale) == best
    assert loss(X, y, tau, -solve(X, -y, 1 - tau)) == best
    assert loss(X, y, tau, solve(X, y + X @ shift, tau) - shift) == best
    assert loss(X, y, tau, mixing @ solve(X @ mixing, y, tau)) == best
    assert loss(X, y, tau, solve(X[::-1], y[::-1], tau)) == best


@seeded
@given(problems())
def test_the_count_of_residual_signs(problem):
    X, y, tau = problem  # Every design here spans the constant.
    r = y - X @ solve(X, y, tau)
    below, on = np.sum(r < -1e-9), np.sum(np.abs(r) <= 1e-9)
    assert on >= X.shape[1]
    assert below - 1e-9 <= len(y) * tau <= below + on + 1e-9


@pytest.mark.parametrize("tau", [0.001, 0.5, 0.65, 0.999])
@pytest.mark.parametrize("noise", NOISES)
def test_preprocessing_is_exact(noise, tau):
    X, y = DESIGNS["cosines"](None, 2500, 4), NOISES[noise](np.random.default_rng(1), 2500)
    assert_optimal(X, y, tau, solve(X, y, tau))


@pytest.mark.parametrize("band", [0.01, 0.5, 1.5])
def test_a_band_that_is_too_narrow_costs_only_time(monkeypatch, band):
    X = DESIGNS["powers"](None, 20_000, 3)
    responses = np.random.default_rng(2).standard_normal((5, len(X)))
    expected = np.array([solve(X, y, 0.3) for y in responses])
    monkeypatch.setattr(preprocessing, "BAND", band)
    assert np.array([solve(X, y, 0.3) for y in responses]) == pytest.approx(expected, abs=1e-12)


@pytest.mark.parametrize("noise", ["gaussian", "rainfall", "counts"])
def test_a_long_series_reaches_the_descent_as_a_short_one(monkeypatch, noise):
    rows = []

    def counting(X, *rest):
        rows.append(len(X))
        return descent.descend(X, *rest)

    monkeypatch.setattr(preprocessing, "descend", counting)
    n = 200_000
    solve(DESIGNS["powers"](None, n, 3), NOISES[noise](np.random.default_rng(3), n), 0.5)
    assert 0 < sum(rows) < n / 4


def test_a_column_that_the_pilot_sample_misses():
    X = np.c_[DESIGNS["powers"](None, 3000, 2), np.arange(3000) == 1234]
    y = np.random.default_rng(4).standard_normal(3000)
    assert_optimal(X, y, 0.5, solve(X, y, 0.5))


@pytest.mark.parametrize("noise, tau", [("cauchy", 0.05), ("counts", 0.5), ("walk", 0.95)])
def test_sixty_columns(noise, tau):
    X, y = DESIGNS["cosines"](None, 400, 60), NOISES[noise](np.random.default_rng(5), 400)
    assert_optimal(X, y, tau, solve(X, y, tau))


def test_fits_repeat_exactly_and_leave_the_global_generator_alone():
    X, y = DESIGNS["groups"](None, 6000, 3), NOISES["binary"](np.random.default_rng(6), 6000)
    before = np.random.get_bit_generator().state["state"]
    assert solve(X, y, 0.5).tobytes() == solve(X.copy(), y.copy(), 0.5).tobytes()
    np.testing.assert_equal(np.random.get_bit_generator().state["state"], before)


@pytest.mark.parametrize("n", [1, 2, 100, 101, 1000])
def test_a_constant_column_gives_the_lower_order_statistic(n):
    y = np.random.default_rng(7).permutation(n) + 1.0
    for percent in range(1, 100):
        rank = -(-n * percent // 100)
        assert solve(np.ones((n, 1)), y, percent / 100)[0] == rank
        assert solve(np.full((n, 1), -2.0), y, percent / 100)[0] == rank / -2
    assert solve(np.ones((n, 1)), y, 1e-300)[0] == 1
    assert solve(np.ones((n, 1)), y, 1 - 1e-16)[0] == n


@pytest.mark.parametrize("offset", [0, 1e7])
@pytest.mark.parametrize("fault", ["no vertex", "wrong vertex"])
def test_highs_takes_over_when_the_descent_goes_wrong(monkeypatch, no_fallback, fault, offset):
    X, y = DESIGNS["powers"](None, 200, 3), offset + np.random.default_rng(8).standard_normal(200)
    expected = solve(X, y, 0.3)

    def faulty(X, y, tau):
        found, basis, sides = preprocessing.optimal_vertex(X, y[::-1].copy(), tau)
        return fault == "wrong vertex", basis, sides

    monkeypatch.setattr(refinement, "optimal_vertex", faulty)
    monkeypatch.setattr(refinement, "solve_dual", no_fallback)
    assert solve(X, y, 0.3) == pytest.approx(expected, abs=1e-8, rel=0)


def test_the_optimality_checks_refuse_the_fit_for_another_quantile_or_response():
    X, y = DESIGNS["powers"](None, 99, 2), np.random.default_rng(9).standard_normal(99)
    _, basis, sides = preprocessing.optimal_vertex(X, y, 0.5)
    beta = vertex.interpolate(X, y, basis)
    assert vertex.gap_is_closed(X, y, 0.5, beta, sides, basis, 1.0)
    assert not vertex.gap_is_closed(X, y + 1e-7, 0.5, beta, sides, basis, 1.0)
    for tau, optimal in [(0.5, True), (0.6, False)]:
        psi = np.where(sides == 0, 0, tau - (sides < 0))
        edges = np.linalg.inv(X[basis]).T.copy()
        assert bool(descent._verdict(X.T.copy(), psi, np.zeros(2), edges, basis, tau)) == optimal


@pytest.mark.filterwarnings("ignore")
def test_the_river_figures_quoted_in_chapter_11(real_data):
    from statsmodels.regression.quantile_regression import QuantReg

    from qtrend import datasets

    y = datasets.load("river").to_numpy()
    t = np.arange(1.0, len(y) + 1)
    X = np.c_[np.vander(t, 3, True), np.sin(2 * np.pi * t / 365.25), np.cos(2 * np.pi * t / 365.25)]
    minimum = loss(X, y, 0.05, solve(X, y, 0.05))
    assert len(y) == 7365
    assert minimum == pytest.approx(364651.5313, rel=1e-9)
    assert round(loss(X, y, 0.05, QuantReg(y, X).fit(q=0.05).params) / minimum, 2) == 1.29
