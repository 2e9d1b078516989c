"""Classify cells by shape alone, which is enough to tell data rows from the text around them."""

from collections.abc import Iterable
from functools import lru_cache

import numpy as np

from .date_patterns import CLOCK_ALONE, time_shape
from .digit_shapes import Cells, Mask, groups, shape_of
from .number_patterns import is_missing_mark, is_non_detect, number_shape

NUMBER, DATE, CLOCK, MISSING, EMPTY, TEXT = "n", "d", "c", "m", " ", "x"
CODE = "?"  # text with many digits: an identifier, or a time in an unknown format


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
