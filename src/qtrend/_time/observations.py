"""What the user passes as `y`, checked and put in time order."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from qtrend._checks import Array, warn

from .axis import TimeAxis, as_dates, is_numeric
from .covariates import as_table, at_times
from .numbered import doubt_about, guessed_years
from .step import time_axis


@dataclass(frozen=True)
class Observations:
    """The values that are present, with their times."""

    values: Array
    index: pd.Index
    t: Array
    axis: TimeAxis
    name: Any
    missing: int
    doubts: list[str]  # about how the times were understood
    covariates: pd.DataFrame | None  # a row for each value

    def locate(self, times: Any) -> tuple[pd.Index, Array]:
        """Return the times as an index and as steps; None stands for those observed."""
        if times is None:
            return self.index, self.t
        index = self.axis.as_index(times)
        return index, self.axis.to_t(index)

    def covariates_at(self, index: pd.Index, given: Any) -> Array:
        """Return the covariates at these times, from those `given` or else those of the fit."""
        if self.covariates is None:
            if given is not None:
                raise ValueError("The model has no covariates; leave them out, or refit with them.")
            return np.empty((len(index), 0))
        table = self.covariates if given is None else as_table(given, index, False)
        if absent := [name for name in self.covariates if name not in table]:
            raise ValueError(f"The covariates have no column {absent[0]!r}; name one so.")
        return at_times(table[self.covariates.columns], index, self.axis)


def observations(y: Any, covariates: Any = None) -> Observations:
    """Check `y`, sort it by time and drop its missing values, leaving holes in t."""
    has_times = isinstance(y, pd.Series | pd.DataFrame) or hasattr(y, "dims")
    y, ignored_times = _as_series(y)
    table = None if covariates is None else as_table(covariates, y.index, not has_times)
    row_for_row = table is not None and table.index.equals(y.index)
    values, index = as_floats(y), _comparable(y.index)
    order = np.arange(len(index))
    if not index.is_monotonic_increasing:
        order = index.argsort(kind="stable")
        values, index = values[order], index[order]

    present = ~np.isnan(values)
    if not present.any():
        raise ValueError("y has no values: it is empty, or all of it is missing.")
    may_be_coded = not y.attrs.get("plain_numbers")
    axis = time_axis(index, int(present.argmax()), may_be_coded)
    numbered = may_be_coded and type(axis) is TimeAxis
    doubts = [ignored_times, doubt_about(index) if numbered else None]
    # A guess that is usually right is mentioned only beside the slopes that rest on it.
    guess = guessed_years(index) if numbered else None
    if not present.all():
        index = index[present]
    t = axis.to_t(index)
    if repeats := np.flatnonzero(np.diff(t) == 0).tolist():
        doubts.append(
            f"{len(repeats)} values repeat an earlier time, first at "
            f"{axis.format(index[repeats[0]])}. All are used; drop any that are copies."
        )
    warn(*doubts)
    notes = list(dict.fromkeys(filter(None, [*doubts, guess])))
    if table is not None:
        table = table.iloc[order[present]].set_axis(index) if row_for_row else table
        table = pd.DataFrame(at_times(table, index, axis), index, table.columns)
    return Observations(values[present], index, t, axis, y.name, len(y) - len(t), notes, table)


def _as_series(y: Any) -> tuple[pd.Series, str | None]:
    """Return `y` as a Series, and a warning if it came with times that could not be used."""
    if isinstance(y, pd.DataFrame):
        if y.shape[1] != 1:
            raise ValueError(f"y has {y.shape[1]} columns; choose one, as in y[{y.columns[0]!r}].")
        y = y.iloc[:, 0]
    if isinstance(y, pd.Series):
        return y, None
    from_xarray = hasattr(y, "dims") and hasattr(y, "to_series")
    if np.ndim(y) != 1:
        remedy = " Keep only time, with y.sel, y.isel, y.mean or y.squeeze." * from_xarray
        raise ValueError(f"y must be a Series or a 1-D array; its shape is {np.shape(y)}.{remedy}")
    steps = pd.RangeIndex(1, len(y) + 1, name="t")
    if not from_xarray:
        return pd.Series(y, index=steps), None
    series, doubt = y.to_series(), None
    if y.dims[0] in y.coords:
        try:
            return series.set_axis(_comparable(series.index)), None
        except ValueError:
            doubt = (
                f"The coordinate {y.dims[0]!r} is not a full set of ordinary dates or numbers, so "
                "the values are taken as evenly spaced and slopes are per step."
            )
    return series.set_axis(steps), doubt


def _comparable(index: pd.Index) -> pd.Index:
    """Return the index as numbers, dates or periods, or say why it is none of them."""
    if isinstance(index, pd.MultiIndex):
        raise ValueError("The series has a MultiIndex; index it by a single column of times.")
    if index.hasnans:
        raise ValueError("The index has missing times; drop those rows or fill them in.")
    index = index.infer_objects() if index.dtype == object else index
    if is_numeric(index):
        if not np.isfinite(index.to_numpy(dtype=float)).all():
            raise ValueError("The index has infinite times; drop those rows.")
        return index
    if isinstance(index, pd.PeriodIndex):
        return index
    if index.inferred_type in ("date", "datetime", "datetime64", "period"):
        return as_dates(index)
    raise ValueError(
        f"The index holds {index.inferred_type} values, not dates, periods or numbers. Convert it "
        "with pandas.to_datetime, or pass the values alone if they are evenly spaced."
    )


def as_floats(y: pd.Series) -> Array:
    if y.dtype.kind in "cmM":
        raise ValueError(f"y must hold real numbers, not {y.dtype} values.")
    try:
        values: Array = y.to_numpy(dtype=float, na_value=np.nan)
    except (TypeError, ValueError) as error:
        raise ValueError(f"y must hold numbers, with NaN for a missing one: {error}.") from None
    if np.isinf(values).any():
        where = y.index[int(np.isinf(values).argmax())]
        raise ValueError(f"y is infinite at {where}; set it to NaN to leave it out.")
    return values
