"""Find the sampling step of an index."""

from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from . import axis
from .axis import DAY, UNITS, DateAxis, MonthAxis, TimeAxis, microseconds
from .numbered import are_years, code_digits, decode


def time_axis(index: pd.Index, first: int, may_be_coded: bool) -> TimeAxis:
    """Find the sampling step of a sorted index; t = 1 falls at position `first`."""
    if not axis.is_numeric(index):
        return _date_axis(axis.as_dates(index), first)
    digits = code_digits(index) if may_be_coded else None
    dates = decode(index, digits) if digits else None
    if dates is None:
        return _number_axis(index, first)
    return replace(_date_axis(dates, first), digits=digits)


def _date_axis(dates: pd.DatetimeIndex, first: int) -> DateAxis:
    local = dates.tz_localize(None)
    months, days, lengths = axis.month_parts(local)
    distinct = np.diff(microseconds(local)) > 0
    if distinct.any() and (np.diff(months)[distinct] > 0).all():
        at_month_end = bool((lengths - days <= 4).all()) and np.ptp(days) > 0
        day = 30 + days[0] % 1 if at_month_end else float(np.median(days))
        slack = float(np.abs(days - np.minimum(day, lengths - 1 + day % 1)).max())
        # Four-weekly stamps can also fall one to a month, but they drift.
        if slack <= 3.5 and np.ptp(np.diff(microseconds(local))) + (slack == 0) > 0:
            step = _whole_step(_gaps(months))
            return MonthAxis(months[first], step, 12, dates.tz, True, day, slack)
    wall_clock = dates.tz is None or np.ptp(microseconds(local) % DAY) == 0
    positions = microseconds(local if wall_clock else dates.tz_convert("UTC").tz_localize(None))
    step = _date_step(_gaps(positions))
    return DateAxis(float(positions[first]), step, 365.25 * DAY, dates.tz, bool(wall_clock))


def _number_axis(index: pd.Index, first: int) -> TimeAxis:
    values = index.to_numpy(dtype=float)
    gaps = _gaps(values)
    if (gaps == np.round(gaps)).all() and gaps.max() < 2**53:
        step = _whole_step(gaps.astype(np.int64))
    else:
        step = float(np.median(gaps))
        multiples = np.round(gaps / step)
        # Decimal years are rounded and months unequal; the mean step is the true one.
        if np.abs(gaps / step - multiples).max() < 0.2:
            step = float(gaps.sum() / multiples.sum())
    return TimeAxis(float(values[first]), step, 1.0 if are_years(index) else None)


def _gaps(positions: NDArray[Any]) -> NDArray[Any]:
    gaps = np.diff(positions)
    return gaps[gaps > 0] if gaps.any() else np.ones(1, dtype=positions.dtype)


def _whole_step(gaps: NDArray[np.int64]) -> float:
    """The median gap if nearly all are multiples of it, or else the largest that divides all."""
    middle = np.partition(gaps, len(gaps) // 2)[len(gaps) // 2]
    return float(middle if np.mean(gaps % middle == 0) > 0.9 else np.gcd.reduce(gaps))


def _date_step(gaps: NDArray[np.int64]) -> float:
    step, typical = _whole_step(gaps), float(np.median(gaps))
    if step >= min(typical / 10, DAY):
        return step
    # Irregular stamps: count the natural unit nearest below their typical gap.
    units = [length for length in UNITS.values() if length <= min(1.5 * typical, DAY)]
    return float(units[0]) if units else typical
