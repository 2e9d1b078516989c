"""From one or more columns of text to times: years, dates, or counts of days or seconds."""

import datetime as dt
import re
from contextlib import suppress

import numpy as np
import pandas as pd

from .calendar_rules import NO_OFFSET, Instants, Times, read_dates, with_century
from .cell_kinds import DATE, NUMBER, kinds
from .context import Context, ReadError, quote
from .digit_shapes import Cells, Floats, as_cells, groups, joined, plain, shape_of, spread

_FORMAT = "time_format (--time-format)"
_AS_NUMBERS = "set time_format='number' (--time-format number)"
# What may follow the point in 1990.4: its digits, its last value, and how many must be seen.
_PERIODS = {
    "month": (2, 12, 3), "quarter": (1, 4, 3), "half": (1, 2, 2), "week": (2, 53, 52),
    "day of year": (3, 366, 365),
}  # fmt: skip
# The origin of each count, and microseconds in its unit.
_COUNTS = {
    "excel": ("1899-12-30", 86_400e6, "spreadsheet day numbers"),
    "unix": ("1970-01-01", 1e6, "seconds since 1970"),
    "unix_ms": ("1970-01-01", 1e3, "milliseconds since 1970"),
}
_PLAIN_NUMBER = re.compile(r"(-?0{1,18}(?:[.,]0*)?(?:[eE]\+?00?)?)( ?[*†]+| ?\(\w+\)| ?[per])?")
ZONED_HOUR = re.compile(r"(\d\d)(\d\d) ?(UTC|GMT|Z)")
_YEAR_OR_PACKED = re.compile(r"(1[5-9]|2[01])\d\d((0[1-9]|1[0-2])([0-3]\d)?)?")
_BARE_QUARTER = re.compile(r"^(1[5-9]\d\d|20\d\d)[-/: ]?(\d)$")
_JOINTS = {
    "month": "-", "day": "-", "quarter": "-Q", "week": "-W", "day of year": "-D",
    "hour": " ", "minute": ":", "second": ":", "clock": " ", "zone": " ",
}  # fmt: skip


def plain_numbers(cells: Cells) -> Floats:
    """The cells that are numbers with no thousands mark; NaN for the others."""
    numbers = np.full(len(cells), np.nan)
    for shape, rows, characters in groups(cells):
        if match := _PLAIN_NUMBER.fullmatch(shape):
            text = characters[:, : match.end(1)].astype(np.uint8, order="C")
            text[text == ord(",")] = ord(".")
            numbers[rows] = text.view(f"S{text.shape[1]}").ravel().astype(np.float64)
    numbers[np.abs(numbers) > 2**53] = np.nan
    return numbers


def join_parts(parts: list[tuple[str, Cells]], context: Context) -> Cells:
    """Write columns such as year, month and day as one column that ``read_times`` can read."""
    roles, text = [role for role, _ in parts], parts[0][1]
    if context.time_format:
        return joined([cells for _, cells in parts])
    text = _without_thousands(text if parts[1:] else _bare_quarters(text, context), context)
    if roles[0] == "year" and (len(parts) > 1 or _wraps(text)):
        text = _full_years(text, parts[1][1] if len(parts) > 1 else text, context)
    elif roles[0] == "number" and len(parts) > 1:  # spreadsheet days, with the clock beside them
        text = as_cells([str(day)[:10] for day in read_times(text, context).values])
    for role, cells in parts[1:]:
        text = text + _JOINTS[role] + _tidy(cells, role, roles)
    return text


def _bare_quarters(cells: Cells, context: Context) -> Cells:
    """Write the Q into 1990-4 or 19904, if the last digit runs from 1 to 4 year after year."""
    sample = cells[spread(len(cells))].tolist()
    bare = [cell for cell in sample if _BARE_QUARTER.fullmatch(cell)]
    if len(set(bare)) < 8 or 2 * len(bare) < len(sample) or {c[-1] for c in bare} != set("1234"):
        return cells
    context.note(f"Read times such as {quote(bare[0])} as quarters; to change, set {_FORMAT}.")
    return as_cells([_BARE_QUARTER.sub(r"\1Q\2", cell) for cell in cells.tolist()])


def _without_thousands(cells: Cells, context: Context) -> Cells:
    """Undo a spreadsheet's formatting of the year 1958 as 1,958, or of 195803 as 195,803."""
    sample = [plain(cell) for cell in cells[spread(len(cells), 100)].tolist()]
    grouped = [cell for cell in sample if re.fullmatch(r"\d{1,3}([., ']\d{3})+", cell)]
    digits = (re.sub(r"\D", "", cell) for cell in grouped)
    if len(grouped) < 0.75 * len(sample) or not all(map(_YEAR_OR_PACKED.fullmatch, digits)):
        return cells
    context.note(f"Read times such as {quote(grouped[0])} without their thousands marks.")
    return as_cells([re.sub(r"[., ']", "", plain(cell)) for cell in cells.tolist()])


def _wraps(years: Cells) -> bool:
    """Whether years run 98, 99, 00, 01, which as plain numbers would be out of order."""
    seen = np.unique(pd.Series(plain_numbers(years[spread(len(years))])).dropna())
    return len(seen) > 1 and 0 <= seen[0] < 5 and 95 <= seen[-1] < 100 and np.diff(seen).max() > 10


def _tidy(cells: Cells, role: str, roles: list[str]) -> Cells:
    labels, distinct = pd.factorize(cells.astype(object))
    texts = [re.sub(r"^(\d+)[.,]0+$", r"\1", text) for text in distinct]
    if role in ("quarter", "week"):
        texts = [text.lstrip("QqWwTt") for text in texts]
    elif role == "hour" and any(map(ZONED_HOUR.fullmatch, texts)):
        texts = [ZONED_HOUR.sub(r"\1:\2 \3", text) for text in texts]
    elif role == "hour" and "minute" not in roles:
        # HHMM is told from plain hours by most rows, not by one stray total.
        packed = np.array([text.isdecimal() and len(text) > 2 for text in texts])[labels].mean()
        texts = [text.zfill(4) if packed > 0.3 else f"{text}00" for text in texts]
        texts = [f"{text[:-2]}:{text[-2:]}" for text in texts]
    elif role == "clock":
        texts = [re.sub(r"^(\d\d?:\d\d) ?- ?\d\d?:\d\d$", r"\1", text) for text in texts]
    return as_cells(texts)[labels]


def _full_years(cells: Cells, finer: Cells, context: Context) -> Cells:
    years = plain_numbers(cells)
    known = (years % 1 == 0) & (years >= 0) & (years < 10_000)
    whole = np.where(known, years, -1).astype(np.int16)
    if known.any() and whole.max() < 100:
        whole = with_century(whole, known)
        context.note(f"Read two-digit years as {whole[known].min()} to {whole.max()}.")
    labels, distinct = pd.factorize(whole)
    text = np.where(known, as_cells([f"{year:04}" for year in distinct])[labels], cells)
    # Tables made for the eye write each year once, beside its first month.
    above = np.maximum.accumulate(np.where(cells != "", np.arange(len(cells)), 0))
    blank = (cells == "") & (finer != "") & known[above]
    if blank.sum() >= known.sum() > 0:
        context.note("Rows with no year were given the year above them.")
        text[blank] = text[above[blank]]
    return text


def read_times(cells: Cells, context: Context) -> Times:
    form = context.time_format
    if form == "number":
        return Times(plain_numbers(cells))
    if form is not None:
        return _from_count(cells, form, context) if form in _COUNTS else _from_format(cells, form)
    sample = cells[spread(len(cells))].tolist()
    row = kinds(sample)
    if row.count(DATE) < row.count(NUMBER):
        return _from_numbers(cells, context)
    # Years such as 2001/02 must not be taken for February 2001.
    pairs = [cell for cell in sample if re.fullmatch(r"0000[-/]00", shape_of(cell))]
    if len(set(pairs)) < 2 or any((int(cell[:4]) + 1) % 100 != int(cell[5:]) for cell in pairs):
        return read_dates(cells, context)
    context.note(f"Read years such as {quote(pairs[0])} as the first of the two.")
    starts = [re.sub(r"^(\d{4})[-/]\d+$", r"\1", cell) for cell in cells.tolist()]
    return Times(plain_numbers(as_cells(starts)), are_years=True)


def _from_numbers(cells: Cells, context: Context) -> Times:
    numbers = plain_numbers(cells)
    known = numbers[~np.isnan(numbers)]
    typical = float(np.median(known)) if len(known) else 0.0
    if typical >= 100_000:
        return _from_long_numbers(cells, numbers, typical, context)
    if 10_000 <= typical < 80_000 and np.quantile(known, 0.05) >= 10_000:
        return _from_count(cells, "excel", context)
    if not 1000 <= typical < 2500:
        return Times(numbers)
    if periods := _years_and_periods(cells, numbers, context):
        return periods
    # A stray number far from a run of years is a footnote's, or a slip.
    low, high = np.quantile(known, 0.25, method="higher"), np.quantile(known, 0.75, method="lower")
    reach = max(1000, 10 * (high - low))
    return Times(np.where((numbers < low - reach) | (numbers > high + reach), np.nan, numbers))


def _years_and_periods(cells: Cells, numbers: Floats, context: Context) -> Times | None:
    """Times such as 1990.4, whose decimals count quarters or months and so never fill the year."""
    known = ~np.isnan(numbers)
    counts = {name: np.round(numbers % 1 * 10 ** _PERIODS[name][0], 5) for name in _PERIODS}
    if {11, 12, 20} <= set(np.unique(counts["month"][known])) <= {11, 12, *range(10, 100, 10)}:
        # Months with no leading zero. October, 1990.10, may have lost its last one too.
        month = np.where(counts["month"] % 10 == 0, counts["month"] / 10, counts["month"])
        after_september = np.abs(np.roll(numbers, 1) - numbers - 0.8) < 1e-6
        october = (month == 1) & (np.strings.endswith(cells, "10") | after_september)
        counts["month"] = np.where(october, 10, month)
    for name, (_, last, least) in _PERIODS.items():
        seen = np.unique(counts[name][known])
        if len(seen) >= least and known.sum() > 2 and np.isin(seen, range(1, last + 1)).all():
            example = f"{numbers[known][0]:.2f}" if name == "month" else cells[known][0]
            reading = f"Read times such as {example} as a year and a {name}"
            context.note(f"{reading}; for decimal years, {_AS_NUMBERS}.")
            within = 6 * counts[name] - 5 if name == "half" else counts[name]
            joint = _JOINTS.get(name, "-")
            written = [f"{y:.0f}{joint}{n:.0f}" for y, n in zip(numbers // 1, within, strict=True)]
            return read_dates(as_cells(written), context)
    return None


def _from_long_numbers(cells: Cells, numbers: Floats, typical: float, context: Context) -> Times:
    """Dates packed as YYYYMMDD and the like, or else a count of seconds."""
    whole, digits = numbers % 1 == 0, cells
    if (np.strings.find(cells, ".") >= 0).any():
        digits = np.where(whole, np.nan_to_num(numbers).astype(np.int64).astype(cells.dtype), cells)
    dates = read_dates(digits, context)
    years = dates.values.astype("M8[Y]").astype(np.int64) + 1970
    dates.values[(years < 1000) | (years > 2500)] = np.datetime64("NaT", "us")
    if dates.readable.sum() > 0.8 * np.sum(~np.isnan(numbers)):
        return dates
    if 1e8 <= typical < 4e9 or 1e11 <= typical < 4e12:
        return _from_count(cells, "unix" if typical < 4e9 else "unix_ms", context)
    raise ReadError(
        f"Times such as {quote(cells[np.nanargmin(np.abs(numbers - typical))])} are not YYYYMM or "
        f"YYYYMMDD. Set {_FORMAT} to a pattern such as '%d%m%Y', or to 'number' for plain numbers."
    )


def _from_count(cells: Cells, form: str, context: Context) -> Times:
    origin, unit, meaning = _COUNTS[form]
    elapsed = np.round(plain_numbers(cells) * unit, -6 if form == "excel" else 0)
    elapsed[np.abs(elapsed) > 1e17] = np.nan
    wall = np.datetime64(origin, "us") + elapsed.astype("m8[us]")
    if context.time_format is None:
        row = np.isnat(wall).argmin()
        reading = f"{meaning}, so {quote(cells[row])} is {wall[row].astype('M8[D]')}"
        context.note(f"Read the times as {reading}; for plain numbers, {_AS_NUMBERS}.")
    return Times(wall, NO_OFFSET if form == "excel" else 0)


def _from_format(cells: Cells, form: str) -> Times:
    if "%" not in form:
        names = "'number', 'excel', 'unix' and 'unix_ms'"
        raise ReadError(f"{_FORMAT} must be a pattern such as '%d.%m.%Y', or one of {names}.")
    instants = _strptime(cells.tolist(), form)
    before, *after = re.split("%[zZ]", form, maxsplit=1)
    if not after:
        return Times(instants, are_years=form in ("%Y", "%y"))
    rest = re.sub("%.", r"\\w+", re.escape(after[0]))
    zone = re.compile(rf"(Z|[-+]\d\d(:?\d\d)?|[A-Z][A-Za-z_/]+)(?={rest}$)")
    wall = _strptime([zone.sub("", cell) for cell in cells.tolist()], before + after[0])
    wall = np.where(np.isnat(wall) | np.isnat(instants), instants, wall)
    # Hours are as good in UTC, but a day or a month must not move into the one before.
    days, known = wall.astype("M8[D]"), ~np.isnat(wall)
    daily = len(np.unique(days)) == len(np.unique(wall))
    if daily and (days != instants.astype("M8[D]"))[known].any():
        return Times(wall, np.where(known, (wall - instants).astype("m8[m]").astype(np.int64), 0))
    return Times(instants, 0)


def _strptime(texts: list[str], form: str) -> Instants:
    """Times in this pattern, in UTC if it has a zone."""
    try:
        parsed = pd.to_datetime(texts, format=form, errors="coerce", utc=True)
    except (ValueError, re.error) as error:
        raise ReadError(f"{_FORMAT} is not a valid pattern: {error}.") from error
    instants = parsed.tz_localize(None).as_unit("us").to_numpy(copy=True)
    # pandas 2 parses into nanoseconds, which reach from 1677 to 2262 only.
    for row in np.flatnonzero(np.isnat(instants) & (parsed.unit == "ns")):
        with suppress(ValueError, OverflowError):
            time = dt.datetime.strptime(texts[row], form)
            instants[row] = time.replace(tzinfo=None) - (time.utcoffset() or dt.timedelta())
    return instants
