"""Account for every row: keep, skip or refuse it, and settle repeated times."""

import re
from typing import Any

import numpy as np
import pandas as pd

from .cell_kinds import NUMBER, has_kind
from .context import REPEATS, SKIP_BAD, Context, ReadError, count, quote, setting
from .date_patterns import time_shape
from .digit_shapes import Cells, Floats, Integers, Mask, groups, shape_of, spread
from .layout import header_cells, names_time
from .separators import SPACES, UNSEEN, split
from .table import Table

_PATTERN = "give the pattern with time_format (--time-format)"


def check_dated(
    table: Table, times: Cells, dated: Mask, values: list[int], context: Context
) -> None:
    """Report the rows with no readable time, and refuse if one may be an observation."""
    if not dated.any():
        raise ReadError(
            f"Cannot read {quote(times[len(times) // 2])} on {table.place(len(times) // 2)} as a "
            f"time. Choose another column with time (--time), or {_PATTERN}."
        )
    rows = np.flatnonzero(~dated)
    first, last = np.flatnonzero(dated)[[0, -1]]
    numbered = np.any([has_kind(table.columns[c][rows], NUMBER) for c in values], axis=0)
    separator = table.layout.separator
    header = [] if table.header is None else header_cells(table.lines[table.header], separator)
    heading = table.lines[max(table.start - 5, 0) : table.positions[first]]
    skipped, bad, headers = list[int](), list[int](), list[int]()
    for row, has_value in zip(rows.tolist(), numbered, strict=True):
        if has_value and len(bad) > 10:
            bad.append(row)
            continue
        line = table.line(row)
        if split(line, separator) == header or not re.search(r"\w", line):
            continue
        # Totals follow the data, and formats such as "20d" or "14n" come before them.
        below = row > last and not times[row][:1].isdigit()
        cells = [table.columns[column][row] for column in values]
        above = row < first and not any(re.fullmatch(r"[-+\d.,]+", cell) for cell in cells)
        if has_value and not below and not above:
            bad.append(row)
        elif names_time(line, table.layout) and (line not in heading if row > first else bad):
            headers.append(row)
        elif not above or times[row][:1].isdigit() and len(times[row]) > 3:
            skipped.append(row)
    refuse = bad and not context.skip_bad
    if lasts := [row - 1 for row in headers if refuse or row < last]:
        raise ReadError(_several_tables(table, lasts, [], context))
    if refuse:
        raise ReadError(_unreadable(table, times, dated, bad, context))
    if left := sorted(skipped + bad + headers):
        example = f"first on {table.place(left[0])}: {quote(table.line(left[0]))}"
        context.note(f"Skipped {count(len(left), 'row')} with no readable time, {example}.")


def _unreadable(table: Table, times: Cells, dated: Mask, bad: list[int], context: Context) -> str:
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
    remedy = f"Write it like {quote(good[0])}, or if it is no observation, set {SKIP_BAD}"
    if shape_of(times[bad[0]]) in map(shape_of, good) and len(bad) > max(2, dated.sum() / 5):
        remedy = f"The others may be misread too; {_PATTERN}"
    example = f"{quote(times[bad[0]])} on {table.place(bad[0], len(bad))}"
    return f"Cannot read {example} as a time. {remedy}."


def _several_tables(table: Table, lasts: list[int], titles: list[str], context: Context) -> str:
    """Name the lines of each table, given the last row of all but the last one."""
    ends = (table.positions[lasts] + 1).tolist()
    firsts = [context.lines[0] or 1, *(end + 1 for end in ends)]
    choices = []
    for number, span in enumerate(zip(firsts[:6], [*ends, context.lines[1]], strict=False)):
        top = next(line for line in table.lines[span[0] - 1 :] if re.search(r"\w", line))
        choices.append(f"{setting('lines', span)} for {titles[number] if titles else quote(top)}")
    return f"The file holds {len(firsts):,} tables. Choose one with {'; or '.join(choices)}."


def check_widths(table: Table, values: list[int], void: Mask, context: Context) -> None:
    """Refuse rows whose cells may have slid; `void` marks cells for days that do not exist."""
    separator, usual = table.layout.separator, len(table.layout.pattern)
    column, named = values[-1], table.named or usual
    if separator == UNSEEN or column + 1 >= len(table.columns):
        return
    if separator == "," and column < named and context.decimal != ".":
        _rejoin_decimal_commas(table, column, named, context)
    if separator == SPACES and column + 1 == named < usual:
        pair = f"{table.columns[column][0]} {table.columns[column + 1][0]}"
        if re.fullmatch(r"-?\d{1,3} \d{3}([.,]\d+)?", pair):
            doubt = f"{quote(pair)} on {table.place(0)} could be one number or two"
            raise ReadError(f"{doubt}; write numbers without spaces, or name every column.")
    long = np.flatnonzero(table.filled > max(usual, named))
    slid = long[has_kind(table.columns[column + 1][long], NUMBER)]
    if separator == SPACES:
        # A row of days may stop with its month.
        spare = void.reshape(-1, len(values))[:, ::-1].argmin(axis=1) if len(values) == 31 else 0
        short = np.flatnonzero(table.filled + spare < len(table.layout.pattern.rstrip("x ")))
        short = short[has_kind(table.columns[values[0]][short], NUMBER)]
        # The last row of a table of months simply stops.
        slid = np.union1d(slid, short[(len(values) == 1) | (short < len(table.filled) - 1)])
    if len(slid):
        row = f"{table.place(slid[0], len(slid))}, {quote(table.line(slid[0]))}"
        problem = f"The row on {row}, does not have the usual {usual} fields."
        remedy = f"Correct it, or read such values as missing with {SKIP_BAD}."
        context.doubt(problem, remedy, "Such values were read as missing.")
        for column in values:
            table.columns[column][slid] = ""


def _rejoin_decimal_commas(table: Table, column: int, named: int, context: Context) -> None:
    """Catch 12,5 written without quotes between commas, which looks like 12 and 5."""
    rows = np.flatnonzero(table.filled > named)
    whole, rest = table.columns[column][rows], table.columns[column + 1][rows]
    pairs = zip(whole[:1000].tolist(), rest[:1000].tolist(), strict=True)
    if not len(rows) or not all(re.fullmatch(r"-?\d+,-?\d+(\.\d+)?", f"{a},{b}") for a, b in pairs):
        return
    alone = not any(has_kind(table.columns[c][rows[:50]], NUMBER).all() for c in range(1, column))
    joinable = alone and column + 1 == named == table.filled.max() - 1
    usual = named < len(table.layout.pattern)
    if joinable and context.decimal == ",":
        table.columns[column][rows], table.filled[rows] = whole + "," + rest, named
    elif usual or not context.skip_bad:
        comma = "; or if it is a decimal comma, set decimal=',' (--decimal ,)"
        extra = "; or if the extra field is a column, set decimal='.' (--decimal .)"
        raise ReadError(
            f"The row on {table.place(rows[0])}, {quote(table.line(rows[0]))}, has more fields "
            "than the header, so a comma may be inside a number. Quote the numbers"
            f"{comma * bool(joinable and np.strings.isdecimal(rest).all())}{extra * usual}."
        )


def check_void(numbers: Floats, void: Mask, width: int, table: Table, context: Context) -> None:
    """Refuse values at times that do not exist: 30 February, or an hour that the clocks skipped."""
    values, rows, days = numbers[void], np.flatnonzero(void) // width, width > 1
    held = ~np.isnan(values)
    when = "a day that its month lacks" if days else f"a time that {context.timezone} skipped"
    # Tables of days pad their short months with one number, such as 0.
    if held.any() and not (days and held.sum() > 1 and np.ptp(values[held]) == 0):
        problem = f"The value on {table.place(rows[held][0], held.sum())} falls on {when}."
        other = "pick one column with value (--value)" if days else "change timezone (--timezone)"
        remedy = f"If it is a filler, set {SKIP_BAD}; else {other}."
        context.doubt(problem, remedy, "It was left out.")
    elif held.any() or (len(rows) and not days):
        context.note(f"Left out the cell for {when}, on {table.place(rows[0], len(rows))}.")


def deduplicate(data: Any, rows: Integers, table: Table, used: list[int], context: Context) -> Any:
    """Combine the values that share a time, if the caller has said how; `rows` holds their rows."""
    if data.index.is_unique:
        return data
    index, grouped = data.index, data.groupby(level=0, sort=False)
    lasts = _restarts(index, rows, table) if (grouped.nunique() > 1).any(axis=None) else []
    tables = _several_tables(table, lasts, [], context) if lasts else ""
    if how := context.repeats:
        combined = grouped.sum(min_count=1) if how == "sum" else grouped.agg(how)
        sizes = f"({count(len(data), 'row')} became {len(combined):,})"
        took = f"Took the {how} of the values at each repeated time {sizes}."
        context.note(f"{took} {tables}".strip())
        return combined
    repeated = index[index.duplicated()]
    pair, cause = rows[index == repeated[0]][:2], ""
    spare = [column for column in range(len(table.columns)) if column not in used]
    for column in reversed(spare if len(repeated) > 0.2 * len(index) else []):
        (one, other), sample = table.columns[column][pair], table.sample(column)
        few = len(set(sample.tolist())) <= 2 * len(index) / index.nunique()
        if one != other and few and np.mean(sample == "") < 0.7:
            remedy = setting("where", {**context.where, table.label(column): one})
            cause = f"If {quote(table.label(column))} tells several series apart, choose one with "
            cause += f"{remedy}; if it is part of the time, list it in time (--time). "
    local = isinstance(index, pd.DatetimeIndex) and index.tz is None and (index.hour > 3).any()
    if local and (np.isin(repeated.month, [3, 4, 9, 10, 11]) & (repeated.hour <= 3)).all():
        cause = "If the clocks went back, set timezone=NAME (--timezone NAME). "
    raise ReadError(
        tables
        or f"The time {str(repeated[0]).removesuffix(' 00:00:00')} is repeated, on "
        f"{table.place(pair[0])} and {table.place(pair[1], len(repeated))}. {cause}"
        f"To combine repeats, set repeats (--repeats) to one of {', '.join(REPEATS)}."
    )


def _restarts(index: "pd.Index[Any]", rows: Integers, table: Table) -> list[int]:
    """The rows after which a break in the table, and nothing else, makes the times start over."""
    steps = np.sign(np.diff(pd.factorize(index, sort=True)[0]))
    lasts = rows[:-1][(steps * steps.sum() < 0) & (np.diff(table.positions[rows]) > 1)]
    gaps = (table.lines[table.positions[row] + 1 : table.positions[row + 1]] for row in lasts)
    apart = pd.MultiIndex.from_arrays([np.searchsorted(lasts, rows), index]).is_unique
    hidden_rows = any(table.layout.fits(line) for gap in gaps for line in gap)
    return list(lasts) if apart and not hidden_rows else []
