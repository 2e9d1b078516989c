"""Describe what each column holds, and find a column by its name."""

import re
from dataclasses import dataclass

import numpy as np

from .cell_kinds import CLOCK, CODE, DATE, EMPTY, MISSING, NUMBER, has_kind, kinds
from .context import Column, ReadError, listing, quote
from .digit_shapes import Floats, Integers, Mask, spread
from .layout import header_cells
from .parse_times import ZONED_HOUR, plain_numbers
from .table import Table
from .vocabulary import ZONES, begins_with, fold, month_number

Profiles = list["Profile"]
TimeParts = list[tuple[str, int]]  # the role and position of each column, coarsest first

RANGES = {
    "quarter": (1, 4), "month": (1, 12), "week": (1, 53), "day": (1, 31), "day of year": (1, 366),
    "hour": (0, 24), "minute": (0, 59), "second": (0, 60),
}  # fmt: skip
_LABEL_COLUMNS = 20  # how many may stand before times that run across


@dataclass
class Profile:
    name: str
    cells: list[str]  # those that are not missing
    kind: str
    numbers: Floats
    varies: bool
    complete: bool

    def can_be(self, role: str) -> bool:
        if role == "clock":
            return self.kind == CLOCK
        if role == "zone":
            return _mostly([cell.lower() in ZONES for cell in self.cells])
        zoned = role == "hour" and _mostly([*map(ZONED_HOUR.fullmatch, self.cells)])
        if zoned or self.is_labelled(role):
            return True
        low, high = RANGES[role]
        if role == "hour" and np.mean(np.append(self.numbers, 0) >= 100) > 0.3:
            high = 2400
        whole = (self.numbers % 1 == 0) & (self.numbers >= low) & (self.numbers <= high)
        return self.kind == NUMBER and self.complete and _mostly(whole)

    def is_labelled(self, role: str) -> bool:
        """Whether the cells themselves say what they are, as "Jan", "M01" and "Q1" do."""
        label = re.compile(rf"(?i){role[0]}\d\d?").fullmatch
        found = (label(cell) or role == "month" and month_number(cell) for cell in self.cells)
        return role in ("month", "quarter", "week") and self.kind != NUMBER and _mostly([*found])

    def is_years(self) -> bool:
        return self.kind == NUMBER and _mostly((self.numbers >= 1000) & (self.numbers < 2500))

    def is_packed(self) -> bool:
        date = re.compile(r"(1[5-9]|2[01])\d\d(0[1-9]|1[0-2])([0-3]\d(\d\d){0,3})?")
        return _mostly([*map(date.fullmatch, self.cells)])

    def is_dense(self) -> bool:
        """Whether the numbers, once sorted, mostly advance by one step, as a clock does."""
        steps = np.diff(np.unique(self.numbers))
        usual = np.quantile(steps, 0.25, method="lower") if len(steps) else 0
        return bool(np.sum(np.abs(steps - usual) <= 0.15 * usual) > 0.6 * len(steps))

    def is_ordered(self) -> bool:
        steps = np.diff(self.numbers)
        return len(steps) > 0 and bool((steps >= 0).all() or (steps <= 0).all())


def _mostly(tests: list[object] | Mask) -> bool:
    return bool(sum(map(bool, tests)) > 0.75 * len(tests))


def profiles(table: Table) -> Profiles:
    """Describe each column from a sample of the rows that look like data."""
    anchor = table.columns[min(table.anchor, len(table.columns) - 1)]
    sampled = spread(len(anchor))
    marks = kinds(anchor[sampled].tolist())
    usual = max((DATE, NUMBER, CODE), key=marks.count)
    plain = usual == NUMBER and _mostly(~np.isnan(plain_numbers(anchor[sampled])))

    def data(rows: Integers) -> Integers:
        if plain:
            return rows[~np.isnan(plain_numbers(anchor[rows]))]
        return rows[has_kind(anchor[rows], usual)] if usual in marks else rows

    sampled = data(sampled)
    result = []
    for name, column in zip(table.names, table.columns, strict=True):
        present = ~has_kind(column[sampled], EMPTY + MISSING)
        sample = column[sampled[present]]
        if len(set(sample.tolist())) < 2:
            # A sparse column can look empty or constant in a sample.
            seen = {"", *column[sampled].tolist()}
            other = np.flatnonzero(np.all([column != text for text in seen], axis=0))
            extra = column[data(other[spread(len(other), 100)])]
            sample = np.append(sample, extra[has_kind(extra, NUMBER)])
        cells = sample.tolist()
        row = kinds(cells)
        kind = max(sorted(set(row)), key=row.count) if row else EMPTY
        if 3 * row.count(NUMBER) >= len(row) > 0 and kind not in (DATE, CLOCK):
            kind = NUMBER
        numbers = plain_numbers(sample)
        varies, complete = len(set(cells)) > 1, _mostly(present)
        result.append(Profile(name, cells, kind, numbers[~np.isnan(numbers)], varies, complete))
    return result


def locate(table: Table, wanted: Column, option: str) -> int:
    """The position of a column given by name, by the start of its name, or by position."""
    used = [c for c, cells in enumerate(table.columns) if table.names[c] or cells.any()]
    labels = [table.label(column) for column in range(len(table.names))]
    if isinstance(wanted, str) and (key := fold(wanted).removesuffix("...").strip()):
        found = (
            [c for c, name in enumerate(labels) if name == wanted]
            or [c for c, name in enumerate(labels) if fold(name) == key]
            or ([int(wanted)] if wanted.isdecimal() and int(wanted) < len(labels) else [])
            or [c for c, name in enumerate(table.names) if begins_with(name, wanted)]
            or _under_other_names(table, key)
        )
        if len(found) > 1:
            raise ReadError(
                f"{quote(wanted)} matches {listing([labels[c] for c in found])}, at positions "
                f"{', '.join(map(str, found))}; give {option} (--{option}) one name or position."
            )
        if found:
            return found[0]
    elif type(wanted) is int and -used[-1] - 1 <= wanted <= used[-1]:
        return wanted % (used[-1] + 1)
    raise ReadError(
        f"There is no column {quote(wanted)}; give {option} (--{option}) one of "
        f"{listing([labels[c] for c in used])}, or a position counted from 0."
    )


def _under_other_names(table: Table, key: str) -> list[int]:
    """Columns that bear this name in a neighbouring row of a header with several rows."""
    if table.header is None:
        return []
    reach = _LABEL_COLUMNS if table.turned else 2
    for line in table.lines[max(table.header - reach, 0) : table.header + reach + 1]:
        cells = [fold(cell) for cell in header_cells(line, table.layout.separator)]
        if key in cells and len(cells) == len(table.layout.pattern) and not table.layout.fits(line):
            return [column for column, cell in enumerate(cells) if cell == key]
    return []
