"""Workbooks and archives."""

import datetime as dt
import gzip
import io
import struct
import tarfile
import zipfile

import pytest
from reader_checks import (
    CASES,
    CLEAN,
    DAYS,
    HOURS,
    NAN,
    VALUES,
    YEARS,
    check,
    notes,
    read,
    workbook,
    zipped,
)

from qtrend import ReadError
from qtrend_reader import context

DATES = [dt.datetime.fromisoformat(day) for day in DAYS]
TABLE = [["date", "flow"], *zip(DATES, VALUES, strict=True)]


def rewritten(content, change):
    file = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(content)) as old, zipfile.ZipFile(file, "w") as new:
        for name in old.namelist():
            part = old.read(name)
            new.writestr(name, change(part) if "sheet1" in name else part, zipfile.ZIP_DEFLATED)
    return file.getvalue()


def test_a_table_among_titles_and_notes():
    rows = [["Gauge 12"], [], *([None, *row] for row in TABLE), [], [None, "Source: the agency"]]
    series = read(workbook(About=[["Made in", 2021]], Data=rows))
    check(series)
    assert series.name == "flow" and "sheet 'Data'" in notes(series)


def test_two_sheets_with_tables():
    content = workbook(North=TABLE, South=[["year", "flow"], [1998, 1], [1999, 2]])
    with pytest.raises(ReadError, match="'North', 'South'.*--sheet"):
        read(content)
    check(read(content, sheet="north"))
    check(read(content, sheet=1), YEARS[:2], [1, 2])
    with pytest.raises(ReadError, match="no sheet 'East'"):
        read(content, sheet="East")


def test_stored_numbers_are_never_ambiguous():
    series = read(workbook(Data=zip(YEARS, [1.234, 987, "#N/A"], strict=True)))
    check(series, YEARS, [1.234, 987, NAN])
    assert notes(series) == ""


def test_numbers_and_dates_stored_as_text():
    rows = [["12.01.2020", "1.234,5"], ["13.01.2020", "-2,25"], ["14.02.2020", 7]]
    check(read(workbook(Data=rows)))


def test_dates_and_times_of_day_in_two_columns():
    times = [dt.datetime.fromisoformat(hour) for hour in HOURS]
    rows = [[time.date(), time.time(), value] for time, value in zip(times, VALUES, strict=True)]
    check(read(workbook(Data=[["date", "time", "flow"], *rows])), HOURS)


def test_formulas_with_no_result_are_reported():
    series = read(workbook(Data=[*TABLE[:3], [DATES[2], "=3+4"]]))
    assert "formulas" in notes(series)


def test_a_wrongly_declared_range_loses_no_row():
    content = workbook(Data=TABLE)
    shrunk = rewritten(content, lambda xml: xml.replace(b'ref="A1:B4"', b'ref="A1:B2"'))
    assert b"A1:B2" in zipfile.ZipFile(io.BytesIO(shrunk)).read("xl/worksheets/sheet1.xml")
    check(read(shrunk))


def test_a_workbook_that_unpacks_to_a_huge_size(monkeypatch):
    with pytest.raises(ReadError, match="unpacks to over 16 MiB"):
        read(rewritten(workbook(Data=TABLE), lambda xml: xml + b" " * 20 * 2**20))
    monkeypatch.setattr(context, "MAX_UNPACKED_BYTES", 1000)
    with pytest.raises(ReadError, match="unpacks to"):
        read(workbook(Data=TABLE))


def test_damaged_workbooks():
    content = workbook(Data=TABLE)
    for damaged in (content[:-200], rewritten(content, lambda xml: xml[:-300])):
        with pytest.raises(ReadError, match="damaged"):
            read(damaged)


TEXT = CLEAN.encode()
XLS = (CASES / "old_workbook.xls").read_bytes()


@pytest.mark.parametrize(
    "content",
    [
        gzip.compress(TEXT),
        gzip.compress(TEXT[:25]) + gzip.compress(TEXT[25:]),
        gzip.compress(CLEAN.encode("utf-16")),
        gzip.compress(workbook(Data=TABLE)),
        zipped({"flow.csv": TEXT}, zipfile.ZIP_STORED),
        zipped({"a/": "", "a/flow": TEXT, "__MACOSX/a/._flow": "x", "a/.DS_Store": "x"}),
        zipped({"flow.xlsx": workbook(Data=TABLE)}),
    ],
    ids=["gzip", "two members", "utf-16", "gzip xlsx", "stored", "macOS", "zip xlsx"],
)
def test_packed_files(content):
    check(read(content))


def tarred():
    file, member = io.BytesIO(), tarfile.TarInfo("flow.csv")
    member.size = len(TEXT)
    with tarfile.open(fileobj=file, mode="w:gz") as archive:
        archive.addfile(member, io.BytesIO(TEXT))
    return file.getvalue()


REFUSED = {
    "'a.csv', 'b.csv'; unpack": zipped({"a.csv": TEXT, "b.csv": TEXT}),
    "unusual method": zipped({"a.csv": TEXT}, zipfile.ZIP_BZIP2),
    "compressed; unpack": gzip.compress(gzip.compress(TEXT)),
    "unpack it first": tarred(),
    "file is damaged": gzip.compress(TEXT)[:-12],
    "CRC": zipped({"a.csv": TEXT}, zipfile.ZIP_STORED).replace(b"1234", b"4321"),
    "save it anew": zipped({"a.csv": TEXT}, zipfile.ZIP_STORED).replace(b"1234", b""),
    "workbook is damaged": XLS[:2000],
    "JSON": gzip.compress(b'{"flow": 1}'),
}


@pytest.mark.parametrize("message", REFUSED)
def test_packed_files_that_are_refused(message):
    with pytest.raises(ReadError, match=message):
        read(REFUSED[message])


def understated(archive):
    """The archive, with every file declared to unpack to 100 bytes."""
    content, at = bytearray(archive), 0
    while (at := content.find(b"PK\x01\x02", at + 1)) > 0:
        struct.pack_into("<I", content, at + 24, 100)
    assert {member.file_size for member in zipfile.ZipFile(io.BytesIO(content)).infolist()} == {100}
    return bytes(content)


def test_limits_hold_for_what_is_unpacked_whatever_size_is_declared(monkeypatch):
    padded = TEXT + b"\n" * 50_000
    packed = [gzip.compress(padded), zipped({"a": padded}), understated(zipped({"a": padded}))]
    check(read(packed[0]))
    monkeypatch.setattr(context, "MAX_FILE_BYTES", 40_000)
    for content in packed:
        with pytest.raises(ReadError, match="over the limit"):
            read(content)
    monkeypatch.setattr(context, "MAX_UNPACKED_BYTES", 5000)
    with pytest.raises(ReadError, match="unpacks to"):
        read(understated(workbook(Data=TABLE)))


def test_old_workbooks_have_sheets_and_limits(monkeypatch):
    assert read(zipped({"prices.xls": XLS}), sheet="data").median() == 50.82
    with pytest.raises(ReadError, match="the sheets are 'Data'"):
        read(XLS, sheet=1)
    monkeypatch.setattr(context, "MAX_CELLS", 500)
    with pytest.raises(ReadError, match="50 cells"):
        read(XLS)
