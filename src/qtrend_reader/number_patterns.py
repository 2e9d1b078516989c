"""Which shapes are numbers, and where their digits stand."""

import re
from dataclasses import dataclass
from functools import lru_cache

from .vocabulary import fold, month_number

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


@dataclass(frozen=True)
class NumberShape:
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
