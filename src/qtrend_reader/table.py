"""Cut the lines below the header into named columns of text."""

import re
from dataclasses import dataclass
from functools import cached_property, lru_cache
from itertools import zip_longest

import numpy as np
import pandas as pd

from .cell_kinds import CLOCK, DATE, EMPTY, NUMBER, TEXT, kinds, number_shape
from .context import SPARE_LINES, Context, ReadError, check_size, count, listing, quote, setting
from .digit_shapes import CHUNK, Cells, Integers, Mask, as_cells, joined, shape_of, spread
from .layout import Layout, find_header, find_layout, header_cells, names_time, uncomment
from .separators import COMMENT, SPACES, UNSEEN, Spans, column_spans, names_by_position, split
from .vocabulary import begins_with, fold, month_number, time_role

_ACROSS = re.compile(r"[A-Z]?(1[5-9]|2[01])\d\d( \[\w+\])?")
_WHOLE_DATE = re.compile(r'"?(\d{4}-\d\d(?!\d)|\d\d?[./]\d\d?[./]\d{4})')


@dataclass
class Table:
    names: list[str]  # empty where the file gives none
    columns: list[Cells]
    positions: Integers  # of each row in `lines`
    filled: Integers  # how many fields each row has, up to its last one that is not empty
    lines: list[str]
    layout: Layout
    header: int | None
    start: int
    turned: bool  # whether the file's rows are these columns
    anchor: int  # the layout's, counted in these columns

    @cached_property
    def named(self) -> int:
        """How many columns there are up to the last that has a name."""
        return max((column for column, name in enumerate(self.names, 1) if name), default=0)

    @cached_property
    def decimal_marks(self) -> set[str]:
        """The decimal marks that some cells leave no doubt about."""
        if self.layout.separator == UNSEEN:  # a workbook's stored numbers say nothing of its text
            return set()
        shapes = {shape_of(cell) for column in self.columns[:50] for cell in column[:500].tolist()}
        return {form.decimal_marks for form in map(number_shape, shapes) if form} - {".,"}

    def label(self, column: int) -> str:
        return self.names[column] or f"column {column}"

    def place(self, row: int, of: int = 1) -> str:
        """Where a row stands in the file; ``of`` is the number of such rows."""
        more = f" (and {of - 1:,} more)" if of > 1 else ""
        return f"{'column' if self.turned else 'line'} {self.positions[row] + 1}{more}"

    def line(self, row: int) -> str:
        return self.lines[int(self.positions[row])]

    def sample(self, column: int) -> Cells:
        return self.columns[column][spread(len(self.positions))]

    def keep(self, rows: Mask) -> None:
        if not rows.all():
            self.columns = [column[rows] for column in self.columns]
            self.positions, self.filled = self.positions[rows], self.filled[rows]


def find_table(lines: list[str], separator: str, context: Context) -> Table:
    layout = find_layout(lines, separator)
    if turned := _turn(lines, layout, context):
        context.note("The times run across the file, so its rows were taken as columns.")
        lines, layout = turned, find_layout(turned, UNSEEN)
    layout, header, start = find_header(lines, layout, context)
    names = [] if header is None else header_cells(lines[header], layout.separator)
    if turned and header is None and start > 1:
        # Labels such as a latitude stand between the names and the data.
        names = max((split(line, UNSEEN) for line in lines[:start]), key=lambda row: len(set(row)))
    while names and not names[-1]:
        names.pop()
    if layout.separator == SPACES:
        columns, filled, spans = _cut_spaced(lines[start:], layout)
    else:
        # One column more than is named shows whether a row has spilled over.
        width, spans = max(len(names), len(layout.pattern)) + 1, []
        columns, filled = _cut(lines[start:], layout.separator, width)
    rows, across = np.arange(start, len(lines)), bool(turned)
    table = Table(names, columns, rows, filled, lines, layout, header, start, across, layout.anchor)
    _drop_comments_and_blanks(table, context)
    if header is not None:
        _match_names(table, header, spans, context)
    names = [" ".join(name.split()) for name in table.names] + [""] * len(table.columns)
    table.names = ["".join(filter(str.isprintable, name)) for name in names[: len(table.columns)]]
    return table


def _turn(lines: list[str], layout: Layout, context: Context) -> list[str] | None:
    """The transposed table, if one of the first rows is a run of times."""
    upright = layout.dated and len(layout.pattern) <= len(lines)
    unheaded = not any(names_time(line, layout) for line in lines[:50])
    for number, line in enumerate(lines[:50]):
        cells = split(line, layout.separator)
        times = [cell for cell in cells if kinds([cell]) == DATE or _ACROSS.fullmatch(cell)]
        ordered = DATE in kinds(times[:1]) or times in (sorted(times), sorted(times)[::-1])
        # Station numbers can look like years, so whole dates decide which way the times run.
        if _WHOLE_DATE.match(layout.sample[0]) and time_role("".join(cells[:1])) == "date":
            ordered &= DATE in kinds(times[:1])
        if upright:
            # Values can look like years, but not like a name followed by one year after another.
            steps = np.diff([int(re.findall(r"\d+", cell)[0]) for cell in times])
            dates = unheaded and DATE not in layout.pattern and all(map(_WHOLE_DATE.match, times))
            ordered &= len(times) > 4 and cells[0] not in times
            ordered &= set(abs(steps)) == {1} or dates and len(cells) == len(layout.pattern)
        if len(set(times)) == len(times) >= max(3, 0.6 * sum(map(bool, cells))) and ordered:
            check_size(len(cells), len(lines) - number)
            break
    else:
        return None
    rows = [split(line, layout.separator) for line in lines[number:] if line.strip()]
    rows[0] = [re.sub(r"^[A-Z](?=\d{4}$)| \[\w+\]$", "", cell) for cell in rows[0]]
    columns = [as_cells(column) for column in zip_longest(*rows, fillvalue="")]
    # The caller's `where` speaks of the file as it is, so it picks rows before they turn.
    for name, wanted in context.where.items():
        labels = [c for c, cell in enumerate(cells) if fold(str(name)) in (fold(cell), str(c))]
        if labels := labels or [c for c, cell in enumerate(cells) if begins_with(cell, name)]:
            kept = np.append(True, matching(columns[labels[0]][1:], wanted, str(name)))
            columns = [column[kept] for column in columns]
            context.where = {key: cell for key, cell in context.where.items() if key != name}
    return [UNSEEN.join(column.tolist()) for column in columns]


def matching(cells: Cells, wanted: object, label: str) -> Mask:
    """The cells that hold what ``where`` asks for, exactly or else but for case and accents."""
    labels, distinct = pd.factorize(cells.astype(object))
    for form in (str, fold):
        if any(equal := [form(cell) == form(str(wanted)) for cell in distinct]):
            return np.array(equal)[labels]
    choices = f"give where (--where) one of {listing(list(distinct))}"
    raise ReadError(f"No row has {quote(wanted)} in {quote(label)}; {choices}.")


def _cut(lines: list[str], separator: str, width: int) -> tuple[list[Cells], Integers]:
    check_size(len(lines) - SPARE_LINES, width - 1)
    columns = [as_cells([""]).repeat(len(lines)) for _ in range(width)]
    filled = np.zeros(len(lines), dtype=np.int64)
    for start in range(0, len(lines), CHUNK):
        chunk = lines[start : start + CHUNK]
        here = slice(start, start + len(chunk))
        text = separator.join(chunk)
        size = chunk[0].count(separator) + 1
        regular = separator != SPACES and size <= width and '"' not in text
        if regular and all(line.count(separator) == size - 1 for line in chunk):
            cells = text.split(separator)
        else:
            cells, size = [], width
            for line in chunk:
                row = split(line, separator)
                if len(row) > width:
                    row[width - 1 :] = [" ".join(row[width - 1 :]).strip()]
                cells += row + [""] * (width - len(row))
        for column in range(size):
            columns[column][here] = np.strings.strip(as_cells(cells[column::size]))
            filled[here][columns[column][here] != ""] = column + 1
    return columns, filled


def _cut_spaced(lines: list[str], layout: Layout) -> tuple[list[Cells], Integers, Spans]:
    """Split at spaces, unless rows have blank cells, which only their positions can place."""
    width = len(layout.pattern)
    columns, filled = _cut(lines, SPACES, width + 1)
    fits = lru_cache(maxsize=4096)(layout.fits)
    uneven = (filled != width) & (filled > 0)
    if not any(fits(shape_of(lines[row])) for row in np.flatnonzero(uneven)):
        spans = column_spans(layout.sample)
        return columns, filled, spans if len(spans) == width else []
    rows = [row for row, line in enumerate(lines) if fits(shape_of(line))]
    records = [lines[row].expandtabs() for row in rows]
    spans = column_spans(records)
    pieces = [[line[left:right].strip() for line in records] for left, right in spans]
    shapes = {shape_of(cell) for piece in pieces for cell in piece if " " in cell}
    if len(spans) < width or any(kinds(shape.split()).count(NUMBER) > 1 for shape in shapes):
        return columns, filled, []
    columns, _ = _cut(lines, SPACES, len(spans) + 1)
    for column, piece in zip(columns, [*pieces, [""] * len(rows)], strict=True):
        column[rows] = as_cells(piece)
    filled[rows] = width
    return columns, filled, spans


def _drop_comments_and_blanks(table: Table, context: Context) -> None:
    keep, first = table.filled > 0, table.columns[0]
    marked = [np.strings.startswith(first, mark) for mark in ("#", "%", "//", "!", "```")]
    rows = np.flatnonzero(np.any(marked, axis=0)).tolist()
    comments = [row for row in rows if COMMENT.match(first[row]) or "`" in first[row]]
    keep[comments] = False
    if hidden := [row for row in comments if table.layout.fits(uncomment(table.line(row)))]:
        context.note(f"Skipped data marked as a comment, on {table.place(hidden[0], len(hidden))}.")
    table.keep(keep)


def _match_names(table: Table, header: int, spans: Spans, context: Context) -> None:
    """Settle which name belongs to which column when their numbers differ."""
    layout, names = table.layout, table.names
    width = len(layout.pattern.rstrip(EMPTY))
    line = uncomment(table.lines[header])
    if spaced := layout.separator == SPACES:
        names = table.names = [name.rstrip(",") for name in names]
    if spaced and len(names) > width:
        units_joined = re.findall(r"\S+(?: [(\[][^)\]]*[)\]])?", line)
        for other in (re.split(r"\s{2,}|\t", line.strip()), units_joined):
            if len(other) == width and len(spans or other) == width:
                names = table.names = other
    if len(names) == (len(spans) or width) or (len(names) > width and not spaced):
        return
    lacking = width - len(names)
    if lacking > 0 and (spaced and _join_time(table, lacking) or _has_row_names(table)):
        return
    aligned = names_by_position(line, spans) if spans else []
    if aligned and (len(names) > width or sum(map(bool, aligned)) == len(names)):
        table.names = aligned
    elif len(names) > width == 2:
        table.names = [names[0], " ".join(names[1:])]
    elif len(names) > width:
        table.names = []
        context.note(
            f"The words on line {header + 1}, {quote(line)}, do not match the {width} "
            "columns, which are known by position only; if it is not the header, set "
            f"{setting('lines', (header + 2, context.lines[1]))}."
        )
    elif len(names) < width:
        mismatch = f"The header has {count(len(names), 'name')} for {width} columns"
        context.note(f"{mismatch}; they were matched from the left.")


def _join_time(table: Table, surplus: int) -> bool:
    """Rejoin a time such as "5 Jan 2020 12:00" that spaces have cut up under a single name."""
    cells = split(table.layout.sample[0], SPACES)
    starts = range(min(len(cells) - surplus, len(table.names)))
    for first in sorted(starts, key=lambda column: time_role(table.names[column]) != "date"):
        parts = cells[first : first + surplus + 1]
        named_date = time_role(table.names[first]) == "date" and set(kinds(parts)) == {NUMBER}
        one_name = named_date or set(kinds(parts)) & {CLOCK, TEXT}
        if kinds([" ".join(parts)]) == DATE and one_name:
            pieces = slice(first, first + surplus + 1)
            table.columns[pieces] = [np.strings.strip(joined(table.columns[pieces]))]
            table.anchor -= min(max(table.anchor - first, 0), surplus)
            return True
    return False


def _has_row_names(table: Table) -> bool:
    """Shift the names right if the first column has none, as when R writes a table."""
    pattern, names = table.layout.pattern.rstrip(EMPTY), table.names
    if len(names) != len(pattern) - 1 or not len(table.positions):
        return False
    first = table.columns[0][:20].tolist()
    counted = first == [str(number + 1) for number in range(len(first))]
    timed = [column for column, name in enumerate(names) if time_role(name)]
    if table.layout.dated and table.layout.anchor == 0:
        plausible = len(names) == 1 or table.layout.separator == SPACES
        shifted = plausible and (not timed or bool(month_number(names[0])))
    else:
        shifted = table.layout.anchor - 1 in timed[:1] or (counted and not timed)
    if shifted:
        table.names = ["", *names]
    return shifted


def restrict(lines: list[str], context: Context) -> list[str]:
    """Blank the lines outside the caller's range, so that the rest keep their numbers."""
    first, last = context.lines
    if first is None and last is None:
        return lines
    first, last = 1 if first is None else first, len(lines) if last is None else last
    if not 1 <= first <= min(last, len(lines)):
        raise ReadError(f"lines (--lines) needs 1 <= FIRST <= LAST; the file has {len(lines):,}.")
    return [""] * (first - 1) + lines[first - 1 : last]
