"""Account for every row: select, skip or refuse it, and settle repeated times."""

import re
from typing import Any

import numpy as np
import pandas as pd

from ._context import (
    REPEATS,
    SKIP_BAD,
    Cells,
    Context,
    Floats,
    Integers,
    Mask,
    ReadError,
    count,
    quote,
    setting,
)
from ._layout import names_time
from ._numbers import has_number
from ._shapes import groups, shape_of, spread
from ._split import SPACES, UNSEEN, split
from ._table import Table
from ._time_shapes import time_shape


def check_undated(
    table: Table, times: Cells, dated: Mask, values: list[int], context: Context
) -> None:
    """Report the rows with no readable time, and refuse if one may be an observation."""
    if not dated.any():
        example = times[len(times) // 2]
        raise ReadError(
            f"Cannot read {quote(example)} on {table.place(len(times) // 2)} as a time. Choose "
            "another column with time (--time), or give a pattern with time_format (--time-format)."
        )
    rows = np.flatnonzero(~dated)
    first, last = np.flatnonzero(dated)[[0, -1]]
    numbered = np.any([has_number(table.columns[column][rows]) for column in values], axis=0)
    separator = table.layout.separator
    header = [] if table.header is None else split(table.lines[table.header], separator)
    heading = table.lines[max(table.start - 5, 0) : table.positions[first]]
    skipped: list[int] = []
    bad: list[int] = []
    headers: list[int] = []
    for row, has_value in zip(rows.tolist(), numbered, strict=True):
        if has_value and len(bad) > 10:
            bad.append(row)
            continue
        line = table.line(row)
        if split(line, separator) == header or not re.search(r"\w", line):
            continue
        # Totals follow the data, and formats such as "20d" or "14n" come before them.
        below = row > last and not times[row][:1].isdigit()
        above = row < first and not any(
            re.fullmatch(r"[-+\d.,]+", table.columns[column][row]) for column in values
        )
        if has_value and not below and not above:
            bad.append(row)
        elif names_time(line, table.layout) and (line not in heading if row > first else bad):
            headers.append(row)
        elif not above or times[row][:1].isdigit() and len(times[row]) > 3:
            skipped.append(row)
    refuse = bad and not context.skip_bad
    if headers and (refuse or headers[0] < last):
        raise _several_tables(table, [row - 1 for row in headers], [], context)
    if refuse:
        raise _unreadable_times(table, times, dated, bad, context)
    if left_out := sorted(skipped + bad + headers):
        context.note(
            f"Skipped {count(len(left_out), 'row')} with no readable time, first on "
            f"{table.place(left_out[0])}: {quote(table.line(left_out[0]))}."
        )


def _unreadable_times(
    table: Table, times: Cells, dated: Mask, bad: list[int], context: Context
) -> ReadError:
    """Offer to skip rows only if no other reading would keep them."""
    periods = np.zeros(len(times), dtype="U7")
    for shape, rows, _ in groups(times):
        periods[rows] = form.precision if (form := time_shape(shape)) else ""
    rows = np.flatnonzero(periods)
    lasts = rows[:-1][periods[rows[1:]] != periods[rows[:-1]]].tolist()
    titles = [f"the {periods[row]}s" for row in [*lasts, *rows[-1:]]]
    if len(bad) > 1 and len(set(titles)) == len(titles) > 1 and not table.turned:
        return _several_tables(table, lasts, titles, context)
    good = times[dated][spread(dated.sum())].tolist()
    alike = shape_of(times[bad[0]]) in map(shape_of, good)
    remedy = f"Write it like {quote(good[0])}, or if it is no observation, set {SKIP_BAD}."
    if alike and len(bad) > max(2, dated.sum() / 5):
        remedy = "The others may be misread too; give the pattern with time_format (--time-format)."
    example = f"{quote(times[bad[0]])} on {table.place(bad[0])}"
    return ReadError(f"Cannot read {example} as a time{_others(len(bad))}. {remedy}")


def _several_tables(
    table: Table, lasts: list[int], titles: list[str], context: Context
) -> ReadError:
    """Name the lines of each table, given the last row of all but the last one."""
    ends = (table.positions[lasts] + 1).tolist()
    firsts = [context.lines[0] or 1, *(end + 1 for end in ends)]
    choices = []
    for number, span in enumerate(zip(firsts[:6], [*ends, context.lines[1]], strict=False)):
        top = next(line for line in table.lines[span[0] - 1 :] if re.search(r"\w", line))
        choices.append(f"{setting('lines', span)} for {titles[number] if titles else quote(top)}")
    return ReadError(
        f"The file holds {len(firsts):,} tables. Choose one with {'; or '.join(choices)}."
    )


def _others(total: int) -> str:
    return f" (and {total - 1:,} more)" if total > 1 else ""


def check_widths(table: Table, values: list[int], void: Mask, context: Context) -> None:
    """Refuse rows whose cells may have slid; `void` marks cells for days that do not exist."""
    separator, usual = table.layout.separator, len(table.layout.pattern)
    named = max((column + 1 for column, name in enumerate(table.names) if name), default=usual)
    column = values[-1]
    if separator == UNSEEN or column + 1 >= len(table.columns):
        return
    if separator == "," and column < named and context.decimal != ".":
        _rejoin_decimal_commas(table, column, named, context)
    if separator == SPACES and column + 1 == named < usual:
        pair = f"{table.columns[column][0]} {table.columns[column + 1][0]}"
        if re.fullmatch(r"-?\d{1,3} \d{3}([.,]\d+)?", pair):
            raise ReadError(
                f"{quote(pair)} on {table.place(0)} could be one number or two; remove the "
                "spaces from the numbers, or give every column a name."
            )
    long = np.flatnonzero(table.filled > max(usual, named))
    slid = long[has_number(table.columns[column + 1][long])]
    if separator == SPACES:
        # A row of days may stop with its month.
        spare = void.reshape(-1, len(values))[:, ::-1].argmin(axis=1) if len(values) == 31 else 0
        short = np.flatnonzero(table.filled + spare < len(table.layout.pattern.rstrip("x ")))
        short = short[has_number(table.columns[values[0]][short])]
        # The last row of a table of months simply stops.
        slid = np.union1d(slid, short[(len(values) == 1) | (short < len(table.filled) - 1)])
    if len(slid) and not context.skip_bad:
        row = int(slid[0])
        raise ReadError(
            f"The row on {table.place(row)}{_others(len(slid))}, {quote(table.line(row))}, does "
            f"not have the usual {usual} fields, so its value is in doubt. Correct it, or read "
            f"such values as missing with {SKIP_BAD}."
        )
    if len(slid):
        for column in values:
            table.columns[column][slid] = ""
        context.note(
            f"Read {count(len(slid), 'row')} with the wrong number of fields as missing, "
            f"first on {table.place(int(slid[0]))}."
        )


def _rejoin_decimal_commas(table: Table, column: int, named: int, context: Context) -> None:
    """Catch 12,5 written without quotes between commas, which looks like 12 and 5."""
    rows = np.flatnonzero(table.filled > named)
    whole, rest = table.columns[column][rows], table.columns[column + 1][rows]
    pairs = zip(whole[:1000].tolist(), rest[:1000].tolist(), strict=True)
    if not len(rows) or not all(re.fullmatch(r"-?\d+,-?\d+(\.\d+)?", f"{a},{b}") for a, b in pairs):
        return
    alone = not any(has_number(table.columns[c][rows[:50]]).all() for c in range(1, column))
    joinable = alone and column + 1 == named == table.filled.max() - 1
    if joinable and context.decimal == ",":
        table.columns[column][rows] = whole + "," + rest
        table.filled[rows] = named
        return
    usual = named < len(table.layout.pattern)
    if usual or not context.skip_bad:
        remedies = ["Quote the numbers"]
        if joinable and np.strings.isdecimal(rest).all():
            remedies.append("if it is a decimal comma, set decimal=',' (--decimal ,)")
        if usual:
            remedies.append("if the extra field is a column, set decimal='.' (--decimal .)")
        raise ReadError(
            f"The row on {table.place(rows[0])}, {quote(table.line(rows[0]))}, has more fields "
            f"than the header, so a comma may be inside a number. {'; or '.join(remedies)}."
        )


def check_void(
    values: Floats, rows: Integers, folded: bool, table: Table, context: Context
) -> None:
    """Refuse values at times that do not exist: 30 February, or an hour that the clocks skipped."""
    held = ~np.isnan(values)
    # Tables of days pad their short months with one number, such as 0.
    padding = folded and held.sum() > 1 and np.ptp(values[held]) == 0
    when = "a day that its month lacks" if folded else f"a time that {context.timezone} skipped"
    if held.any() and not (padding or context.skip_bad):
        remedy = "change or leave out timezone (--timezone)"
        remedy = "choose one column with value (--value)" if folded else remedy
        raise ReadError(
            f"The value {values[held][0]:g} on {table.place(rows[held][0])} falls on {when}. "
            f"If it is a filler, set {SKIP_BAD}; otherwise {remedy}."
        )
    if held.any() or (len(rows) and not folded):
        context.note(
            f"Left out {count(len(rows), 'cell')} for {when}, first on {table.place(rows[0])}."
        )


def settle_repeats(
    series: "pd.Series[float]", rows: Integers, table: Table, spare: list[int], context: Context
) -> "pd.Series[float]":
    """Combine the values that share a time, if the caller has said how; `rows` holds their rows."""
    if series.index.is_unique:
        return series
    repeated, grouped = series.index.duplicated(), series.groupby(level=0, sort=False)
    # Where the times start over after a break, with other values, another table begins.
    steps = np.sign(np.diff(pd.factorize(series.index, sort=True)[0]))
    back = rows[:-1][(steps * steps.sum() < 0) & (np.diff(table.positions[rows]) > 1)].tolist()
    gaps = (table.lines[table.positions[row] + 1 : table.positions[row + 1]] for row in back)
    apart = back and not any(table.layout.fits(line) for gap in gaps for line in gap)
    parts = np.searchsorted(back, rows)
    apart = apart and pd.MultiIndex.from_arrays([parts, series.index]).is_unique
    tables = back if apart and (grouped.nunique() > 1).any() else []
    if how := context.repeats:
        combined = grouped.sum(min_count=1) if how == "sum" else grouped.agg(how)
        context.note(
            f"Took the {how} of the values at each repeated time "
            f"({count(len(series), 'row')} became {len(combined):,})."
            + (f" {_several_tables(table, tables, [], context)}" if tables else "")
        )
        return combined
    if tables:
        raise _several_tables(table, tables, [], context)
    time = series.index[int(repeated.argmax())]
    pair = rows[series.index == time][:2]
    raise ReadError(
        f"The time {str(time).removesuffix(' 00:00:00')} is repeated, on "
        f"{table.place(pair[0])} and {table.place(pair[1])}{_others(int(repeated.sum()))}. "
        f"{_likely_cause(series.index, table, pair, spare, context)}"
        f"To combine repeats, set repeats (--repeats) to one of {', '.join(REPEATS)}."
    )


def _likely_cause(
    index: "pd.Index[Any]", table: Table, pair: Integers, spare: list[int], context: Context
) -> str:
    repeated = index.duplicated()
    if isinstance(index, pd.DatetimeIndex) and index.tz is None:
        twice = index[repeated]
        autumn = np.isin(twice.month, [3, 4, 9, 10, 11]) & (twice.hour <= 3)
        if autumn.all() and (index.hour > 3).any():
            return "If the clocks went back, set timezone=NAME (--timezone NAME). "
    for column in spare:
        one, other = table.columns[column][pair]
        distinct = len(set(table.sample(column).tolist()))
        if one != other and repeated.mean() > 0.2 and distinct <= len(index) / index.nunique() * 2:
            name = table.label(column)
            return (
                f"If {quote(name)} tells several series apart, choose one with "
                f"{setting('where', {**context.where, name: one})}; "
                "if it is part of the time, list it in time (--time). "
            )
    return ""
