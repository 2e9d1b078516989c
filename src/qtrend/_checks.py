"""Checks on arguments, and the warning that the package raises."""

import sys
import warnings
from numbers import Integral, Real
from typing import Any

import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.float64]


class TrendWarning(UserWarning):
    """A result was computed, but should not be taken at face value."""


def warn(*messages: str | None) -> None:
    """Raise each message that is not None as a warning, at the caller's own line."""
    frame, level = sys._getframe(), 1
    while frame.f_back and frame.f_globals.get("__name__", "").startswith("qtrend."):
        frame, level = frame.f_back, level + 1
    for message in filter(None, messages):
        warnings.warn(message, TrendWarning, stacklevel=level)


def plain(value: Any) -> Any:
    """Turn one NumPy value into Python's. A float32 that prints as 0.1 becomes exactly that."""
    if isinstance(value, np.ndarray) and value.ndim == 0:
        value = value[()]
    if isinstance(value, np.float16 | np.float32):
        return float(np.format_float_scientific(value))
    return value.item() if isinstance(value, np.generic) else value


def probability(value: object, name: str) -> float:
    """Return `value` if it lies strictly between 0 and 1."""
    number = plain(value)
    if not isinstance(number, Real) or not 0 < float(number) < 1:
        raise ValueError(
            f"{name} must be a number strictly between 0 and 1, such as 0.95; got {value!r}."
        )
    return float(number)


def whole_number(value: Any, name: str, least: int, most: int | None = None) -> int:
    """Return `value` if it is an integer in the range."""
    value = plain(value)
    is_whole = isinstance(value, Integral) and not isinstance(value, bool)
    if is_whole and value >= least and (most is None or value <= most):
        return int(value)
    allowed = f"of at least {least}" if most is None else f"from {least} to {most}"
    raise ValueError(f"{name} must be a whole number {allowed}; got {value!r}.")
