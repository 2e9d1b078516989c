"""From lines to cells: quotes, the separator, and columns aligned with spaces."""

import csv
import re
from collections import Counter
from collections.abc import Sequence

import numpy as np

from .cell_kinds import CODE, NUMBER, is_record, kinds
from .context import Context, ReadError
from .digit_shapes import CHUNK, spread
from .vocabulary import month_number

Spans = list[tuple[int, int]]
SPACES = " "
UNSEEN = "\x1f"  # joins cells that are already apart, as a workbook's are
_SEPARATORS = ["\t", ";", "|", ",", SPACES]  # on a tie, the earlier wins
_NAMED = {"tab": "\t", "\\t": "\t", "space": SPACES, "comma": ",", "semicolon": ";"}
_TIE = 0.005  # scores this close are tied
# What a separator's score is multiplied by in each case.
_ODD_TIME, _ODD_WIDTH, _HAS_HEADER, _DECIMAL_COMMA = 0.3, 0.8, 1.02, 0.9
COMMENT = re.compile(r'\s*"?(#(?!N/A|\w+[/\w]*[!?])|%|//|!)[#%!]*')
# A no-break space is part of a number, so only ASCII white space separates.
_TOKEN = re.compile(r'"([^"]*)"(?![^ \t])|([^ \t\f]+)')
_OPEN_QUOTE = re.compile(r'(^|[,;\t|]) *"([^"]|"")*$')
_ONE_QUOTED_CELL = re.compile(r'^"((?:[^"]|"")*)"$')
_COMMA_IN_DATE = re.compile(r"\b(([A-Za-z]{3,9})\.? \d\d?),(?= (1[5-9]|20)\d\d(?![\d.]))")
_DATED = re.compile(r"\d{4}|\d[-/.]\d+[-/.]\d")


def split(line: str, separator: str) -> list[str]:
    if separator == SPACES:
        return [quoted.strip() or bare for quoted, bare in _TOKEN.findall(line)]
    cells = line.split(separator)
    if '"' in line and separator.isascii() and separator != UNSEEN and len(line) < 100_000:
        cells = next(csv.reader([line], delimiter=separator, skipinitialspace=True))
    return [cell.strip() for cell in cells]


def mend_quotes(lines: list[str]) -> None:
    """Join a quoted cell that runs over several lines, keeping every line's number.

    A stray quote must not swallow the rows beneath it, so dated lines are never joined.
    """
    sample = [lines[number] for number in spread(len(lines), 20) if lines[number]]
    if sample and all(_ONE_QUOTED_CELL.fullmatch(line) for line in sample):
        # A spreadsheet that did not split the lines when it opened them saves each as one cell.
        lines[:] = [_ONE_QUOTED_CELL.sub(lambda m: m[1].replace('""', '"'), line) for line in lines]
    odd = [number for number, line in enumerate(lines) if '"' in line and line.count('"') % 2]
    for first, last in zip(odd, [*odd[1:], None], strict=False):
        if not _OPEN_QUOTE.search(lines[first]) or lines[first].count('"') % 2 == 0:
            continue
        part = lines[first : last + 1] if last and last - first < 50 else []
        # The later lines may be prose, even if they mention a year.
        prose = not any(is_record(kinds(re.split(r"[,;\t|]", line))) for line in part[1:])
        if part and (prose or sum(bool(_DATED.search(line)) for line in part) < 2):
            lines[first : first + len(part)] = [" ".join(part)] + [""] * (len(part) - 1)
        else:
            lines[first] = "".join(lines[first].rsplit('"', 1))


def mend_dates(lines: list[str]) -> None:
    """Take the comma out of "Jan 5, 2020", where it could pass for a separator."""
    sample = [_COMMA_IN_DATE.search(lines[number]) for number in spread(len(lines), 50)]
    if sum(bool(found and month_number(found[2])) for found in sample) > len(sample) / 4:
        lines[:] = [_COMMA_IN_DATE.sub(r"\1 ", line) for line in lines]


def find_separator(lines: list[str], context: Context) -> str:
    """The separator that turns most lines into records of one width."""
    if context.separator is not None:
        separator = _NAMED.get(context.separator, context.separator)
        if len(separator) != 1 or separator in '"\r\n':
            raise ReadError("separator (--separator) must be one character, 'tab' or 'space'.")
        return separator
    if declared := re.fullmatch(r'"?sep=(.)"?[,;\t]*', lines[0], re.IGNORECASE):
        lines[0] = ""
        return declared[1]
    sample = [lines[number] for number in spread(len(lines), 200)]
    sample = [line for line in sample if line.strip() and not COMMENT.match(line)]
    scores = [_score(sample, mark) * (1 - rank * _TIE) for rank, mark in enumerate(_SEPARATORS)]
    return _SEPARATORS[int(np.argmax(scores))]


def _score(sample: list[str], separator: str) -> float:
    rows = [split(line, separator) for line in sample]
    patterns = [kinds(row) for row in rows]
    # A time in an unknown format, beside a number, is good evidence only for a rare character.
    odd = 1.0 if separator in ";|" else _ODD_TIME
    weights = [1.0 if is_record(row) else odd * (CODE in row and NUMBER in row) for row in patterns]
    records = [number for number, weight in enumerate(weights) if weight]
    if not records:
        return 0.0
    width = Counter(len(rows[number]) for number in records).most_common(1)[0][0]
    score = sum(weights[n] * (1 if len(rows[n]) == width else _ODD_WIDTH) for n in records)
    first = next(number for number in records if len(rows[number]) == width)
    if any(len(row) == width for row in rows[max(first - 2, 0) : first]):
        return _HAS_HEADER * score
    # With no header to say otherwise, "2020-01-31 12,5" is a date and a decimal comma.
    if separator == "," and re.search(r"^[^:,]*\d +-?\d\d?,\d+$", sample[first]):
        return _DECIMAL_COMMA * score
    return score


def column_spans(lines: Sequence[str]) -> Spans:
    """The stretches of character positions between those that are blank on every line."""
    used = np.zeros(max(len(line.expandtabs()) for line in lines) + 2, dtype=bool)
    step = max(1, 100 * CHUNK // len(used))
    for start in range(0, len(lines), step):
        block = np.array([line.expandtabs() for line in lines[start : start + step]])
        filled = (block.view(np.uint32).reshape(len(block), -1) > ord(" ")).any(axis=0)
        used[1 : filled.size + 1] |= filled
    edges = np.flatnonzero(np.diff(used)).tolist()
    return list(zip(edges[0::2], edges[1::2], strict=True))


def names_by_position(header: str, spans: Spans) -> list[str]:
    """Give each word of a header to the column beneath it, if the two are aligned."""
    names = [""] * len(spans)
    (starts, ends), previous_end = np.transpose(spans), -2
    for word in re.finditer(r"\S+", header.expandtabs()):
        overlaps = np.minimum(ends, word.end()) - np.maximum(starts, word.start())
        if overlaps.max() > 0:
            column = int(overlaps.argmax())
        elif word.start() - previous_end > 1:
            # A word over no data continues a name, or names a column that is empty.
            continue
        names[column] = f"{names[column]} {word[0]}".strip()
        previous_end = word.end()
    return names if sum(map(bool, names)) >= max(2, len(spans) / 2) else []
