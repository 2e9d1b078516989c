"""From text to numbers: decimal marks, flags, and marks or codes for missing values."""

import re
from collections import Counter
from collections.abc import Callable, Iterable
from functools import lru_cache

import numpy as np

from .cell_kinds import NumberShape, is_missing_mark, is_non_detect, number_shape
from .context import SKIP_BAD, Context, ReadError, count, listing, quote, setting
from .digit_shapes import Cells, Characters, Floats, Integers, Mask, groups, plain, shape_of
from .table import Table

Show = Callable[[int], str]  # quotes a cell and names its line
ByMark = dict[str, Floats]  # the values under each decimal mark

_DECIMAL = {mark: f"decimal='{mark}' (--decimal {mark})" for mark in ".,"}
_OBVIOUS_MARKS = {"", "na", "n/a", "nan", "null", "#n/a", "<na>", "none"}
_MULTIPLIERS = {"k", "K", "M", "mn", "bn", "Mio", "Mrd", "million", "billion", "thousand"}
# What follows a number is a unit, unless it is one of these flags.
_FLAG = re.compile(
    r"[^°%‰$€£¥₹]?|[^\w°%‰$€£¥₹]+|[bcdefprsu]{2,3}|(?i:(est|prov|prel|rev|appro|fin|val|inv|sus|"
    r"good|bad|fair|poor|ok|raw|ice|dry|meas|obs|calc|corr|interp|unv|ver|check|unch)\w*)"
)
_ONE_LETTER_UNITS = set("CFKWVJLmgtlshd")
_NUMBER = r"[-+]?\d+(?:[.,]\d*)?(?:[eE][-+]?\d+)?"
_NINES = [10.0**n - rest for n in range(1, 9) for rest in (1, 0.1, 0.01, 0.001)] + [6999, 7999]
_CODES = np.round([*_NINES, *np.negative(_NINES), -9990, -8888, -7777, -32767, -32768, 32767], 3)
# These only look like codes, as 8999, 9998 and 777 do, so they must lie much farther out.
_LOOKALIKE = re.compile(r"-?(\d999+|999+\d|(\d)\2\2+|65535)")
_HUGE = 1e20  # the fill values of gridded formats start here
_ANNOUNCEMENT = re.compile(
    r"(?:missing|no.?data|fill.?value|fehlwert|fehlkennung)[^\d\n]{0,40}?"
    r"(?<![\w-])(-\d+(?:\.\d+)?|9{3,}(?:\.\d+)?)(?![\d-])"
    r"|(?<![\w-])(-\d+(?:\.\d+)?)[^\d\n]{1,25}missing",
    re.IGNORECASE,
)


def read_values(table: Table, columns: list[int], context: Context) -> Floats:
    """The numbers in these columns, row by row."""

    def show(cell: int) -> str:
        return f"{quote(cells[cell])} on {table.place(cell // len(columns))}"

    cells = np.column_stack([table.columns[column] for column in columns]).ravel()
    numbered = stand_ins(context)
    given = {mark: np.flatnonzero(cells == mark) for mark in [*context.missing, *numbered]}
    for rows in given.values():
        cells[rows] = ""
    values = {mark: np.full(len(cells), np.nan) for mark in ".,"}
    absent = np.zeros(len(cells), dtype=bool)
    marks: Counter[str] = Counter()
    seen: dict[NumberShape, list[int]] = {}  # how many cells, and the first
    for shape, rows, characters in groups(cells):
        if form := number_shape(shape):
            seen.setdefault(form, [0, rows[0]])[0] += len(rows)
            _convert(form, rows, characters, values)
        elif is_missing_mark(shape):
            absent[rows] = True
            marks[cells[rows[0]]] += len(rows)
    numbers = values[context.decimal or _decimal_mark(cells, values, show, table, context)]
    _report_decoration(seen, show, context)
    if assumed := [mark for mark in marks if mark.lower() not in _OBVIOUS_MARKS]:
        total = count(sum(marks[mark] for mark in assumed), "value")
        advice = non_detect_advice(assumed, context)
        context.note(f"Took {listing(assumed)} to mean missing ({total}).{advice}")
    if len(bad := np.flatnonzero(~np.isfinite(numbers) & ~absent)):
        problem = f"Cannot read {show(bad[0])} as a number ({count(len(bad), 'such cell')})."
        _doubt_unreadable(problem, list(dict.fromkeys(cells[bad].tolist())), context)
        numbers[bad] = np.nan
    blank_codes(numbers, table, context)
    for mark, rows in given.items():
        numbers[rows], advice = numbered.get(mark, np.nan), non_detect_advice([mark], context)
        if len(rows) and (mark in numbered or advice):
            outcome = f"as {numbered[mark]:g}." if mark in numbered else f"as missing.{advice}"
            context.note(f"Read {count(len(rows), 'value')} marked {quote(mark)} {outcome}")
    if np.isnan(numbers).all():
        label = quote(table.label(columns[0])) if len(columns) == 1 else "the table"
        remedy = "" if context.all_columns else "; choose another with value (--value)"
        raise ReadError(f"Every value in {label} is missing{remedy}.")
    return numbers


def _doubt_unreadable(problem: str, texts: list[str], context: Context) -> None:
    advice, form = non_detect_advice(texts, context), number_shape(shape_of(texts[0]))
    few = len(texts) <= 5 and max(map(len, texts)) < 60
    remedy = setting("missing", context.missing + texts) if few else SKIP_BAD
    remedy = f"Correct it, or if it means that there is no value, set {remedy}.{advice}"
    if form and context.decimal and context.decimal not in form.decimal_marks:
        remedy = f"If all values have its decimal mark, set {_DECIMAL[form.decimal_marks]}."
    context.doubt(problem, remedy, f"Such cells were read as missing.{advice}")


def _convert(form: NumberShape, rows: Integers, characters: Characters, values: ByMark) -> None:
    """Store the numbers that these cells stand for under each decimal mark."""
    digits = characters[:, slice(*form.parts.span("digits"))].astype(np.uint8)
    exponent = characters[:, slice(*form.parts.span("exponent"))].astype(np.uint8)
    exponent[:, :1] = ord("e")
    numbers = None
    for mark in form.decimal_marks:
        if numbers is None or re.search("[.,]", form.parts["digits"]):
            kept = digits[:, (digits[0] >= ord("0")) | (digits[0] == ord(mark))]
            kept[kept == ord(",")] = ord(".")
            text = np.ascontiguousarray(np.hstack([kept, exponent]))
            with np.errstate(over="ignore"):
                numbers = text.view(f"S{text.shape[1]}").ravel().astype(np.float64)
            if kept.shape[1] < digits.shape[1]:
                numbers[digits[:, 0] == ord("0")] = np.nan  # 0,123 has no thousands
        values[mark][rows] = -numbers if form.has_minus or form.parts["open"] else numbers


def _decimal_mark(cells: Cells, values: ByMark, show: Show, table: Table, context: Context) -> str:
    point, comma = ~np.isnan(values["."]), ~np.isnan(values[","])
    only_point, only_comma = np.flatnonzero(point & ~comma), np.flatnonzero(comma & ~point)
    if len(only_point) and len(only_comma):
        # A code such as -999.9 is often written with a point whatever the rest use.
        if np.isin(values["."][only_point], _CODES).all():
            values[","][only_point] = values["."][only_point]
            return ","
        both = f"{show(only_point[0])} and {show(only_comma[0])}"
        raise ReadError(f"The values mix decimal marks: {both}. Write them all with the same mark.")
    differs = point & comma & (values["."] != values[","])
    if len(only_comma) or len(only_point) or not differs.any():
        return "," if len(only_comma) else "."
    row = int(differs.argmax())
    written, other = ",." if "," in plain(cells[row]) else ".,"
    # 1.234 among whole numbers may well be the next number after 1.233 or after 999.
    among_whole = bool((point & ~differs & (values["."] != 0) & (values["."] > -99)).any())
    separator, elsewhere = table.layout.separator, table.decimal_marks
    # Those who write 31.01.2020 mostly use the point for thousands.
    dotted = written == "." and re.search(r"\d\.\d\d\.\d{4}", table.layout.sample[0])
    if elsewhere == {written}:
        return written
    grouping = len(elsewhere) == 1 or written == separator == ","
    mark, second = (other, written) if grouping else (written, other)
    taken, alternative = f"{values[mark][row]:g}", f"{values[second][row]:g}"
    plausible = not among_whole and (not dotted if separator == ";" else written == ".")
    if not (plausible or len(elsewhere) == 1 or separator == ","):
        remedy = f"Set {_DECIMAL[mark]} or {_DECIMAL[second]}."
        raise ReadError(f"{show(row)} could be {taken} or {alternative}. {remedy}")
    context.note(f"Read {show(row)} as {taken}; if it is {alternative}, set {_DECIMAL[second]}.")
    return mark


def _report_decoration(seen: dict[NumberShape, list[int]], show: Show, context: Context) -> None:
    def example(forms: list[NumberShape]) -> str:
        total, first = sum(seen[form][0] for form in forms), min(seen[form][1] for form in forms)
        return f"{count(total, 'value')} such as {show(first)}"

    flags = {form.flag for form in seen}
    # Among other letters, M is one more quality flag.
    multipliers = flags & _MULTIPLIERS - ({"M"} if flags - _MULTIPLIERS - {"", "B"} else set())
    if len(flags) > 1 and multipliers:
        scaled = example([form for form in seen if form.flag in multipliers])
        raise ReadError(f"The letters after {scaled} may be multipliers; write numbers in full.")
    if units := _mixed_units(seen):
        examples = " and ".join(example(forms) for forms in units[:2])
        raise ReadError(f"The column mixes units: {examples}. Convert the values to one unit.")
    if flagged := [form for form in seen if form.flag]:
        context.note(f"Ignored {listing(sorted(flags - {''}), 6)} after {example(flagged)}.")
    if bounds := [form for form in seen if form.parts["bound"]]:
        context.note(
            f"Read {example(bounds)} as the bound itself. If it is a detection limit, quantiles "
            "that reach it are unsure, and a limit that changes over time can fake a trend."
        )
    if bracketed := [form for form in seen if form.parts["open"]]:
        if any(form.has_minus for form in seen):
            doubt = f"Beside minus signs, {example(bracketed)} may or may not be negative"
            raise ReadError(f"{doubt}; write them without brackets.")
        context.note(f"Read {example(bracketed)} as negative.")


def _mixed_units(seen: dict[NumberShape, list[int]]) -> list[list[NumberShape]]:
    """The forms of number under each unit, if there are several units."""
    units: dict[str, list[NumberShape]] = {}
    for form in seen:
        currency = re.search("[A-Z]*[$€£¥₹]", form.parts[0])
        text = re.sub(r"° |deg ?", "°", currency[0] if currency else form.flag).replace("³", "0")
        unit = re.split(r"[\s*†()\[\].]", text.lstrip("(["))[0]
        if unit in _ONE_LETTER_UNITS or not _FLAG.fullmatch(unit):
            # Case tells mW from MW, and nothing else; nor does a plural.
            key = re.sub(r"(?<=\w{3})s$", "", unit.lower())
            units.setdefault(unit[0] + key[1:] if unit[0] == "M" else key, []).append(form)
    marked = sum(seen[form][0] for forms in units.values() for form in forms)
    bare = sum(total for total, _ in seen.values()) - marked
    prefixed = any(a != b and a[1:] and a[1:] in (b, b[1:]) for a in units for b in units)
    # Single letters are units only if every value has one, and words only if most have.
    common = not bare if all(len(unit) == 1 and unit.isalpha() for unit in units) else marked > bare
    return list(units.values()) if len(units) > 1 and (prefixed or common) else []


def stand_ins(context: Context) -> dict[str, float]:
    """The numbers that the caller puts in place of marks, as with ``missing="ND=0"``."""
    pairs = (re.fullmatch(rf"(.*[^<>\s]) ?= ?({_NUMBER})", mark) for mark in context.missing)
    return {pair[1]: float(pair[2].replace(",", ".")) for pair in pairs if pair}


def non_detect_advice(marks: Iterable[str], context: Context) -> str:
    """Why these marks should not be read as missing, if any is a non-detect, and what to do."""
    low = [mark for mark in marks if is_non_detect(mark) or mark.lower() in ("t", "tr", "trace")]
    if not low:
        return ""
    instead = [mark for mark in context.missing if mark not in low] + [f"{m}=0" for m in low[:10]]
    return (
        f" If {listing(low, 3)} means below a detection limit, reading it as missing removes the "
        "lowest values, which raises low quantiles and can fake a trend when the limit changes. "
        f"To keep them as 0, set {setting('missing', instead)}, and fit only quantiles that lie "
        "above the highest limit."
    )


def blank_codes(values: Floats, table: Table, context: Context) -> None:
    given = [plain(mark) for mark in context.missing if re.fullmatch(_NUMBER, plain(mark))]
    values[np.isin(values, [float(mark.replace(",", ".")) for mark in given])] = np.nan
    if not context.guess_missing:
        return
    declared = _declared_codes(*table.lines[: table.start][-500:])
    distinct, totals = np.unique(values[~np.isnan(values)], return_counts=True)
    usual = np.isin(distinct, declared) | (np.abs(distinct) >= _HUGE)
    usual |= np.isin(distinct, _CODES) & (np.abs(distinct) > 9.95)
    if usual.all() and len(distinct) > 2:
        return
    stray = _strays(distinct, totals, ~usual)
    others, weights = distinct[~usual & ~stray], totals[~usual & ~stray]
    low, high = (others[0], others[-1]) if len(others) else (0.0, 0.0)
    # A series that is never negative, except for one recurring number, has a code of its own.
    lone = weights.sum() > 20 and len(others) > 1 and low < 0 <= others[1]
    if lone and (weights[0] > 1 or (low % 1 == 0 and low <= -77)):
        _mention_kept(low, weights[0], context)
    for at in np.flatnonzero(usual | stray):
        code, total = distinct[at], totals[at]
        if stray[at]:
            far = _LOOKALIKE.fullmatch(f"{code:.10g}") and (total > 1 or code < 0)
        elif abs(code) >= _HUGE:
            far = max(-low, high) < abs(code) / 1e6
        else:
            far = code < min(2 * low, 0) or code > max(3 * high, 100)
        if far or code in declared:
            values[values == code] = np.nan
            context.note(
                f"Took {code:.10g} to mean missing ({count(total, 'value')}); to keep it, "
                "set guess_missing=False (--no-guess-missing)."
            )
        elif low <= code <= high:
            if code in (-999, -9999) and total > 2 * weights[np.abs(others - code) <= 1].sum():
                _mention_kept(code, total, context)
        elif total > 1 or not -90 < code <= min(100, 1.5 * high):
            _mention_kept(code, total, context)


@lru_cache(maxsize=1)  # a wide header would otherwise be searched once for each of its columns
def _declared_codes(*heading: str) -> list[float]:
    return [float("".join(code)) for code in _ANNOUNCEMENT.findall(plain("\n".join(heading)))]


def _strays(distinct: Floats, totals: Integers, free: Mask) -> Mask:
    """Extremes that recur or look like codes, and are ten times the size of all the rest."""
    suspect, order = np.zeros_like(free), np.flatnonzero(free)
    for at in [*order[:3], *order[-3:]]:
        recurs = totals[at] > 1 and abs(distinct[at]) > 90 and at in order[[0, -1]]
        suspect[at] = recurs or _LOOKALIKE.fullmatch(f"{distinct[at]:.10g}")
    size = np.abs(distinct[free & ~suspect]).max(initial=0)
    return suspect & (np.abs(distinct) > (10 * size or np.inf))


def _mention_kept(code: float, total: int, context: Context) -> None:
    number = int(code) if code % 1 == 0 and abs(code) < _HUGE else float(code)
    remedy = f"if it means missing, set {setting('missing', [*context.missing, number])}"
    context.note(f"Kept {code:.10g} as a number ({count(total, 'value')}); {remedy}.")
