"""The reader's options as the command-line flags that its messages name."""

import argparse
import inspect
import re
from typing import Any

from .read import read_series

SEVERAL: dict[str, Any] = {"nargs": "+", "action": "extend", "default": []}
_KEYWORDS = inspect.signature(read_series).parameters


def add_flags(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument_group("columns, by name or by position from 0").add_argument
    add("--time", metavar="COL", help="the times; or several, such as year month day", **SEVERAL)
    add("--value", metavar="COL", help="the values")
    reading = parser.add_argument_group("reading, for when a message asks")
    add = reading.add_mutually_exclusive_group().add_argument
    add("--day-first", action="store_const", const=True, help="01/02/2020 is in February")
    add("--month-first", action="store_const", const=False, dest="day_first", help="or in January")
    add = reading.add_argument
    add("--time-format", metavar="FORMAT", help="such as %%d%%m%%Y; excel, unix, unix_ms or number")
    add("--timezone", metavar="NAME", help="the zone of the times, such as Europe/Madrid")
    add("--decimal", metavar="MARK", help="the decimal mark: . or ,")
    add("--missing", metavar="TEXT", help="marks for no value; ND=0 reads ND as 0", **SEVERAL)
    add("--no-guess-missing", action="store_false", dest="guess_missing", help="keep -999")
    add("--repeats", metavar="HOW", help="mean, median, sum, min, max, first or last of repeats")
    add("--where", metavar="COL=TEXT", help="keep only the rows with this cell", **SEVERAL)
    add("--separator", metavar="CHARACTER", help="one character, tab or space")
    add("--encoding", metavar="NAME", help="such as cp1250")
    add("--sheet", metavar="NAME", help="of a workbook, by name or by position from 0")
    add("--lines", type=_line_range, metavar="FIRST:LAST", help="look at these lines only")
    add("--skip-bad", action="store_true", help="skip unreadable times and values, and say so")


def options(arguments: argparse.Namespace) -> dict[str, Any]:
    # "year,month" is two columns, and "Time, UTC" is one.
    time = [name for names in arguments.time for name in re.split(r",(?! )", names)]
    where = dict(condition.partition("=")[::2] for condition in arguments.where)
    if len(where) < len(arguments.where) or not all("=" in text for text in arguments.where):
        raise ValueError("--where takes COL=TEXT, once for each column, as in station=Aswan.")
    passed = {name: given for name, given in vars(arguments).items() if name in _KEYWORDS}
    return passed | {"time": time or None, "where": where}


def _line_range(text: str) -> tuple[int | None, int | None]:
    if (match := re.fullmatch(r"(\d*):(\d*)", text)) is None:
        raise argparse.ArgumentTypeError(f"expected a range such as 5:120 or 5:, not {text!r}")
    return int(match[1]) if match[1] else None, int(match[2]) if match[2] else None
