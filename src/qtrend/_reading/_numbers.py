"""From a column of text to numbers: decimal marks, flags and marks for missing values."""

import re
from collections import Counter
from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray

from ._context import (
    SKIP_BAD,
    Cells,
    Context,
    Floats,
    Integers,
    Mask,
    ReadError,
    count,
    listing,
    quote,
    setting,
)
from ._missing import CODES, blank_codes, non_detect_advice, stand_ins
from ._number_shapes import NumberShape, is_missing_mark, number_shape
from ._shapes import groups, plain, shape_of
from ._split import UNSEEN
from ._table import Table

Place = Callable[[int], str]  # names the line of a cell

_DECIMAL = {mark: f"decimal='{mark}' (--decimal {mark})" for mark in ".,"}
_OBVIOUS_MARKS = {"", "na", "n/a", "nan", "null", "#n/a", "<na>", "none"}
_MULTIPLIERS = {"k", "K", "M", "mn", "bn", "Mio", "Mrd", "million", "billion", "thousand"}
# What follows a number is a unit, unless it is one of these flags.
_FLAG = re.compile(
    r"[^°%‰$€£¥₹]?|[^\w°%‰$€£¥₹]+|[bcdefprsu]{2,3}|(?i:(est|prov|prel|rev|appro|fin|val|inv|sus|"
    r"good|bad|fair|poor|ok|raw|ice|dry|meas|obs|calc|corr|interp|unv|ver|check|unch)\w*)"
)
_ONE_LETTER_UNITS = set("CFKWVJLmgtlshd")


def has_number(cells: Cells) -> Mask:
    found = np.zeros(len(cells), dtype=bool)
    for shape, rows, _ in groups(cells):
        found[rows] = number_shape(shape) is not None
    return found


def read_values(table: Table, columns: list[int], context: Context) -> Floats:
    """The numbers in these columns, row by row."""

    def place(cell: int) -> str:
        return table.place(cell // len(columns))

    cells = np.column_stack([table.columns[column] for column in columns]).ravel()
    given = {mark: cells == mark for mark in [*context.missing, *stand_ins(context)]}
    given = {mark: rows for mark, rows in given.items() if rows.any()}
    for rows in given.values():
        cells[rows] = ""
    values = {mark: np.full(len(cells), np.nan) for mark in ".,"}
    absent = np.zeros(len(cells), dtype=bool)
    marks: Counter[str] = Counter()
    seen: dict[NumberShape, list[int]] = {}  # how many cells, and the first
    for shape, rows, characters in groups(cells):
        form = number_shape(shape)
        if form:
            seen.setdefault(form, [0, rows[0]])[0] += len(rows)
            _convert(form, rows, characters, values)
        elif is_missing_mark(shape):
            absent[rows] = True
            marks[cells[rows[0]]] += len(rows)
    numbers = values[context.decimal or _decimal_mark(cells, values, place, table, context)]
    _report_decoration(seen, cells, place, context)
    if assumed := [mark for mark in marks if mark.lower() not in _OBVIOUS_MARKS]:
        total = count(sum(marks[mark] for mark in assumed), "value")
        advice = non_detect_advice(assumed, context)
        context.note(f"Took {listing(assumed)} to mean missing ({total}).{advice}")
    if len(bad := np.flatnonzero(~np.isfinite(numbers) & ~absent)):
        _report_unreadable(cells[bad], place(bad[0]), context)
        numbers[bad] = np.nan
    blank_codes(numbers, table, context)
    for mark, rows in given.items():
        if (number := stand_ins(context).get(mark)) is not None:
            numbers[rows] = number
            context.note(f"Read {quote(mark)} as {number:g} ({count(rows.sum(), 'value')}).")
        elif advice := non_detect_advice([mark], context):
            context.note(f"Read {quote(mark)} as missing ({count(rows.sum(), 'value')}).{advice}")
    if np.isnan(numbers).all():
        label = quote(table.label(columns[0])) if len(columns) == 1 else "the table"
        raise ReadError(f"Every value in {label} is missing; choose another with value (--value).")
    return numbers


def _report_unreadable(cells: Cells, place: str, context: Context) -> None:
    texts = list(dict.fromkeys(cells.tolist()))
    example, advice = f"{quote(texts[0])} on {place}", non_detect_advice(texts, context)
    if context.skip_bad:
        total = count(len(cells), "unreadable value")
        return context.note(f"Read {total} as missing, first {example}.{advice}")
    short = len(texts) <= 5 and max(map(len, texts)) < 60
    remedy = setting("missing", context.missing + texts) if short else SKIP_BAD
    remedy = f"Correct it, or if it means that there is no value, set {remedy}.{advice}"
    form = number_shape(shape_of(texts[0]))
    if form and context.decimal and context.decimal not in form.decimal_marks:
        remedy = f"If all values have its decimal mark, set {_DECIMAL[form.decimal_marks]}."
    raise ReadError(
        f"Cannot read {example} as a number ({count(len(cells), 'such cell')}). {remedy}"
    )


def _convert(
    form: NumberShape, rows: Integers, characters: NDArray[np.uint32], values: dict[str, Floats]
) -> None:
    """Store the numbers that these cells stand for under each decimal mark."""
    digits = characters[:, slice(*form.digits)].astype(np.uint8)
    exponent = characters[:, slice(*form.exponent)].astype(np.uint8)
    exponent[:, :1] = ord("e")
    numbers = None
    for mark in form.decimal_marks:
        if numbers is None or form.punctuated:
            kept = digits[:, (digits[0] >= ord("0")) | (digits[0] == ord(mark))]
            kept[kept == ord(",")] = ord(".")
            text = np.ascontiguousarray(np.hstack([kept, exponent]))
            with np.errstate(over="ignore"):
                numbers = text.view(f"S{text.shape[1]}").ravel().astype(np.float64)
            if kept.shape[1] < digits.shape[1]:
                numbers[digits[:, 0] == ord("0")] = np.nan  # 0,123 has no thousands
        values[mark][rows] = -numbers if form.negative else numbers


def _decimal_mark(
    cells: Cells, values: dict[str, Floats], place: Place, table: Table, context: Context
) -> str:
    point, comma = ~np.isnan(values["."]), ~np.isnan(values[","])
    only_point, only_comma = np.flatnonzero(point & ~comma), np.flatnonzero(comma & ~point)
    if len(only_point) and len(only_comma):
        # A code such as -999.9 is often written with a point whatever the rest use.
        if np.isin(values["."][only_point], CODES).all():
            values[","][only_point] = values["."][only_point]
            return ","
        raise ReadError(
            f"The values mix decimal marks: {quote(cells[only_point[0]])} on "
            f"{place(only_point[0])} and {quote(cells[only_comma[0]])} on {place(only_comma[0])}. "
            "Write them all with the same mark."
        )
    differs = point & comma & (values["."] != values[","])
    if len(only_comma) or len(only_point) or not differs.any():
        return "," if len(only_comma) else "."
    row = int(differs.argmax())
    written, other = ",." if "," in plain(cells[row]) else ".,"
    # 1.234 among whole numbers may well be the next number after 1.233 or after 999.
    among_whole = bool((point & ~differs & (values["."] != 0) & (values["."] > -99)).any())
    separator = table.layout.separator
    elsewhere = _marks_elsewhere(table)
    # Those who write 31.01.2020 mostly use the point for thousands.
    dotted = written == "." and re.search(r"\d\.\d\d\.\d{4}", table.layout.sample[0])
    if elsewhere == {written}:
        return written
    if len(elsewhere) == 1 or separator == ",":
        mark = other if len(elsewhere) == 1 else "."
    elif not among_whole and (not dotted if separator == ";" else written == "."):
        mark = written
    else:
        raise ReadError(
            f"{quote(cells[row])} on {place(row)} could be {values[written][row]:g} or "
            f"{values[other][row]:g}. Set {_DECIMAL[written]} or {_DECIMAL[other]}."
        )
    second = "," if mark == "." else "."
    context.note(
        f"Read {quote(cells[row])} as {values[mark][row]:g}; "
        f"if it is {values[second][row]:g}, set {_DECIMAL[second]}."
    )
    return mark


def _marks_elsewhere(table: Table) -> set[str]:
    """The decimal marks that other cells of the table leave no doubt about."""
    if table.layout.separator == UNSEEN:  # a workbook's stored numbers say nothing of its text
        return set()
    shapes = {shape_of(cell) for column in table.columns[:50] for cell in column[:500].tolist()}
    forms = (number_shape(shape) for shape in shapes)
    return {form.decimal_marks for form in forms if form and len(form.decimal_marks) == 1}


def _report_decoration(
    seen: dict[NumberShape, list[int]], cells: Cells, place: Place, context: Context
) -> None:
    def example(forms: list[NumberShape]) -> str:
        row = min(seen[form][1] for form in forms)
        total = sum(seen[form][0] for form in forms)
        return f"{count(total, 'value')} such as {quote(cells[row])} on {place(row)}"

    flags = {form.flag for form in seen}
    # Among other letters, M is one more quality flag.
    multipliers = flags & _MULTIPLIERS - ({"M"} if flags - _MULTIPLIERS - {"", "B"} else set())
    if len(flags) > 1 and multipliers:
        scaled = [form for form in seen if form.flag in multipliers]
        raise ReadError(
            f"The letters after {example(scaled)} may be multipliers; write the numbers in full."
        )
    if units := _mixed_units(seen):
        examples = " and ".join(example(forms) for forms in units[:2])
        raise ReadError(f"The column mixes units: {examples}. Convert the values to one unit.")
    if flagged := [form for form in seen if form.flag]:
        context.note(f"Ignored {listing(sorted(flags - {''}), 6)} after {example(flagged)}.")
    if bounds := [form for form in seen if form.bound]:
        context.note(
            f"Read {example(bounds)} as the bound itself. If it is a detection limit, quantiles "
            "that reach it are unsure, and a limit that changes over time can fake a trend."
        )
    if bracketed := [form for form in seen if form.bracketed]:
        if any(form.negative and not form.bracketed for form in seen):
            raise ReadError(
                f"The column has minus signs, and also {example(bracketed)} in brackets, "
                "which may or may not be negative; write them without brackets."
            )
        context.note(f"Read {example(bracketed)} as negative.")


def _mixed_units(seen: dict[NumberShape, list[int]]) -> list[list[NumberShape]]:
    """The forms of number under each unit, if there are several units."""
    units: dict[str, list[NumberShape]] = {}
    for form in seen:
        text = re.sub(r"° |deg ?", "°", form.currency or form.flag).replace("³", "0")
        unit = re.split(r"[\s*†()\[\].]", text.lstrip("(["))[0]
        if unit in _ONE_LETTER_UNITS or not _FLAG.fullmatch(unit):
            # Case tells mW from MW, and nothing else; nor does a plural.
            key = re.sub(r"(?<=\w{3})s$", "", unit.lower())
            units.setdefault(unit[0] + key[1:] if unit[0] == "M" else key, []).append(form)
    marked = sum(seen[form][0] for forms in units.values() for form in forms)
    share = marked / max(sum(total for total, _ in seen.values()), 1)
    prefixed = any(a != b and a[1:] and a[1:] in (b, b[1:]) for a in units for b in units)
    # Single letters are units only if every value has one, and words only if most have.
    common = (
        share > 0.5 if any(len(unit) > 1 or not unit.isalpha() for unit in units) else share == 1
    )
    return list(units.values()) if len(units) > 1 and (prefixed or common) else []
