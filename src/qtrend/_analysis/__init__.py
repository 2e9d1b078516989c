"""Choosing a sound model: for ``one`` series, or for ``many`` and their ``regional`` mean."""

from .many import ColumnTrends, analyse_columns
from .one import analyse

__all__ = ["ColumnTrends", "analyse", "analyse_columns"]
