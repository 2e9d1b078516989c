"""Invented files in the layouts of real publishers, and others of each kind."""

import re

import numpy as np
import pandas as pd
import pytest
from reader_checks import CASES, HOURS, NAN, check, invented, lines_of, notes, read, same, table

from qtrend import ReadError

PRICES = (40, "2015-01-01", "2015-02-09", 50.82)
RIGHT = [
    ("year_day_months.txt", {}, (365, "1990-01-01", "1990-12-31", 96)),
    ("logger_code_7999.csv", {}, (20, "2021-01-05 00:00", "2021-01-06 23:00", -0.09)),
    ("blank_spring_hour.csv", {"value": "Measured", "timezone": "Europe/Zurich"},
     (48, "2022-03-26 14:00", "2022-10-30 13:00", 5029.5)),
    ("station_history_rows.csv", {"value": "Temperatur"},
     (45, "1980-03-01 06:00", "1980-03-15 18:00", 3.4)),
    ("across_row_named_time.csv", {"value": "Herd size, total"}, (35, "1985", "2019", 99.1)),
    ("across_where.csv", {"where": {"Country Name": "Land Xad"}}, (36, "1985", "2020", 559.45)),
    ("two_tables_same_times.txt", {"value": 2, "lines": (1, 29)},
     (24, "2000-01", "2001-12", 0.399)),
    ("years_quarters_months.csv", {"lines": (20, None)}, (36, "2018-01", "2020-12", 4.1)),
    ("day_columns.csv", {"value": "Vazao", "day_first": True},
     (1095, "2001-01-01", "2003-12-31", 108.93)),
    ("plain.csv.gz", {}, PRICES),
    ("one_csv.zip", {}, PRICES),
    ("old_workbook.xls", {}, PRICES),
]  # fmt: skip
DAYS = invented(pd.date_range("2003", "2004-12-31"))
MONTH = invented(pd.date_range("2020", periods=30))


def case(name, **options):
    return read((CASES / name).read_bytes(), **options)


@pytest.mark.parametrize(("name", "options", "right"), RIGHT, ids=[row[0] for row in RIGHT])
def test_cases(name, options, right):
    series = case(name, **options).dropna()
    size, first, last, median = right
    assert (len(series), series.median()) == (size, pytest.approx(median))
    assert str(series.index[0]).startswith(first) and str(series.index[-1]).startswith(last)


def test_several_tables_are_named_with_their_lines():
    with pytest.raises(ReadError, match=r"1, 29.*First version.*30, None.*Second") as refusal:
        case("two_tables_same_times.txt", value=2)
    assert "repeats" not in str(refusal.value)
    assert "2 tables" in notes(case("two_tables_same_times.txt", value=2, repeats="mean"))
    with pytest.raises(ReadError, match="1:7.*years.*8:19.*quarters.*20:.*months"):
        case("years_quarters_months.csv")


def test_the_line_of_xarray_gives_a_series():
    xarray = pytest.importorskip("xarray")
    with pytest.raises(ReadError, match="NetCDF") as refusal:
        case("series.nc")
    line = re.search(r"xarray\.\S+\)", str(refusal.value))[0]
    series = eval(line, {"xarray": xarray, "FILE": CASES / "series.nc", "VARIABLE": "flow"})
    assert isinstance(series.index, pd.DatetimeIndex) and len(series) == 40


def folded(series, rows, across, filler):
    """A table with these parts of the date down its side, and one along its top."""
    keys = [getattr(series.index, part) for part in (*rows, across)]
    return series.set_axis(keys).unstack().map(lambda v: filler if np.isnan(v) else v)


def written(frame, header, separator=";"):
    return header + "\n" + frame.to_csv(sep=separator, header=False)


NUMBERS = ";".join(map(str, range(1, 13)))
GERMAN = "Jan;Feb;Mär;Apr;Mai;Jun;Jul;Aug;Sep;Okt;Nov;Dez"


@pytest.mark.parametrize("filler", ["", -999, -99.9, 0])
@pytest.mark.parametrize(
    ("rows", "header"),
    [
        (["year", "day"], ""),
        (["year", "day"], f"Jahr;Tag;{GERMAN}"),
        (["day", "year"], f"Jour;Année;{NUMBERS}"),
        (["year", "day"], f"vuosi;päivä;{GERMAN}"),
    ],
)
def test_a_row_for_each_day_and_a_column_for_each_month(rows, header, filler):
    same(read(written(folded(DAYS, rows, "month", filler), header)), DAYS)


def test_a_long_table_in_order_of_day_and_then_year():
    days = invented(pd.date_range("1900", "2019-12-31"))
    rows = folded(days, ["year", "day"], "month", -999).sort_index(level=1)
    same(read(written(rows, "")), days)


def test_the_year_and_day_can_be_named_by_the_caller():
    text = written(folded(DAYS, ["year", "day"], "month", ""), f"y;d;{GERMAN}")
    same(read(text, time=["y", "d"]), DAYS)


@pytest.mark.parametrize("stations", [[7], [7, 8]])
def test_a_station_number_is_not_january(stations):
    months = invented(pd.date_range("2001", "2004-12", freq="MS"))
    years = folded(months, ["year"], "month", "")
    frame = pd.concat({s: years + 100 * (s - 7) for s in stations}).swaplevel().sort_index()
    same(read(written(frame, ""), where={1: 7}), months)
    if len(stations) > 1:
        with pytest.raises(ReadError, match="column 1"):
            read(written(frame, ""))


def day_names(pattern):
    return ";".join(pattern.format(day) for day in range(1, 32))


@pytest.mark.parametrize("filler", ["", -9999, 0])
@pytest.mark.parametrize("pattern", [None, "{}", "D{}", "Day {}", "VALUE{}", "Chuva_{:02}"])
def test_a_column_for_each_day(pattern, filler):
    header = "" if pattern is None else "year;month;" + day_names(pattern)
    same(read(written(folded(DAYS, ["year", "month"], "day", filler), header)), DAYS)


def test_rows_of_days_that_stop_with_their_month():
    rows = folded(DAYS, ["year", "month"], "day", "")
    same(read(written(rows, "", separator=" ")), DAYS)


def test_two_series_with_a_column_for_each_day():
    rain = folded(DAYS, ["year", "month"], "day", "")
    frame = pd.concat([rain, folded(DAYS * 2, ["year", "month"], "day", "")], axis=1)
    header = f"year;month;{day_names('Rain{}')};{day_names('Snow{}')}"
    with pytest.raises(ReadError, match="'Rain', 'Snow'.*--value"):
        read(written(frame, header))
    same(read(written(frame, header), value="snow"), DAYS * 2)
    same(read(written(frame, header.replace("Snow", "Status"))), DAYS)
    assert len(read(written(frame, header), value="Rain1")) == 24


@pytest.mark.parametrize("step", ["MS", "D"])
def test_thirty_one_members_are_not_days(step):
    values = np.random.default_rng(0).normal(size=(24, 31)).round(2)
    frame = pd.DataFrame(values, pd.date_range("2001", periods=24, freq=step))
    text = written(frame, "date;" + day_names("member{}"))
    with pytest.raises(ReadError, match="--value"):
        read(text)
    same(read(text, value="member2"), frame[1])


@pytest.mark.parametrize("code", [-7999, 7999, -6999, 6999, -9998, 99998, -888, 8888, 65535])
def test_codes_of_loggers(code):
    marked = MONTH.mask(MONTH.index.day % 3 == 0, code)
    series = read("date;level\n" + lines_of(marked))
    same(series, marked.replace(code, NAN))
    assert f"Took {code} to mean missing" in notes(series)


@pytest.mark.parametrize(("number", "times"), [(-4321, 4), (12345, 2), (1999, 1)])
def test_other_far_numbers_are_kept_and_reported(number, times):
    marked = MONTH.mask(MONTH.index.day <= times, number)
    series = read("date;level\n" + lines_of(marked))
    same(series, marked)
    assert f"Kept {number}" in notes(series)


def test_a_lookalike_among_its_neighbours_is_a_plain_value():
    series = read(table(values=[888, 5400, 7777]))
    check(series, values=[888, 5400, 7777])
    assert notes(series) == ""


@pytest.mark.parametrize("empty", ["", "n/a", "-999"])
@pytest.mark.parametrize(
    ("zone", "day", "step"),
    [("America/New_York", "2021-03-14", "15min"), ("Australia/Sydney", "2021-10-03", "h")],
)
def test_empty_rows_for_the_hour_that_the_clocks_skip(zone, day, step, empty):
    wall = invented(pd.date_range(day, periods=24, freq=step))
    skipped = wall.index.hour == 2
    text = "time;load\n" + lines_of(wall.astype(object).mask(skipped, empty), "%F %R")
    same(read(text, timezone=zone), wall[~skipped].tz_localize(zone))


ABOVE = {
    "other columns": "Desde;Hasta;Altura\n" + "{0}-01-01;{0}-12-31;31.5\n",
    "the same layout": "Fecha;Altura\n" + "{0}-01-01;31.5\n",
}


@pytest.mark.parametrize("rows", [1, 3, 12, 50])
@pytest.mark.parametrize("kind", ABOVE)
def test_a_dated_table_above_the_data(kind, rows):
    header, row = ABOVE[kind].splitlines(keepends=True)
    history = header + "".join(row.format(1960 + n) for n in range(rows))
    series = read(history + "\nFecha;Caudal\n" + lines_of(MONTH), value="Caudal")
    same(series, MONTH)
    assert "lines=" in notes(series) or kind == "other columns"


def test_a_column_of_the_table_above_is_not_read_from_the_one_below():
    for options in ({}, {"skip_bad": True}):
        with pytest.raises(ReadError, match="2 tables"):
            case("station_history_rows.csv", value="Höjd", **options)


def across(rows, times=range(2001, 2013), labels="Pays;Série"):
    lines = [f"{labels};" + ";".join(map(str, times))]
    return "\n".join(lines + [f"{name};" + ";".join(map(str, row)) for name, row in rows.items()])


@pytest.mark.parametrize("name", ["Time to export", "Date of harvest", "Year", "Période de chasse"])
def test_a_name_does_not_make_a_row_the_times(name):
    wheat = invented(range(2001, 2013))
    same(read(across({"Blé": wheat, name: range(40, 28, -1)}, labels="Série"), value="Blé"), wheat)


def test_nor_a_column_beside_a_run_of_years():
    text = "Saison;Time to export;Wheat\n2001;30;1.5\n2002;30;2.5\n2003;21;3.5\n2004;18;4.5"
    check(read(text, value="Wheat"), [2001, 2002, 2003, 2004], [1.5, 2.5, 3.5, 4.5])


@pytest.mark.parametrize("low", [10, 1900])
@pytest.mark.parametrize(
    "options",
    [
        {"where": {"Pays": "P3", "Série": "Orge"}},
        {"where": {"serie": "orge", 0: "P3"}},
        {"where": {"Pays": "P3"}, "value": "Orge"},
    ],
)
def test_where_picks_rows_of_a_table_that_runs_across(options, low):
    names = [f"P{country};{crop}" for country in range(10) for crop in ("Blé", "Orge")]
    rows = {name: invented(range(2001, 2013), low, low + 50, n) for n, name in enumerate(names)}
    same(read(across(rows), **options), rows["P3;Orge"])


def periods(pattern, step):
    series = invented(pd.date_range("1990", "1993-12-31", freq=step))
    return series, [
        pattern.format(t=t, quarter=t.quarter, half=(t.month + 5) // 6) for t in series.index
    ]


@pytest.mark.parametrize(
    ("pattern", "step"),
    [
        ("{t.year}.{quarter}", "QS"),
        ("{t.year},{quarter}", "QS"),
        ("{t.year}.{quarter}0", "QS"),
        ("{t.year}.{half}", "6MS"),
        ("{t:%Y.%m}", "MS"),
        ("{t.year}.{t.month}", "MS"),
        ("{t:%G.%V}", "W-MON"),
        ("{t:%Y.%j}", "D"),
    ],
)
def test_decimals_that_count_periods(pattern, step):
    expected, cells = periods(pattern, step)
    for order in (1, -1):
        series = read(table(cells[::order], expected[::order], "year;gdp"))
        same(series, expected)
        assert "time_format='number'" in notes(series)


@pytest.mark.parametrize("joint", ["-", "/", ""])
def test_quarters_with_no_letter(joint):
    expected, cells = periods("{t.year}" + joint + "{quarter}", "QS")
    series = read(table(cells, expected, "period;gdp"))
    same(series, expected)
    assert "time_format" in notes(series)


def test_four_months_are_not_quarters_when_the_file_or_the_caller_says_so():
    expected, _ = periods("", "MS")
    expected = expected[expected.index.month < 5]
    cells = [f"{time.year}-{time.month}" for time in expected.index]
    same(read(table(cells, expected), time_format="%Y-%m"), expected)
    same(read(table(cells, expected, "year;month;snow").replace("-", ";")), expected)


@pytest.mark.parametrize("pattern", ["{t:%Y.%m}", "{t.year}.{t.month}"])
def test_october_after_a_spreadsheet_has_dropped_its_zero(pattern):
    expected, cells = periods(pattern, "MS")
    same(read(table(map(float, cells), expected, "year;gdp")), expected)


@pytest.mark.parametrize(("step", "digits"), [(0.1, 1), (0.25, 2), (1 / 12, 2), (1 / 365, 3)])
def test_true_decimal_years_stay_so(step, digits):
    expected = invented(np.arange(1990, 1993, step).round(digits))
    series = read(table(expected.index, expected, "year;gdp"))
    same(series, expected)
    assert notes(series) == ""


@pytest.mark.parametrize("pattern", ["%Y-%m-%dT%H:%M%z", "%d.%m.%Y %z %H:%M", "%d/%m/%Y %H:%M %Z"])
@pytest.mark.parametrize("zone", ["CET", "Japan"])
def test_an_offset_in_the_pattern_does_not_move_months(pattern, zone):
    months = invented(pd.date_range("2020", periods=14, freq="MS", tz=zone))
    text = "time;flow\n" + lines_of(months, pattern.replace("%Z", zone))
    series = read(text, time_format=pattern)
    same(series.tz_localize(None), months.tz_localize(None))
    same(read(text, time_format=pattern, timezone=zone), months)


def test_hours_with_an_offset_in_the_pattern_are_in_utc():
    hours = invented(pd.date_range("2020-10-25", periods=6, freq="h", tz="CET"))
    series = read("time;flow\n" + lines_of(hours, "%F %R%z"), time_format="%Y-%m-%d %H:%M%z")
    same(series, hours)
    assert str(series.index.tz) == "UTC"


@pytest.mark.parametrize(
    "cells",
    [
        ["900 kW", "1.1 MW", "0"],
        ["900", "950", "1.1 MW", "990 kW", "7"],
        ["900 W", "1.1 kW"],
        ["900 mW", "1.1 MW"],
        ["30 cm", "1.2 m"],
        ["4 ft", "1.2 m"],
        ["20 °C", "68 °F"],
        ["20 C", "68 F"],
        ["5 mg/L", "300 µg/L"],
        ["3 h", "20 min"],
        ["12 Tonnen", "800 Kilo"],
        ["3 acres*", "2 (ha)"],
        ["5%", "3‰"],
        ["$5", "€4"],
        ["5 USD", "4 EUR"],
    ],
    ids=" ".join,
)
def test_a_mixture_of_units_is_refused(cells):
    with pytest.raises(ReadError, match="mixes units.*on line .* and .*on line"):
        read(table(range(2001, 2001 + len(cells)), cells, "year;output"))


@pytest.mark.parametrize(
    "cells",
    [
        ["1 kW", "2 KW*", "3 kw (p)"],
        ["1 day", "2 days", "3 days"],
        ["1 m3/s", "2 m³/s", "3"],
        ["1 A", "2 E", "3 P"],
        ["1 e", "2 ep", "3 bp"],
        ["1 Approved", "2 Provisional", "3 est."],
        ["$1", "$2 e", "$3"],
    ],
    ids=" ".join,
)
def test_one_unit_or_flags_are_no_mixture(cells):
    check(read(table(values=cells)), values=[1, 2, 3])


@pytest.mark.parametrize("separator", [",", "\t", " ", ";"])
def test_a_column_that_could_be_in_thousands_gets_a_note(separator):
    series = read(table(values=["1.234", "2.500", "12.750"]).replace(";", separator))
    check(series, values=[1.234, 2.5, 12.75])
    assert "if it is 1234, set decimal=','" in notes(series)


@pytest.mark.parametrize(
    ("mark", "options"),
    [
        ("ND", {}),
        ("n.d.", {}),
        ("ND", {"missing": "ND"}),
        ("BDL", {"missing": "BDL"}),
        ("<LOD", {"skip_bad": True}),
        ("< NG", {"missing": ["< NG"]}),
        ("not detected", {"missing": "not detected"}),
        ("<0.1", {"missing": "<0.1"}),
    ],
)
def test_reading_non_detects_as_missing_says_what_it_does(mark, options):
    series = read(table(values=[3, mark, 7]), **options)
    check(series, values=[3, NAN, 7])
    assert re.search("detection limit.*raises low quantiles.*fake a trend", notes(series))


def test_other_marks_are_not_called_non_detects():
    assert "detection" not in notes(read(table(values=["ice", "***", 7]), missing="ice"))


def test_a_bound_may_be_a_detection_limit():
    assert "detection limit" in notes(read(table(values=[3, "<0.1", 7])))


def test_a_column_that_is_mostly_non_detects_is_still_a_candidate():
    rows = [f"{2001 + n};{'BDL' if n > 1 else n + 1};{n * 1.5}" for n in range(10)]
    with pytest.raises(ReadError, match="Several columns.*'lead', 'flow'"):
        read("\n".join(["year;lead;flow", *rows]), missing="BDL")


@pytest.mark.parametrize(
    ("heading", "first", "options", "name"),
    [
        ("Jahr", 1990, {}, "Jahr"),
        ("Jahr", 622, {}, "year"),
        ("Jahr", 2490, {}, "year"),
        ("Year", 2490, {}, "Year"),
        ("decimal year", 1490.5, {}, "year"),
        ("time", 1490, {}, "year"),
        ("time", 1490, {"time_format": "number"}, "time"),
        ("date", 1200, {"time_format": "%Y"}, "year"),
        ("t", 1990, {"time_format": "%Y"}, "year"),
        ("time", 1990, {}, "time"),
        ("t", 1990, {}, "t"),
        ("step", 1990, {}, "t"),
        ("Day", 1990, {}, "t"),
        ("time (s)", 1990, {}, "t"),
        ("step", 1, {}, "step"),
    ],
)
def test_the_name_of_the_index_tells_years_from_counts(heading, first, options, name):
    times = first + np.arange(20)
    index = read(table(times, MONTH[:20], f"{heading};flow"), **options).index
    assert (index.name, list(index)) == (name, list(times))
    assert not isinstance(index, pd.RangeIndex)


@pytest.mark.parametrize(
    ("cells", "options"),
    [
        (["1659-01-13", "1660-02-14"], {}),
        (["13.01.1659", "14.02.1660"], {"time_format": "%d.%m.%Y"}),
        (["1659-01-13 +0000", "1660-02-14 +0000"], {"time_format": "%Y-%m-%d %z"}),
        (["1659-01-13", "1660-02-14"], {"timezone": "UTC"}),
        (["1659-01-13T00:00+01:00", "1660-02-14T00:00+01:00"], {}),
        (["1659-01-13", "1659-01-13", "1660-02-14"], {"repeats": "mean"}),
    ],
)
def test_dates_before_1677(cells, options):
    index = read(table(cells, range(len(cells))), **options).index
    assert [str(time)[:10] for time in index] == ["1659-01-13", "1660-02-14"]


def test_a_zone_before_1677_is_applied_or_refused_by_name():
    text = table(["1659-01-13", "1660-02-14"], [1, 2])
    if pd.__version__.startswith("2."):
        with pytest.raises(ReadError, match="leave out timezone"):
            read(text, timezone="Europe/London", skip_bad=True)
    else:
        assert list(read(text, timezone="Europe/London").index.year) == [1659, 1660]


def test_spreadsheet_days_with_a_column_of_hours():
    text = table(["43843;22:00", "43843;23:00", "43844;00:00"], header="date;clock;flow")
    check(read(text, time=["date", "clock"]), HOURS)


def test_the_table_above_does_not_decide_the_separator():
    text = (CASES / "station_history_rows.csv").read_bytes().replace(b";", b"\t")
    same(read(text, value="Temperatur"), case("station_history_rows.csv", value="Temperatur"))


@pytest.mark.parametrize("header", ["when;flow", "# date;flow"])
def test_a_header_that_recurs_early_loses_no_row(header):
    again = header.removeprefix("# ")
    same(read(f"{header}\n{lines_of(MONTH[:2])}{again}\n{lines_of(MONTH[2:])}"), MONTH)


def test_rows_above_a_late_header_are_not_passed_over():
    with pytest.raises(ReadError, match="2 tables"):
        read(lines_of(MONTH[:9]) + "date;flow\n" + lines_of(MONTH[9:]))


STACKED = "a title\nsite;year;month;flow\n1;2020;1;-1\n1;2020;2;-99.9\n1;2020;3;-80\n2;2020;1;5"


@pytest.mark.parametrize(
    ("name", "python", "numpy"),
    [
        ("missing", -1, np.int64(-1)),
        ("missing", -1, np.array(-1)),
        ("missing", -99.9, np.float32(-99.9)),
        ("missing", [-1, -99.9], np.array([-1, -99.9], dtype=np.float32)),
        ("missing", [-1, -2], pd.Index([-1, -2])),
        ("missing", "-1", np.str_("-1")),
        ("time", [1, 2], np.array([1, 2])),
        ("time", ["year", "month"], np.array(["year", "month"])),
        ("value", 3, np.array(3)),
        ("value", -1, np.int8(-1)),
        ("lines", (2, 4), np.array([2, 4])),
        ("lines", (2, 4), (np.uint8(2), np.int64(4))),
        ("where", {0: 2}, {np.int64(0): np.array(2)}),
        ("day_first", True, np.array(True)),
        ("skip_bad", True, np.True_),
        ("separator", ";", np.array(";")),
        ("repeats", "max", np.array("max")),
    ],
)
def test_numpy_arguments_work_like_their_python_twins(name, python, numpy):
    options = {"value": "flow", "where": {"site": 1}}
    twin, series = (read(STACKED, **options | {name: given}) for given in (python, numpy))
    pd.testing.assert_series_equal(series, twin)
    assert series.attrs == twin.attrs
