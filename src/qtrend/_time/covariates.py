"""Further columns of a model, checked and matched to the series' times."""

from typing import Any

import numpy as np
import pandas as pd

from qtrend._checks import Array

from .axis import TimeAxis


def as_table(covariates: Any, index: pd.Index, by_position: bool) -> pd.DataFrame:
    """Return the covariates as named floats. Those with no times take the series' `index`."""
    table = pd.DataFrame(covariates)
    parts = covariates.values() if isinstance(covariates, dict) else [covariates]
    if by_position or not any(isinstance(part, pd.DataFrame | pd.Series) for part in parts):
        if len(table) != len(index):
            raise ValueError(
                f"The covariates have {len(table)} rows, and the series {len(index)}. Give them a "
                "row for each, or index both by time."
            )
        table = table.set_axis(index)
    if others := [name for name, kind in table.dtypes.items() if kind.kind not in "biuf"]:
        raise ValueError(
            f"The covariate {others[0]!r} must hold numbers. For categories, use "
            "pandas.get_dummies(covariates, drop_first=True)."
        )
    return table.astype(float)


def at_times(table: pd.DataFrame, index: pd.Index, axis: TimeAxis) -> Array:
    """Return the covariates' row at each of these times."""
    if not table.index.equals(index):
        remedy = "Pass covariates= with the series' own kind of index, and one row for each time."
        try:
            steps = pd.Index(axis.to_t(axis.as_index(table.index)).round(6))
            rows = steps.get_indexer(pd.Index(axis.to_t(index).round(6)))
        except (ValueError, TypeError, pd.errors.InvalidIndexError):
            raise ValueError(f"The covariates are not aligned with the series. {remedy}") from None
        if (rows < 0).any():
            raise ValueError(
                f"The covariates are absent or not aligned: there is no row for "
                f"{(rows < 0).sum():,} of the times, first {index[rows < 0][0]}. {remedy}"
            )
        table = table.iloc[rows]
    if len(holes := np.argwhere(~np.isfinite(table.to_numpy()))):
        raise ValueError(
            f"The covariate {table.columns[holes[0, 1]]!r} is missing or infinite at "
            f"{index[holes[0, 0]]}. Fill it in, or leave that time out of the series."
        )
    return table.to_numpy(copy=True)
