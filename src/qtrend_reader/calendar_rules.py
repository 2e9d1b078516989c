"""From the written parts of dates to instants: order of day and month, centuries and zones."""

import datetime as dt
from collections import defaultdict
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from .context import Context, ReadError, quote
from .date_patterns import CLOCK_PARTS, TimeShape, time_shape
from .digit_shapes import Cells, Characters, Integers, Mask, groups
from .vocabulary import ZONES

Instants = NDArray[np.datetime64]
Parts = dict[str, NDArray[np.int16]]  # such as the year of each row, or -1
NO_OFFSET = -10_000
_SECOND = 1_000_000
_NAT = np.datetime64("NaT", "us")
_LAST_SHORT_YEAR = 40  # a series that ends in '40 ends in 2040; one that ends in '41, in 1941
_TIMEZONE = "timezone=NAME (--timezone NAME)"
_REMEDIES = {
    "dmy": "day_first=True (--day-first)",
    "mdy": "day_first=False (--month-first)",
    "ymd": "time_format (--time-format) if the year is first",
}


@dataclass
class Times:
    """The time of every row: numbers, or dates as the local clock showed them."""

    values: NDArray[Any]  # NaN or NaT where unreadable
    offsets: Integers | int = NO_OFFSET  # minutes east of Greenwich
    are_years: bool = False  # known to be, from the way they are written

    @property
    def readable(self) -> Mask:
        return np.asarray(~np.isnan(self.values))

    def index(self, rows: Mask, context: Context) -> "pd.Index[Any]":
        """The index for these rows, with NaT for a time that the clocks skipped."""
        values = self.values[rows]
        if values.dtype.kind != "M":
            return pd.Index(values.astype(np.int64) if (values % 1 == 0).all() else values)
        if self.are_years:
            return pd.Index(values.astype("M8[Y]").astype(np.int64) + 1970)
        return _place_in_zone(values, np.broadcast_to(self.offsets, len(rows))[rows], context)


def read_dates(cells: Cells, context: Context) -> Times:
    size = len(cells)
    parts: Parts = defaultdict(lambda: np.full(size, -1, dtype=np.int16))
    clock, offsets = np.zeros(size, dtype=np.int64), np.full(size, NO_OFFSET)
    members: dict[str, Mask] = defaultdict(lambda: np.zeros(size, dtype=bool))
    short = np.zeros(size, dtype=bool)
    for shape, rows, characters in groups(cells):
        if (form := time_shape(shape)) is None:
            continue
        found = {part: _integers(characters[:, a:b]) for part, (a, b) in form.spans.items()}
        for part in found.keys() - CLOCK_PARTS:
            parts[part][rows] = found[part]
        parts["month"][rows] = form.month or found.get("month", -1)
        short[rows] = form.spans["year"][1] - form.spans["year"][0] <= 2
        clock[rows] = _time_of_day(form, found)
        offsets[rows] = _offset(form, found, context)
        members[form.precision][rows] = True
        if form.is_range:
            context.note("The times are ranges; each row was dated by the start of its range.")
    if not members:
        return Times(np.full(size, _NAT))
    # A bare year among months is a summary or a footnote, not the month of January.
    precision, usable = max(members.items(), key=lambda member: member[1].sum())
    days = _days(parts, short & usable, usable, cells, context)
    wall = days.astype("M8[us]") + clock.astype("m8[us]")
    wall[~usable | (clock < 0)] = _NAT
    return Times(wall, offsets, are_years=precision == "year")


def _integers(characters: Characters) -> Integers:
    digits = characters[:, :6].astype(np.int64) - ord("0")  # six are enough for microseconds
    return np.asarray(digits @ 10 ** np.arange(digits.shape[1])[::-1])


def _time_of_day(form: TimeShape, found: dict[str, Integers]) -> Integers | int:
    """Microseconds since midnight, or -1 for an impossible time. 24:00 ends the day."""
    hour, minute, second = (found.get(part, 0) for part in ("hour", "minute", "second"))
    valid = (np.asarray(minute) < 60) & (np.asarray(second) <= 60)
    if form.half:
        valid = valid & (hour <= 12)
        hour = hour % 12 + 12 * (form.half == "p")
    total = ((hour * 60 + minute) * 60 + second) * _SECOND
    start, end = form.spans.get("fraction", (0, 0))
    total += found.get("fraction", 0) * 10 ** max(6 - (end - start), 0)
    return np.where(valid & ((hour < 24) | (total == 86_400 * _SECOND)), total, -1)


def _offset(form: TimeShape, found: dict[str, Integers], context: Context) -> Integers | int:
    if form.sign:
        minutes = form.sign * (60 * found["zone_hour"] + found.get("zone_minute", 0))
        return np.where(np.abs(minutes) < 24 * 60, minutes, NO_OFFSET)
    if form.zone in ("cst", "bst", "pst"):  # each names more than one zone
        context.note(f"Took {form.zone.upper()} as UTC{ZONES[form.zone] // 60:+}.")
    elif form.zone and form.zone not in ZONES:
        context.note(f"Ignored the unknown time zone {quote(form.zone.upper())}.")
    return ZONES.get(form.zone or "", NO_OFFSET)


def calendar_days(year: NDArray[Any], month: NDArray[Any], day: NDArray[Any]) -> Instants:
    """The days with these parts; NaT where there is no such day."""
    months = ((year.astype(np.int64) - 1970) * 12 + month - 1).astype("M8[M]")
    days: Instants = months.astype("M8[D]") + (day - 1).astype("m8[D]")
    valid = (year > 0) & (month >= 1) & (month <= 12) & (day >= 1)
    late = day > 28
    valid[late] &= days[late].astype("M8[M]") == months[late]
    return np.where(valid, days, np.datetime64("NaT", "D"))


def with_century(years: NDArray[np.int16], short: Mask) -> NDArray[np.int16]:
    """Two-digit years, placed so that the century does not split a run of them."""
    if not short.any():
        return years
    seen = np.unique(years[short])
    gaps = np.diff(seen, append=seen[0] + 100)
    usual = np.searchsorted(seen, _LAST_SHORT_YEAR, side="right") - 1
    last = seen[usual if 2 * gaps[usual] > gaps.max() else gaps.argmax()]
    end = last + (2000 if last <= _LAST_SHORT_YEAR else 1900)
    return np.where(short, end - (last - years) % 100, years).astype(np.int16)


def _days(parts: Parts, short: Mask, usable: Mask, cells: Cells, context: Context) -> Instants:
    year = with_century(parts["year"], short)
    month, day = parts["month"], parts["day"]
    month = np.where(parts["quarter"] >= 0, 3 * parts["quarter"] - 2, month)
    days = calendar_days(year, np.where(month == -1, 1, month), np.where(day == -1, 1, day))
    if "ordinal" in parts:
        rows = parts["ordinal"] >= 0
        moved = days[rows] + (parts["ordinal"][rows] - 1).astype("m8[D]")
        days[rows] = np.where(moved.astype("M8[Y]") == days[rows].astype("M8[Y]"), moved, _NAT)
    if "week" in parts:
        rows = parts["week"] >= 0
        days[rows] = _iso_weeks(days[rows], parts["week"][rows], parts["weekday"][rows])
        context.note("Weeks were taken as ISO weeks, which begin on Monday.")
    if "first" in parts and (rows := (parts["first"] >= 0) & usable).any():
        first, middle = parts["first"][rows], parts["middle"][rows]
        readings = {
            "dmy": calendar_days(year[rows], middle, first),
            "mdy": calendar_days(year[rows], first, middle),
        }
        if short[rows].all() and context.day_first is None:
            leading_year = with_century(first, first < 100)
            readings["ymd"] = calendar_days(leading_year, middle, parts["year"][rows])
        days[rows] = readings[_order(readings, cells[rows], context)]
    if len(known := days[short & ~np.isnat(days)].astype("M8[Y]")):
        context.note(f"Read two-digit years as {known.min()} to {known.max()}.")
    return days


def _iso_weeks(new_year: Instants, week: NDArray[np.int16], weekday: NDArray[np.int16]) -> Instants:
    # Week 1 holds 4 January, and a week belongs to the year of its Thursday.
    fourth = new_year + np.timedelta64(3, "D")
    monday = fourth + (7 * (week - 1) - (fourth.astype(np.int64) + 3) % 7).astype("m8[D]")
    valid = (monday + np.timedelta64(3, "D")).astype("M8[Y]") == new_year.astype("M8[Y]")
    days = monday + (np.maximum(weekday, 1) - 1).astype("m8[D]")
    return np.where(valid & (weekday <= 7), days, _NAT)


def _order(readings: dict[str, Instants], cells: Cells, context: Context) -> str:
    """Whether the day, the month or a two-digit year comes first."""
    valid = {order: ~np.isnat(days) for order, days in readings.items()}
    if context.day_first is not None:
        given, other = ("dmy", "mdy") if context.day_first else ("mdy", "dmy")
        if valid[other].all() and not valid[given].all() and not context.skip_bad:
            date = quote(cells[valid[given].argmin()])
            raise ReadError(f"{date} is a date only the other way round; set {_REMEDIES[other]}.")
        return given
    most = max(mask.sum() for mask in valid.values())
    orders = [order for order in readings if valid[order].sum() == most]
    if most == 0:
        return orders[0]
    distinct = {order: np.unique(readings[order][valid[order]]) for order in orders}
    # A short year is usually last, so it is first only if that brings the dates closer together.
    if "ymd" in orders[1:] and min(orders, key=lambda order: np.ptp(distinct[order])) != "ymd":
        orders.remove("ymd")
    by_day, by_month = valid["dmy"] & ~valid["mdy"], valid["mdy"] & ~valid["dmy"]
    if "ymd" not in orders and by_day.any() and by_month.any():
        one, other = quote(cells[by_day.argmax()]), quote(cells[by_month.argmax()])
        raise ReadError(f"The dates mix day first ({one}) and month first ({other}); correct them.")
    if all(np.array_equal(readings[orders[0]], readings[o], equal_nan=True) for o in orders[1:]):
        return orders[0]
    row = int((readings[orders[0]] != readings[orders[-1]]).argmax())
    said = {order: str(readings[order][row]) for order in orders}
    remedy = " or ".join(_REMEDIES[order] for order in orders)
    # Years of monthly data would otherwise be the first twelve days of each January.
    steps = {order: np.diff(distinct[order]).astype(np.int64) for order in orders}
    even = [o for o in orders if len(steps[o]) >= 12 and steps[o].max() <= 1.15 * steps[o].min()]
    if len(even) != 1:
        choices = f"{quote(cells[row])} could be {' or '.join(dict.fromkeys(said.values()))}"
        raise ReadError(f"The order of day and month is ambiguous: {choices}. Set {remedy}.")
    reason = "since only that order spaces the dates evenly"
    context.note(f"Read {quote(cells[row])} as {said[even[0]]}, {reason}; to change, set {remedy}.")
    return even[0]


def _place_in_zone(wall: Instants, offsets: Integers, context: Context) -> pd.DatetimeIndex:
    index = pd.DatetimeIndex(wall)
    zoned = offsets != NO_OFFSET
    if not zoned.any():
        return _localise(index, context.timezone) if context.timezone else index
    instants = wall - offsets.astype("m8[m]")
    if not zoned.all():
        if context.timezone is None:
            others = f"others, such as {index[int(zoned.argmin())]}, have none"
            raise ReadError(f"Some times have a zone and {others}; for theirs, set {_TIMEZONE}.")
        instants[~zoned] = _localise(index[~zoned], context.timezone).tz_convert(None).to_numpy()
    universal = pd.DatetimeIndex(instants).tz_localize("UTC")
    if context.timezone:
        return universal.tz_convert(context.timezone)
    if (offsets == offsets[0]).all():
        return universal.tz_convert(dt.timezone(dt.timedelta(minutes=int(offsets[0]))))
    if len(np.unique(wall - wall.astype("M8[D]"))) == 1 and index.is_unique:
        # In UTC, local midnights would be 23, 24 or 25 hours apart and fall on the day before.
        context.note("The offset from UTC changes but the local time does not, so it was dropped.")
        return index
    context.note(f"The offset from UTC changes, so times are in UTC; to change, set {_TIMEZONE}.")
    return universal


def _localise(index: pd.DatetimeIndex, timezone: str) -> pd.DatetimeIndex:
    # When clocks go back an hour is written twice; the earlier of the two is summer time.
    newest_first = len(index) > 1 and index[0] > index[-1]
    summer = ~index.duplicated(keep="last" if newest_first else "first")
    local = index.tz_localize(timezone, ambiguous=summer, nonexistent="NaT")
    if local[index.year < 1678].hasnans:
        raise ReadError("pandas 2 knows no zones before 1678; leave out timezone (--timezone).")
    return local
