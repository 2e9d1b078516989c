"""Convert between the times of an index and steps t, once the step is known."""

from dataclasses import dataclass, field
from numbers import Real
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from qtrend._checks import Array

from .numbered import decode

DAY = 86_400_000_000  # microseconds
UNITS = {"week": 7 * DAY, "day": DAY, "hour": DAY // 24, "minute": 60_000_000, "second": 10**6}


@dataclass(frozen=True)
class TimeAxis:
    """Times that are plain numbers. Subclasses put dates on a line of numbers first."""

    origin: float
    step: float
    year: float | None  # the length of a year on that line, when it is known

    @property
    def steps_per_year(self) -> float | None:
        return None if self.year is None else self.year / self.step

    @property
    def step_label(self) -> str:
        return _count(self.step, "index unit" if self.year is None else "year")

    @property
    def rate(self) -> tuple[float, str]:
        """The steps in the unit that slopes are given per, and that unit's name."""
        if self.steps_per_year is not None:
            return self.steps_per_year, "year"
        return 1 / self.step, "step" if self.step == 1 else "index unit"

    def as_index(self, times: Any) -> pd.Index:
        index = _listed(times)
        if not is_numeric(index):
            raise ValueError("The series is indexed by numbers, so times must be numbers too.")
        return index

    def to_t(self, index: pd.Index) -> Array:
        if index.hasnans:
            raise ValueError("Some times are missing; drop them first.")
        t = 1 + (self._position(index) - self.origin) / self.step
        if not np.isfinite(t).all():
            raise ValueError("Some times are infinite; drop them first.")
        return t

    def to_time(self, t: float) -> Any:
        """Return the time at `t`, or None when no date can hold it."""
        if not np.isfinite(t):
            return None
        try:
            return self._time(self.origin + (t - 1) * self.step)
        except (OverflowError, ValueError):
            return None

    def format(self, time: Any) -> str:
        return f"{round(float(time), max(0, 1 - int(np.floor(np.log10(self.step))))):.12g}"

    def on_line(self, index: pd.Index) -> pd.Index:
        """The times as plain numbers or dates, whose spacing is true."""
        return index

    def local_t(self, t: Array, period: float) -> Array:
        """The steps that the local clock shows, if a cycle of this period could follow it."""
        return t

    def _position(self, index: pd.Index) -> Array:
        return index.to_numpy(dtype=float)

    def _time(self, position: float) -> Any:
        return float(position)


@dataclass(frozen=True)
class DateAxis(TimeAxis):
    """Dates, measured in microseconds."""

    zone: Any
    wall_clock: bool  # count local time, so that a day with a clock change is one step
    digits: int | None = field(default=None, kw_only=True)  # if the dates came as YYYYMM or so

    @property
    def step_label(self) -> str:
        unit = next((u for u, length in UNITS.items() if self.step % length == 0), "second")
        return _count(self.step / UNITS[unit], unit)

    def as_index(self, times: Any) -> pd.Index:
        index = _listed(times)
        if is_numeric(index) or isinstance(index, pd.PeriodIndex):
            return index
        if index.inferred_type == "string":
            try:
                return pd.DatetimeIndex(pd.to_datetime(index, format="ISO8601"))
            except pd.errors.OutOfBoundsDatetime:
                return as_dates(index)
            except ValueError:
                raise ValueError("Write dates year first, such as '2024-06-30'.") from None
        return as_dates(index)

    def on_line(self, index: pd.Index) -> pd.DatetimeIndex:
        dates = self.digits and decode(index, self.digits) if is_numeric(index) else as_dates(index)
        if not isinstance(dates, pd.DatetimeIndex):
            raise ValueError(
                "The series is indexed by dates, so times must be dates too, such as '2024-06-30'."
            )
        return dates.rename(index.name)

    def local_t(self, t: Array, period: float) -> Array:
        cycles_a_week = UNITS["week"] / (period * self.step)
        if self.wall_clock or abs(cycles_a_week - round(cycles_a_week)) > 1e-6 * cycles_a_week:
            return t
        utc = (self.origin + (np.r_[1, t] - 1) * self.step).round().astype(np.int64)
        local = pd.DatetimeIndex(utc.astype("datetime64[us]"), tz="UTC").tz_convert(self.zone)
        offsets = microseconds(local.tz_localize(None)) - utc
        return np.asarray(t + (offsets[1:] - offsets[0]) / self.step)

    def format(self, time: Any) -> str:
        if isinstance(time, Real):
            time = self.on_line(pd.Index([time]))[0]
        if isinstance(time, pd.Period):
            return str(time)
        shown = 10 if self.step >= DAY else 16 if self.step >= UNITS["minute"] else 19
        return str(time.isoformat(" ", "seconds"))[: 7 if isinstance(self, MonthAxis) else shown]

    def _naive(self, index: pd.Index) -> pd.DatetimeIndex:
        dates = self.on_line(index)
        if self.zone is None:
            return dates.tz_localize(None)
        if dates.tz is None:
            if self.wall_clock:
                return dates
            dates = dates.tz_localize(self.zone)
        return dates.tz_convert(self.zone if self.wall_clock else "UTC").tz_localize(None)

    def _zoned(self, naive: pd.Timestamp) -> pd.Timestamp:
        if not 1 <= naive.year <= 9999:
            raise OverflowError
        if self.zone is None:
            return naive
        if self.wall_clock:
            return naive.tz_localize(self.zone, ambiguous=True, nonexistent="shift_forward")
        return naive.tz_localize("UTC").tz_convert(self.zone)

    def _position(self, index: pd.Index) -> Array:
        return microseconds(self._naive(index)).astype(float)

    def _time(self, position: float) -> Any:
        return self._zoned(pd.Timestamp(np.datetime64(round(position / 1e6), "s")))


@dataclass(frozen=True)
class MonthAxis(DateAxis):
    """Monthly, quarterly or yearly dates, measured in calendar months."""

    day: float  # days into the month at which the series is stamped
    slack: float  # how far its stamps stray from that day

    @property
    def step_label(self) -> str:
        return _count(self.step / 12, "year") if self.step % 12 == 0 else _count(self.step, "month")

    def _position(self, index: pd.Index) -> Array:
        months, days, lengths = month_parts(self._naive(index))
        offset = days - np.minimum(self.day, lengths - 1 + self.day % 1)
        return np.asarray(months + np.where(np.abs(offset) <= self.slack, 0, offset / lengths))

    def _time(self, position: float) -> Any:
        month, fraction = divmod(position, 1)
        start: Any = pd.Timestamp(np.datetime64(int(month), "M").astype("datetime64[s]"))
        length = start.days_in_month
        days = min(self.day, length - 1 + self.day % 1) + fraction * length
        return self._zoned(start + np.timedelta64(round(days * 86_400), "s"))


def _listed(times: Any) -> pd.Index:
    if isinstance(times, np.ndarray):
        times = np.atleast_1d(times)
    index: pd.Index = pd.Index(times if pd.api.types.is_list_like(times) else [times])
    if len(index) == 0:
        raise ValueError("No times were given; pass at least one.")
    return index


def is_numeric(index: pd.Index) -> bool:
    return index.dtype.kind in "iuf"


def as_dates(index: pd.Index) -> pd.DatetimeIndex:
    try:
        is_periods = isinstance(index, pd.PeriodIndex)
        return pd.PeriodIndex(index).to_timestamp() if is_periods else pd.DatetimeIndex(index)
    except pd.errors.OutOfBoundsDatetime:
        # Before version 3, pandas counts nanoseconds, which reach only from 1677 to 2262.
        periods = pd.PeriodIndex(index) if is_periods else pd.PeriodIndex(index, freq="us")
        counts = periods.asfreq("us", how="S").astype("int64")
        return pd.DatetimeIndex(counts.to_numpy().astype("datetime64[us]"), name=index.name)


def microseconds(dates: pd.DatetimeIndex) -> NDArray[np.int64]:
    return dates.to_numpy().astype("datetime64[us]").astype(np.int64)


def month_parts(dates: pd.DatetimeIndex) -> tuple[NDArray[np.int64], Array, Array]:
    """Months since 1970, days into the month, and the month's length."""
    stamps = dates.to_numpy()
    months = stamps.astype("datetime64[M]")
    starts, day = months.astype("datetime64[D]"), np.timedelta64(1, "D")
    lengths = ((months + np.timedelta64(1, "M")).astype("datetime64[D]") - starts) / day
    return months.astype(np.int64), (stamps - starts) / day, lengths


def _count(number: float, unit: str) -> str:
    return f"{number:.6g} {unit}{'' if number == 1 else 's'}"
