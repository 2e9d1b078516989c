"""``qtrend fit``: read a file, fit it and report."""

import argparse
import io
import json
import re
import sys
import textwrap
import warnings
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from qtrend import QuantileFan, TrendFit, fit
from qtrend._checks import probability, whole_number
from qtrend._design import MAX_DEGREE
from qtrend_reader import ReadWarning, read_series

HELP = "fit a quantile trend to a series in a file"
_FIGURE_KINDS = ("png", "pdf", "svg", "jpg", "jpeg")
_PASSED_ON = (
    "value day_first time_format timezone decimal missing guess_missing repeats separator "
    "encoding sheet lines skip_bad"
)


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.usage = "%(prog)s FILE [options]"
    parser.epilog = "example: qtrend fit flow.csv --tau 0.05 --degree 2 --season year:2"
    add = parser.add_argument
    add(
        "file",
        nargs="?",
        metavar="FILE",
        help="a text table or workbook, or one zipped; - for stdin",
    )
    several: dict[str, Any] = {"nargs": "+", "action": "extend", "default": []}

    add = parser.add_argument_group("columns, by name or by position from 0").add_argument
    add("--time", metavar="COL", help="the times; or several, such as year month day", **several)
    add("--value", metavar="COL", help="the values")

    add = parser.add_argument_group("model").add_argument
    add("--tau", metavar="Q", help="one or more quantiles (default: 0.5)", **several)
    add("--degree", type=int, default=1, metavar="P", help="of the trend, 0 to 10 (default: 1)")
    add(
        "--season",
        metavar="PERIOD:PAIRS",
        help="year, week, day or a number of steps, and its Fourier pairs (default: 1)",
        **several,
    )
    add(
        "--no-orthogonalize",
        action="store_false",
        dest="orthogonalize",
        help="do not residualise the seasons on the trend",
    )
    add("--level", type=float, default=0.95, help="of the intervals (default: 0.95)")

    add = parser.add_argument_group("output").add_argument
    add("--json", action="store_true", help="print the report as JSON")
    add("--plot", type=Path, metavar="FIGURE", help="save a figure as png, pdf, svg or jpg")
    add("--overwrite", action="store_true", help="let the figure replace an existing file")

    reading = parser.add_argument_group("reading, for when a message asks")
    add = reading.add_mutually_exclusive_group().add_argument
    add("--day-first", action="store_const", const=True, help="01/02/2020 is in February")
    add("--month-first", action="store_const", const=False, dest="day_first", help="or in January")
    add = reading.add_argument
    add("--time-format", metavar="FORMAT", help="such as %%d%%m%%Y; excel, unix, unix_ms or number")
    add("--timezone", metavar="NAME", help="the zone of the times, such as Europe/Madrid")
    add("--decimal", metavar="MARK", help="the decimal mark: . or ,")
    add(
        "--missing",
        metavar="TEXT",
        help="more marks for a missing value; ND=0 reads ND as 0",
        **several,
    )
    add(
        "--no-guess-missing",
        action="store_false",
        dest="guess_missing",
        help="keep codes such as -999 as numbers",
    )
    add("--repeats", metavar="HOW", help="mean, median, sum, min, max, first or last of repeats")
    add("--where", metavar="COL=TEXT", help="keep only the rows with this cell", **several)
    add("--separator", metavar="CHARACTER", help="one character, tab or space")
    add("--encoding", metavar="NAME", help="such as cp1250")
    add("--sheet", metavar="NAME", help="of a workbook, by name or by position from 0")
    add("--lines", type=_line_range, metavar="FIRST:LAST", help="look at these lines only")
    add("--skip-bad", action="store_true", help="skip unreadable times and values, and say so")


def run(arguments: argparse.Namespace) -> str:
    source = _take_file(arguments)
    taus = [_quantile(text) for listed in arguments.tau for text in re.split(",(?=0?[.])", listed)]
    seasons = _seasons(arguments.season)
    whole_number(arguments.degree, "--degree", 0, MAX_DEGREE)
    probability(arguments.level, "--level")
    if arguments.plot:
        _check_figure_path(arguments.plot, source, arguments.overwrite)

    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("ignore")
        warnings.simplefilter("always", UserWarning)
        warnings.simplefilter("ignore", ReadWarning)  # they come back in series.attrs
        series = _read(source, arguments)
        tau: Any = taus if len(taus) > 1 else (taus or [0.5])[0]
        result: TrendFit | QuantileFan = fit(
            series, tau, arguments.degree, seasons, arguments.orthogonalize
        )
        summary = result.summary(arguments.level)
        if arguments.plot:
            _save_figure(result, arguments)
    for warning in caught:
        message = str(warning.message)
        if message.startswith("Glyph"):
            message = "The figure's font lacks some characters of the column names."
        if not any(message in known for known in summary.warnings):
            summary.warnings.append(message)

    report = summary.to_dict()
    read = _describe(source, series, result)
    if arguments.json:
        report["warnings"] = read["notes"] + report["warnings"]
        return json.dumps({"read": read, **report}, indent=2, allow_nan=False)
    saved = f"\n\nSaved the figure as {arguments.plot}." if arguments.plot else ""
    return f"{_reading_report(read, report)}\n\n{summary}{saved}"


def _take_file(arguments: argparse.Namespace) -> str:
    """FILE, which an option with several values swallows when it comes just before."""
    if arguments.file is not None:
        return str(arguments.file)
    for name in ("tau", "season", "time", "where", "missing"):
        values = getattr(arguments, name)
        for text in values[1:]:
            if Path(text).is_file():
                values.remove(text)
                return str(text)
    raise ValueError("No file was found among the arguments; use qtrend fit FILE [options].")


def _quantile(text: str) -> float:
    try:
        return probability(float(text), "--tau")
    except ValueError:
        raise ValueError(
            f"--tau takes numbers strictly between 0 and 1, such as 0.05; got {text!r}."
        ) from None


def _seasons(texts: list[str]) -> dict[str | float, int] | None:
    seasons: dict[str | float, int] = {}
    for text in ",".join(texts).split(",") if texts else []:
        match = re.fullmatch(r"(year|week|day|\d+(?:\.\d*)?)(?::(\d+))?", text.strip().lower())
        if match is None:
            raise ValueError(
                "--season takes year, week, day or a number of steps, then the number of Fourier "
                f"pairs, as in year:2 or 12:1; got {text!r}."
            )
        period = match[1] if match[1].isalpha() else float(match[1])
        if period in seasons:
            raise ValueError(f"--season {match[1]} is given twice; give it once.")
        seasons[period] = int(match[2] or 1)
    return seasons or None


def _line_range(text: str) -> tuple[int | None, int | None]:
    match = re.fullmatch(r"(\d*):(\d*)", text)
    if match is None:
        raise argparse.ArgumentTypeError(f"expected a range such as 5:120 or 5:, not {text!r}")
    return int(match[1]) if match[1] else None, int(match[2]) if match[2] else None


def _read(source: str, arguments: argparse.Namespace) -> "pd.Series[float]":
    # "year,month" is two columns, and "Time, UTC" is one.
    time = [name for names in arguments.time for name in re.split(r",(?! )", names)]
    where = dict(condition.partition("=")[::2] for condition in arguments.where)
    if len(where) < len(arguments.where) or not all("=" in text for text in arguments.where):
        raise ValueError("--where takes COL=TEXT, once for each column, as in station=Aswan.")
    options = {name: getattr(arguments, name) for name in _PASSED_ON.split()}
    file = sys.stdin.buffer if source == "-" else source
    return read_series(file, time or None, where=where, **options)


def _describe(
    source: str, series: "pd.Series[float]", result: TrendFit | QuantileFan
) -> dict[str, Any]:
    t = (next(iter(result.values())) if isinstance(result, QuantileFan) else result).t
    on_steps = np.allclose(t, np.round(t), rtol=0, atol=0.2)
    present = series.notna().to_numpy()
    rows_within = np.ptp(np.flatnonzero(present)) + 1
    return {
        "file": source,
        "time_columns": series.attrs["time_columns"],
        "value_columns": series.attrs["value_columns"],
        "rows": len(series),
        "missing": int((~present).sum()),
        "gaps": max(round(t[-1]) - int(rows_within), 0) if on_steps else None,
        "notes": series.attrs["notes"],
    }


def _reading_report(read: dict[str, Any], report: dict[str, Any]) -> str:
    gaps = f"; {read['gaps']:,} of the steps have no row" if read["gaps"] else ""
    rows = [
        ("File", read["file"]),
        ("Time", ", ".join(read["time_columns"])),
        ("Value", ", ".join(read["value_columns"])),
        ("Rows", f"{read['rows']:,}"),
        ("Span", f"{report['start']} to {report['end']}"),
        ("Step", report["step"] + (", irregular" if read["gaps"] is None else "")),
        ("Missing", f"{read['missing']:,} of the values{gaps}"),
        *(("Assumed", note) for note in read["notes"]),
    ]
    wrapper = textwrap.TextWrapper(
        80, subsequent_indent=" " * 9, break_on_hyphens=False, break_long_words=False
    )
    return "\n".join(wrapper.fill(f"{label:<9}{text}") for label, text in rows)


def _check_figure_path(path: Path, source: str, overwrite: bool) -> None:
    """Refuse before the work is done, not after."""
    if path.suffix[1:].lower() not in _FIGURE_KINDS:
        raise ValueError(f"--plot needs a name ending in .png, .pdf, .svg or .jpg; got {path}.")
    if not path.parent.is_dir():
        raise ValueError(f"The folder {path.parent} does not exist; create it or change --plot.")
    if path.exists() and Path(source).exists() and path.samefile(source):
        raise ValueError(f"{path} is the file being read; give --plot another name.")
    if (path.exists() or path.is_symlink()) and not overwrite:
        raise ValueError(f"{path} exists; give --plot another name, or add --overwrite.")


def _save_figure(result: TrendFit | QuantileFan, arguments: argparse.Namespace) -> None:
    from matplotlib import style as mpl_style
    from matplotlib.figure import Figure

    from qtrend import style

    # Drawn in memory first, so that a failure leaves neither half a file nor a lost one.
    drawn = io.BytesIO()
    with mpl_style.context(style.SETTINGS):
        figure = Figure()
        if isinstance(result, TrendFit):
            result.plot(figure.subplots(), arguments.level)
        else:
            result.plot(figure.subplots())
        figure.savefig(drawn, format=arguments.plot.suffix[1:].lower())
    with arguments.plot.open("wb" if arguments.overwrite else "xb") as file:
        file.write(drawn.getvalue())
