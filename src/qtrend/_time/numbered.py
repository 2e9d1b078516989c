"""Dates written as numbers, such as 199001 and 19900131, and numbers that only look like times."""

import numpy as np
import pandas as pd

from qtrend._checks import Array

FIRST_YEAR, LAST_YEAR = 1500, 2500
_LAST_LIKELY_YEAR = 2100
# The digits after the year, and the most that they reach: quarters, months or weeks, and days.
_PARTS_OF_A_YEAR = {1: 4, 2: 53, 3: 366}


def code_digits(index: pd.Index) -> int | None:
    """The length of the codes, from 6 for YYYYMM to 14 with seconds, if all are valid dates."""
    if isinstance(index, pd.RangeIndex) or index.name == "t":
        return None
    for digits in range(6, 15, 2):
        in_range = FIRST_YEAR <= index[0] / 10 ** (digits - 4) < LAST_YEAR + 1
        if in_range and decode(index, digits) is not None:
            return digits
    return None


def decode(codes: pd.Index, digits: int) -> pd.DatetimeIndex | None:
    """The dates that the codes stand for, or None if any stands for none."""
    numbers = codes.to_numpy(dtype=float)
    if not ((numbers % 1 == 0) & (numbers >= 10 ** (digits - 1)) & (numbers < 10**digits)).all():
        return None
    full = numbers.astype(np.int64) * 10 ** (14 - digits) + (10**6 if digits == 6 else 0)
    month, day, hour, minute, second = (full // 10**place % 100 for place in (8, 6, 4, 2, 0))
    months = ((full // 10**10 - 1970) * 12 + month - 1).astype("datetime64[M]")
    days = months + (day - 1).astype("timedelta64[D]")
    valid = (month >= 1) & (month <= 12) & (days.astype("datetime64[M]") == months)
    if not (valid & (hour <= 24) & (minute < 60) & (second < 60)).all():
        return None
    return pd.DatetimeIndex(days + (3600 * hour + 60 * minute + second).astype("timedelta64[s]"))


def are_years(index: pd.Index) -> bool:
    """Say whether a sorted index of numbers counts years."""
    in_range = index.name != "t" and index[0] >= FIRST_YEAR and index[-1] <= LAST_YEAR
    return bool(in_range or _is_named_year(index))


def doubt_about(index: pd.Index) -> str | None:
    """Say why a sorted index of numbers may not mean what it was taken for."""
    if index.name != "t" and _is_year_and_part(index.to_numpy(dtype=float)):
        return (
            f"The index, {index[0]} to {index[-1]}, looks like a year followed by a quarter, "
            "month, week or day. It was taken as plain numbers, which jump at each new year and "
            "distort the slope. Index the series by dates or, if the numbers are plain, use "
            'y.rename_axis("t").'
        )
    return guessed_years(index) if index[-1] > _LAST_LIKELY_YEAR + 1 else None


def guessed_years(index: pd.Index) -> str | None:
    """Point out years that could as well be row numbers."""
    like_rows = isinstance(index, pd.RangeIndex) and index.name is None
    doubtful = like_rows or index[-1] > _LAST_LIKELY_YEAR + 1
    if not (doubtful and are_years(index)) or _is_named_year(index):
        return None
    return (
        f"The index, {index[0]} to {index[-1]}, was taken for years. If it holds row numbers or "
        'anything else, use y.rename_axis("t"); y.rename_axis("year") confirms the years.'
    )


def _is_named_year(index: pd.Index) -> bool:
    return str(index.name).lower() in ("year", "years")


def _is_year_and_part(values: Array) -> bool:
    for digits, most in _PARTS_OF_A_YEAR.items():
        for codes in (values, values * 10**digits):  # as in 19904, or 1990.4
            years, parts = np.divmod(codes.round(), 10**digits)
            spans_years = FIRST_YEAR <= years[0] < years[-1] <= LAST_YEAR and np.ptp(parts) > 0
            fits = parts.min() >= 1 and parts.max() <= most
            if spans_years and fits and np.abs(codes - codes.round()).max() < 1e-6:
                return True
    return False
