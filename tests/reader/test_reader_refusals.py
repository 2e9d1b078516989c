"""What cannot be read without a guess is refused, with the option that settles it."""

import bz2
import io

import pytest
from reader_checks import CLEAN, DAYS, NAN, ROWS, check, notes, read, table

from qtrend import ReadError, read_series
from qtrend_reader import context

EARLY = ["01/02/2020", "02/02/2020", "05/03/2020"]
TWICE = ["2020-01-12", "2020-01-12", "2020-01-13"]
STATIONS = "site,date,flow\nA,2020-01-12,1\nB,2020-01-12,2\nA,2020-01-13,3\nB,2020-01-13,4"
TWO_VALUES = "date,flow,stage\n2020-01-12,1,4\n2020-01-13,2,6"
TWO_TIMES = "seen,revised,flow\n2020-01-12,2021-05-01,1\n2020-01-13,2020-06-01,2"
BAD_DAY = table(["2020-01-12", "2020-02-30", "2020-01-13"], [1, 5, 2])
DIRTY = table(DAYS[:2], ["about 5", 2])

# The file, what the message must say, the option that settles it, and the times and values then.
SETTLED = [
    (table(EARLY, [1, 2, 3]), "'01/02/2020'.*day_first", {"day_first": True},
     ["2020-02-01", "2020-02-02", "2020-03-05"], [1, 2, 3]),
    (table(EARLY, [1, 2, 3]), "--month-first", {"day_first": False},
     ["2020-01-02", "2020-02-02", "2020-05-03"], [1, 2, 3]),
    (table(["20/01/13", "20/01/14"], [1, 2]), "time_format", {"time_format": "%y/%m/%d"},
     ["2020-01-13", "2020-01-14"], [1, 2]),
    (table(["12012020", "13012020"], [1, 2]), "time_format", {"time_format": "%d%m%Y"},
     DAYS[:2], [1, 2]),
    (table(["day 012 in 2020", "day 013 in 2020"], [1, 2]), "time_format",
     {"time_format": "day %j in %Y"}, DAYS[:2], [1, 2]),
    (table(TWICE, [1, 2, 4]), "line 2 and line 3.*repeats", {"repeats": "mean"},
     DAYS[:2], [1.5, 4]),
    (table(TWICE, ["NA", "NA", 4]), "repeats", {"repeats": "sum"}, DAYS[:2], [NAN, 4]),
    (STATIONS, "--where=site=A", {"where": {"site": "B"}}, DAYS[:2], [2, 4]),
    (table(DAYS[:2], ["1.234", "987"]), "'1.234' on line 2.*decimal", {"decimal": ","},
     DAYS[:2], [1234, 987]),
    (table(DAYS[:2], ["1,234", "2,500"]).replace(";", "\t"), "decimal", {"decimal": ","},
     DAYS[:2], [1.234, 2.5]),
    ("date,flow\n2020-01-12,1,5\n2020-01-13,2,25", "comma may be inside", {"decimal": ","},
     DAYS[:2], [1.5, 2.25]),
    ("1;2;2020;7.5\n2;2;2020;8.5", "either way round", {"day_first": True},
     ["2020-02-01", "2020-02-02"], [7.5, 8.5]),
    (TWO_VALUES, "'flow', 'stage'.*--value", {"value": "stage"}, DAYS[:2], [4, 6]),
    (TWO_TIMES, "'seen', 'revised'.*--time", {"time": "seen"}, DAYS[:2], [1, 2]),
    (BAD_DAY, "'2020-02-30' on line 3.*skip_bad", {"skip_bad": True}, DAYS[:2], [1, 2]),
    (DIRTY, "'about 5' on line 2.*missing", {"missing": "about 5"}, DAYS[:2], [NAN, 2]),
    (table(DAYS[:2], ["2k", "700"]), "multipli", {"missing": "2k"}, DAYS[:2], [NAN, 700]),
    ("date,flow\n2020-01-12,1\n2020-01-13,2\ndate,stage\n2020-01-14,9", "2 tables.*lines",
     {"lines": (1, 3)}, DAYS[:2], [1, 2]),
    ("date~flow\n2020-01-12~1\n2020-01-13~2", "separator", {"separator": "~"}, DAYS[:2], [1, 2]),
]  # fmt: skip


@pytest.mark.parametrize(("text", "message", "options", "times", "values"), SETTLED)
def test_the_option_in_the_message_settles_it(text, message, options, times, values):
    with pytest.raises(ReadError, match=message):
        read(text)
    check(read(text, **options), times, values)


def test_skipping_is_reported():
    assert "line 3" in notes(read(BAD_DAY, skip_bad=True))
    assert "line 2" in notes(read(DIRTY, skip_bad=True))


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("", "empty"),
        ("date,flow\n", "no rows"),
        ("flow\n1.5\n2.5\n", "no rows"),
        ("a,b\n3.5,1\n1.5,2\n2.5,0", "no column of times"),
        ("date,flow\n2020-01-12,\n2020-01-13,", "no column of values"),
        ("n,date,flow\n1,2020-01-12,\n2,2020-01-13,\n3,2020-01-14,", "no column of values"),
        (table(values=[-999, -999, -999]), "Every value"),
        (table(values=[1, "inf", 2]), "'inf' on line 3"),
        (table(values=[1, "1e999", 2]), "'1e999' on line 3"),
        (table(values=[1, "5-Jan", 2]), "'5-Jan' on line 3"),
        (table(values=["1.5", "2,5", 2]), "mix decimal marks"),
        (table(values=["-1.5", "(2.5)", 2]), "brackets"),
        (table(["13/01/2020", "01/14/2020", "15/01/2020"]), "mix day first"),
        (table(["2020-01", "2020", "2020-02"]), "'2020' on line 3"),
        (table(["1998", "19999", "2000"]), "'19999' on line 3"),
        (table(["2020-01-12", "", "2020-01-14"]), "line 3"),
        (table(["2020-01-12 01:00Z", "2020-01-12 02:00", "2020-01-12 03:00Z"]), "timezone"),
        (table(["2020-10-25 02:00", "2020-10-25 02:00", "2020-10-25 05:00"]), "clocks went back"),
        (ROWS.replace("01-12", "01-1x"), "line 1"),
        (CLEAN.replace("01-12", "01-1x"), "line 2"),
        (CLEAN.replace("02-14", "02-1x"), "line 4"),
        (CLEAN.replace("1234", "1,234"), "line 2.*comma may be inside"),
        ("date,flow,flag\n2020-01-12,1,5,A\n2020-01-13,2,A\n2020-01-14,3,A", "line 2"),
        ("year,oct,nov,dec,jan\n1998,1,2,3,4\n1999,1,2,3,4", "two calendar years"),
        (bz2.compress(CLEAN.encode()), "compressed"),
        (b"\xd0\xcf\x11\xe0" + bytes(100), "save it as xlsx"),
        (bytes(range(256)) * 4, "binary"),
        ("<!DOCTYPE html><title>Not found</title>", "HTML"),
        ('[{"date": "2020-01-12", "flow": 1}]', "JSON"),
    ],
    ids=lambda item: repr(item)[-30:],
)
def test_refusals(content, message):
    with pytest.raises(ReadError, match=message) as refusal:
        read(content)
    assert "\n" not in str(refusal.value)


def test_a_short_row_between_unaligned_spaces_is_in_doubt():
    with pytest.raises(ReadError, match="line 3"):
        read("year a b\n1998 1.5 22.25\n1999 3333.5\n2000 11.5 2.5", value="a")


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"value": "depth"}, "no column 'depth'.*'date', 'flow'"),
        ({"value": 2}, "no column '2'"),
        ({"time": "flow", "value": "flow"}, "same column"),
        ({"time": []}, "empty"),
        ({"decimal": ";"}, "decimal"),
        ({"repeats": "keep"}, "mean, median"),
        ({"timezone": "Mars/Olympus"}, "Unknown timezone"),
        ({"encoding": "klingon"}, "not a text encoding"),
        ({"time_format": "%Q"}, "time_format"),
        ({"time_format": "%d/%m/%Y"}, "Cannot read '2020"),
        ({"sheet": "Data"}, "no sheets"),
        ({"lines": (9, 2)}, "FIRST <= LAST"),
        ({"where": {"date": "1999"}}, "No row has '1999'"),
    ],
)
def test_bad_options(options, message):
    with pytest.raises(ReadError, match=message):
        read(CLEAN, **options)


def test_two_columns_with_one_name():
    text = TWO_VALUES.replace("stage", "flow")
    with pytest.raises(ReadError, match="positions 1, 2"):
        read(text, value="flow")
    check(read(text, value=2), DAYS[:2], [4, 6])


def test_paths(tmp_path):
    for path in (tmp_path / "absent.csv", tmp_path):
        with pytest.raises(ReadError, match="Cannot open"):
            read_series(path)


def test_an_oversized_file_is_refused_unread(tmp_path):
    with (tmp_path / "huge.csv").open("wb") as file:
        file.truncate(2**30 + 1)
    with pytest.raises(ReadError, match="limit of 1 GiB"):
        read_series(tmp_path / "huge.csv")


def test_limits_on_rows_and_columns(monkeypatch):
    with pytest.raises(ReadError, match="10,000,000 rows"):
        read_series(io.BytesIO(b"1,2\n" * 10_100_000))
    with pytest.raises(ReadError, match="20,000 columns"):
        read("1," * 30_000)
    monkeypatch.setattr(context, "MAX_ROWS", 3)
    check(read(CLEAN))
    with pytest.raises(ReadError, match="limit of 3 rows"):
        read(CLEAN + "2020-03-01,1")
