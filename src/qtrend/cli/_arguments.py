"""The arguments that ``qtrend fit`` and ``qtrend analyse`` share, and their checks."""

import argparse
import re
import sys
from pathlib import Path
from typing import Any

from qtrend._checks import probability, whole_number
from qtrend._design import MAX_DEGREE
from qtrend_reader.flags import SEVERAL, add_flags


def add_shared(parser: argparse.ArgumentParser) -> None:
    parser.usage, add = "%(prog)s FILE [options]", parser.add_argument
    add("file", nargs="?", metavar="FILE", help="a table or workbook, zipped or not; - for stdin")
    add("--tau", metavar="Q", help="one or more quantiles (default: 0.5)", **SEVERAL)
    add("--degree", type=int, metavar="P", help="of the trend, 0 to 10")
    season = "year, week, day or a number of steps, and its Fourier pairs (default: 1); or none"
    add("--season", metavar="PERIOD:PAIRS", help=season, **SEVERAL)
    add("--level", type=float, default=0.95, help="of the intervals (default: 0.95)")
    add("--json", action="store_true", help="print the report as JSON")
    add("--plot", type=Path, metavar="FIGURE", help="save a figure as png, pdf, svg or jpg")
    add_flags(parser)


def checked(arguments: argparse.Namespace) -> tuple[Any, dict[str, Any]]:
    """Return the file to read and the model that was asked for, before any work is done."""
    arguments.file = _take_file(arguments)
    taus = [_quantile(text) for listed in arguments.tau for text in re.split(",(?=0?[.])", listed)]
    model: dict[str, Any] = {"tau": taus if len(taus) > 1 else (taus or [0.5])[0]}
    if arguments.season:
        model["seasons"] = None if arguments.season == ["none"] else _seasons(arguments.season)
    if arguments.degree is not None:
        model["degree"] = whole_number(arguments.degree, "--degree", 0, MAX_DEGREE)
    probability(arguments.level, "--level")
    check_destination(arguments, "plot", ".png", ".pdf", ".svg", ".jpg", ".jpeg")
    return sys.stdin.buffer if arguments.file == "-" else arguments.file, model


def check_destination(arguments: argparse.Namespace, flag: str, *endings: str) -> None:
    if (path := getattr(arguments, flag)) is None:
        return
    if path.suffix.lower() not in endings:
        raise ValueError(f"--{flag} needs a name ending in {' or '.join(endings)}; got {path}.")
    if not path.parent.is_dir():
        raise ValueError(f"The folder {path.parent} does not exist; create it or change --{flag}.")
    if path.exists() and Path(arguments.file).exists() and path.samefile(arguments.file):
        raise ValueError(f"{path} is the file being read; give --{flag} another name.")
    if (path.exists() or path.is_symlink()) and not arguments.overwrite:
        force = ", or add --overwrite" if arguments.overwrite is False else ""
        raise ValueError(f"{path} exists; give --{flag} another name{force}.")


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
    raise ValueError("No file was found among the arguments; put it straight after the command.")


def _quantile(text: str) -> float:
    try:
        return probability(float(text), "--tau")
    except ValueError:
        raise ValueError(
            f"--tau takes numbers strictly between 0 and 1, such as 0.05; got {text!r}."
        ) from None


def _seasons(texts: list[str]) -> dict[str | float, int]:
    seasons: dict[str | float, int] = {}
    for text in ",".join(texts).split(","):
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
    return seasons
