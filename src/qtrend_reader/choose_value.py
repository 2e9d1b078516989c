"""Choose the values: one column, all of them, or one series folded into months or days."""

import re
from collections import defaultdict
from contextlib import suppress
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from .calendar_rules import calendar_days
from .cell_kinds import EMPTY, NUMBER
from .columns import RANGES, Profile, Profiles, TimeParts, locate
from .context import Context, ReadError, listing, quote
from .parse_times import plain_numbers
from .table import Table
from .vocabulary import fold, month_number, time_role, words_of

_NOT_VALUES = {"flag", "flags", "qc", "qn", "quality", "code", "cd", "id", "status", "symbol"}
_ROW_NUMBERS = {"unnamed", "index", "row", "rownames", "record", "no", "n"}
_VALUES = {"value", "obs value", "valor", "valeur", "valore", "wert", "waarde"}


def find_value(table: Table, columns: Profiles, parts: TimeParts, context: Context) -> int:
    used = {column for _, column in parts}
    free = [c for c in range(len(columns)) if c not in used]
    numeric = [c for c in free if columns[c].kind == NUMBER]
    # Fields beyond the header's last name are for the caller to ask for.
    if any(columns[c].varies for c in numeric if c < table.named):
        numeric = [c for c in numeric if c < table.named]
    empty = [c for c in free if columns[c].kind == EMPTY and table.names[c]]
    likely = [c for c in numeric if not _is_bookkeeping(columns[c], columns[parts[0][1]])]
    varied = [c for c in likely if columns[c].varies]
    likely = [c for c in likely if not _NOT_VALUES & set(words_of(table.names[c]))]
    steady = (likely if len(numeric) == 1 else []) if empty else likely or numeric
    called_value = [c for c in numeric + empty if " ".join(words_of(table.names[c])) in _VALUES]
    found = [c for c in likely if columns[c].varies] or steady
    found = called_value if len(called_value) == 1 else found
    labels = [table.label(c) for c in found or free if table.names[c] or columns[c].kind != EMPTY]
    if len(found) != 1:
        problem = "Several columns could hold the values:" if found else "Found no column of values"
        among = f"{'' if found else ' among'} {listing(labels)}" if labels else ""
        raise ReadError(f"{problem}{among}. Choose one with value=COLUMN (--value COLUMN).")
    if passed := [table.label(c) for c in varied if c != found[0]]:
        choice = f"from {quote(labels[0])} and not from {listing(passed, 5)}"
        context.note(f"Took the values {choice}; to change, set value (--value).")
    return found[0]


def all_values(table: Table, columns: Profiles, parts: TimeParts, context: Context) -> list[int]:
    """Every column that has a name or cells, apart from the times and what a note lists."""
    used = [column for _, column in parts]
    times = listing([table.label(column) for column in used])
    if len(used) > 1 and context.time is None:
        context.note(f"Took the times from {times}; to change, set time (--time).")
    free = [c for c, one in enumerate(columns) if c not in used and (one.name or one.cells)]
    left = {locate(table, name, "where") for name in context.where}
    # A code such as HR01 is a station's, although its letters spell a part of the time.
    coded = {c for c in free if time_role(columns[c].name) and re.search(r"\d", columns[c].name)}
    left |= {c for c in free if _is_bookkeeping(columns[c], columns[used[0]])} - coded
    if names := listing([table.label(column) for column in sorted(left)]):
        why = "as row numbers, times or labels; rename a column that holds a series"
        context.note(f"Left out {names} {why}.")
    if not (values := [column for column in free if column not in left]):
        raise ReadError(f"Found no column of values beside the times in {times}.")
    return values


def _is_bookkeeping(column: Profile, time: Profile) -> bool:
    """Row numbers, and the time written in another way."""
    role, words = time_role(column.name), words_of(column.name)
    part = role in RANGES and fold(column.name) not in ("mm", "min") and column.can_be(role)
    if part or (role == "date" and fold(column.name) != "data" and column.is_ordered()):
        return True
    if column.is_years():
        return role == "year" or np.array_equal(np.floor(column.numbers), time.numbers)
    head = column.numbers[:50]
    counts = len(head) >= 3 and bool((np.diff(head) == 1).all())
    return counts and (words[0] in _ROW_NUMBERS if words else head[0] in (0, 1))


@dataclass
class Fold:
    part: str  # "month" or "day"
    numbers: dict[int, int]  # the month or day of each column
    name: str = ""
    day_column: int | None = None  # beside a column for each month


def day_columns(table: Table, context: Context) -> Fold | None:
    """The columns whose names differ only in a number from 1 to 31, as in Flow01 to Flow31."""
    families: dict[str, dict[int, int]] = defaultdict(dict)
    for column, name in enumerate(table.names):
        if parts := re.fullmatch(r"(\D*?)[ _.-]*(\d\d?)(\D*)", name):
            families[parts[1] + parts[3]][column] = int(parts[2])
    stems = [stem for stem, days in families.items() if sorted(days.values()) == [*range(1, 32)]]
    if context.value is None:
        stems = [stem for stem in stems if not _NOT_VALUES & set(words_of(stem))]
    else:
        stems = [stem for stem in stems if fold(stem) == fold(str(context.value))]
        with suppress(ReadError):
            locate(table, context.value, "value")
            return None
    if len(stems) > 1:
        remedy = "Choose one with value=NAME (--value NAME)."
        raise ReadError(f"Several series have a column for each day: {listing(stems)}. {remedy}")
    return Fold("day", families[stems[0]], stems[0]) if stems else None


def find_fold(table: Table, columns: Profiles, parts: TimeParts) -> Fold | None:
    """Columns named for the months, or as many unnamed ones as there are months or days."""
    roles, year = [role for role, _ in parts], parts[0][1]
    numeric = [c for c, column in enumerate(columns) if column.kind == NUMBER and c != year]
    if roles == ["year", "month"] and not any(table.names):
        days = [c for c in numeric if c > max(year, parts[1][1])]
        return Fold("day", {c: day for day, c in enumerate(days, 1)}) if len(days) == 31 else None
    if roles not in (["year"], ["year", "day of year"]):
        return None
    months = _named_months(table.names)
    rows_a_year = max(pd.Series(plain_numbers(table.columns[year])).value_counts(), default=0)
    # A column that recurs with the years, such as a day or a station, is not January.
    keys = [c for c in numeric if c not in months and _is_key(columns[c], rows_a_year)]
    if not any(table.names):
        after = [c for c in numeric if c > year]
        after = after[len(after) > 12 and after[0] in keys :]
        whole = len(after) in (12, 13) and after[-1] - after[0] < len(after)
        if whole and set(numeric) <= {*after, *keys}:
            months = {column: month for month, column in enumerate(after[:12], 1)}
    days = [c for c in keys if c not in months and _is_day(columns[c])]
    if not months or any(column not in days for _, column in parts[1:]):
        return None
    return Fold("month", months, day_column=days[0] if days else None)


def _is_key(column: Profile, rows_a_year: int) -> bool:
    few = len(set(column.cells)) <= rows_a_year and (rows_a_year > 1 or len(column.cells) > 2)
    return few and column.numbers.any().item() and not (column.numbers % 1).any()


def _is_day(column: Profile) -> bool:
    whole_month = set(column.numbers) >= set(range(1, 29)) and column.numbers.max() <= 31
    return column.can_be("day") and (whole_month or time_role(column.name) == "day")


def _named_months(names: list[str]) -> dict[int, int]:
    months = {}
    for column, name in enumerate(names):
        numbered = re.fullmatch(r"(?:m|month ?)?(0?[1-9]|1[0-2])", fold(name))
        named = [month for word in words_of(name) if (month := month_number(word))]
        if numbered or len(named) == 1:
            months[column] = int(numbered[1]) if numbered else named[0]
    by_name = all(month_number(names[column]) for column in months)
    if len(set(months.values())) < len(months) or len(months) < (3 if by_name else 12):
        return {}
    order = list(months.values())
    if order not in (sorted(order), sorted(order, reverse=True)) and order[1] == order[0] % 12 + 1:
        raise ReadError(
            f"The months start with {quote(names[next(iter(months))])}, so each row spans "
            "two calendar years; rearrange them, or read one month with value (--value)."
        )
    return months


def unfold(rows: "pd.Index[Any]", folded: Fold, table: Table, context: Context) -> pd.DatetimeIndex:
    """The date of each cell, row by row; NaT for a day that its month lacks."""
    across = np.array([list(folded.numbers.values())])
    if folded.part == "day" and isinstance(rows, pd.DatetimeIndex) and (rows.day == 1).all():
        parts = np.c_[rows.year], np.c_[rows.month], across
    elif folded.part == "month" and rows.dtype.kind == "i" and 0 < rows.min() <= rows.max() < 1e4:
        beside = folded.day_column
        day = np.ones(1) if beside is None else plain_numbers(table.columns[beside])
        parts = np.c_[rows], across, np.c_[np.nan_to_num(day).clip(0, 32).astype(int)]
    else:
        raise ReadError(
            f"The columns look like {folded.part}s, but the rows are not whole "
            f"{'months' if folded.part == 'day' else 'years'}; choose one with value (--value)."
        )
    if folded.part == "day":
        context.note("Took the 31 columns in sequence as the days of each row's month.")
    elif not any(table.names):
        last = "year" if folded.day_column is None else "year and the day"
        context.note(f"Took the twelve columns after the {last} as January to December.")
    days = calendar_days(*(part.ravel() for part in np.broadcast_arrays(*parts)))
    return pd.DatetimeIndex(days.astype("M8[us]"))
