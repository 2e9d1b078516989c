"""Calls to everything that was public in release 0.1.0. Each returns what must not change.

Only public names are used, all data is invented, and no message's wording is returned. Each fit
has one minimiser, so that any exact solver on any processor gives the same numbers: keep the noise
continuous and the lengths prime.

Results that were wrong in the release are left out, such as a summary's slopes when seasons are
orthogonalised, and intervals for tied values or repeated times.
"""

import contextlib
import io
import json
import os
import re
import runpy
import subprocess
import sys
import warnings
import zipfile
from collections.abc import Mapping
from importlib.metadata import entry_points
from pathlib import Path
from unittest import mock

import matplotlib as mpl
import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
from matplotlib.figure import Figure

import qtrend
from qtrend import cli, course, datasets, noise, style

CALLS = {}
HILBERT = {"noise": "gaussian", "scale": 0.7, "relax": 0.1}
BOOTSTRAP = {"seed": 3, "replications": 19, "block_length": 5}


def call(function):
    CALLS[function.__name__] = function
    return function


def both(function, keep=lambda result: result, /, **arguments):
    """Call by keyword, then by position in the order written."""
    return [keep(function(**arguments)), keep(function(*arguments.values()))]


def members(thing, names):
    return {name: getattr(thing, name) for name in names.split()}


def kinds(kind):
    """Which of the public and built-in classes would catch this error or warning."""
    known = {
        "ReadError": qtrend.ReadError,
        "ReadWarning": qtrend.ReadWarning,
        "TrendWarning": qtrend.TrendWarning,
        "CorruptDataError": datasets.CorruptDataError,
        "DataUnavailableError": datasets.DataUnavailableError,
    }
    known |= {c.__name__: c for c in (ValueError, KeyError, FileNotFoundError, UserWarning)}
    return {name: True for name, base in known.items() if issubclass(kind, base)}


def refusal(function, *args, **kwargs):
    try:
        function(*args, **kwargs)
    except Exception as error:
        return {"raises": kinds(type(error))}
    return "accepted"


def warned(function, *args, **kwargs):
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        result = function(*args, **kwargs)
    return {"result": result, "warns": {k: True for w in caught for k in kinds(w.category)}}


def said(messages):
    """Messages may be reworded or added, so only keep that there were some."""
    is_text = isinstance(messages, list) and all(isinstance(text, str) for text in messages)
    return {"list of text": is_text} | ({"any": True} if messages else {})


def rng(seed=1):
    return np.random.default_rng(seed)


def series(index, seed, period=None):
    """A trend that turns inside the data, plus noise and perhaps a season."""
    t = np.arange(1, len(index) + 1)
    values = 5 + 30 * (t / len(t) - 0.4) ** 2 + rng(seed).normal(size=len(t))
    if period:
        values += 2 * np.sin(2 * np.pi * t / period + 1)
    return pd.Series(values, index, name="flow")


def yearly():
    return series(pd.Index(np.arange(1901, 2002), name="year"), 1)


def monthly():
    return series(pd.date_range("2001-01-01", periods=131, freq="MS", name="date"), 2, 12)


def daily():
    return series(pd.date_range("2019-03-01", periods=797, name="date"), 3, 7)


def fitted(fit):
    names = "tau degree nobs loss params t fittedvalues resid trend"
    return members(fit, names) | {"is a TrendFit": isinstance(fit, qtrend.TrendFit)}


def turned(turn):
    names = "time lower upper t t_lower t_upper kind bounded inside level"
    return members(turn, names) | {"is a TurningPoint": isinstance(turn, qtrend.TurningPoint)}


def reported(report):
    report = report | {"warnings": said(report["warnings"])}
    if "read" in report:
        report["read"] = report["read"] | {"notes": said(report["read"]["notes"])}
    return report


def summarised(summary):
    terms = summary.table.index.get_level_values(-1)
    return members(summary, "table slopes") | {
        "to_dict": reported(json.loads(json.dumps(summary.to_dict(), allow_nan=False))),
        "warnings": said(summary.warnings),
        "shows each term": all(t in str(summary) and t in summary._repr_html_() for t in terms),
        "is a Summary": isinstance(summary, qtrend.Summary),
    }


@call
def building_blocks():
    X = np.c_[np.ones(53), rng().normal(size=(53, 3))]
    y = X @ [1, 2, -3, 0.5] + rng(2).normal(size=53)
    long = np.c_[np.ones(20_011), rng().random(20_011)]
    t = np.arange(1, 30)
    return {
        "__all__": dict.fromkeys(qtrend.__all__, True),
        "modules": [module.__name__ for module in (qtrend.noise, qtrend.style, qtrend.datasets)],
        "solve": both(qtrend.solve, X=X, y=y, tau=0.3),
        "solve, long": qtrend.solve(long, long @ [1, 2] + rng(2).normal(size=len(long)), 0.9),
        "solve, lists": qtrend.solve(X.tolist(), y.tolist(), 0.5),
        # The lower order statistic was a documented rule.
        "solve, constant": [qtrend.solve(X[:n, :1], y[:n], 0.5) for n in (52, 53)],
        "check_loss": both(qtrend.check_loss, residuals=[-2.0, 0.0, 3.0], tau=0.3),
        "check_loss, scalar": qtrend.check_loss(-2, 0.1),
        "design_matrix": both(
            qtrend.design_matrix, t=t, degree=2, seasons={12: 2}, orthogonalize=False
        ),
        "design_matrix, defaults": qtrend.design_matrix(t),
        "design_matrix, orthogonalised": qtrend.design_matrix(t, seasons={7.5: 1}),
    }


@call
def fits():
    model = {"y": monthly(), "tau": 0.3, "degree": 2, "seasons": {"year": 2}}
    return {
        "defaults": fitted(qtrend.fit(yearly())),
        "arguments": both(qtrend.fit, fitted, **model, orthogonalize=False),
        "orthogonalised": fitted(qtrend.fit(**model)),
        "degrees": [qtrend.fit(yearly(), 0.37, degree).fittedvalues for degree in (0, 3, 10)],
        "week and year": qtrend.fit(daily(), 0.9, 2, {"week": 2, "year": 1}).params,
        "season in steps": qtrend.fit(daily().to_numpy(), 0.1, 2, {7: 1, 365.25: 1}).params,
    }


@call
def time_axes():
    y = yearly()
    hourly = series(pd.date_range("2020-01-01", periods=211, freq="h"), 4, 24)
    irregular = pd.Timestamp("2020") + pd.to_timedelta(np.cumsum(rng().integers(1, 9, 101)), "D")
    inputs = {
        "list": y.tolist(),
        "array": y.to_numpy(),
        "row numbers": y.reset_index(drop=True),
        "reversed": y[::-1],
        "gaps and NaN": y.drop([1910, 1911, 1950]).replace(y[1960], np.nan),
        "decimal years": y.set_axis(1990 + (np.arange(101) + 0.5) / 12),
        "periods": y.set_axis(pd.period_range("1990Q1", periods=101, freq="Q")),
        "month ends": y.set_axis(pd.date_range("1990", periods=101, freq="ME")),
        "business days": y.set_axis(pd.bdate_range("2020-01-06", periods=101)),
        "zoned days": y.set_axis(pd.date_range("2020-02", periods=101, tz="Europe/Madrid")),
        "irregular": y.set_axis(irregular),
    }
    found = {name: qtrend.fit(values, 0.37) for name, values in inputs.items()}
    found["hours"] = qtrend.fit(hourly, 0.37, seasons={"day": 1}, orthogonalize=False)
    return {
        name: members(fit, "t trend") | {"report": reported(fit.summary().to_dict())}
        for name, fit in found.items()
    }


@call
def predictions():
    fit = qtrend.fit(monthly(), 0.3, 2, {"year": 1})
    return {
        "defaults": fit.predict(),
        "arguments": both(fit.predict, times=["2003-04-01", "2005-06-16"], seasonal=False),
        "outside": warned(fit.predict, ["2030-01-01"]),
        "years": qtrend.fit(yearly(), 0.37).predict([1950, 1950.5]),
        "steps": qtrend.fit(yearly().to_numpy(), 0.37).predict([1, 7.5]),
    }


@call
def intervals():
    fit = qtrend.fit(yearly(), 0.371, 2)
    fan = qtrend.fit(yearly(), [0.371, 0.713], 2)
    methods = {
        "conf_int": (fit.conf_int, lambda table: table),
        "fan conf_int": (fan.conf_int, lambda table: table),
        "turning_point": (fit.turning_point, turned),
    }
    found = {}
    for name, (method, keep) in methods.items():
        found[name] = keep(method())
        found[f"{name}, iid"] = both(method, keep, level=0.8, method="iid")
        found[f"{name}, hilbert"] = keep(method(method="hilbert", **HILBERT))
        found[f"{name}, bootstrap"] = keep(method(method="bootstrap", **BOOTSTRAP))
    return found | {
        "hilbert defaults": fit.conf_int(method="hilbert"),
        "hilbert, estimated scale": fit.conf_int(method="hilbert", noise="cauchy", scale=None),
        "hilbert, gaps": qtrend.fit(yearly().drop([1910, 1911]), 0.371).conf_int(0.9, "hilbert"),
        "bootstrap defaults": fit.conf_int(method="bootstrap"),
        "band": fit.band(),
        "band, arguments": both(fit.band, times=[1920, 1985], level=0.8),
        "band, slope": fit.band([1920, 1985], slope=True),
        "band, simultaneous": fit.band([1920, 1985], simultaneous=True),
        "band, both": fit.band([1920, 2010], slope=True, simultaneous=True, method="iid"),
        "band, hilbert": fit.band([1920], method="hilbert", **HILBERT),
        "band, bootstrap": fit.band([1920], method="bootstrap", **BOOTSTRAP),
    }


@call
def intervals_with_seasons():
    found = {}
    for orthogonalize in (True, False):
        fit = qtrend.fit(monthly(), 0.3, 2, {"year": 2}, orthogonalize)
        found[f"orthogonalize={orthogonalize}"] = {
            "robust": fit.conf_int(),
            "iid": fit.conf_int(method="iid"),
            "band": fit.band(),
            "slope": fit.band(["2004-01-01"], slope=True),
            "turning_point": turned(fit.turning_point()),
            "table": fit.summary().table,
        }
    found["hilbert"] = qtrend.fit(monthly(), 0.3, 2, {"year": 2}).conf_int(method="hilbert")
    found["memory"] = qtrend.fit(noise.ar1(rng(), 1009, 0.9), 0.37).conf_int()
    return found


@call
def turning_points():
    turn = qtrend.fit(-yearly(), 0.37, 2).turning_point()
    nearly_straight = 0.1 * np.arange(101) + rng(5).normal(size=101)
    unbounded = qtrend.fit(nearly_straight, 0.37, 2).turning_point()
    return {
        "maximum": turned(turn),
        "covers": [both(turn.covers, t=t) for t in (turn.t, 90.0)],
        "unbounded": turned(unbounded),
        "unbounded covers": [unbounded.covers(t) for t in (-1e6, 50, 1e6)],
    }


@call
def summaries():
    fit = qtrend.fit(yearly(), 0.37, 2)
    seasonal = qtrend.fit(monthly(), 0.3, 2, {"year": 2}, orthogonalize=False)
    return {
        "defaults": summarised(fit.summary()),
        "level": both(fit.summary, lambda summary: summary.table, level=0.8),
        "times": fit.summary(times=[1950]).slopes,
        "seasons": summarised(seasonal.summary(times=["2004-01-01"])),
        "degree 0": reported(qtrend.fit(yearly(), 0.37, 0).summary().to_dict()),
        "thin tail": said(qtrend.fit(yearly(), 0.987).summary().warnings),
    }


@call
def fans():
    fan = qtrend.fit(yearly(), [0.77, 0.23, 0.37], 2)
    seasonal = qtrend.fit(monthly(), [0.3, 0.7], 2, {"year": 1})
    crossing = qtrend.fit(yearly(), [0.47, 0.51, 0.54], 3)
    return members(fan, "params fittedvalues crossings") | {
        "is a mapping": [isinstance(fan, qtrend.QuantileFan), isinstance(fan, Mapping)],
        "keys": [list(fan), list(fan.keys()), len(fan), 0.37 in fan, 0.5 in fan],
        "items": [(tau, fit.loss) for tau, fit in fan.items()],
        "values": [fit.tau for fit in fan.values()],
        "look up": [fan[0.23].params, fan.get(key=0.77).tau, fan.get(0.77).tau],
        "get": both(fan.get, key=0.5, default="absent"),
        "absent": refusal(lambda: fan[0.5]),
        "linspace": list(qtrend.fit(yearly(), np.linspace(0.1, 0.4, 4), 0)),
        "predict": both(seasonal.predict, times=["2003-04-01"], seasonal=False),
        "predict, defaults": seasonal.predict(),
        "crossing": members(crossing, "crossings fittedvalues"),
        "not rearranged": crossing.predict(rearrange=False),
        "difference": both(fan.difference, tau=0.77, other=0.23, level=0.8),
        "difference, defaults": seasonal.difference(0.7, 0.3),
        "summary": summarised(fan.summary()),
        "summary, level": both(fan.summary, lambda summary: summary.table, level=0.8),
        "summary, times": fan.summary(times=[1950]).slopes,
    }


@call
def refusals():
    y = yearly()
    fit = qtrend.fit(y, 0.37)
    return {
        "tau": refusal(qtrend.fit, y, 1.0),
        "degree": refusal(qtrend.fit, y, degree=11),
        "season": refusal(qtrend.fit, y, seasons={"month": 1}),
        "level": refusal(fit.conf_int, 95),
        "method": refusal(fit.conf_int, method="other"),
        "option": refusal(fit.conf_int, seed=1),
        "no turn": refusal(fit.turning_point),
        "collinear": refusal(qtrend.solve, np.ones((5, 2)), np.arange(5.0), 0.5),
        "runs": refusal(qtrend.simulate, np.random.Generator.random, 0),
        "phi": refusal(noise.ar1, rng(), 5, 1.0),
        "data set": refusal(datasets.twin, "other"),
        "answer": refusal(course.answer, np.nan),
    }


def drawn(ax):
    """The heights of the curves and shaded areas, whatever their look."""
    areas = [area.get_paths()[0].vertices[:, 1] for area in ax.collections]
    found = {
        "lines": [np.asarray(line.get_ydata(), dtype=float) for line in ax.lines],
        "areas": [(heights.min(), heights.max()) for heights in areas],
        "on the given axes": ax.get_label() == "given",
    }
    ax.clear()
    return found


@call
def plots():
    fit = qtrend.fit(monthly(), 0.3, 2, {"year": 1})
    fan = qtrend.fit(yearly(), [0.23, 0.37, 0.77], 2)
    ax = Figure().add_subplot(label="given")
    plt.switch_backend("agg")
    found = {
        "fit": both(fit.plot, drawn, ax=ax, level=0.8),
        "fan": both(fan.plot, drawn, ax=ax),
        "coefficients": both(fan.plot_coefficients, drawn, term="t", ax=ax, level=0.8),
        "defaults": [drawn(plot()) for plot in (fit.plot, fan.plot, fan.plot_coefficients)],
    }
    plt.close("all")
    return found


@call
def styles():
    def shown():
        figure = plt.figure(figsize=(1, 1))
        with mock.patch("IPython.display.display") as display:
            style.show(figure, caption="A caption.", alt="A blank.")
        (image, caption), metadata = display.call_args_list, display.call_args_list[0][1]
        return {
            "stamped": bool(figure.texts),
            "closed": not plt.fignum_exists(figure.number),
            "png": image[0][0]["image/png"].startswith("iVBOR"),
            "alt": "A blank." in metadata["metadata"]["image/png"]["alt"],
            "caption": "A caption." in caption[0][0]["text/markdown"],
        }

    plt.switch_backend("agg")
    found = members(style, "BLUE ORANGE GREEN RED PURPLE SKY GREY INK NOISE_COLORS")
    with mpl.rc_context():
        style.use()
        settings = {key: mpl.rcParams[key] for key in style.SETTINGS}
    found["use"] = settings | {"axes.prop_cycle": settings["axes.prop_cycle"].by_key()}
    style.mark_simulated()
    found["marked"] = shown()
    style.mark_simulated(False)
    found["unmarked by position"] = shown()
    style.mark_simulated()
    style.mark_simulated(simulated=False)
    with mock.patch("IPython.display.display") as display:
        style.show(figure=Figure((1, 1)), caption="A caption.", alt="A blank.")
    found["unmarked by keyword"] = display.call_args[0][0]["text/plain"]
    return found


@call
def noise_laws():
    found = {
        "ar1": [noise.ar1(rng=rng(), size=5, phi=0.6), noise.ar1(rng(), (2, 300), -0.9)],
    }
    for name, law in noise.LAWS.items():
        found[name] = {
            "label": [law.label, isinstance(law, noise.NoiseLaw)],
            "pdf": both(law.pdf, x=[-2, 0.3]),
            "cdf": both(law.cdf, x=[-2, 0.3]),
            "ppf": both(law.ppf, q=[0.1, 0.5, 0.8]),
            "density_at_quantile": both(law.density_at_quantile, tau=0.2),
            "sigma": both(law.sigma, tau=0.2),
            "from_normal": both(law.from_normal, z=[-1, 2], tau=0.2),
            "sample": [law.sample(rng(), 4), law.sample(rng(), (2, 2), 0.2)],
            "memory": [law.sample(rng(), 4, 0.2, 0.6), law.sample(rng=rng(), size=4, phi=0.6)],
            "shifted": law.sample(rng(), 4, tau=0.9),
        }
    return found


@call
def simulations():
    def pair(generator):
        return generator.normal(size=2)

    return {
        "defaults": qtrend.simulate(lambda generator: generator.random(), 4),
        "by keyword": qtrend.simulate(experiment=pair, runs=5, seed=7, n_jobs=1, progress=False),
        "by position": qtrend.simulate(pair, 5, 7, n_jobs=2, progress=True),
        "several seeds": qtrend.simulate(pair, 3, [7, 1]),
    }


@call
def exercises():
    def shown(answer):
        # Student copies are generated from this metadata in stored notebooks.
        data, metadata = answer._repr_mimebundle_()
        return [re.search(r"-?\d[\d.e+-]*", data["text/plain"])[0], metadata]

    problem = {"exercise": "1.1", "digits": 3, "key": "70c04f05e64c"}
    return {
        "answer": both(course.answer, shown, value=-12345.678, digits=2),
        "answer, defaults": shown(course.answer(2 / 3)),
        "answer, near a boundary": shown(course.answer(0.12349)),
        "check": [bool(course.check(value, **problem)) for value in (0.6667, 0.666, None)],
        "check, by keyword": bool(course.check(value=0.667, **problem)),
    }


def loaded(y):
    return {"series": y, "attrs": y.attrs}


@call
def twins():
    def truth(found):
        return members(found, "tau quantile params")

    with_names = {
        name: [loaded(datasets.twin(name)), truth(datasets.twin_truth(name))]
        for name in datasets.NAMES
    }
    found = {
        "seed": both(datasets.twin, name="temperature", seed=4),
        "generator": datasets.twin("temperature", rng(4)),
        "truth": truth(datasets.twin_truth(name="temperature")),
        "TwinTruth": both(datasets.TwinTruth, truth, tau=0.1, quantile=[1], params=[2]),
    }
    return with_names | found


NOAA = "aravg.mon.{}.90S.90N.v6.0.0.202502.asc.txt"
SNAPSHOTS = {
    NOAA.format("land"): "2ec9590dd20bac45b0d4d3936ba2781647b54c70ca877b08c7229cd0804decc0",
    NOAA.format("land_ocean"): "440460aa644e0fd9dd12568d287a1bd80f7b9166ab8225219b5c8b8e98f0d22d",
    "ree_demand_daily.json": "a0bb94d4113a901acda8652e5f13a50b9beda67e6904e32393f9bc251b7f6a2b",
    "Spain2022.csv": "728e275710e5522b7f4162e131de07fb5706be57c88e59aef860c98d73e38049",
    "Spain2023.csv": "f97896d0f29a7631ba134fa8e51bdfdc64d4e6bb6ea2fb763a46abb644c92fba",
    "vazoes_T_46360000.zip": "77ed48f32a05e6e038b253a7690475f9282020f4dcd94a45f64116d86ddb37f4",
}


def fill(folder):
    """Write tiny invented files, named and laid out as the snapshots are."""
    folder = Path(folder)
    folder.mkdir(parents=True)
    months = [(year, month) for year in (1901, 1902, 2010) for month in range(1, 13)]
    for scale, part in enumerate(["land", "land_ocean"], 1):
        rows = (f"{year} {month} {scale * (year % 7) * month * 0.4:.1f}" for year, month in months)
        (folder / NOAA.format(part)).write_text("\n".join(rows))
    days = [{"datetime": f"2022-03-{day}T00:00:00", "value": 4600.0} for day in (26, 27)]
    (folder / "ree_demand_daily.json").write_text(json.dumps({"values": days}))
    for year in (2022, 2023):
        spans = [("00:00", "01:00", 100), ("01:00", "01:15", 200)]
        rows = (f"01.01.{year} {a} - 01.01.{year} {b},{load}\n" for a, b, load in spans)
        (folder / f"Spain{year}.csv").write_text("Time,Load\n" + "".join(rows))
    header = "NivelConsistencia;Data;" + ";".join(f"Vazao{day:02}" for day in range(1, 32))
    row = "2;01/01/2000;" + ";".join(f"{day},5" for day in range(1, 32))
    with zipfile.ZipFile(folder / "vazoes_T_46360000.zip", "w") as archive:
        archive.writestr("vazoes.csv", "note\n" * 13 + f"{header}\n{row}\n")


def genuine():
    """Give each invented file the hash of the snapshot that a user's cache holds."""

    def digest(file, _):
        return mock.Mock(hexdigest=lambda: SNAPSHOTS[Path(file.name).name])

    return mock.patch("hashlib.file_digest", digest)


def relative(paths):
    return [path.resolve().relative_to(Path.cwd().resolve()).as_posix() for path in paths]


def run_module(name, *words):
    """The exit status and output of `python -m name`, without the wait for a new process."""
    with (
        mock.patch("sys.argv", [name, *words]),
        contextlib.redirect_stdout(io.StringIO()) as out,
        contextlib.redirect_stderr(io.StringIO()),
    ):
        try:
            runpy.run_module(name, run_name="__main__")
        except SystemExit as stop:
            return 1 if isinstance(stop.code, str) else stop.code or 0, out.getvalue()
    return 0, out.getvalue()


@call
def data_cache():
    found = {
        "absent": [datasets.available(), *both(datasets.available, name="river")],
        "offline": [refusal(datasets.load, "river"), refusal(datasets.download)],
        "offline command": run_module("qtrend.datasets")[0],
        "twin instead": warned(lambda: loaded(datasets.load_or_twin("temperature"))),
    }
    fill("cache")
    checks = (datasets.load, datasets.available, datasets.download, datasets.load_or_twin)
    found["wrong hash"] = [refusal(check, "temperature") for check in checks]
    with genuine():
        # Loading the study for real also ends the stamping that its twin began.
        found["no twin"] = loaded(datasets.load_or_twin(name="temperature"))
        found["present"] = datasets.available()
        found["command"] = run_module("qtrend.datasets")[0]
        found["all files"] = dict.fromkeys(relative(datasets.download()), True)
        for name in datasets.NAMES:
            files = both(datasets.download, relative, name=name)
            found[name] = [files, loaded(datasets.load(name))]
        found["by keyword"] = datasets.load(name="temperature").dropna()
        fill("data")
        found["QTREND_DATA comes first"] = relative(datasets.download("river"))
        fill("home/qtrend")
        del os.environ["QTREND_DATA"], os.environ["QTREND_CACHE"]
        with mock.patch("pooch.os_cache", lambda project: Path("home", project)):
            found["default cache"] = relative(datasets.download("river"))
    return found


def table(header, row, count=29):
    """A file's text. A row may use its number `i`, a `day` and two noisy values, `a` and `b`."""
    days, (a, b) = pd.date_range("2020-01-01", periods=count), 50 + rng().normal(size=(2, count))
    rows = (row.format(i=i + 1, day=days[i], a=a[i], b=b[i]) for i in range(count))
    return "\n".join([header, *rows]) + "\n"


PLAIN = table("date,flow", "{day:%Y-%m-%d},{a:.6f}")
PAIR = table("date,seen,flow,level", "{day:%Y-%m-%d},{day:2021-%m-%d},{a:.6f},{b:.6f}")
EITHER_ORDER = table("date,flow", "{i:02}/01/2020,{a:.6f}", 11)
STACKED = table("date,site,flow", "{day:%Y-%m-%d},A,{a:.6f}\n{day:%Y-%m-%d},B,{b:.6f}")
REPEATED = table("date,flow", "{day:%Y-%m-%d},{a:.6f}\n{day:%Y-%m-%d},{b:.6f}\n{day:%Y-%m-%d},49")
# The file, then the keywords that it needs, and the flags that say the same.
READER_OPTIONS = {
    "columns": (PAIR, {"time": "seen", "value": "level"}, "--time seen --value level"),
    "positions": (PAIR, {"time": 1, "value": 2}, "--time 1 --value 2"),
    "several times": (
        table("y,m,d,flow", "2020,1,{i},{a:.6f}"),
        {"time": ["y", "m", "d"]},
        "--time y m d",
    ),
    "day first": (EITHER_ORDER, {"day_first": True}, "--day-first"),
    "month first": (EITHER_ORDER, {"day_first": False}, "--month-first"),
    "pattern": (
        table("date,flow", "{day:%d%m%Y},{a:.6f}"),
        {"time_format": "%d%m%Y"},
        "--time-format %d%m%Y",
    ),
    "zone": (
        table("time,flow", "2020-01-01 {i:02}:00,{a:.6f}", 23),
        {"timezone": "Europe/Madrid"},
        "--timezone Europe/Madrid",
    ),
    "decimal": (table("date\tflow", "{day:%Y-%m-%d}\t{a:.3f}"), {"decimal": ","}, "--decimal ,"),
    "missing": (
        PLAIN + "2020-01-30,ice\n2020-01-31,-1\n",
        {"missing": ["ice", -1]},
        "--missing ice -1",
    ),
    "code kept": (
        PLAIN + "2020-01-30,-999\n",
        {"guess_missing": False},
        "--no-guess-missing",
    ),
    "repeats": (REPEATED, {"repeats": "mean"}, "--repeats mean"),
    "where": (STACKED, {"where": {"site": "B"}}, "--where site=B"),
    "lines": (PLAIN, {"lines": (1, 24)}, "--lines 1:24"),
    "separator": (PLAIN.replace(",", "~"), {"separator": "~"}, "--separator ~"),
    "encoding": (PLAIN.replace("flow", "průtok"), {"encoding": "cp1250"}, "--encoding cp1250"),
    "skip bad": (
        PLAIN + "soon,50.5\n2020-01-31,high\n2020-02-01,50.25\n",
        {"skip_bad": True},
        "--skip-bad",
    ),
}


def read(path, *args, **kwargs):
    found = warned(qtrend.read_series, path, *args, **kwargs)
    y = found["result"]
    return found | {"attrs": y.attrs | {"notes": said(y.attrs["notes"])}}


def read_text(text, **options):
    return read(io.StringIO(text), **options)


def command(line):
    with (
        contextlib.redirect_stdout(io.StringIO()) as out,
        contextlib.redirect_stderr(io.StringIO()) as err,
    ):
        status = cli.main(line.split())
    return status, out.getvalue(), err.getvalue()


def report(line):
    status, out, err = command(f"fit {line} --json")
    assert status == 0, err
    return reported(json.loads(out))


@call
def reader_options():
    found = {}
    for name, (text, options, flags) in READER_OPTIONS.items():
        Path("file.csv").write_text(text, encoding=options.get("encoding", "utf-8"))
        found[name] = read("file.csv", **options)
        found[f"{name}, as flags"] = report(f"file.csv --tau 0.37 {flags}")
    with pd.ExcelWriter("book.xlsx") as workbook:
        yearly().to_excel(workbook, sheet_name="Years")
        monthly().to_excel(workbook, sheet_name="Data")
    Path("pair.csv").write_text(PAIR)
    counts = {"excel": "438{i:02}", "unix": "15778{i:02}000", "unix_ms": "15778{i:02}000000"}
    counts["number"] = "438{i:02}"
    for name, time in counts.items():
        found[name] = read_text(table("when,flow", time + ",{a:.6f}", 5), time=0, time_format=name)
    for how in ("median", "sum", "min", "max", "first", "last"):
        found[how] = read_text(REPEATED, repeats=how)["result"]
    for name, mark in [("tab", "\t"), ("space", " ")]:
        found[name] = read_text(PLAIN.replace(",", mark), separator=name)["result"]
    return found | {
        "sheet": [read("book.xlsx", sheet="Data"), read("book.xlsx", sheet=0)],
        "sheet, as a flag": report("book.xlsx --tau 0.37 --sheet Data"),
        "by position": both(qtrend.read_series, path=Path("pair.csv"), time="seen", value="LEVEL"),
        "ambiguous": [refusal(read_text, text) for text in (PAIR, EITHER_ORDER, REPEATED, "")],
    }


@call
def reader_times():
    """The forms that the manual lists."""
    days = "%Y-%m-%d|%d.%m.%Y|%m/%d/%y|%d %b %Y|%B %d, %Y|%Y%m%d|%Y%j"
    months = "%Y-%m|%Y%m|%b-%y|%YM%m"
    hours = "%Y-%m-%dT%H:%M:%SZ|%Y-%m-%dT%H:%M+02:00|%d/%m/%Y %I:%M %p|%Y%m%d%H"
    columns = {
        "years": ["2018", "2019", "2020"],
        "decimal years": ["2020.042", "2020.125", "2020.208"],
        "split years": ["2017/18", "2018/19", "2019/20"],
        "quarters": ["2020Q3", "2020Q4", "2021Q1"],
        "weeks": ["2020-W05", "2020-W06", "2020-W07"],
        "midnight": ["2020-01-31 22:00", "2020-01-31 23:00", "2020-01-31 24:00"],
        "ranges": [f"31.01.2020 0{h}:00 - 31.01.2020 0{h + 1}:00" for h in range(3)],
        "German": ["30 März 2020", "31 März 2020", "1 Mai 2020"],
    }
    for patterns, step in [(days, "D"), (months, "MS"), (hours, "h")]:
        times = pd.date_range("2020-01-30", periods=3, freq=step)
        columns |= {pattern: times.strftime(pattern) for pattern in patterns.split("|")}
    return {
        name: read_text("date;flow\n" + "".join(f"{t};{i}.5\n" for i, t in enumerate(times)))[
            "result"
        ].index
        for name, times in columns.items()
    }


@call
def reader_values_and_layouts():
    """The forms that the manual lists."""
    cells = "1,234.5|1.234,5|1 234,5|1'234.5|1.2345E+03|$1,234.50|−2.5|2.5-|(2.5)|12.5*|12.5 E"
    cells += "|12.5 (p)|12.5%|<0.1||NA|NaN|n/a|null|#N/A|.|***|---|:|M|#DIV/0!|-999|-99.99|1e36"
    found = {}
    for cell in cells.split("|"):
        y = read_text(f"year;flow\n2001;3\n2002;{cell}\n2003;4\n2004;6\n2005;5\n")
        found[f"cell {cell}"] = [y["result"].iloc[1], y["warns"]]
    months = "year,Jan,Feb,Mar,Apr,May,Jun,Jul,Aug,Sep,Oct,Nov,Dec"
    return found | {
        "defaults": read_text(PLAIN),
        "no header": read_text(PLAIN.partition("\n")[2])["result"].to_numpy(),
        "title and footnote": read_text(f"Gauge report\n# draft\n\n{PLAIN}\nSource: invented\n"),
        "declared code": read_text(f"Missing: -1\n{PLAIN}2020-01-30,-1\n"),
        "bars": read_text(PLAIN.replace(",", "|")),
        "UTF-16": read(io.BytesIO(PLAIN.replace("\n", "\r\n").encode("utf-16"))),
        "year and month": read_text(table("year month flow", "2020 {i} {a:.6f}", 12)),
        "months across": read_text(table(months, "200{i}" + ",{a:.3f},{b:.3f}" * 6, 3)),
    }


@call
def command_fit():
    yearly().to_csv("years.csv")
    daily().to_csv("days.csv")
    monthly().drop(monthly().index[[7, 8]]).replace(monthly().iloc[20], np.nan).to_csv("months.csv")
    orthogonalised = report("months.csv --tau 0.3 --degree 2 --season year:2")
    status, text, _ = command("fit years.csv --degree 2")
    with mock.patch("sys.stdin", io.TextIOWrapper(io.BytesIO(Path("years.csv").read_bytes()))):
        piped, out = run_module("qtrend", "fit", "-", "--json")
    return {
        "defaults": report("years.csv"),
        "model": report("years.csv --tau 0.23 0.77 --degree 2 --level 0.8"),
        "file last": report("--tau 0.23,0.77 years.csv"),
        "seasons": report("months.csv --tau 0.3 --degree 2 --season year:2 --no-orthogonalize"),
        "two seasons": report("days.csv --tau 0.9 --season week 365.25:2 --no-orthogonalize"),
        "orthogonalised": {key: orthogonalised["fits"][0][key] for key in ("loss", "coefficients")},
        "text": [status, all(word in text for word in ("years.csv", "flow", "const", "t^2"))],
        "standard input": [piped, reported(json.loads(out))],
    }


@call
def command_figures():
    series(range(1, 24), 1).to_csv("file.csv", index_label="time")
    found = {}
    for kind, more in [("png", ""), ("pdf", ""), ("svg", "--tau 0.23 0.77"), ("jpg", "")]:
        status = command(f"fit file.csv --plot figure.{kind} {more}")[0]
        found[kind] = [status, Path(f"figure.{kind}").read_bytes()[:3].hex()]
    for more in ("", "--overwrite"):
        Path("mine.svg").write_text("mine")
        status = command(f"fit file.csv --plot mine.svg {more}")[0]
        found[f"existing {more}"] = [status, Path("mine.svg").read_bytes() == b"mine"]
    return found


@call
def command_statuses():
    Path("file.csv").write_text(PLAIN)
    Path("pair.csv").write_text(PAIR)
    lines = ["--help", "-h", "--version", "fit --help", "book --help"]
    lines += ["fit absent.csv", "fit pair.csv", "fit file.csv --tau 2", "fit file.csv --plot a.txt"]
    lines += ["book .", "", "other", "book", "fit file.csv --other", "fit file.csv --degree one"]
    found = {}
    for line in lines:
        status, out, err = command(line)
        found[f"qtrend {line}"] = {"status": status, "prints": bool(out), "errors": err.count("\n")}
    with contextlib.redirect_stdout(io.StringIO()) as out:
        found["argv"] = [cli.main(argv=["--version"]), out.getvalue().split()[0]]
    # The child must import the same copy of the package as this process did.
    environment = os.environ | {"PYTHONPATH": str(Path(qtrend.__file__).parents[1])}
    words = [sys.executable, "-m", "qtrend", "fit", "absent.csv"]
    child = subprocess.run(words, env=environment, capture_output=True)
    found["python -m qtrend"] = [child.returncode, child.stderr.startswith(b"qtrend")]
    found["script"] = [e.name for e in entry_points(group="console_scripts", name="qtrend")][:1]
    return found


@call
def command_book():
    """A page's address is its path in the table of contents."""
    Path("empty").mkdir()
    statuses = [command(f"book {folder}")[0] for folder in ("new", "empty", "new")]
    book = Path("new")
    pages = re.findall(r"(?:root|file): *(\S+)", (book / "_toc.yml").read_text(encoding="utf-8"))
    return {
        "statuses": statuses,
        "parts": {path.name: True for path in sorted(book.iterdir())},
        "notebooks": {path.name: True for path in sorted(book.glob("notebooks/[0-9]*"))},
        "pages": {page: any(book.glob(f"{page}.*")) for page in pages},
    }
