"""Every column of a wide table, as ``qtrend analyse --all-columns`` reads them."""

import io
import json
import re

import numpy as np
import pandas as pd
import pytest
from reader_checks import read, same, workbook

from qtrend.cli import main
from qtrend_reader import ReadError, parse_values, read_columns, table

MONTHS = pd.date_range("1990", periods=36, freq="MS", name="date")
STATIONS = [f"S{number}" for number in range(8)]


def stations(names=STATIONS, index=MONTHS):
    values = np.random.default_rng(0).uniform(10, 60, (len(index), len(names))).round(1)
    return pd.DataFrame(values, index, list(names))


def columns(content, **options):
    content = content if isinstance(content, bytes) else content.encode()
    return read_columns(io.BytesIO(content), **options)


def equal(frame, expected):
    assert list(frame.columns) == list(expected.columns)
    assert list(frame.index) == list(expected.index)
    np.testing.assert_array_equal(frame.to_numpy(), expected.to_numpy(dtype=float))


def across(frame, **labels):
    """The times run across, and these labels stand between them and the names."""
    rows = frame.set_axis(frame.index.strftime("%F")).T.rename_axis("station")
    return rows.assign(**labels)[[*labels, *rows.columns]].to_csv()


WIDE = stations()
BY_PARTS = WIDE.set_index([MONTHS.year.rename("year"), MONTHS.month.rename("month")]).reset_index()
LIKE_YEARS = stations([str(number) for number in range(1801, 1861)])
ODD_NAMES = stations(["=A1", "1001", "Year", "Zürich"])
BY_MONTH = stations(MONTHS[:12].strftime("%b"), pd.RangeIndex(1950, 1990, name="Year"))
LIKE_DAYS = stations([f"S{number}" for number in range(1, 32)])
FORMS = {
    "commas": (WIDE.to_csv(), WIDE),
    "european": (WIDE.to_csv(sep=";", decimal=",", date_format="%d.%m.%Y"), WIDE),
    "newest first": (WIDE[::-1].to_csv(), WIDE),
    "year and month after row numbers": (BY_PARTS.to_csv(), WIDE),
    "spaces": (BY_PARTS.to_string(index=False), WIDE),
    "workbook": (workbook(Data=[["date", *WIDE], *WIDE.itertuples()]), WIDE),
    "odd names": (ODD_NAMES.to_csv(), ODD_NAMES),
    "names like years": (LIKE_YEARS.to_csv(), LIKE_YEARS),
    "names like days": (LIKE_DAYS.to_csv(), LIKE_DAYS),
    "a column for each month": (BY_MONTH.to_csv(), BY_MONTH),
    "across": (across(WIDE), WIDE),
    "across, with latitudes": (across(WIDE, lat=np.arange(8) + 40.25), WIDE),
    "across, with names like years": (across(LIKE_YEARS), LIKE_YEARS),
}


@pytest.mark.parametrize("form", FORMS)
def test_each_column_is_what_was_written_and_what_read_series_gives(form):
    content, expected = FORMS[form]
    equal(columns(content), expected)
    for name in expected.columns[:4]:
        same(read(content, value=name), expected[name])


def test_a_row_of_dates_under_a_header_does_not_turn_the_table():
    header, *rows = BY_MONTH.to_csv().splitlines()
    opened = ",".join(["opened", *MONTHS[:12].strftime("%F")])
    equal(columns("\n".join([header, opened, *rows])), BY_MONTH)


def test_columns_of_one_name_stay_apart():
    twins = stations(["A", "A", "B"])
    equal(columns(twins.to_csv()), twins)


def spoiled():
    frame = WIDE.astype(object).assign(S1=np.nan, remark="dry")
    frame.iloc[5, 0] = "ice"
    return frame.to_csv()


def test_a_bad_column_gets_its_reason_and_stops_nothing():
    frame = columns(spoiled())
    equal(frame, WIDE.assign(S0=np.nan, S1=np.nan, remark=np.nan))
    unreadable, empty, *good, text = frame.attrs["column_notes"]
    assert "'ice' on line 7" in unreadable[0] and "'dry' on line 2" in text[0]
    assert empty == ["Every value in 'S1' is missing."]
    assert good == [[]] * 6


def test_a_note_stays_with_its_column():
    coded = WIDE.copy()
    coded.iloc[3, 2] = -999
    frame = columns(coded.to_csv())
    equal(frame, coded.replace(-999, np.nan))
    assert [bool(notes) for notes in frame.attrs["column_notes"]] == [c == "S2" for c in WIDE]
    assert frame.attrs["notes"] == []


def test_columns_that_are_left_out_are_named():
    frame = columns(WIDE.assign(Mon=MONTHS.month).reset_index().to_csv())
    equal(frame, WIDE)
    assert "Left out 'column 0', 'Mon'" in frame.attrs["notes"][0]


def test_a_station_that_passes_for_an_hour_is_named_and_can_be_kept():
    counts = WIDE.assign(HR01=np.arange(36) * 7 % 20)
    assert "'date', 'HR01'; to change, set time" in columns(counts.to_csv()).attrs["notes"][0]
    equal(columns(counts.to_csv(), time="date"), counts)


def test_repeated_times_are_refused_chosen_among_or_combined():
    content = pd.concat([WIDE.assign(depth=1), (2 * WIDE).assign(depth=2)]).to_csv()
    with pytest.raises(ReadError, match="--where=depth=1"):
        columns(content)
    equal(columns(content, where={"depth": 2}), 2 * WIDE)
    largest = columns(content, repeats="max")
    equal(largest, (2 * WIDE).assign(depth=2))
    assert "72 rows became 36" in largest.attrs["notes"][0]


@pytest.mark.parametrize(
    ("content", "reason"),
    [
        (WIDE[[]].to_csv(), "no rows with both a time and a value"),
        (WIDE[[]].reset_index().to_csv(), "no column of values beside the times in 'date'"),
        (BY_PARTS[["year", "month"]].to_csv(index=False), "beside the times in 'year', 'month'"),
        (WIDE[[]].assign(A="").to_csv(), "Every value in 'A' is missing"),
    ],
    ids=["times", "row numbers", "year and month", "empty"],
)
def test_a_file_with_no_values_is_refused_without_advice_to_choose_one(content, reason):
    with pytest.raises(ReadError, match=reason) as refusal:
        columns(content)
    assert "--value" not in str(refusal.value)


def test_the_whole_table_is_not_searched_again_for_each_column(monkeypatch):
    shapes, shape_of = [], table.shape_of
    monkeypatch.setattr(table, "shape_of", lambda cell: shapes.append(cell) or shape_of(cell))
    parse_values._declared_codes.cache_clear()
    equal(columns(WIDE.to_csv(float_format="%.3f")), WIDE)
    assert WIDE.size <= len(shapes) < 2 * WIDE.size
    assert parse_values._declared_codes.cache_info().misses == 1


def test_the_remedy_for_a_column_works_on_the_command_line(tmp_path, capsys):
    (path := tmp_path / "wide.csv").write_text(spoiled(), "utf-8")

    def first_column(*flags):
        main(["analyse", str(path), "--all-columns", "--json", *flags])
        return json.loads(capsys.readouterr().out)["columns"][0]

    refused = first_column()
    assert refused["nobs"] == 0
    assert first_column(re.search(r"\((--missing\S+)\)", refused["warnings"])[1])["nobs"] == 35
    assert first_column("--skip-bad")["nobs"] == 35
