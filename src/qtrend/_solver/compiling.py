"""How the inner loops are compiled, or replaced where there is no Numba."""

from collections.abc import Callable
from typing import Any, TypeVar, cast

from . import uncompiled

try:
    import numba
except ImportError:  # Also raised by a Numba that is too old for the installed NumPy.
    HAS_NUMBA = False
else:
    HAS_NUMBA = True

Function = TypeVar("Function", bound=Callable[..., Any])

# Read-only types accept writable arrays too, so each loop is compiled once and the compiler
# itself guarantees that it leaves the caller's data alone.
MATRIX = "Array(float64, 2, 'C', readonly=True)"
VECTOR = "Array(float64, 1, 'C', readonly=True)"
OUTPUT, SIDES, ROWS = "float64[::1]", "int8[::1]", "intp[::1]"
REAL, COUNT = "float64", "intp"


def compiled(*arguments: str, reorder: bool = True) -> Callable[[Function], Function]:
    """Compile a function with Numba and cache it on disk.

    Give the argument types of functions that Python calls, and none for their helpers.
    ``reorder`` lets sums be regrouped for vector instructions. Numba renews a cache only when
    the function's own file changes, so compiled functions never call across files.
    """
    options: dict[str, Any] = {
        "fastmath": {"reassoc", "contract", "nsz"} if reorder else False,
        "error_model": "numpy",
        "nogil": True,
        "no_cfunc_wrapper": True,
    }

    def decorate(function: Function) -> Function:
        if not HAS_NUMBA:
            return cast(Function, uncompiled.stand_in(function, is_entry=bool(arguments)))
        if not arguments:
            # Helpers never allocate, so they can skip Numba's costly reference counting.
            helper: dict[str, Any] = {**options, "_nrt": False, "forceinline": True}
            return cast(Function, numba.njit(**helper)(function))
        signature = f"({', '.join(arguments)},)"
        try:
            return cast(Function, numba.njit(signature, cache=True, **options)(function))
        except (RuntimeError, OSError):  # Nowhere to write a cache, not even the user's home.
            return cast(Function, numba.njit(signature, **options)(function))

    return decorate
