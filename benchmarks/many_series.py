"""Time `analyse_columns` beside loops of statsmodels and R quantreg, for the manual."""

import os

# One thread for all. These must be set before NumPy loads, and R inherits them.
os.environ["OMP_NUM_THREADS"] = os.environ["OPENBLAS_NUM_THREADS"] = "1"

import argparse
import subprocess
import tempfile
import time
import timeit
import warnings
from collections.abc import Callable
from pathlib import Path

import numpy as np
import pandas as pd
from coverage_study import write_table
from speed_peers import quantreg_release
from statsmodels.regression.quantile_regression import QuantReg

import qtrend

MONTHS, SERIES = 600, 2000
X = qtrend.design_matrix(np.arange(MONTHS), 1, {12: 1}, False).to_numpy() / [1, MONTHS, 1, 1]


def stations(count: int) -> pd.DataFrame:
    noise = np.random.default_rng(0).standard_normal((MONTHS, count))
    months = pd.date_range("1970", periods=MONTHS, freq="MS")
    return pd.DataFrame(X.sum(axis=1)[:, None] + noise, months)


def best_of_three(work: Callable[[], object]) -> float:
    return min(timeit.repeat(work, timer=time.process_time, number=1, repeat=3))


def ours(frame: pd.DataFrame) -> float:
    return best_of_three(lambda: qtrend.analyse_columns(frame, seasons={"year": 1}, n_jobs=1))


def statsmodels(frame: pd.DataFrame) -> float:
    with warnings.catch_warnings(action="ignore"):
        columns = frame.to_numpy().T
        return best_of_three(lambda: [QuantReg(y, X).fit(q=0.5).conf_int() for y in columns])


def quantreg(frame: pd.DataFrame) -> float:
    with tempfile.TemporaryDirectory() as folder:
        X.tofile(Path(folder, "X"))
        frame.to_numpy().tofile(Path(folder, "Y"))
        arguments = [Path(__file__).with_suffix(".R"), folder, *X.shape, frame.shape[1]]
        return float(subprocess.check_output(["Rscript", *map(str, arguments)]))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--write", action="store_true", help="update the manual's table")
    options, frame = parser.parse_args(), stations(SERIES)
    holes = np.random.default_rng(1).random(frame.shape) < 0.05
    seconds = {"`analyse_columns`": ours(frame), "A loop of statsmodels": statsmodels(frame)}
    if quantreg_release():
        seconds["A loop of R quantreg"] = quantreg(frame)
    seconds["`analyse_columns`, 20,000 series"] = ours(stations(10 * SERIES))
    seconds["`analyse_columns`, 5% missing at random"] = ours(frame.mask(holes))
    seconds["`analyse_columns`, whole numbers"] = ours(frame.round())
    first = next(iter(seconds.values()))
    rows = [
        {"Work": name, "Seconds": f"{spent:.2f}", "Ratio": f"{spent / first:.1f}"}
        for name, spent in seconds.items()
    ]
    print(pd.DataFrame(rows).to_string(index=False))
    if options.write:
        write_table("speed", rows, "analysis.md")


if __name__ == "__main__":
    main()
