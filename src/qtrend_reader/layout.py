"""Find where the data begin, and which line above them names the columns."""

import re
from collections import Counter
from dataclasses import dataclass
from itertools import zip_longest

from .cell_kinds import CLOCK, CODE, DATE, EMPTY, MISSING, NUMBER, TEXT, is_record, kinds
from .context import Context, ReadError, quote, setting
from .digit_shapes import spread
from .separators import COMMENT, SPACES, split
from .vocabulary import begins_with, month_number, time_role

_YEAR = re.compile(r"(1\d|2[0-4])\d\d([.,]\d+|\d\d|\d{4})?\W*")
_UNIT = re.compile(r"[(\[].*[)\]]|\d+[a-z]|-+|%|.*[/°³²].*|deg ?\w|[kmg]wh?|[cm]?m|units?|y+\W.*")
_RULE = re.compile(r"[-=_+|:*~`\s,;\x1f]*")
_MOST_ROWS = 0.6
_HEADER_REACH = 30
_PREAMBLE_REACH = 300
# What a line earns as a header, what it loses, and the score that it needs to be one.
_FULL_COVER, _DISTINCT_NAMES, _WORD_FOR_TIME = 2.0, 0.5, 0.7
_ALL_UNITS, _ALL_NUMBERS, _LEADING_LABEL, _TOO_MANY_WORDS, _EACH_LINE_UP = 0.6, 0.45, 0.5, 0.6, 0.04
_LEAST_SCORE = 1.6
_UNNAMED_TIME = 0.6  # the time column is often left unnamed, so it counts as partly covered


@dataclass
class Layout:
    """What a typical data row looks like."""

    separator: str
    pattern: str  # the usual kind of each column
    anchor: int  # the column that best marks a row as data
    dated: bool  # whether that column holds dates or years
    sample: list[str]

    def fits(self, line: str) -> bool:
        cells = split(line, self.separator)
        row = kinds(cells)
        if row[self.anchor : self.anchor + 1] != self.pattern[self.anchor] or COMMENT.match(line):
            return False
        if row[self.anchor] == NUMBER and 2 * len(row) < len(self.pattern):
            return False
        pairs = enumerate(zip(row, self.pattern, strict=False))
        others = [kind for c, (kind, usual) in pairs if usual == NUMBER and c != self.anchor]
        return 2 * sum(kind in (TEXT, DATE, CLOCK, CODE) for kind in others) <= len(others)


def find_layout(lines: list[str], separator: str) -> Layout:
    sample = [lines[number] for number in spread(len(lines), 300)]
    rows = {line: split(line, separator) for line in sample if not COMMENT.match(line)}
    patterns = {line: kinds(cells) for line, cells in rows.items()}
    records = [line for line, row in patterns.items() if is_record(row)]
    records = records or [line for line, row in patterns.items() if NUMBER in row and len(row) > 1]
    if not records:
        first = next((line for line in lines if line.strip(" \t\x1f")), "")
        raise ReadError(
            f"Found no rows with both a time and a value; the file begins {quote(first)}. "
            "If it has two such columns, set separator=CHARACTER (--separator CHARACTER)."
        )
    width = Counter(len(rows[line]) for line in records).most_common(1)[0][0]
    pattern, ranks = "", []
    for column in range(width):
        seen = Counter(patterns[line][column : column + 1] for line in records)
        usual = max((DATE, NUMBER, CLOCK, CODE, TEXT), key=lambda kind: seen[kind])
        pattern += usual if seen[usual] else EMPTY
        cells = [rows[line][column] for line in records if column < len(rows[line])]
        years = sum(bool(_YEAR.fullmatch(cell)) for cell in cells) if usual == NUMBER else 0
        dated = max(seen[DATE], years) > _MOST_ROWS * len(records)
        full = usual in (NUMBER, CODE, DATE) and seen[usual] > _MOST_ROWS * len(records)
        ranks.append((dated, dated and usual == DATE, full, usual != TEXT and seen[usual] > 0))
    anchor = ranks.index(max(ranks))
    layout = Layout(separator, pattern, anchor, ranks[anchor][0], [])
    layout.sample = [line for line in records if layout.fits(line)] or records
    return layout


def find_header(
    lines: list[str], layout: Layout, context: Context
) -> tuple[Layout, int | None, int]:
    """The data's layout, the position of their header if any, and that of the line after it."""
    header, start = _first_table(lines, layout)
    end = context.lines[0] != start + 1 and _end_of_preamble(lines, header, start, layout, context)
    if end:
        titled = any(names_time(line, layout) for line in lines[end : end + 5])
        span = (context.lines[0] or 1, end) if titled else (start + 1, context.lines[1])
        context.note(
            f"Took {quote(lines[start])} on line {start + 1} as a part of the heading, and the "
            f"data from below line {end}; to read it, set {setting('lines', span)}."
        )
        lines = [""] * end + lines[end:]
        header, start = _first_table(lines, layout := find_layout(lines, layout.separator))
    # A faulty first row must be reported, not mistaken for a title.
    while header is None and start:
        cells = split(lines[start - 1], layout.separator)
        shaped = len(cells) == len(layout.pattern) and cells[layout.anchor][:1].isdigit()
        if not shaped or CLOCK in kinds(cells) and CLOCK not in layout.pattern:
            header = None if layout.fits(lines[start]) else _best_header(lines, start, layout)
            break
        start -= 1
    return layout, header, start if header is None else header + 1


def _first_table(lines: list[str], layout: Layout) -> tuple[int | None, int]:
    start = lines.index(next(filter(layout.fits, filter(None, lines)), layout.sample[0]))
    return _best_header(lines, start, layout), start


def _end_of_preamble(
    lines: list[str], header: int | None, start: int, layout: Layout, context: Context
) -> int:
    """How many lines to pass over, if a later heading shows that the first rows are not data."""
    names = [] if header is None else header_cells(lines[header], layout.separator)
    sure = header is not None and names_time(lines[header], layout)
    long, rows = len(layout.sample) > 10, [start]
    first = zip_longest(kinds(split(lines[start], layout.separator)), layout.pattern)
    unusual = any(kind in (DATE, CLOCK, NUMBER) and kind != usual for kind, usual in first)
    settled = any(begins_with(name, context.value) for name in names) or not (names or unusual)
    for number, line in enumerate(lines[start + 1 : start + _PREAMBLE_REACH], start + 1):
        cells = split(line, layout.separator)
        rows += [number] * layout.fits(line)
        if cells == names or {NUMBER, DATE} & set(kinds(cells)) or COMMENT.match(line):
            continue
        heading, words = names_time(line, layout), set(kinds(cells)) - {EMPTY} == {TEXT}
        # A row or two can look like data by chance.
        chance = (long or not sure) if heading else (words and long and not sure)
        below = lines[number : start + _HEADER_REACH]
        if chance and len(rows) <= 2 and any(map(layout.fits, below)):
            between = (_best_header(lines, rows[-1], layout) or 0) > start
            return 1 + (start if between else rows[-1])
        # More are a table, which gives way to one with the caller's column or the usual layout.
        wanted = any(map(time_role, cells)) and any(begins_with(c, context.value) for c in cells)
        if not settled and (wanted or unusual and heading and 2 * number < start + len(lines)):
            return number
    return 0


def header_cells(line: str, separator: str) -> list[str]:
    return split(uncomment(line), separator)


def uncomment(line: str) -> str:
    """A line with its comment mark blanked, so that its words keep their positions."""
    mark = COMMENT.match(line)
    return re.sub(r"[#%/!]", " ", mark[0]) + line[mark.end() :] if mark else line


def names_time(line: str, layout: Layout) -> bool:
    """Whether a line is a full row of names, with a word for time over the time column."""
    cells = split(line, layout.separator)
    return (
        (len(cells) == len(layout.pattern) if layout.separator == SPACES else len(cells) > 1)
        and len(cells) >= len(layout.pattern)
        and all(cell or kind == EMPTY for cell, kind in zip(cells, layout.pattern, strict=False))
        and not COMMENT.match(line)
        and not set(kinds(cells)) & {NUMBER, DATE}
        and time_role(cells[layout.anchor]) is not None
    )


def _best_header(lines: list[str], start: int, layout: Layout) -> int | None:
    best, best_score, distance = None, _LEAST_SCORE, 0
    after_gap = among_metadata = False
    for number in reversed(range(start)):
        if _RULE.fullmatch(uncomment(line := lines[number])):
            after_gap |= not line.strip(" ,;\t\x1f")
            continue
        cells = header_cells(line, layout.separator)
        row = kinds(cells).rstrip()
        # Pairs such as "Latitude,45.2" describe the file, and so do the lines above them.
        fractional = any(re.fullmatch(r"-?\d+[.,]\d+", cell) for cell in cells)
        detached = after_gap and (NUMBER in row or len(row) < len(layout.pattern.rstrip()))
        among_metadata |= row[:1] == TEXT and (fractional or DATE in row or detached)
        prose = COMMENT.match(line) and NUMBER in row
        score = _header_score(line, layout) - _EACH_LINE_UP * distance
        if score > best_score and (not (among_metadata or prose) or _mentions_time(cells, layout)):
            best, best_score = number, score
        if (distance := distance + 1) > _HEADER_REACH:
            break
    return best


def _mentions_time(cells: list[str], layout: Layout) -> bool:
    roles = [time_role(cell) for cell in cells]
    return "year" in roles or "date" in roles or any(roles[layout.anchor : layout.anchor + 1])


def _header_score(line: str, layout: Layout) -> float:
    """High for a line with a distinct name over each column; low for titles and units."""
    cells = header_cells(line, layout.separator)
    row, width = kinds(cells), len(layout.pattern)
    named = [cell for cell in cells if cell]
    if layout.separator == SPACES and layout.anchor == 0 and cells and month_number(cells[0]):
        cells, row = ["", *cells], EMPTY + row
    over_anchor = cells[layout.anchor] if layout.anchor < len(cells) else ""
    is_data = (over_anchor[:1].isdigit() and row[layout.anchor] != TEXT) or DATE in row[:3]
    fewest = 1 if width == 2 and layout.separator == SPACES and layout.dated else 2
    if not named or is_data or len(cells) < fewest:
        return 0.0
    used = [column for column, kind in enumerate(layout.pattern) if kind != EMPTY]
    covered = sum(any(cells[c : c + 1]) or _UNNAMED_TIME * (c == layout.anchor) for c in used)
    # Beside a year, "mm" is a month and not a unit.
    has_year = any(time_role(cell) == "year" for cell in cells)
    units = [cell for cell in named if not (has_year and time_role(cell))]
    score = _FULL_COVER * covered / len(used) + _DISTINCT_NAMES * len(set(named)) / len(named)
    score += _WORD_FOR_TIME * _mentions_time(cells, layout)
    score -= sum(bool(_UNIT.fullmatch(cell.lower())) for cell in units) / len(named) * _ALL_UNITS
    score -= (row.count(NUMBER) + row.count(MISSING) / 2) / len(named) * _ALL_NUMBERS
    score -= _LEADING_LABEL * named[0].endswith(":")
    surplus = abs(len(row.rstrip()) - width) / max(len(row.rstrip()), width)
    if layout.separator == SPACES or COMMENT.match(line):
        # Any sentence splits into words, so here the count has to be close.
        score -= (_TOO_MANY_WORDS + surplus) * (len(row.rstrip()) > width) + surplus / 2
    return score
