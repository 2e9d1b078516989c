"""What stands for a missing value: numeric codes, and marks for values too small to detect."""

import re
from collections.abc import Iterable

import numpy as np

from .context import Context, count, listing, setting
from .digit_shapes import Floats, Integers, Mask, plain
from .number_patterns import is_non_detect
from .table import Table

_NUMBER = r"[-+]?\d+(?:[.,]\d*)?(?:[eE][-+]?\d+)?"
_NINES = [10.0**n - rest for n in range(1, 9) for rest in (1, 0.1, 0.01, 0.001)] + [6999, 7999]
CODES = np.round([*_NINES, *np.negative(_NINES), -9990, -8888, -7777, -32767, -32768, 32767], 3)
# These only look like codes, as 8999, 9998 and 777 do, so they must lie much farther out.
_LOOKALIKE = re.compile(r"-?(\d999+|999+\d|(\d)\2\2+|65535)")
_HUGE = 1e20  # the fill values of gridded formats start here
_ANNOUNCEMENT = re.compile(
    r"(?:missing|no.?data|fill.?value|fehlwert|fehlkennung)[^\d\n]{0,40}?"
    r"(?<![\w-])(-\d+(?:\.\d+)?|9{3,}(?:\.\d+)?)(?![\d-])"
    r"|(?<![\w-])(-\d+(?:\.\d+)?)[^\d\n]{1,25}missing",
    re.IGNORECASE,
)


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
    heading = plain("\n".join(table.lines[: table.start][-500:]))
    declared = [float(after or before) for after, before in _ANNOUNCEMENT.findall(heading)]
    distinct, totals = np.unique(values[~np.isnan(values)], return_counts=True)
    usual = np.isin(distinct, declared) | (np.abs(distinct) >= _HUGE)
    usual |= np.isin(distinct, CODES) & (np.abs(distinct) > 9.95)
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
