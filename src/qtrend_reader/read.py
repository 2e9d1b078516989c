"""``read_series`` and ``read_columns``: run the stages of reading in order."""

import re
import warnings
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from statistics import mode
from typing import Any, cast

import numpy as np
import pandas as pd

from . import row_checks
from .choose_time import find_time, given_time
from .choose_value import Fold, all_values, day_columns, find_fold, find_value, unfold
from .columns import TimeParts, locate, profiles
from .context import Column, Context, ReadError, ReadWarning, check_size, native, quote
from .decoding import text_lines
from .digit_shapes import Floats, Mask
from .files import Source, load
from .parse_times import join_parts, read_times
from .parse_values import read_values
from .separators import UNSEEN, find_separator, mend_dates, mend_quotes
from .table import Table, find_table, matching, restrict
from .vocabulary import fold, time_role
from .workbooks import WORKBOOKS, workbook_lines

_COUNTER = re.compile(r"(time ?)?steps?|row|record|sample|.*[ _(\[](m?s|sec|min|h|d|hours|days)\W?")


def read_series(
    path: Source,
    time: Column | Sequence[Column] | None = None,
    value: Column | None = None,
    *,
    day_first: bool | None = None,
    time_format: str | None = None,
    timezone: str | None = None,
    decimal: str | None = None,
    missing: str | float | Iterable[str | float] = (),
    guess_missing: bool = True,
    repeats: str | None = None,
    where: Mapping[Any, object] | None = None,
    separator: str | None = None,
    encoding: str | None = None,
    sheet: str | int | None = None,
    lines: tuple[int | None, int | None] | None = None,
    skip_bad: bool = False,
) -> "pd.Series[float]":
    r"""Read one time series from a CSV, TSV, whitespace, xlsx or xls table.

    The encoding, separator, header, decimal mark and form of the times are worked out from the
    file. Each assumption is reported as a warning. Where the file could mean two things, the error
    names the option that settles it.

    Parameters
    ----------
    path : path or open file
        It may be in a gzip or one-file zip archive. At most 1 GiB unpacked, and 10 million rows.
    time : str, int or list of them, optional
        The column of times, by name or position from 0, or several columns such as year, month
        and day. Needed only when more than one choice makes sense.
    value : str or int, optional
        The column of values, likewise. A column for each month or day is read as one series.
    day_first : bool, optional
        Whether 01/02/2020 is in February.
    time_format : str, optional
        A ``strptime`` pattern, ``"excel"`` (day numbers), ``"unix"``, ``"unix_ms"`` or
        ``"number"`` (keep the numbers as they are).
    timezone : str, optional
        A name such as ``"Europe/Madrid"``: the zone of times that state none, and of the result.
    decimal : {".", ","}, optional
        The decimal mark.
    missing : str, number or list of them, optional
        Further marks for a missing value. ``"ND=0"`` reads the mark ``ND`` as 0 instead.
    guess_missing : bool, default True
        Whether a code such as -999, far from the other values, means missing.
    repeats : {"mean", "median", "sum", "min", "max", "first", "last"}, optional
        How to combine values that share a time.
    where : dict, optional
        Keep only the rows with these cells, as in ``{"station": "Aswan"}``.
    separator : str, optional
        One character, ``"tab"`` or ``"space"``.
    encoding : str, optional
        A name such as ``"cp1250"``.
    sheet : str or int, optional
        The sheet of a workbook, by name or position from 0.
    lines : (int or None, int or None), optional
        The first and last line to look at, counted from 1, header included.
    skip_bad : bool, default False
        Leave out rows with an unreadable time, and read an unreadable value as missing.

    Returns
    -------
    pandas.Series
        Floats in order of time, with NaN for missing values. The index holds integers for years,
        floats for decimal years, and otherwise dates. ``attrs`` holds ``"time_columns"``,
        ``"value_columns"`` and ``"notes"``, the list of assumptions.

    Raises
    ------
    ValueError
        If the file is unreadable, ambiguous or over a limit.

    Examples
    --------
    >>> import io, qtrend
    >>> file = io.StringIO("Gauge 12\nDatum;Abfluss\n30.01.2020;1.204,5\n31.01.2020;NA\n")
    >>> flow = qtrend.read_series(file)
    >>> flow.name, str(flow.index[0].date()), flow.tolist()
    ('Abfluss', '2020-01-30', [1204.5, nan])
    """
    context = Context(**{name: native(given) for name, given in locals().items() if name != "path"})
    series: pd.Series[float] = _read(native(path), context)
    for note in context.notes:
        warnings.warn(note, ReadWarning, stacklevel=2)
    return series


def read_columns(path: Source, **options: Any) -> pd.DataFrame:
    """Read every column of values, with the options of `read_series`, and warn of nothing.

    ``attrs["column_notes"]`` gives each column's assumptions, or why it was left empty.
    """
    if options.get("value") is not None:
        raise ReadError("Every column is read; leave out value (--value).")
    return cast(pd.DataFrame, _read(native(path), Context(**native(options), all_columns=True)))


def _read(path: Source, context: Context) -> Any:
    table = _open_table(path, context)
    parts, values, folded = _choose_columns(table, context)
    used = [column for _, column in parts]
    if folded and folded.day_column is not None:
        parts, used = parts[:1], [used[0], folded.day_column]
    text = join_parts([(role, table.columns[column]) for role, column in parts], context)
    times = read_times(text, context)
    dated, are_years = times.readable, times.are_years
    check_size(int(dated.sum()) * (len(values) if folded else 1))
    row_checks.check_dated(table, text, dated, values, context)
    index = times.index(dated, context)
    del text, times
    table.keep(dated)
    if folded:
        index = unfold(index, folded, table, context)
    index.name = (table.names[used[0]] if len(used) == 1 and not folded else "") or "time"
    if index.dtype.kind in "if" and not table.turned:
        index.name = _name_for_numbers(index, are_years, context)

    void, labels = np.asarray(index.isna()), list(map(table.label, values))
    attrs: dict[Any, Any] = {"time_columns": list(map(table.label, used))}
    if context.all_columns:
        numbers, attrs["column_notes"] = _each_column(table, values, void, context)
        found: Any = pd.DataFrame(numbers, index, labels)
    else:
        name = (folded.name if folded else table.names[values[0]]) or "value"
        found = pd.Series(_numbers(table, values, void, context), index, name=name)
        attrs["value_columns"], used = labels, used + values
    rows = np.flatnonzero(~void) // (len(values) if folded else 1)
    found = row_checks.deduplicate(found.loc[~void], rows, table, used, context).sort_index()
    if context.time_format == "number":
        attrs["plain_numbers"] = True  # so that a fit does not take 199001 for a month
    found.attrs = attrs | {"notes": context.notes}
    return found


def _open_table(path: Source, context: Context) -> Table:
    content = load(path)
    if isinstance(content, bytes) and content.startswith(WORKBOOKS):
        whole, separator = workbook_lines(content, context), UNSEEN
    elif context.sheet is not None:
        raise ReadError("The file is text and has no sheets; leave out sheet (--sheet).")
    else:
        whole, separator = text_lines(content, context), ""
    del content
    lines = restrict(whole, context)
    if not separator:
        mend_quotes(lines)
        mend_dates(lines)
    table = find_table(lines, separator or find_separator(lines, context), context)
    asked = [context.value, *(context.time or []), *context.where]
    named = any(isinstance(c, str) and not re.fullmatch(r"(column )?\d+", c) for c in asked)
    if named and table.header is None and lines is not whole:
        # A block in the middle of a table has its names at the top of the file.
        top = find_table(whole, table.layout.separator, replace(context, notes=[]))
        if len(top.names) == len(table.names) and any(top.names):
            table.names = top.names
            context.note("The chosen lines have no header, so the names are the file's first.")
    return table


def _choose_columns(table: Table, context: Context) -> tuple[TimeParts, list[int], Fold | None]:
    for name, wanted in context.where.items():
        column = locate(table, name, "where")
        table.keep(matching(table.columns[column], wanted, table.label(column)))
    columns = profiles(table)
    folded = None if context.all_columns else day_columns(table, context)
    values = list(folded.numbers) if folded else []
    if context.value is not None and not folded:
        values = [locate(table, context.value, "value")]
    if context.time is None:
        parts = find_time(table, columns, values, context)
    else:
        parts = given_time(table, columns, context.time)
    if any(column in values for _, column in parts):
        raise ReadError("time (--time) and value (--value) name the same column; change one.")
    if context.all_columns:
        values = all_values(table, columns, parts, context)
    elif not values and (folded := find_fold(table, columns, parts)):
        values = list(folded.numbers)
    return parts, values or [find_value(table, columns, parts, context)], folded


def _numbers(table: Table, values: list[int], void: Mask, context: Context) -> Floats:
    row_checks.check_widths(table, values, void, context)
    numbers = read_values(table, values, context)
    row_checks.check_void(numbers, void, len(values), table, context)
    return numbers


def _each_column(table: Table, values: list[int], void: Mask, context: Context) -> tuple[Any, Any]:
    """The numbers and notes of each column. One that is refused is empty, with the reason."""
    numbers, notes = np.full((len(void), len(values)), np.nan), [list[str]() for _ in values]
    for at, column in enumerate(values):
        try:
            numbers[:, at] = _numbers(table, [column], void, replace(context, notes=notes[at]))
        except ReadError as error:
            notes[at] = [str(error)]
    if np.isnan(numbers).all():
        raise ReadError(mode(reason for (reason,) in notes))
    return numbers, notes


def _name_for_numbers(index: "pd.Index[Any]", are_years: bool, context: Context) -> str:
    """Numbers from 1500 to 2500 pass for years, so "year" and "t" name the exceptions."""
    name, first, last = str(index.name), index.min(), index.max()
    role = time_role(name)
    if are_years or role == "year" or (role == "date" and "year" in name.lower()):
        said = name.lower() in ("year", "years")
        return "year" if first < 1500 or name == "t" or (last > 2500 and not said) else name
    if _COUNTER.fullmatch(fold(name)) or (role not in (None, "date") and index.dtype.kind == "i"):
        return "t" if first >= 1500 and last <= 2500 else name
    if 500 < first < 1500 < last <= 2500 and name != "t" and not context.time_format:
        remedy = "for plain numbers, set time_format='number' (--time-format number)"
        context.note(f"Took the numbers in {quote(name)} as years; {remedy}.")
        return "year"
    return name
