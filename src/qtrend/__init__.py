"""Quantile regression with polynomial time trends, and intervals that hold on real series.

To read the source, start at ``_fit``, then ``_design``, ``_estimate`` and ``_covariance``.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from qtrend import noise
from qtrend._analysis import ColumnTrends, analyse, analyse_columns
from qtrend._checks import TrendWarning
from qtrend._design import design_matrix
from qtrend._estimate import check_loss
from qtrend._fan import QuantileFan
from qtrend._fit import fit
from qtrend._report import Summary
from qtrend._simulate import simulate
from qtrend._solver import solve
from qtrend._trendfit import TrendFit
from qtrend._turning import TurningPoint

if TYPE_CHECKING:
    from qtrend import datasets, style
    from qtrend_reader import ReadError, ReadWarning, read_series

__version__ = "0.2.0"
__all__ = ["analyse", "analyse_columns", "fit", "read_series"]
__all__ += ["check_loss", "design_matrix", "simulate", "solve", "datasets", "noise", "style"]
__all__ += ["ColumnTrends", "QuantileFan", "Summary", "TrendFit", "TurningPoint"]
__all__ += ["ReadError", "ReadWarning", "TrendWarning"]


def __getattr__(name: str) -> Any:
    # Loaded on first use, so that a plain fit does not wait for matplotlib or the reader.
    if name in ("datasets", "style"):
        return import_module(f"qtrend.{name}")
    if name in ("read_series", "ReadError", "ReadWarning"):
        return getattr(import_module("qtrend_reader"), name)
    raise AttributeError(f"module 'qtrend' has no attribute {name!r}")


def __dir__() -> list[str]:
    return __all__
