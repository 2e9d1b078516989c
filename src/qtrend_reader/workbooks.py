"""From a workbook to lines of text, so that one set of rules serves both kinds of file."""

import datetime as dt
import io
import re
import warnings
import zipfile
from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import partial
from itertools import islice
from typing import Any

from . import context as limits
from .cell_kinds import is_record, kinds
from .context import Context, ReadError, check_size, listing, quote
from .files import ZIP, open_member
from .separators import UNSEEN

Sheet = Callable[[], Iterable[Sequence[object]]]  # gives the rows afresh

WORKBOOKS = (ZIP, b"\xd0\xcf\x11\xe0")  # how xlsx and xls begin
# Real sheets pack about 10 to 1. A far higher ratio is padding, and slow to parse.
_MAX_RATIO = 150
_ROWS_IN_A_SHEET = 2**20
_UNCALCULATED = re.compile(rb"</f>(<v ?/>|<v></v>)?</c>")


def workbook_lines(content: bytes, context: Context) -> list[str]:
    """The rows of the sheet that holds the table, with cells joined by ``UNSEEN``."""
    try:
        # openpyxl remarks on styles and extensions, which do not affect values.
        with warnings.catch_warnings(action="ignore"):
            sheets = _xlsx(content, context) if content.startswith(ZIP) else _xls(content)
            return list(_lines(sheets[_choose_sheet(sheets, context)]))
    except (ReadError, MemoryError, ImportError):
        raise
    except Exception as error:  # zipfile, zlib, the XML parser and the two readers have their own
        problem = f"The workbook is damaged or locked ({quote(error)})"
        raise ReadError(f"{problem}; save it as xlsx or CSV.") from error


def _xlsx(content: bytes, context: Context) -> dict[str, Sheet]:
    import openpyxl

    room = limit = min(limits.MAX_UNPACKED_BYTES, max(_MAX_RATIO * len(content), 2**24))
    archive = zipfile.ZipFile(file := io.BytesIO(content))
    for member in archive.infolist():
        part = open_member(archive, member).read(room + 1)
        if (room := room - len(part)) < 0:
            size = f"{limit / 2**20:,.0f} MiB"
            raise ReadError(f"The workbook unpacks to over {size}; save the sheet as CSV.")
        if member.filename.startswith("xl/worksheets/") and _UNCALCULATED.search(part):
            context.note(
                "The workbook has formulas with no stored result, which read as empty; "
                "open and save it in a spreadsheet program to calculate them."
            )
    sheets = openpyxl.load_workbook(file, read_only=True, data_only=True, keep_links=False)
    for sheet in sheets.worksheets:
        # Some writers declare too small a range, and openpyxl would stop at its end.
        sheet.reset_dimensions()
    return {sheet.title: partial(sheet.iter_rows, values_only=True) for sheet in sheets.worksheets}


def _xls(content: bytes) -> dict[str, Sheet]:
    import xlrd

    def value(cell: Any) -> object:
        if cell.ctype == xlrd.XL_CELL_DATE:
            moment = xlrd.xldate_as_datetime(cell.value, book.datemode)
            return moment if cell.value > 1 else dt.timedelta(days=cell.value)
        if cell.ctype == xlrd.XL_CELL_ERROR:
            return xlrd.error_text_from_code[cell.value]
        return bool(cell.value) if cell.ctype == xlrd.XL_CELL_BOOLEAN else cell.value

    def rows(title: str) -> Iterator[list[object]]:
        sheet = book.sheet_by_name(title)
        book.unload_sheet(title)  # so that one sheet at a time is in memory
        return (list(map(value, row)) for row in sheet.get_rows())

    book = xlrd.open_workbook(file_contents=content, logfile=io.StringIO(), on_demand=True)
    return {title: partial(rows, title) for title in book.sheet_names()}


def _choose_sheet(sheets: dict[str, Sheet], context: Context) -> str:
    titles, wanted = list(sheets), context.sheet
    alike = [title for title in titles if quote(title).casefold() == quote(wanted).casefold()]
    if alike and isinstance(wanted, str):
        return wanted if wanted in alike else alike[0]
    if str(wanted).isdecimal() and int(str(wanted)) < len(titles):
        return titles[int(str(wanted))]
    if wanted is not None:
        raise ReadError(f"There is no sheet {quote(wanted)}; the sheets are {listing(titles)}.")
    tables = [title for title in titles if len(titles) == 1 or _has_table(sheets[title])]
    if len(tables) > 1:
        remedy = "Choose one with sheet=NAME (--sheet NAME)."
        raise ReadError(f"Several sheets hold a table: {listing(tables)}. {remedy}")
    if tables and tables[0] != titles[0]:
        context.note(f"Read sheet {quote(tables[0])}, the only one with a table.")
    return (tables or titles)[0]


def _has_table(sheet: Sheet) -> bool:
    return sum(is_record(kinds(line.split(UNSEEN))) for line in islice(_lines(sheet), 500)) >= 2


def _lines(sheet: Sheet) -> Iterator[str]:
    cells = 0
    for number, row in enumerate(sheet(), 1):
        cells += len(row)
        if number > _ROWS_IN_A_SHEET or cells > limits.MAX_CELLS // 10:
            raise ReadError(
                f"The sheet is over the limit of {_ROWS_IN_A_SHEET:,} rows or "
                f"{limits.MAX_CELLS // 10:,} cells; save it as CSV."
            )
        check_size(1, len(row))
        yield UNSEEN.join(["" if value is None else _text(value) for value in row])


def _text(value: object) -> str:
    if isinstance(value, float):
        text = repr(value).removesuffix(".0")
        # A fourth decimal keeps a stored 1.234 from looking like a thousands point.
        return text + "0" if text[-4:-3] == "." and "e" not in text else text
    if isinstance(value, dt.datetime):
        # Times are stored as fractions of a day, and filling a column lets them drift.
        rounded = (value + dt.timedelta(milliseconds=500)).replace(microsecond=0)
        near = abs(rounded - value) < dt.timedelta(milliseconds=10)
        return str(rounded if near else value).removesuffix(" 00:00:00")
    if isinstance(value, dt.timedelta):
        minutes, seconds = divmod(round(value.total_seconds()), 60)
        return f"{minutes // 60}:{minutes % 60:02}:{seconds:02}"
    return " ".join(str(value).split())
