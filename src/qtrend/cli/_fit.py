"""``qtrend fit``: read a file, fit it and report."""

import argparse
import io
import json
import textwrap
import warnings
from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np

from qtrend import QuantileFan, TrendFit, fit
from qtrend_reader import ReadWarning, flags, read_series

from ._arguments import add_shared, checked

HELP = "fit the quantile trend that you specify, by default a straight median"


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.epilog = "example: qtrend fit flow.csv --tau 0.05 --degree 2 --season year:2"
    add_shared(parser)
    add, raw = parser.add_argument, "do not residualise the seasons on the trend"
    add("--no-orthogonalize", action="store_false", dest="orthogonalize", help=raw)
    add("--overwrite", action="store_true", help="let the figure replace an existing file")


def run(arguments: argparse.Namespace) -> str:
    return report_on(arguments, partial(fit, orthogonalize=arguments.orthogonalize))


def report_on(arguments: argparse.Namespace, fitter: Callable[..., TrendFit | QuantileFan]) -> str:
    source, model = checked(arguments)
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("ignore")
        warnings.simplefilter("always", UserWarning)
        warnings.simplefilter("ignore", ReadWarning)  # they come back in series.attrs
        series = read_series(source, **flags.options(arguments))
        result = fitter(series, **model)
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
    read = _describe(arguments.file, series, result)
    if arguments.json:
        report["warnings"] = read["notes"] + report["warnings"]
        return json.dumps({"read": read, **report}, indent=2, allow_nan=False)
    # What was read comes first, or straight after a verdict, since it may undo that.
    verdict, chosen, rest = str(summary).rpartition("Chosen: seasons=")
    text = f"{verdict}{_reading_report(read, report)}\n\n{chosen}{rest}"
    return text + (f"\n\nSaved the figure as {arguments.plot}." if arguments.plot else "")


def _describe(source: str, series: Any, result: TrendFit | QuantileFan) -> dict[str, Any]:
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
    whole_words: Any = {"break_on_hyphens": False, "break_long_words": False}
    wrapper = textwrap.TextWrapper(80, subsequent_indent=" " * 9, **whole_words)
    return "\n".join(wrapper.fill(f"{label:<9}{text}") for label, text in rows)


def _save_figure(result: TrendFit | QuantileFan, arguments: argparse.Namespace) -> None:
    from matplotlib import style as mpl_style
    from matplotlib.figure import Figure

    from qtrend import style

    # Drawn in memory first, so that a failure leaves neither half a file nor a lost one.
    drawn = io.BytesIO()
    with mpl_style.context(style.SETTINGS):
        figure, band = Figure(), {"level": arguments.level} if isinstance(result, TrendFit) else {}
        result.plot(figure.subplots(), **band)
        figure.savefig(drawn, format=arguments.plot.suffix[1:].lower())
    with arguments.plot.open("wb" if arguments.overwrite else "xb") as file:
        file.write(drawn.getvalue())
