"""The solvers that speed.py compares, each called in the quickest way it offers."""

import importlib.util
import math
import shutil
import subprocess
import tempfile
import time
import warnings
from collections.abc import Callable
from dataclasses import dataclass
from functools import cache, partial
from importlib.metadata import version
from pathlib import Path

import numpy as np

import qtrend
from qtrend._checks import Array

Fitter = Callable[[Array, Array, float], Array]
Timing = tuple[float, Array]  # CPU seconds per fit, and one row of coefficients per response


@dataclass(frozen=True)
class Solver:
    name: str
    release: Callable[[], str | None]  # None if it is not installed
    run: Callable[[Array, Array, float], Timing]
    max_rows: float = math.inf  # Beyond this, one fit takes many seconds.


def time_fits(fitter: Fitter, X: Array, responses: Array, tau: float) -> Timing:
    """Warm up, then take the best of up to five rounds, each over all the responses."""
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        fitter(X, responses[0], tau)
        best, began = math.inf, time.process_time()
        for _ in range(5):
            start, passes = time.process_time(), 0
            while not passes or time.process_time() - start < 0.1:
                fits = [fitter(X, y, tau) for y in responses]
                passes += 1
            best = min(best, (time.process_time() - start) / passes / len(responses))
            if time.process_time() - began > 2:
                break
    return best, np.array(fits)


def statsmodels_fit(X: Array, y: Array, tau: float) -> Array:
    from statsmodels.regression.quantile_regression import QuantReg

    return np.asarray(QuantReg(y, X).fit(q=tau).params)


def sklearn_fit(X: Array, y: Array, tau: float) -> Array:
    from sklearn.linear_model import QuantileRegressor

    return np.asarray(QuantileRegressor(quantile=tau, alpha=0, fit_intercept=False).fit(X, y).coef_)


def time_pyqreg(preprocess: bool, X: Array, responses: Array, tau: float) -> Timing:
    from pyqreg import QuantReg

    def fitter(X: Array, y: Array, tau: float) -> Array:
        model = QuantReg(y, X)
        if preprocess:
            return np.asarray(model.fit_preproc_ipm(tau, rng))
        return np.asarray(model.fit_ipm(tau))

    rng = np.random.default_rng(0)
    return time_fits(fitter, np.asfortranarray(X), responses, tau)


def time_quantreg(method: str, X: Array, responses: Array, tau: float) -> Timing:
    script = Path(__file__).with_suffix(".R")
    with tempfile.TemporaryDirectory() as folder:
        X.tofile(Path(folder, "X"))
        responses.tofile(Path(folder, "Y"))
        arguments = [script, folder, method, *X.shape, len(responses), tau]
        subprocess.run(["Rscript", *map(str, arguments)], check=True, capture_output=True)
        result = np.fromfile(Path(folder, "result"))
    return float(result[0]), result[1:].reshape(len(responses), -1)


def python_release(module: str, distribution: str) -> str | None:
    return f"{distribution} {version(distribution)}" if importlib.util.find_spec(module) else None


@cache
def quantreg_release() -> str | None:
    if not shutil.which("Rscript"):
        return None
    command = ["Rscript", "-e", 'cat(format(packageVersion("quantreg")))']
    answer = subprocess.run(command, capture_output=True, text=True)
    return f"R quantreg {answer.stdout}" if answer.returncode == 0 else None


pyqreg_release = partial(python_release, "pyqreg", "pyqreg2")
OURS = Solver("qtrend", partial(python_release, "numba", "numba"), partial(time_fits, qtrend.solve))
PEERS = [
    Solver(
        "statsmodels",
        partial(python_release, "statsmodels", "statsmodels"),
        partial(time_fits, statsmodels_fit),
    ),
    Solver(
        "scikit-learn",
        partial(python_release, "sklearn", "scikit-learn"),
        partial(time_fits, sklearn_fit),
        max_rows=10_000,
    ),
    Solver("pyqreg2", pyqreg_release, partial(time_pyqreg, False)),
    Solver("pyqreg2, preprocessed", pyqreg_release, partial(time_pyqreg, True)),
    Solver("quantreg br", quantreg_release, partial(time_quantreg, "br"), max_rows=50_000),
    Solver("quantreg fn", quantreg_release, partial(time_quantreg, "fn")),
    Solver("quantreg pfn", quantreg_release, partial(time_quantreg, "pfn")),
]
