"""What every stage of reading shares: the limits, the caller's options and the notes so far."""

import re
import shlex
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pandas as pd

MAX_FILE_BYTES = 2**30
MAX_UNPACKED_BYTES = 2**29
MAX_ROWS = 10_000_000
MAX_COLUMNS = 20_000
MAX_CELLS = 200_000_000
# Titles, comments and footnotes do not count towards the limit on rows.
SPARE_LINES = 10_000

Column = str | int
SKIP_BAD = "skip_bad=True (--skip-bad)"
REPEATS = ("mean", "median", "sum", "min", "max", "first", "last")


class ReadError(ValueError):
    """The file cannot be read without a guess; the message names the cause and the remedy."""


class ReadWarning(UserWarning):
    """An assumption made while reading a file."""


@dataclass
class Context:
    """The arguments of one call of the reader, and the assumptions it has made."""

    time: Sequence[Column] | None = None
    value: Column | None = None
    day_first: bool | None = None
    time_format: str | None = None
    timezone: str | None = None
    decimal: str | None = None
    missing: list[str] = field(default_factory=list)
    guess_missing: bool = True
    repeats: str | None = None
    where: Mapping[Column, object] = field(default_factory=dict)
    separator: str | None = None
    encoding: str | None = None
    sheet: Column | None = None
    lines: Sequence[int | None] = (None, None)
    skip_bad: bool = False
    all_columns: bool = False
    notes: list[str] = field(default_factory=list)

    def __post_init__(self) -> None:
        self.time = None if self.time is None else _listed(self.time)
        self.missing = [str(mark).strip() for mark in _listed(self.missing) if mark is not None]
        self.where, self.lines = self.where or {}, _listed(self.lines or (None, None))
        if self.time == []:
            raise ReadError("time (--time) is an empty list; name at least one column.")
        if self.decimal not in (None, ".", ","):
            raise ReadError(f"decimal (--decimal) must be '.' or ',', not {self.decimal!r}.")
        if self.repeats not in (None, *REPEATS):
            raise ReadError(f"repeats (--repeats) must be one of {', '.join(REPEATS)}.")
        if self.day_first not in (None, True, False):
            raise ReadError(f"day_first must be True or False, not {self.day_first!r}.")
        if not isinstance(self.where, Mapping):
            raise ReadError("where must map columns to cells, as in where={'station': 'Aswan'}.")
        if len(self.lines) != 2 or not all(isinstance(end, int | None) for end in self.lines):
            raise ReadError("lines must be a pair, as in lines=(5, 120) or lines=(5, None).")
        try:
            pd.Timestamp(0, tz=self.timezone)
        except (KeyError, ValueError, TypeError, OSError):
            advice = "use a name such as 'Europe/Madrid' or 'UTC'"
            raise ReadError(f"Unknown timezone (--timezone) {self.timezone!r}; {advice}.") from None

    def note(self, text: str) -> None:
        if text not in self.notes:
            self.notes.append(text)

    def doubt(self, problem: str, remedy: str, outcome: str) -> None:
        """Refuse what is in doubt, or with ``skip_bad`` say what became of it."""
        if not self.skip_bad:
            raise ReadError(f"{problem} {remedy}")
        self.note(f"{problem} {outcome}")


def _listed(items: Any) -> list[Any]:
    return list(items) if isinstance(items, Iterable) and not isinstance(items, str) else [items]


def native(argument: Any) -> Any:
    """An argument with its NumPy scalars and arrays as Python's own numbers, text and lists."""
    if isinstance(argument, np.ndarray):
        return native(list(argument) if argument.ndim else argument[()])
    if isinstance(argument, np.generic):
        # Through its text, a float32 -99.9 stays -99.9.
        return float(str(argument)) if isinstance(argument, np.floating) else argument.item()
    if isinstance(argument, Mapping):
        return {native(key): native(item) for key, item in argument.items()}
    return list(map(native, argument)) if isinstance(argument, list | tuple | set) else argument


def check_size(rows: int, columns: int = 1) -> None:
    sizes = {"rows": rows, "columns": columns, "cells": rows * columns}
    for (what, size), limit in zip(sizes.items(), (MAX_ROWS, MAX_COLUMNS, MAX_CELLS), strict=True):
        if size > limit:
            raise ReadError(f"The table is over the limit of {limit:,} {what}; save a part of it.")


def quote(text: object, limit: int = 60) -> str:
    """A cell or a line as a message shows it: short, on one line, with no control character."""
    shown = " ".join(str(text).replace("\x1f", ", ").split()).strip(", ") or str(text).strip()
    return repr(shown if len(shown) <= limit else shown[: limit - 3] + "...")


def listing(items: Sequence[object], limit: int = 20) -> str:
    more = f" and {len(items) - limit:,} more" if len(items) > limit else ""
    return ", ".join(quote(item, 80) for item in items[:limit]) + more


def setting(name: str, value: Any) -> str:
    """A remedy that can be pasted, into Python or into a shell."""
    words = [f"{value[0]}:{value[1] or ''}"] if name == "lines" else list(map(str, value))
    if name == "where":
        words = [f"{column}={cell}" for column, cell in value.items()]
    # Double quotes suit every shell, unless the text holds something that they would expand.
    words = [shlex.quote(w) if re.search(r'^[\w.:=+-]+$|[$`"!\\]', w) else f'"{w}"' for w in words]
    return f"{name}={value!r} ({' '.join(f'--{name}={word}' for word in words)})"


def count(number: int, noun: str) -> str:
    return f"{number:,} {noun}{'' if number == 1 else 's'}"
