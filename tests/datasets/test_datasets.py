"""The real series against their publishers' figures, and the twins against their truth."""

import json

import numpy as np
import pandas as pd
import pytest

import qtrend
from qtrend import datasets
from qtrend.datasets import _publishers

SEASONS = {
    "temperature": None,
    "temperature_annual": None,
    "spain": {7: 1, 365.25: 2},
    "spain_entsoe": {7: 1, 365.25: 2},
    "river": {365.25: 1},
}


@pytest.mark.parametrize(
    ("name", "length", "missing", "start"),
    [
        ("temperature", 176, 0, [-0.79, -0.24]),
        ("temperature_annual", 175, 0, [-0.189457, -0.083312]),
        ("spain", 1096, 0, [22297.7, 24118.97]),
        ("spain_full", 2557, 0, [24289.58, 30924.98]),
        ("spain_entsoe", 730, 0, [20891.5, 22655.92]),
        ("river", 7365, 0, [3586.137, 3862.265]),
        ("river_full", 28123, 5053, [2934.409, 2961.857]),
    ],
)
def test_real_series_and_its_twin_have_the_same_shape(real_data, name, length, missing, start):
    real, twin = datasets.load(name), datasets.twin(name)
    assert (len(real), real.isna().sum()) == (length, missing)
    assert real.iloc[:2].tolist() == pytest.approx(start, rel=1e-5)
    pd.testing.assert_series_equal(real.isna(), twin.isna())
    assert not real.attrs["simulated"] and twin.attrs["simulated"]


def test_river_summary(real_data):
    summary = datasets.load("river").agg(["mean", "min", "max"])
    assert summary.tolist() == pytest.approx([1822.738, 345.798, 8837.513], abs=5e-4)


def test_entsoe_runs_below_the_national_figure(real_data):
    gap = (datasets.load("spain") - datasets.load("spain_entsoe")).dropna()
    assert gap.groupby(gap.index.year).mean().round().tolist() == [1642, 1980]


def test_red_electrica_divides_by_the_hours_of_the_day(tmp_path):
    days = {"2022-03-27": 23, "2022-03-28": 24, "2022-10-30": 25}
    values = [{"value": 100 * hours, "datetime": f"{day}T00:00"} for day, hours in days.items()]
    (path := tmp_path / "ree.json").write_text(json.dumps({"values": values}))
    assert _publishers.red_electrica_demand(path).tolist() == [100, 100, 100]


def test_entsoe_weights_by_duration_and_skips_empty_rows(tmp_path):
    (path := tmp_path / "entsoe.csv").write_text(
        "Time,Load\n"
        "01.05.2022 22:00 - 01.05.2022 23:00,100\n"
        "01.05.2022 23:15 - 01.05.2022 23:30,\n"
        "01.05.2022 23:30 - 01.05.2022 23:45,N/A\n"
        "01.05.2022 23:45 - 02.05.2022 00:00,600\n"
    )
    assert _publishers.entsoe_load(path).to_dict() == {pd.Timestamp("2022-05-01"): 200}


def test_ana_prefers_reviewed_values_and_drops_days_that_do_not_exist(tmp_path):
    header = "NivelConsistencia;Data;" + ";".join(f"Vazao{day:02}" for day in range(1, 32))
    rows = ["2;01/02/2001;" + "2,5;" * 31, "1;01/02/2001;" + "1,5;" * 31]
    (path := tmp_path / "ana.txt").write_text("preamble\n" * 13 + "\n".join([header, *rows]))
    assert _publishers.ana_discharge(path).to_dict() == dict.fromkeys(
        pd.date_range("2001-02-01", "2001-02-28"), 2.5
    )


@pytest.mark.parametrize(
    "call", ["load", "available", "download", "load_or_twin", "twin", "twin_truth"]
)
def test_unknown_name_lists_the_choices(call):
    with pytest.raises(ValueError, match="'nile'.*temperature.*spain.*river"):
        getattr(datasets, call)("nile")


@pytest.mark.parametrize("name", datasets.NAMES)
def test_twin_is_seeded_and_has_its_stated_quantile(name):
    assert datasets.twin(name, seed=3).equals(datasets.twin(name, seed=3))
    truth, rng = datasets.twin_truth(name), np.random.default_rng(0)
    draws = np.array([datasets.twin(name, rng) for _ in range(150)])
    seen = ~np.isnan(draws[0])
    for third in np.array_split((draws <= truth.quantile.to_numpy())[:, seen], 3, axis=1):
        shares = third.mean(axis=1)
        assert abs(shares.mean() - truth.tau) < 4 * shares.std() / np.sqrt(len(shares))
    if not name.startswith("temperature"):
        assert np.nanmin(draws) > 0


@pytest.mark.parametrize("name", SEASONS)
def test_true_params_are_what_the_model_estimates(name):
    truth = datasets.twin_truth(name)
    fit = qtrend.fit(truth.quantile, truth.tau, degree=2, seasons=SEASONS[name])
    assert fit.params[truth.params.index].tolist() == pytest.approx(truth.params.tolist())
    np.testing.assert_allclose(fit.fittedvalues, truth.quantile, atol=1e-6)


@pytest.mark.parametrize("name", ["spain", "river"])
def test_long_twin_contains_the_short_one(name):
    short = datasets.twin(name, seed=5)
    np.testing.assert_allclose(datasets.twin(f"{name}_full", seed=5)[short.index], short)
    assert datasets.twin_truth(f"{name}_full").params is None


def test_changing_a_truth_does_not_change_later_twins():
    before, quantile = datasets.twin("river"), datasets.twin_truth("river").quantile
    quantile.iloc[:] = 0.0
    assert datasets.twin("river").equals(before)


@pytest.mark.parametrize(
    ("name", "lags"),
    [("temperature", [1, 3]), ("spain", [1, 7, 28]), ("river", [1, 28, 365])],
)
def test_twin_has_dependence_like_the_real_series(real_data, name, lags):
    def memory(y):
        fit = qtrend.fit(y, datasets.twin_truth(name).tau, degree=2, seasons=SEASONS[name])
        return [fit.resid.rank().autocorr(lag) for lag in lags]

    twins = np.mean([memory(datasets.twin(name, seed)) for seed in range(10)], axis=0)
    assert twins == pytest.approx(memory(datasets.load(name)), abs=0.12)
