"""Short series, NumPy's own numbers, xarray, and indexes that are not what they seem."""

import json
import subprocess
import sys
from pathlib import Path

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
import pytest

import qtrend
from qtrend.cli import main

CASES = Path(__file__).parents[1] / "cases"
Y = np.random.default_rng(0).normal(size=120) + np.arange(120) / 24


def slope(fit):
    return fit.summary().slopes.loc["average", "estimate"]


@pytest.mark.parametrize("size", [3, 7, 9])
def test_a_short_series_gets_its_slope_and_the_reason_for_no_interval(size):
    fit = qtrend.fit(Y[:size])
    report = fit.summary()
    assert slope(fit) == pytest.approx(fit.params["t"])
    assert report.slopes[["lower", "upper"]].isna().all(axis=None) and "nan" not in str(report)
    [reason] = report.warnings
    assert "at least 10 values" in reason and "degree" not in reason
    with pytest.warns(qtrend.TrendWarning, match="too short"):
        plt.close(fit.plot().figure)


def test_the_remedies_for_a_short_series_work():
    with pytest.raises(ValueError, match='lower degree.*conf_int\\(method="iid"\\)'):
        qtrend.fit(Y[:10], degree=2).conf_int()
    assert qtrend.fit(Y[:10], degree=1).conf_int().notna().all(axis=None)
    assert qtrend.fit(Y[:7]).conf_int(method="iid").notna().all(axis=None)


def test_a_short_fan_and_turning_point_give_estimates():
    fan = qtrend.fit(Y[:8], [0.25, 0.75], degree=2)
    with pytest.warns(qtrend.TrendWarning, match="too short"):
        assert "no interval" in str(fan[0.25].turning_point())
        assert fan.difference(0.75, 0.25).notna().sum().tolist() == [3, 0, 0]


def test_the_command_on_seven_years(capsys):
    assert main(["fit", str(CASES / "seven_years.csv"), "--json"]) == 0
    report = json.loads(capsys.readouterr().out)
    expected = qtrend.fit(pd.read_csv(CASES / "seven_years.csv").iloc[:, 1]).params["t"]
    assert report["fits"][0]["slopes"]["average"] == {
        "estimate": pytest.approx(expected),
        "lower": None,
        "upper": None,
    }
    assert "too short for a robust interval" in report["warnings"][0]


@pytest.mark.parametrize("container", [np.asarray, pd.Series, pd.Index, list])
def test_a_fan_of_float32_quantiles(container):
    taus = np.arange(0.1, 0.95, 0.2, dtype=np.float32)
    fan = qtrend.fit(Y, container(taus))
    assert [fan[tau] for tau in taus] == [fan[tau] for tau in taus.tolist()] == list(fan.values())
    assert fan[0.7].tau == pytest.approx(0.7) and 0.71 not in fan
    assert fan.params[0.1].equals(qtrend.fit(Y, 0.1).params)
    assert fan.difference(taus[-1], np.array(0.1)).notna().all(axis=None)


@pytest.mark.parametrize("real", [np.array, np.float32, lambda x: np.array(x, np.float32)])
@pytest.mark.parametrize("whole", [np.array, np.int8, np.uint64])
def test_numpy_numbers_act_as_pythons(real, whole):
    def results(real, whole):
        fit = qtrend.fit(Y, real(0.3), whole(2), {np.int64(12): whole(1)}, np.False_)
        boot = {"seed": whole(1), "replications": whole(20), "block_length": whole(4)}
        tables = [
            fit.conf_int(real(0.9), "hilbert", scale=real(2.1), relax=real(0.1)),
            fit.conf_int(method="bootstrap", **boot),
            fit.band(whole(5), real(0.9), simultaneous=True),
            qtrend.design_matrix([1, 2, 3], whole(1)),
            qtrend.check_loss(Y, real(0.3)),
            qtrend.simulate(lambda rng: rng.random(), whole(3), whole(4), n_jobs=whole(1)),
        ]
        report = fit.summary(real(0.9)).to_dict()
        return json.dumps([report, *(np.asarray(table).tolist() for table in tables)])

    assert results(real, whole) == results(float, int)


@pytest.mark.filterwarnings("error::qtrend.TrendWarning")
@pytest.mark.parametrize("kind", [int, float])
@pytest.mark.parametrize(
    ("step", "code"),
    [("MS", "%Y%m"), ("QS", "%Y%m"), ("D", "%Y%m%d"), ("MS", "%Y%m%d"), ("6h", "%Y%m%d%H")],
)
def test_dates_written_as_numbers_are_read_as_dates(step, code, kind):
    dates = pd.date_range("1999-12-01", periods=len(Y), freq=step)
    codes = dates.strftime(code).astype("int64").astype(kind)
    coded, dated = (qtrend.fit(pd.Series(Y, index), degree=2) for index in (codes, dates))
    assert coded.summary().to_dict() == dated.summary().to_dict()
    assert coded.resid.index.equals(codes)
    assert coded.predict(codes[5:6]).iloc[0] == coded.predict(dates[5:6]).iloc[0]
    ax = coded.plot()
    assert (ax.lines[0].get_xdata() == dates.to_numpy()).all()
    plt.close(ax.figure)
    with pytest.raises(ValueError, match="must be dates"):
        coded.predict([200013])


def test_a_file_indexed_by_yyyymm():
    path = CASES / "yyyymm_index.csv"
    y = pd.read_csv(path, index_col=0)["value"]
    assert slope(qtrend.fit(y)) == pytest.approx(0.5, abs=0.1)
    for plain in (y.rename_axis("t"), qtrend.read_series(path, time_format="number")):
        assert qtrend.fit(plain).summary().to_dict()["slope_per"] == "step"


@pytest.mark.parametrize(
    ("parts", "code"),
    [
        (4, lambda year, part: 10 * year + part),
        (4, lambda year, part: year + part / 10),
        (12, lambda year, part: year + part / 100),
        (52, lambda year, part: 100 * year + part),
        (100, lambda year, part: 1000 * year + part + 150),
    ],
)
def test_other_codes_are_not_taken_as_numbers_in_silence(parts, code):
    years, part = np.divmod(np.arange(len(Y)), parts)
    y = pd.Series(Y, code(1990 + years, part + 1))
    with pytest.warns(qtrend.TrendWarning, match="looks like a year followed by"):
        assert "looks like a year" in qtrend.fit(y).summary().warnings[0]
    assert not any("year" in note for note in qtrend.fit(y.rename_axis("t")).summary().warnings)


@pytest.mark.filterwarnings("error::qtrend.TrendWarning")
def test_row_numbers_are_not_taken_for_years_in_silence():
    y = pd.Series(np.random.default_rng(0).normal(size=3000))
    for rows in (y[1500:2400], y[1500:2400].drop([1600, 1700])):
        with pytest.warns(qtrend.TrendWarning, match="taken for years"):
            qtrend.fit(rows)
    assert "taken for years" in qtrend.fit(y[1900:2000]).summary().warnings[0]
    for name, unit in [("t", "step"), ("year", "year")]:
        report = qtrend.fit(y[1500:2400].rename_axis(name)).summary()
        assert (report.to_dict()["slope_per"], report.warnings) == (unit, [])


@pytest.mark.parametrize("start", ["1200", "1670", "2255"])
@pytest.mark.parametrize("step", ["Y", "Q", "M", "D", "date objects"])
def test_times_that_nanoseconds_cannot_hold(start, step):
    periods = pd.period_range(start, periods=len(Y), freq=step if len(step) == 1 else "D")
    days = pd.Index((np.datetime64(start, "D") + np.arange(len(Y))).tolist())
    fit = qtrend.fit(pd.Series(Y, periods if len(step) == 1 else days), degree=2)
    per_year = {"Y": 1, "Q": 4, "M": 12}.get(step, 365.25)
    assert slope(fit) == pytest.approx(per_year * slope(qtrend.fit(Y, degree=2)))
    assert fit.predict(f"{start}-01-01").iloc[0] == pytest.approx(fit.fittedvalues.iloc[0])
    assert fit.summary().to_dict()["start"].startswith(start)
    plt.close(fit.plot().figure)


def test_a_data_array_keeps_its_times():
    import xarray

    y = pd.Series(Y, pd.date_range("1990", periods=len(Y), freq="MS", name="time"), name="rain")
    y = y.drop(y.index[20:60])
    array = xarray.DataArray(y)
    assert qtrend.fit(array).summary().to_dict() == qtrend.fit(y).summary().to_dict()
    by_step = slope(qtrend.fit(y.to_numpy()))
    assert slope(qtrend.fit(array.drop_vars("time"))) == by_step
    with pytest.warns(qtrend.TrendWarning, match="evenly spaced"):
        assert slope(qtrend.fit(array.assign_coords(time=y.index.strftime("%b %Y")))) == by_step
    with pytest.raises(ValueError, match="y.squeeze"):
        qtrend.fit(array.expand_dims("height"))


def test_fitting_does_not_import_xarray():
    script = "import sys, qtrend; qtrend.fit([1, 3, 2], degree=0); print('xarray' in sys.modules)"
    assert subprocess.check_output([sys.executable, "-c", script], text=True).strip() == "False"
