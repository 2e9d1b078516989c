"""The rule for equally good fits, against a search of every vertex and under disturbances."""

from itertools import combinations

import numpy as np
import pytest

from qtrend import check_loss, solve


def all_minimisers(X, y, tau):
    bases = [list(rows) for rows in combinations(range(len(y)), X.shape[1])]
    bases = [rows for rows in bases if abs(np.linalg.det(X[rows])) > 1e-9]
    fits = np.array([np.linalg.solve(X[rows], y[rows]) for rows in bases])
    losses = check_loss(y - fits @ X.T, tau).sum(axis=1)
    return np.unique(fits[losses < losses.min() + 1e-10].round(9) + 0.0, axis=0)


DESIGNS = {
    "line, even": np.vander(np.arange(1.0, 9), 2, True),
    "line, odd": np.vander(np.arange(1.0, 8), 2, True),
    "parabola": np.vander(np.arange(1.0, 9), 3, True),
    "groups": np.eye(3)[np.arange(12) % 3],
    "contrasts": np.c_[np.ones(8), np.tile([1, -1], 4), np.repeat([1, -1], 4)],
    "no constant": np.tile([[1.0], [-1.0]], (4, 1)),
}


@pytest.mark.parametrize("counts", [False, True])
@pytest.mark.parametrize("design", DESIGNS)
def test_the_lowest_fit_wins_and_then_the_lowest_last_coefficient(design, counts):
    X, rng, tied = DESIGNS[design], np.random.default_rng(0), 0
    for tau in [0.25, 0.5] * 30:
        y = rng.poisson(3, len(X)).astype(float) if counts else rng.standard_normal(len(X))
        fits = all_minimisers(X, y, tau)
        tied += len(fits) > 1
        named = min(fits, key=lambda beta: (round((X @ beta).mean(), 6), *beta[::-1]))
        rows = rng.permutation(len(X))
        assert solve(X[rows], y[rows], tau) == pytest.approx(named, abs=1e-8)
    assert tied


def test_neither_order_nor_rounding_nor_the_origin_of_time_moves_a_median_line():
    t, rng, tied = np.arange(1.0, 21), np.random.default_rng(1), 0
    X = np.vander(t, 2, True)
    for y in rng.standard_normal((300, len(t))):
        curve = X @ solve(X, y, 0.5)
        tied += not np.allclose(curve, -X @ solve(X, -y, 0.5))
        rows = rng.permutation(len(t))
        for other in (X, X * [1, 1 / 3], X * (1 + 2e-16 * rng.normal(size=X.shape)), X + [0, 1990]):
            assert other @ solve(other[rows], y[rows], 0.5) == pytest.approx(curve, abs=1e-9)
        assert X @ solve(X, y + 1e7, 0.5) - 1e7 == pytest.approx(curve, abs=1e-6)
    assert tied >= 5


@pytest.mark.parametrize("size", [600, 30_000])
@pytest.mark.parametrize("percent", [5, 50, 70])
def test_each_group_of_a_long_series_gets_the_rule_of_a_constant_column(size, percent):
    group, y = np.arange(size) % 3, np.random.default_rng(2).standard_normal(size)
    expected = [np.sort(y[group == g])[size // 3 * percent // 100 - 1] for g in range(3)]
    assert solve(np.eye(3)[group], y, percent / 100) == pytest.approx(expected, abs=1e-12)
