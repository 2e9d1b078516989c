"""Which shapes are dates or times, and where their parts stand."""

import re
from dataclasses import dataclass, field
from functools import lru_cache
from itertools import pairwise

from .vocabulary import WEEKDAYS, ZONES, fold, month_number

_ZONE = (
    r"(?: ?(?:utc|gmt)? ?(?P<sign>[-+])(?P<zone_hour>00?)(?::?(?P<zone_minute>00))?(?![0:]))?"
    r"(?: ?[(\[]?(?P<zone>z|ut|[a-z]{1,3}[tzc]|[a-z]+/[a-z_]+)\b[)\]]?)?"
)
_HALF = r"(?: ?(?P<half>[ap])\.? ?m\b\.?)"
_SECOND = r"(?P<second>00?)(?:[.,](?P<fraction>0+))?"
_WITH_COLON = rf"(?:(?<=0)t|(?<![0+]))(?P<hour>00?)[:h](?P<minute>00?)(?::{_SECOND})?(?!0)"
# Without a colon, a time of day is only recognised after a whole date.
_AFTER_DATE = r"(?:(?<=^.{8})|(?<=^.{9})|(?<=^.{10})|(?<=^.{11}))(?<=00)[t _:]"
_NO_COLON = rf"{_AFTER_DATE}(?P<hour>00?)(?:[.-]?(?P<minute>00)(?:[.-]?{_SECOND})?)?(?!0)h?"
_CLOCKS = [re.compile(f"{clock}{_HALF}?{_ZONE}") for clock in (_WITH_COLON, _NO_COLON)]
CLOCK_ALONE = re.compile(rf"00?:00(:00([.,]0+)?)?{_HALF}?{_ZONE}( ?- ?00?:00(:00)?)?")
_RANGE = re.compile(
    r"(.*0000.*?) (?:-|to|bis|au?|/) .*0000.*|(0000-00-00\S*)/0000-00-00\S*"
    r"|(.{6,} 00?:00) ?- ?00?:00(?<!00-00:00)|(0000) ?[-/] ?0000"
)
_FOOTNOTE = re.compile(r"( ?[*†‡]+| ?[(\[]([a-z]+\.?|0)[)\]]| [per])$")
_FILLERS = {"st", "nd", "rd", "th", "er", "of", "de", "del", "at", "uhr", "年", "月", "日"}
_LETTERS = {"q": "Q", "t": "Q", "k": "Q", "qtr": "Q", "w": "W", "kw": "W", "m": "M", "d": "D"}

# The parts of a date, and the patterns that have them. In a pattern, a digit is the length of a run
# of digits, with 2 for "one or two", and N is a month's name. Where day and month could be either
# way round, the parts are called first and middle.
_PATTERNS = {
    "year": "4 4N N4 N2",
    "year month": "42 4M2",
    "month year": "24",
    "year quarter": "4Q2",
    "quarter year": "Q24 2Q4",
    "year week weekday": "4W2 4W22",
    "year ordinal": "43 4D2 4D3",
    "year month day": "422 4M2D2",
    "first middle year": "224 222",
    "day year": "2N4 2N2 N24 N22",
    "year day": "4N2",
}
_PARTS = {pattern: parts.split() for parts, all_ in _PATTERNS.items() for pattern in all_.split()}
CLOCK_PARTS = {"hour", "minute", "second", "fraction", "zone_hour", "zone_minute"}
_PACKED = ["month", "day", "hour", "minute", "second"]


@dataclass
class TimeShape:
    spans: dict[str, tuple[int, int]] = field(default_factory=dict)
    month: int | None = None  # when given by name
    half: str | None = None  # "a" or "p" on a twelve-hour clock
    sign: int = 0  # of a numeric offset from UTC
    zone: str | None = None
    is_range: bool = False

    @property
    def precision(self) -> str:
        if {"day", "first", "ordinal", "week"} & self.spans.keys():
            return "day"
        if self.month or "month" in self.spans:
            return "month"
        return "quarter" if "quarter" in self.spans else "year"


@lru_cache(maxsize=8192)
def time_shape(shape: str) -> TimeShape | None:
    if len(shape) > 100 or "0" not in shape or len(shape.lower()) != len(shape):
        return None
    text = shape.lower().rstrip("*") if ":" in shape else _FOOTNOTE.sub("", shape.lower())
    # A range stands for its start.
    if span := _RANGE.fullmatch(text):
        text = next(start for start in span.groups() if start)
    for clock in (None, *_CLOCKS):
        found = TimeShape(is_range=bool(span))
        date = text if clock is None else _take_clock(clock, text, found)
        if date and _take_date(date, found) and (clock is None or found.precision == "day"):
            return found
    return None


def _take_clock(clock: re.Pattern[str], text: str, found: TimeShape) -> str | None:
    """Record the time of day, and return the text with it blanked out."""
    if (match := clock.search(text)) is None:
        return None
    found.spans.update({part: match.span(part) for part in CLOCK_PARTS if match[part]})
    found.half, found.zone = match["half"], match["zone"]
    found.sign = {"+": 1, "-": -1, None: 0}[match["sign"]]
    before = text[: match.start()].rstrip(", ")
    return before.ljust(match.end()) + text[match.end() :]


def _take_date(text: str, found: TimeShape) -> bool:
    if re.search(r"[^\w\s./,:'-]|[\t\x1f]|^-|0,0|0:0+:", text) or text.rstrip().endswith(","):
        return False
    pattern, spans = "", []
    for token in re.finditer(r"0+|[^\W\d_]+", text):
        word = fold(token[0])
        if word[:1] == "0":
            pattern += "2" if len(word) <= 2 else str(len(word)) if len(word) <= 4 else "P"
            spans.append(token.span())
        elif month_number(word) and found.month is None:
            pattern, found.month = pattern + "N", month_number(word)
        elif word in _LETTERS:
            pattern += _LETTERS[word]
        elif word in ZONES and pattern:
            found.zone = word
        elif word not in _FILLERS and not (word[1:] and any(d.startswith(word) for d in WEEKDAYS)):
            return False
    if pattern == "P":
        return _take_packed(*spans[0], found)
    if pattern not in _PARTS or re.fullmatch(r"(0000 +)?0+\.0+", text.strip()):
        return False
    found.spans.update(zip(_PARTS[pattern], spans, strict=False))
    return True


def _take_packed(start: int, end: int, found: TimeShape) -> bool:
    """YYYYMM, YYYYDDD, YYYYMMDD and so on down to seconds."""
    found.spans["year"] = (start, start + 4)
    if end - start == 7:
        found.spans["ordinal"] = (start + 4, end)
    else:
        found.spans.update(zip(_PACKED, pairwise(range(start + 4, end + 2, 2)), strict=False))
    return end - start in (6, 7, 8, 10, 12, 14)
