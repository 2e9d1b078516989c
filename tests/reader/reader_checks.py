"""Small tables, and the checks that the reader's tests share."""

import io
import warnings
import zipfile
from pathlib import Path

import numpy as np
import openpyxl
import pandas as pd

from qtrend import ReadWarning, read_series

CASES = Path(__file__).parents[1] / "cases"
NAN = np.nan
DAYS = ["2020-01-12", "2020-01-13", "2020-02-14"]
MONTHS = ["2019-11", "2019-12", "2020-01"]
HOURS = ["2020-01-13 22:00", "2020-01-13 23:00", "2020-01-14 00:00"]
YEARS = [1998, 1999, 2000]
VALUES = [1234.5, -2.25, 7.0]
CLEAN = "date,flow\n2020-01-12,1234.5\n2020-01-13,-2.25\n2020-02-14,7\n"
ROWS = CLEAN.removeprefix("date,flow\n")


def read(content, *args, **options):
    """Read text or bytes, and check that the warnings are exactly the notes."""
    file = io.BytesIO(content if isinstance(content, bytes) else content.encode())
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        series = read_series(file, *args, **options)
    assert [str(w.message) for w in caught] == series.attrs["notes"]
    assert all(w.category is ReadWarning for w in caught)
    return series


def check(series, times=DAYS, values=VALUES):
    if isinstance(times[0], str):
        assert isinstance(series.index, pd.DatetimeIndex)
        times = [pd.Timestamp(time) for time in times]
    else:
        assert series.index.dtype == np.array(times).dtype
    assert list(series.index) == times
    np.testing.assert_array_equal(series.to_numpy(), np.array(values, dtype=float), strict=True)


def notes(series):
    return " ".join(series.attrs["notes"])


def table(times=DAYS, values=VALUES, header="date;flow"):
    return "\n".join([header, *(f"{t};{v}" for t, v in zip(times, values, strict=True))])


def same(series, expected):
    """The times and values are those of this Series."""
    assert list(series.index) == list(expected.index)
    np.testing.assert_array_equal(series.to_numpy(), expected.to_numpy(dtype=float))


def invented(times, low=10, high=60, seed=0):
    """A Series of values with one decimal."""
    return pd.Series(np.random.default_rng(seed).uniform(low, high, len(times)).round(1), times)


def lines_of(series, pattern="%F", separator=";"):
    return "".join(f"{time:{pattern}}{separator}{value}\n" for time, value in series.items())


def zipped(files, method=zipfile.ZIP_DEFLATED):
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w", method) as archive:
        for name, content in files.items():
            archive.writestr(name, content)
    return file.getvalue()


def workbook(**sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
    file = io.BytesIO()
    book.save(file)
    return file.getvalue()
