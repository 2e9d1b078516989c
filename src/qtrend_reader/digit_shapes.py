"""Group cells by shape: their text with every digit written as 0.

Ten million cells have a handful of shapes. Each shape is analysed once, with regular expressions,
and the digits of all its cells are then picked out by position, with NumPy.
"""

from collections.abc import Iterator, Sequence
from functools import reduce
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

Cells = NDArray[Any]  # of StringDType, which holds short text without Python objects
Characters = NDArray[np.uint32]
Mask = NDArray[np.bool_]
Integers = NDArray[np.int64]
Floats = NDArray[np.float64]

CHUNK = 100_000

_PLAIN = {
    **{zero + digit: ord("0") + digit for zero in (0xFF10, 0x660, 0x6F0) for digit in range(10)},
    **dict.fromkeys(map(ord, "−‐‑‒–—－"), ord("-")),
    **dict.fromkeys(map(ord, "\u00a0\u2007\u2009\u202f\u3000"), ord(" ")),
    **str.maketrans("’．，：／＋", "'.,:/+"),
}
_ZEROS = str.maketrans("123456789", "0" * 9)


def as_cells(texts: Sequence[str]) -> Cells:
    return np.array(texts, dtype=np.dtypes.StringDType())


def joined(columns: Sequence[Cells]) -> Cells:
    return reduce(lambda left, right: left + " " + right, columns)


def plain(text: str) -> str:
    """Typographic digits, dashes and spaces as ASCII, one character for one."""
    return text if text.isascii() else text.translate(_PLAIN)


def shape_of(text: str) -> str:
    return plain(text).translate(_ZEROS)


def groups(cells: Cells) -> Iterator[tuple[str, Integers, Characters]]:
    """Yield a shape, the positions of cells that have it, and their characters, a row each."""
    for offset in range(0, len(cells), CHUNK):
        text = plain("\n".join(cells[offset : offset + CHUNK].tolist()) + "\n")
        characters = np.frombuffer(text.encode("utf-32-le", "replace"), dtype="<u4")
        ends = np.flatnonzero(characters == ord("\n"))
        labels, shapes = pd.factorize(np.array(text.translate(_ZEROS).split("\n")[:-1], object))
        order = np.argsort(labels, kind="stable")
        members = np.split(order, np.cumsum(np.bincount(labels))[:-1])
        for shape, rows in zip(shapes, members, strict=True):
            yield shape, rows + offset, characters[ends[rows, None] + np.arange(-len(shape), 0)]


def spread(size: int, number: int = 600) -> Integers:
    """Positions that sample a table: its first and last rows, and rows throughout."""
    ends = np.arange(min(size, number))
    # A fixed stride could fall in step with the calendar and see only one month or hour.
    scattered = np.random.default_rng(0).integers(0, max(size, 1), len(ends))
    return np.unique(np.concatenate([ends, scattered, size - 1 - ends[:50]]))
