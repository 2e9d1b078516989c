"""A quick subset of the coverage study, allowing for its larger Monte Carlo error."""

from functools import partial
from pathlib import Path

import pytest

import qtrend

RUNS = 250
THREE_ERRORS = 300 * (0.95 * 0.05 / RUNS) ** 0.5


@pytest.mark.parametrize(
    ("group", "size", "label", "law"),
    [
        ("NINE", 176, "AR(1) 0.8", "gaussian"),
        ("NINE", 1096, "AR(1) 0.9", "cauchy"),
        ("NINE", 7365, "AR(1) 0.99", "laplace"),
        ("SEASONAL", 1096, "AR(1) 0.7", "gaussian"),
        ("STRESS", 60, "AR(1) 0.6", "gaussian"),
        ("STRESS", 1096, "10% AR(1) 0.98 under white", "gaussian"),
        ("STRESS", 176, "AR(1) 0.6, 20% missing in runs", "gaussian"),
    ],
)
def test_the_default_interval_covers(group, size, label, law, monkeypatch):
    monkeypatch.syspath_prepend(Path(__file__).parents[2] / "benchmarks")
    import coverage_study as study
    import joblib

    [cell] = (c for c in getattr(study, group) if (c.size, c.label, c.law) == (size, label, law))
    whole = (group, size) == ("NINE", 176)
    with joblib.parallel_config("sequential"):
        result = study.measure(cell, RUNS, (500,), whole)
    curves = [result.band, result.slope_band, result.turning_point] if whole else []
    assert min([*result.trend, *result.seasonal, *curves]) > 95 - THREE_ERRORS
    # The oracle's width is itself uncertain by about 7% at this many runs.
    assert 0.7 < result.width.max() < 1.5 * 1.15


@pytest.mark.parametrize("years", [3, 30])
def test_the_slope_covers_growth_under_a_strong_season(years, monkeypatch):
    monkeypatch.syspath_prepend(Path(__file__).parents[2] / "benchmarks")
    from coverage_growth import covers

    hits = qtrend.simulate(
        partial(covers, "Monthly, 2 pairs, AR(1) 0.5", years), RUNS, 500, n_jobs=1
    )
    assert 95 - THREE_ERRORS < 100 * hits.mean() < 99.5
