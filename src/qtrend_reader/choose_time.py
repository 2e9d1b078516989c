"""Choose the column or columns that hold the time, and the part that each one plays."""

import re
from collections.abc import Callable, Iterable, Sequence
from contextlib import suppress
from dataclasses import replace
from itertools import permutations

import numpy as np
import pandas as pd

from .cell_kinds import CLOCK, DATE, EMPTY, NUMBER
from .columns import Profile, Profiles, TimeParts, locate
from .context import Column, Context, ReadError, listing, quote
from .parse_times import read_times
from .table import Table
from .vocabulary import fold, time_role

Signs = tuple[dict[str, set[int]], dict[str, set[int]]]
# The parts that may follow each part.
_PLACE = re.compile(r"sta[tz]ion|estac|\bstn|site|gauge|sensor|plot|well|(\b|_)(id|code)\b")
_FINER = {
    "year": ["month", "day of year", "quarter", "week"],
    "year and month": ["day"],
    "month": ["day"],
    "day": ["clock", "hour"],
    "day of year": ["clock", "hour"],
    "date": ["clock", "hour"],
    "hour": ["minute"],
    "minute": ["second"],
    "clock": ["zone"],
    "date and time": ["zone"],
}
_STEPS = {"x", "index", "age"}
_TIMELY = ("date", "year", "month", "day", "hour")


def given_time(table: Table, columns: Profiles, time: Sequence[Column]) -> TimeParts:
    chosen = [locate(table, column, "time") for column in time]
    years = [c for c in chosen if time_role(columns[c].name) == "year" or columns[c].kind == DATE]
    first = (years or [c for c in chosen if columns[c].is_years()] or chosen)[0]
    parts = [(_first_role(columns[first]), first)]
    rest = [column for column in chosen if column != first]
    while rest:
        roles = _FINER.get(parts[-1][0], [])
        named = [(r, c) for r in roles for c in rest if _announces(columns[c], r, parts[-1][0])]
        fitting = [(role, c) for c in rest for role in roles if columns[c].can_be(role)]
        part = (named or fitting or [(roles[0] if roles else "clock", rest[0])])[0]
        parts.append(part)
        rest.remove(part[1])
    return parts


def _first_role(column: Profile) -> str:
    if column.kind == DATE or column.is_packed():
        cell = column.cells[len(column.cells) // 2]
        if ":" in cell or (cell.isdecimal() and len(cell) > 8):
            return "date and time"
        return "year and month" if re.fullmatch(r"\d{4}\D?\d\d", cell) else "date"
    return "year" if column.is_years() or time_role(column.name) == "year" else "number"


def _announces(column: Profile, role: str, after: str) -> bool:
    """Whether a column's name or labels say that it holds this part, and its cells agree."""
    said = time_role(column.name)
    if role in ("zone", "clock"):
        named = role == "zone" or said in ("date", "hour") or not column.name
        return named and column.can_be(role)
    if after == "hour" and fold(column.name) in ("mm", "mn"):
        said = "minute"
    counts_days = (role, said) == ("day of year", "day") and (column.numbers > 31).any()
    if counts_days or ((role, said) == ("hour", "date") and "period" not in fold(column.name)):
        said = role
    return (said == role or column.is_labelled(role)) and column.can_be(role)


def find_time(table: Table, columns: Profiles, taken: list[int], context: Context) -> TimeParts:
    free = [c for c, column in enumerate(columns) if c not in taken and column.kind != EMPTY]
    first = 0 if table.turned and 0 in free else _first_column(table, columns, free, context)
    parts = [(_first_role(columns[first]), first)]
    if parts[0][0] == "year" and _ends_a_date(columns, first, free) and _repeats(table, parts):
        parts += _day_and_month(columns, first, context)
    while parts[-1][0] in _FINER and not context.time_format:
        after, used = parts[-1][0], [column for _, column in parts]
        free = [column for column in free if column not in used]
        found = [(r, c) for r in _FINER[after] for c in free if _announces(columns[c], r, after)]
        spare = sum(columns[c].kind == NUMBER for c in free) > (not taken)
        doubtful = found and _may_be_measured(columns[found[0][1]], found[0][0], spare)
        if (doubtful or not found) and not _repeats(table, parts):
            break
        if not found:
            # Parts with no name, or a name in another language, stand beside the year or date.
            beside = [c for c in (max(used) + 1, min(used) - 1) if c in free]
            beside = [c for c in beside if not _PLACE.search(fold(columns[c].name))]
            found = [(r, c) for c in beside for r in _FINER[after][:2] if columns[c].can_be(r)]
            found = [(r, c) for r, c in found if r == "clock" or spare and _spans(columns[c], r)]
            if not found:
                break
            if found[0][0] != "clock":
                context.note(f"Took {quote(table.label(found[0][1]))} as the {found[0][0]}.")
        parts.append(found[0])
    return parts


def _ends_a_date(columns: Profiles, year: int, free: list[int]) -> bool:
    """Whether the two columns before the year have no names and could be its day and month."""
    before = [columns[c] for c in (year - 2, year - 1) if c in free and not columns[c].name]
    return any(d.can_be("day") and m.can_be("month") for d, m in permutations(before, 2))


def _day_and_month(columns: Profiles, year: int, context: Context) -> TimeParts:
    day_first = context.day_first
    if day_first is None:
        pairs = permutations(columns[year - 2 : year])
        could = [bool((a.numbers <= 12).all()) and not b.is_labelled("month") for a, b in pairs]
        if could[0] == could[1]:
            raise ReadError(
                f"Columns {year - 2} and {year - 1} could be the day and month either way round. "
                "Set day_first=True (--day-first) or day_first=False (--month-first)."
            )
        day_first = could[1]
    day, month = (year - 2, year - 1) if day_first else (year - 1, year - 2)
    context.note(f"Took column {day} as the day and column {month} as the month.")
    return [("month", month), ("day", day)]


def _may_be_measured(column: Profile, role: str, spare: bool) -> bool:
    """Whether a name such as "mm" or "time" is a part of the time only if the times need one."""
    vague = role == "hour" and time_role(column.name) == "date"
    unit = fold(column.name) in ("mm", "min", "mn", "sec", "da")
    return column.kind == NUMBER and (vague or unit or not spare)


def _spans(column: Profile, role: str) -> bool:
    """Whether numbers cover enough of a part's range to be that part, and not a station's."""
    least = {"month": 12, "day of year": 365, "day": 28, "hour": 23, "minute": 30}.get(role, 99)
    covers = len(set(column.numbers)) > 1 and column.numbers.max() >= least
    return covers or (not column.name and role != "day of year")


def _repeats(table: Table, parts: TimeParts) -> bool:
    rows = pd.DataFrame({c: table.columns[c][:20_000].astype(object) for _, c in parts})
    return bool(rows.duplicated().mean() > 0.2)


def _signs_of_time(table: Table, columns: Profiles, free: list[int], has_format: bool) -> Signs:
    """The columns that show each sign, from the surest to the weakest: stated, then inferred."""

    def that(test: Callable[[Profile], object], among: Iterable[int] = free) -> set[int]:
        return {column for column in among if test(columns[column])}

    def named(*roles: str) -> set[int]:
        return that(lambda c: time_role(c.name) in roles)

    def called(*names: str) -> set[int]:
        return that(lambda c: fold(c.name) in names)

    full, varied = that(lambda c: c.complete), that(lambda c: c.varies)
    numeric, dated = that(lambda c: c.kind == NUMBER), that(lambda c: c.kind == DATE, full)
    packed, years = that(Profile.is_packed, numeric), that(Profile.is_years, numeric)
    ordered, dense = that(Profile.is_ordered, numeric & varied), that(Profile.is_dense, numeric)
    even, leading = ordered & dense, numeric & {*free[:1]}
    whole = that(lambda c: not (c.numbers % 1).any(), numeric)
    months = that(lambda c: c.can_be("month"), called(""))
    clocks, labelled = that(lambda c: c.kind == CLOCK), that(lambda c: c.is_labelled("month"))
    bare_pair = leading if table.header is None and len(free) == 2 else set()
    # Beside a leading run of years, "Time to market" is a measurement unless it ticks like a clock.
    ticking = ordered & (years | packed) | that(lambda c: c.numbers.min() > 10_000, ordered)
    ticking |= that(lambda c: len(set(c.cells)) == len(c.cells) > 2, even)
    timelike = ticking if leading & even & years else numeric
    ends_date = [c for c in sorted(years) if _ends_a_date(columns, c, free) and len(numeric) > 3]
    by_month = [c for c in sorted(years) if {c - 1, c + 1} & months and len(numeric) > 2]
    stated = {
        "dates that vary": varied & (dated | packed & named(*_TIMELY)),
        "named for years": named("year") & (years | whole | leading),
        "a constant date": {c for c in dated if len(numeric) < 2}
        | (dated | packed) & named("date"),
        "named, with a format": full & named("date") if has_format else set(),
        "numbers named for time": timelike & named("date") - called("data"),
        "steps": ordered & called("t", "step") & (leading | even),
    }
    inferred = {
        "year, month": {c for c in leading & years if c + 1 in months and numeric != {c, c + 1}},
        "day, month, year": {*ends_date[:1]},
        "leading years or dates": leading & (packed | years & (ordered | dense)),
        "the even one of two": bare_pair & even,
        "even years, or dates": years & even | packed & varied,
        "years with named months": years if labelled else set(),
        "any date": dated | {c for c in packed if c + 1 in clocks},
        "years beside months": {*by_month[:1]},
        "a named counter": ordered & (that(lambda c: time_role(c.name)) | called(*_STEPS)),
        "the ordered one of two": bare_pair & ordered,
        "unnamed leading years": leading & years & called(""),
        "first, with a format": full & {*free[:1]} if has_format else set(),
    }
    return stated, inferred


def _first_column(table: Table, columns: Profiles, free: list[int], context: Context) -> int:
    stated, inferred = _signs_of_time(table, columns, free, bool(context.time_format))
    found = sorted(next(filter(None, (stated | inferred).values()), set()))
    if not found:
        shown = [f"{table.label(c)} = {columns[c].cells[0]}" for c in free]
        raise ReadError(
            f"Found no column of times among {listing(shown, 10)}. Name it with time=COLUMN "
            "(--time COLUMN), and if need be give its pattern with time_format (--time-format)."
        )
    labels, best = [table.label(column) for column in found], found[0]
    if len(found) > 1:
        lags = {other: _lag(table, found[0], other, context) for other in found}
        if np.isnan(list(lags.values())).any():
            remedy = "Choose one with time=COLUMN (--time COLUMN)."
            raise ReadError(f"Several columns could hold the time: {listing(labels)}. {remedy}")
        # Of a date and a full time, the finer tells more rows apart; of two ends, take the start.
        best = max(found, key=lambda column: (len(set(columns[column].cells)), -lags[column]))
    others = listing([label for label in labels if label != table.label(best)])
    plain = columns[best].kind == NUMBER and not columns[best].is_packed()
    if others or (plain and table.names[best] and not any(stated.values())):
        choice = quote(table.label(best)) + (others and f" and not from {others}")
        context.note(f"Took the times from {choice}; to change, set time (--time).")
    return best


def _lag(table: Table, one: int, other: int, context: Context) -> float:
    """How far one column runs behind another if they keep step, as from and to do; else NaN."""
    for day_first in dict.fromkeys([context.day_first, True]):
        quiet = replace(context, notes=[], day_first=day_first)
        with suppress(ReadError):
            first, second = (read_times(table.sample(column), quiet) for column in (one, other))
            lags = second.values.astype(float) - first.values.astype(float)
            lags = lags[first.readable & second.readable]
            # Months differ in length by up to three days, counted here in microseconds.
            slack = 3 * 86_400e6 if first.values.dtype.kind == "M" else 0
            if len(lags) and np.ptp(lags) <= slack:
                return float(lags.mean())
    return 0.0 if one == other else np.nan
