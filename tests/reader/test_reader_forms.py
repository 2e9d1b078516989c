"""Files as people save them give the same series as a clean file."""

import numpy as np
import pandas as pd
import pytest
from reader_checks import (
    CLEAN,
    DAYS,
    HOURS,
    MONTHS,
    NAN,
    ROWS,
    VALUES,
    YEARS,
    check,
    notes,
    read,
    table,
)

from qtrend import read_series


def test_a_clean_file_needs_no_assumption(tmp_path):
    (tmp_path / "flow.csv").write_text(CLEAN)
    series = read_series(tmp_path / "flow.csv")
    check(series)
    assert (series.name, series.index.name) == ("flow", "date")
    assert series.attrs == {"time_columns": ["date"], "value_columns": ["flow"], "notes": []}


@pytest.mark.parametrize(
    ("encoding", "name"),
    [
        ("utf-8-sig", "débit"),
        ("utf-16", "débit"),
        ("utf-16-be", "débit"),
        ("utf-32", "débit"),
        ("cp1252", "Größe °C"),
        ("cp1251", "Средний расход воды в реке за сутки"),
    ],
)
def test_encodings(encoding, name):
    series = read(CLEAN.replace("flow", name).encode(encoding), value=name)
    check(series)
    assert (encoding in notes(series)) == encoding.startswith("cp")


def test_a_given_encoding_wins():
    assert (
        read(CLEAN.replace("flow", "průtok").encode("cp1250"), encoding="cp1250").name == "průtok"
    )


SAME_TABLE = {
    "crlf": CLEAN.replace("\n", "\r\n"),
    "cr": CLEAN.replace("\n", "\r"),
    "tabs": CLEAN.replace(",", "\t"),
    "pipes": CLEAN.replace(",", "|"),
    "spaces": CLEAN.replace(",", "   "),
    "padded": CLEAN.replace(",", " , "),
    "declared separator": "sep=~\n" + CLEAN.replace(",", "~"),
    "trailing separator": CLEAN.replace("\n", ",\n"),
    "quoted": '"' + CLEAN.strip().replace(",", '","').replace("\n", '"\n"') + '"',
    "blank rows": "\n" + CLEAN.replace("\n", "\n,\n \n"),
    "title": "River flow, 2020\n\n" + CLEAN,
    "metadata": "Station,12\nExported,2024-05-01\nLatitude,45.2\n" + CLEAN,
    "metadata table": "lat,lon,height\n52.5,13.4,38\n\n" + CLEAN,
    "period above": "2020-01-12,2020-02-14\n" + CLEAN,
    "stray quote in title": '"Gauge 5\n' + CLEAN,
    "comments": "# made in 2021, by hand\n" + CLEAN.replace("7\n", "7\n# the end\n"),
    "commented header": "# a note\n# date,flow\n#\n" + ROWS,
    "units": "date,flow\nyyyy-mm-dd,m3/s\n" + ROWS,
    "formats": "date,flow\n20d,14n\n" + ROWS,
    "rule": "date flow\n---- ----\n" + ROWS.replace(",", " "),
    "groups above": "When,Measurements\n" + CLEAN,
    "wrapped name": 'date,"flow\n"\n' + ROWS,
    "footnotes": CLEAN + "\nSource: the agency, 2021\n1 Provisional\n",
    "total": CLEAN + "Total,1239.25\n",
    "repeated header": CLEAN.replace("25\n", "25\ndate,flow\n"),
    "shuffled": "date,flow\n2020-02-14,7\n2020-01-12,1234.5\n2020-01-13,-2.25\n",
    "value first": "flow,date\n1234.5,2020-01-12\n-2.25,2020-01-13\n7,2020-02-14\n",
    "row numbers": ",date,flow\n0,2020-01-12,1234.5\n1,2020-01-13,-2.25\n2,2020-02-14,7\n",
    "R's row names": 'date flow\n"1" 2020-01-12 1234.5\n"2" 2020-01-13 -2.25\n"3" 2020-02-14 7\n',
    "unnamed time": ",flow\n" + ROWS,
    "constant": "site,date,flow\n" + ROWS.replace("2020", "0950,2020"),
    "notes": 'date,flow,note\n2020-01-12,1234.5,"a,\nb"\n2020-01-13,-2.25,5" ice\n2020-02-14,7,',
    "ditto marks": 'date,flow,note\n2020-01-12,1234.5,ok\n2020-01-13,-2.25,"\n2020-02-14,7,"',
    "quality codes": "date,flow,qc\n2020-01-12,1234.5,1\n2020-01-13,-2.25,3\n2020-02-14,7,1\n",
    "times across": "name,2020-01-12,2020-01-13,2020-02-14\nflow,1234.5,-2.25,7\n",
    "markdown": "| date | flow |\n|--|--|\n"
    + "".join(f"|{r.replace(',', '|')}|\n" for r in ROWS.split()),
}


@pytest.mark.parametrize("name", SAME_TABLE)
def test_layouts(name):
    series = read(SAME_TABLE[name])
    check(series)
    assert series.name == "flow"


@pytest.mark.parametrize("separator", [",", ";", "\t", " "])
def test_no_header(separator):
    check(read(ROWS.replace(",", separator)))
    check(read("A title\n" + ROWS.replace(",", separator), 0, 1))


@pytest.mark.parametrize("name", ["footnotes", "total"])
def test_skipped_rows_are_reported(name):
    assert "Skipped" in notes(read(SAME_TABLE[name]))


def test_data_in_a_comment_is_reported():
    assert "line 3" in notes(read(CLEAN.replace("2020-01-13", "#2020-01-13")))


@pytest.mark.parametrize(
    "cells",
    [
        ["1234,5", "-2,25", "7"],
        ["1.234,5", "-2,25", "7,00"],
        ["1,234.5", "-2.25", "7."],
        ["1\u00a0234,5", "−2,25", "+7"],
        ["1'234.5", "2.25-", "７"],
        ["1.2345E+03", "-2.25e0", "0.7D1"],
        ["1,2345E+03", "-225e-2", "7"],
        ["$1,234.50", "($2.25)", "$7"],
        ["1234.5*", "-2.25 e", "7 (p)"],
        ["1234.5 m3/s", "-2.25 m3/s", "7 m3/s"],
        ["1234.5A", "-2.25E", "7M"],
    ],
)
def test_numbers(cells):
    check(read(table(values=cells)))


def test_decimal_commas_between_spaces_and_commas():
    check(read(ROWS.replace(",", " ").replace(".", ",")))
    check(read(CLEAN.replace(".", ","), decimal=","))


def test_flags_and_bounds_are_reported():
    series = read(table(values=["1234.5*", "-2.25", "<7"]))
    check(series)
    assert "'*'" in notes(series) and "'<7'" in notes(series)


@pytest.mark.parametrize(
    "mark",
    [
        "",
        "NA",
        "n/a",
        "NaN",
        ".",
        "***",
        "---",
        "#N/A",
        "#DIV/0!",
        "-999",
        "−999.0",
        "99999",
        "1e36",
    ],
)
def test_missing_marks(mark):
    series = read(table(values=[1234.5, mark, 7]))
    check(series, values=[1234.5, NAN, 7])
    assert ("missing" in notes(series)) == (mark not in ("", "NA", "n/a", "NaN", "#N/A"))


def test_a_code_among_similar_values_is_a_number():
    check(read(table(values=[-1200, -999, -800])), values=[-1200, -999, -800])
    check(read(table(values=[1010, 999.9, 1003])), values=[1010, 999.9, 1003])
    check(read(table(values=[5, -999, 7]), guess_missing=False), values=[5, -999, 7])


def test_declared_missing_marks():
    check(read("Missing: -1\n" + table(values=[5, -1, 7])), values=[5, NAN, 7])
    check(read(table(values=["ice", "0.0", 7]), missing=["ice", 0]), values=[NAN, NAN, 7])


def test_other_columns_settle_the_decimal_mark():
    text = "date;a;b\n2020-01-12;1.234;0,5\n2020-01-13;987;1,25"
    check(read(text, value="a"), DAYS[:2], [1234, 987])
    check(read(table(values=["1.234", "0.125", "2.000"])), values=[1.234, 0.125, 2])


@pytest.mark.parametrize(
    "pattern",
    [
        "%d/%m/%Y",
        "%m/%d/%Y",
        "%d.%m.%Y",
        "%d.%m.%y",
        "%Y/%m/%d",
        "%Y%m%d",
        "%Y%m%d.0",
        "%Y%j",
        "%d %b %Y",
        "%d-%b-%y",
        "%d%b%Y",
        "%B %d, %Y",
        "%A, %dth of %B %Y",
        "%Y年%m月%d日",
        "%Y-%m-%dT00:00:00.000",
        "%G-W%V-%u",
    ],
)
def test_dates(pattern):
    check(read(table(pd.to_datetime(DAYS).strftime(pattern))))


@pytest.mark.parametrize("pattern", ["%Y-%m", "%Y%m", "%m/%Y", "%b %Y", "%Y %b", "%b-%y", "%YM%m"])
def test_months(pattern):
    check(read(table(pd.to_datetime(MONTHS).strftime(pattern).str.upper())), MONTHS)


@pytest.mark.parametrize(
    "pattern",
    [
        "%Y-%m-%d %H:%M",
        "%Y-%m-%dT%H",
        "%Y%m%d%H",
        "%Y%m%d%H%M",
        "%Y%m%dT%H%M%S",
        "%Y%m%d:%H%M",
        "%m/%d/%Y %I:%M:%S %p",
        "%m/%d/%Y %I %p",
        "%d.%m.%Y %H.%M",
        "%d.%m.%Y, %H:%M",
        "%d/%m/%Y %Hh%M",
        "%d.%m.%Y %H:%M - %d.%m.%Y %H:59",
    ],
)
def test_hours(pattern):
    check(read(table(pd.to_datetime(HOURS).strftime(pattern))), HOURS)


@pytest.mark.parametrize(
    ("cells", "times"),
    [
        (["1998", "1999", "2000*"], YEARS),
        (["1998.0", "1999.0", "2000.0"], YEARS),
        (["1998/99", "1999/00", "2000/01"], YEARS),
        (["1998-1999", "1999-2000", "2000-2001"], YEARS),
        (["1998,042", "1998,125", "1998,208"], [1998.042, 1998.125, 1998.208]),
        (["1998.10", "1998.11", "1998.12"], ["1998-10", "1998-11", "1998-12"]),
        (["1", "2", "5"], [1, 2, 5]),
        (["2019Q4", "2020-Q1", "Q2 2020"], ["2019-10", "2020-01", "2020-04"]),
        (["12. Januar 2020", "13 de enero de 2020", "14 févr. 2020"], DAYS),
        (["43842", "43843", "43875"], DAYS),
        (["1578787200", "1578873600", "1581638400"], [f"{day}T00:00Z" for day in DAYS]),
        (["2020-01-13 22:00", "2020-01-13 23:00", "2020-01-13 24:00"], HOURS),
        (["31/12/55", "31/12/99", "31/12/20"], ["1955-12-31", "1999-12-31", "2020-12-31"]),
        (["1659-01-01", "1659-01-02", "1659-01-03"], ["1659-01-01", "1659-01-02", "1659-01-03"]),
        (["01/01/1998", "01/01/1999", "01/01/2000"], ["1998", "1999", "2000"]),
    ],
)
def test_other_times(cells, times):
    check(read(table(cells)), times)


@pytest.mark.parametrize(
    ("header", "cells", "times"),
    [
        ("YEAR;MO;DY", ["2020;1;12", "2020;1;13", "2020;2;14"], DAYS),
        ("día;mes;año", ["12;1;2020", "13;1;2020", "14;2;2020"], DAYS),
        ("year;doy", ["2020;12", "2020;13", "2020;45"], DAYS),
        ("year;month", ["2019;Nov", "2019;Dec", "2020;Jan"], MONTHS),
        ("year;period", ["2019;M11", "2019;M12", "2020;M01"], MONTHS),
        ("yyyy;mm", ["2019;11", "2019;12", "2020;1"], MONTHS),
        ("yy;month", ["19.0;11.0", "19.0;12.0", "20.0;1.0"], MONTHS),
        ("year;month", ["2019;10", ";11", ";12"], ["2019-10", *MONTHS[:2]]),
        ("vuosi;kuukausi", ["2019;11", "2019;12", "2020;1"], MONTHS),
        ("date;time", ["13.1.2020;22:00", "13.1.2020;23:00", "13.1.2020;24:00"], HOURS),
        ("date;hour", ["20200113;22", "20200113;23", "20200113;24"], HOURS),
        ("date;time", ["20200113;2200", "20200113;2300", "20200114;0"], HOURS),
        ("date;from;to", [f"{h.replace(' ', ';')};{h[-5:-2]}59" for h in HOURS], HOURS),
        ("YY;MM;DD;hh;mm", ["2020;1;13;22;0", "2020;1;13;23;0", "2020;1;14;0;0"], HOURS),
        (
            "start;end",
            ["2020-01-12;2020-01-13", "2020-01-13;2020-01-14", "2020-02-14;2020-02-15"],
            DAYS,
        ),
        ("date;year;month", ["2020-01-12;2020;1", "2020-01-13;2020;1", "2020-02-14;2020;2"], DAYS),
    ],
)
def test_times_in_several_columns(header, cells, times):
    check(read(table(cells, header=header + ";flow")), times)


def test_time_columns_can_be_given_in_any_order():
    text = table(["12;1;2020", "13;1;2020", "14;2;2020"], header="day;month;year;flow")
    check(read(text, ["day", "MONTH", "year"], "flow"))
    check(read(text.partition("\n")[2], [2, 1, 0], 3))


def test_millimetres_are_not_months():
    check(read("year,mm\n1998,5\n1999,11\n2000,7"), YEARS, [5, 11, 7])


def test_values_that_look_like_years():
    check(read("1998 1850\n1999 1900\n2000 1990"), YEARS, [1850, 1900, 1990])


@pytest.mark.parametrize(
    "names", [None, range(1, 13), pd.date_range("2020", periods=12, freq="MS").strftime("%b")]
)
def test_a_column_for_each_month(names):
    lines = [] if names is None else ["Year " + " ".join(map(str, names)) + " Annual"]
    lines += ["2019 " + " ".join(map(str, range(12))) + " 5.5", "2020 12 13" + " ***" * 11]
    months = pd.date_range("2019", periods=24, freq="MS").strftime("%Y-%m").tolist()
    check(read("\n".join(lines)), months, [*range(14), *[NAN] * 10])


def test_one_month_of_a_table_of_months():
    check(read("year,jan,feb,mar\n1998,1,2,3\n1999,4,5,6", value="Feb"), YEARS[:2], [2, 5])


def test_years_across():
    text = "Country,Code,1998,1999,2000,2001\nChad,TCD,1,2,3,\nPeru,PER,4,5,6,7"
    check(read(text, value="Peru"), [*YEARS, 2001], [4, 5, 6, 7])


def test_blank_cells_in_aligned_columns_do_not_shift_their_neighbours():
    text = """A station, 25 m up
   yyyy  mm   tmax    rain     sun
              degC      mm   hours
   2019  11    8.9    85.0    60.1*
   2019  12           26.0     ---
   2020   1   14.2*   14.0    55.0#  Provisional
"""
    check(read(text, value="tmax"), MONTHS, [8.9, NAN, 14.2])
    check(read(text, value="rain"), MONTHS, [85, 26, 14])
    check(read(text, value="sun"), MONTHS, [60.1, NAN, 55])


@pytest.mark.parametrize("header", ["time flow", "date time flow", "date  time  flow (m3/s)"])
def test_spaces_inside_times_and_names(header):
    check(read(table(HOURS, header=header).replace(";", " "), value="flow"), HOURS)


def test_fewer_names_than_fields_are_matched_from_the_left():
    text = "year,month,mean,days\n2019,11,1234.5,-1,0.5\n2019,12,-2.25,-1,0.6\n2020,1,7,-1,0.7"
    series = read(text, value="mean")
    check(series, MONTHS)
    assert "4 names for 5 columns" in notes(series)


def test_zones():
    def index(cells, **options):
        return read(table(cells), **options).index

    utc = pd.date_range("2020-10-25", periods=3, freq="h", tz="UTC")
    local = ["2020-10-25 02:00", "2020-10-25 02:00", "2020-10-25 03:00"]
    for zones in (["+02:00", "+01:00", "+0100"], [" CEST", " CET", " (CET)"]):
        assert list(index([time + zone for time, zone in zip(local, zones, strict=True)])) == list(
            utc
        )
    assert list(index(local, timezone="Europe/Madrid")) == list(utc)
    check(read(table(local[::-1], VALUES[::-1]), timezone="Europe/Madrid"), list(map(str, utc)))
    assert str(index([f"{hour}-03:30" for hour in HOURS])[0]) == "2020-01-13 22:00:00-03:30"
    zone_column = table(
        [f"{t};{z}" for t, z in zip(local, ["CEST", "CET", "CET"], strict=True)],
        header="time;tz;flow",
    )
    assert list(read(zone_column).index) == list(utc)


def test_local_midnights_keep_their_dates_across_a_clock_change():
    cells = ["2020-03-28T00:00+01:00", "2020-03-29T00:00+01:00", "2020-03-30T00:00+02:00"]
    check(read(table(cells)), ["2020-03-28", "2020-03-29", "2020-03-30"])


def test_even_spacing_settles_day_first_and_says_so():
    months = pd.date_range("2001", periods=24, freq="MS")
    for pattern in ("%d/%m/%Y", "%m/%d/%Y"):
        series = read(table(months.strftime(pattern), range(24)))
        assert list(series.index) == list(months)
        assert "day_first" in notes(series)


def test_a_long_file_is_read_across_chunks(monkeypatch):
    for module in ("digit_shapes", "table"):
        monkeypatch.setattr(f"qtrend_reader.{module}.CHUNK", 700)
    times = pd.date_range("2020", periods=3000, freq="h")
    values = np.random.default_rng(0).normal(scale=1e4, size=3000)
    values[:1500] = NAN
    series = read(table(times.strftime("%d/%m/%Y %H:%M"), values.tolist()))
    check(series, list(map(str, times)), values)


def test_a_stray_date_in_the_heading_is_not_data():
    days = pd.date_range("2020-01-01", periods=20).strftime("%F").tolist()
    series = read("Valid since;Height\n1977-01-01;154.05\n" + table(days, range(20), "Values:"))
    check(series, days, range(20))
    assert "1977-01-01" in notes(series)


def test_of_two_ends_the_start_is_taken_whichever_comes_first():
    check(read("to,from,v\n2020-01-13,2020-01-12,1\n2020-01-14,2020-01-13,5"), DAYS[:2], [1, 5])


def test_a_total_does_not_turn_hours_into_minutes():
    text = table(["20200113;22", "20200113;23", "20200113;24"], header="date;hour;flow")
    check(read(text + "\nTotal;169;1239.25"), HOURS)


def test_years_with_thousands_marks_or_two_digits():
    check(read(table(["1,998", "1,999", "2,000"], header="year;flow")), YEARS)
    check(read(table(["98", "99", "00"], header="year;flow")), YEARS)


def test_a_measurement_named_like_a_time_stays_a_measurement():
    check(read(table(values=[5, 11, 7], header="date;travel time")), values=[5, 11, 7])
    check(read(table(YEARS, [95, 91, 97], "year;day of year")), YEARS, [95, 91, 97])
    check(read("t,flow\n1,1850\n2,1851\n3,1852"), [1, 2, 3], [1850, 1851, 1852])


def test_month_names_over_an_unnamed_year_column():
    text = "     JAN FEB MAR YEAR\n2019 1.5 2.5 3.5 2.5\n2020 4.5 5.5 6.5 5.5"
    series = read(text)
    assert (series["2019-01-01"], series["2020-03-01"], len(series)) == (1.5, 6.5, 6)


def test_lines_that_a_spreadsheet_quoted_whole():
    check(read("".join(f'"{line}"\n' for line in CLEAN.split())))


def test_a_suspicious_number_is_kept_and_reported():
    series = read(table(range(1971, 2001), [*range(28), -1, -1]))
    assert series.min() == -1 and "missing=[-1]" in notes(series)


def test_early_years_are_named_so_that_slopes_are_per_year():
    assert read(table([622, 623, 624], header="Jahr;flow")).index.name == "year"


def test_metadata_above_a_table_with_no_header_is_not_its_header():
    series = read("Station,Aswan\nLatitude,24.1\n\n" + ROWS.replace("2020", "4711,2020"))
    check(series)
    assert series.name == "value"


@pytest.mark.parametrize("separator", [",", " "])
def test_an_unquoted_comma_inside_a_date(separator):
    text = table(pd.to_datetime(DAYS).strftime("%b %d, %Y")).replace(";", separator)
    check(read(text))
    check(read(text.partition("\n")[2]))


@pytest.mark.parametrize("pattern", ["%Y;%m;%d", "%d;%m;%Y"])
def test_parts_of_dates_with_no_header(pattern):
    check(read(table(pd.to_datetime(DAYS).strftime(pattern), header="")))


@pytest.mark.parametrize("values", [[-55, -99.9, -40], [12, 99.9, 31]])
def test_a_code_near_the_other_values_is_kept_and_reported(values):
    series = read(table(values=values))
    check(series, values=values)
    assert f"Kept {values[1]}" in notes(series)
