"""Classify cells by shape alone, which is enough to tell data rows from the text around them."""

import re
from collections.abc import Iterable
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from .date_patterns import CLOCK_ALONE, time_shape
from .digit_shapes import Cells, Mask, groups, shape_of
from .vocabulary import fold, month_number

NUMBER, DATE, CLOCK, MISSING, EMPTY, TEXT = "n", "d", "c", "m", " ", "x"
CODE = "?"  # text with many digits: an identifier, or a time in an unknown format
_MISSING = re.compile(
    r"|[-.*?_/x ]+|#.*[!?]|#+|:( [a-z]+)?|[-+]?nan|#?n[/.]? ?[adev]\.?|<na>|\(n?[ax]\)|\[[a-z]\]"
    r"|nat|null|none|m|mv|missing|no ?data|not available|s/d|k\.a\.|\\n"
)
_NON_DETECT = re.compile(
    r"n[./]? ?d\.?|n\.n\.|b[dq]l|blo?[dq]|[<≤][^>]+|(not|non|un)[- ]?detect.*|below .*"
)
_CURRENCY = r"(?:(?:US|R|A|C)?[$€£¥₹] ?)?"
_NUMBER = re.compile(
    rf"'?(?P<bound>[<>≤≥]=? ?)?(?P<open>\()?{_CURRENCY}(?P<sign>[-+] ?)?{_CURRENCY}"
    r"(?P<digits>[.,]?0(?:[0.,' ]*0)?\.?)(?P<exponent>[eEdD][-+]?0{1,3})?"
    r"(?(open)\))(?P<minus>-)? ?"
    r"(?P<flag>(?:k?m|ft)0/[a-z]+|(?:[^\W\d_]|[*#†‡%‰°$€£¥!?^¹²³])[^0,;|]{0,15}|[(\[][^\])]{1,15}[\])]|\))?"
)
# Groups of three, or the Indian groups of two before a last three.
_GROUPED = r"0{1,3}(?P<mark>[%s ']) ?(?:0{2,3}(?P=mark))*000"
_DIGITS = {
    ".": re.compile(rf"(?:0*|{_GROUPED % ','})(?:\.0*)?"),
    ",": re.compile(rf"(?:0*|{_GROUPED % '.'})(?:,0+)?"),
}


def kinds(cells: Iterable[str]) -> str:
    """One letter for each cell."""
    return "".join([_kind(shape_of(cell.strip())) for cell in cells])


def has_kind(cells: Cells, wanted: str) -> Mask:
    found = np.zeros(len(cells), dtype=bool)
    for shape, rows, _ in groups(cells):
        found[rows] = _kind(shape) in wanted
    return found


@lru_cache(maxsize=8192)
def _kind(shape: str) -> str:
    if not shape:
        return EMPTY
    if number_shape(shape):
        return NUMBER
    if is_missing_mark(shape) or is_non_detect(shape):
        return MISSING
    if time_shape(shape):
        return DATE
    if CLOCK_ALONE.fullmatch(shape.lower()):
        return CLOCK
    return CODE if shape.count("0") >= 3 else TEXT


def is_record(row: str) -> bool:
    """Whether a row of kinds could hold a time and a value."""
    typed = row.count(NUMBER) + row.count(DATE)
    return typed >= 2 or (typed == 1 and MISSING in row) or (DATE in row and EMPTY in row)


class NumberShape(NamedTuple):
    parts: re.Match[str]  # the groups of _NUMBER
    decimal_marks: str  # those under which the digits are well formed: ".", "," or both
    flag: str
    has_minus: bool


@lru_cache(maxsize=4096)
def is_missing_mark(shape: str) -> bool:
    return len(shape) < 20 and _MISSING.fullmatch(fold(shape)) is not None


def is_non_detect(text: str) -> bool:
    """Whether this says that a value was too small to measure, as "ND" and "<LOD" do."""
    return _NON_DETECT.fullmatch(fold(text)) is not None


@lru_cache(maxsize=4096)
def number_shape(shape: str) -> NumberShape | None:
    match = _NUMBER.fullmatch(shape) if len(shape) < 400 else None
    if match is None or (match["sign"] and (match["minus"] or match["open"])):
        return None
    digits, flag = match["digits"], match["flag"] or ""
    marks = "".join(mark for mark, form in _DIGITS.items() if form.fullmatch(digits))
    if match["exponent"] and len(marks) == 2:
        marks = "".join(mark for mark in marks if mark in digits) or marks
    # "2020 Jan" is a time, and "5-Jan" a number that a spreadsheet has turned into a date.
    if not marks or month_number(flag) or (match["minus"] and flag):
        return None
    return NumberShape(match, marks, flag, "-" in (match["sign"] or match["minus"] or ""))
