"""Run a call, reduce its result to plain data, and note which public names it used."""

import contextlib
import inspect
import math
import os
import pkgutil
import sys
import tempfile
import types
import warnings
from collections.abc import Mapping
from pathlib import Path
from unittest import mock

import numpy as np
import pandas as pd

RECORDED = Path(__file__).with_name("recorded.json")
_CALLS_FILE = "release_calls.py"
_MOST_KEPT = 12


def run(call):
    """The call's result as plain data, from an empty folder with no data and no network."""
    settings = {"QTREND_OFFLINE": "1", "QTREND_DATA": "data", "QTREND_CACHE": "cache"}
    with (
        tempfile.TemporaryDirectory() as folder,
        contextlib.chdir(folder),
        mock.patch.dict(os.environ, settings),
        warnings.catch_warnings(),
    ):
        warnings.simplefilter("ignore")
        return plain(call())


def plain(value):
    """JSON data that is the same on every platform and version of pandas, up to rounding."""
    if isinstance(value, pd.DataFrame):
        labels = {"index": value.index, "columns": value.columns}
        return plain(labels | {"values": value.to_numpy()})
    if isinstance(value, pd.Series):
        return plain({"name": value.name, "index": value.index, "values": value.to_numpy()})
    if isinstance(value, pd.Index):
        labels = [str(x) if isinstance(x, pd.Timestamp | pd.Period) else x for x in _thin(value)]
        kind = value.dtype.kind
        return plain({"names": list(value.names), "kind": kind, "size": len(value), "at": labels})
    if isinstance(value, np.ndarray):
        flat = value.ravel()
        found = {"shape": value.shape, "kind": value.dtype.kind, "at": _thin(flat).tolist()}
        if flat.size > _MOST_KEPT:
            # Weighted, so that a value that moves counts as well as one that changes.
            found["checksum"] = np.nansum(np.abs(flat) * np.linspace(1, 2, flat.size))
            found["missing"] = np.isnan(flat).sum()
        return plain(found)
    if isinstance(value, pd.Timestamp):
        # A computed time has rounding error too, so it is compared as a number.
        return {"days from 2000": (value - pd.Timestamp("2000")) / pd.Timedelta(days=1)}
    if isinstance(value, Mapping):
        return {str(key): plain(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [plain(item) for item in value]
    if isinstance(value, np.generic):
        return plain(value.item())
    if isinstance(value, float):
        return float(f"{value:.11g}") if math.isfinite(value) else str(value)
    if value is None or isinstance(value, str | int):
        return value
    raise TypeError(f"A result of type {type(value).__name__} cannot be recorded.")


def _thin(values):
    if len(values) <= _MOST_KEPT:
        return values
    return values[[0, 1, len(values) // 3, len(values) // 2, -1]]


def differences(old, new, path=""):
    """Yield each way in which `new` departs from `old`. A dictionary may gain keys."""
    if isinstance(old, dict) and isinstance(new, dict):
        for key in old:
            if key in new:
                yield from differences(old[key], new[key], f"{path}/{key}")
            else:
                yield f"{path}/{key} is gone"
    elif isinstance(old, list) and isinstance(new, list) and len(old) == len(new):
        for i, pair in enumerate(zip(old, new, strict=True)):
            yield from differences(*pair, f"{path}[{i}]")
    elif type(old) is not type(new) or not (
        math.isclose(old, new, rel_tol=1e-7, abs_tol=1e-12) if type(old) is float else old == new
    ):
        yield f"{path} was {old!r} and is {new!r}"


def signature(name):
    """The parameters of a dotted name, each as [name, kind, default]."""
    parameters = inspect.signature(pkgutil.resolve_name(name)).parameters.values()
    return [
        [p.name, p.kind.name, "required" if p.default is p.empty else repr(p.default)]
        for p in parameters
        if p.name != "self"
    ]


@contextlib.contextmanager
def watching(names):
    """Collect the names, arguments and flags that the calls use, not those used on their behalf.

    `names` maps each dotted name to its parameters, or to None if it is not a function.
    """
    used = set()

    def watched(name, function):
        def wrapper(*args, **kwargs):
            defaults = {parameter: default for parameter, _, default in names[name]}
            result = function(*args, **kwargs)
            by_position = dict(zip(defaults, args, strict=False))
            for way, given in [("position", by_position), ("keyword", kwargs)]:
                # To pass the default would not show that the argument is still heeded.
                changed = [p for p, value in given.items() if _short(value) != defaults.get(p)]
                used.update(f"{name}: {parameter} by {way}" for parameter in changed)
            if name == "qtrend.cli.main" and result == 0:
                words = (by_position | kwargs).get("argv") or []
                used.update(f"flag {word}" for word in words)
            return result

        return wrapper

    def look_up(owner, original):
        def __getattribute__(self, attribute):
            value, name = original(self, attribute), f"{owner}.{attribute}"
            if name not in names or not sys._getframe(1).f_code.co_filename.endswith(_CALLS_FILE):
                return value
            used.add(name)
            return value if names[name] is None else watched(name, value)

        return __getattribute__

    with contextlib.ExitStack() as stack:
        for owner in {name.rpartition(".")[0] for name in names}:
            target = pkgutil.resolve_name(owner)
            if isinstance(target, types.ModuleType):
                kind = type(target)
                hook = {"__getattribute__": look_up(owner, kind.__getattribute__)}
                target.__class__ = type("Watched", (kind,), hook)
                stack.callback(setattr, target, "__class__", kind)
            elif isinstance(target, type):
                hook = look_up(owner, target.__getattribute__)
                stack.enter_context(mock.patch.object(target, "__getattribute__", hook))
        yield used


def _short(value):
    return repr(value) if value is None or isinstance(value, str | int | float | tuple) else "..."
