"""Compiles the solver's loops once for each version of their source, and keeps them on disk."""

from collections.abc import Callable
from typing import Any, TypeVar, cast

import numba

from stanchion_frames.method.solver import cache

Function = TypeVar("Function", bound=Callable[..., Any])

# Nothing here lets the compiler assume that there is no NaN, by which a diverging step shows.
_OPTIONS: dict[str, Any] = {
    "fastmath": {"contract", "nsz"},
    "error_model": "numpy",
    "nogil": True,
    "no_cfunc_wrapper": True,
}
_CONFIG: Any = numba.config


def inlined(function: Function) -> Function:
    """Compile a function into the kernels that call it."""
    options: dict[str, Any] = _OPTIONS | {"forceinline": True, "no_cpython_wrapper": True}
    return cast(Function, numba.njit(**options)(function))


def kernel(arguments: str) -> Callable[[Function], Function]:
    """Compile a loop. Each word is an argument's type: f, i or b, and for a contiguous array its dimensions."""
    kinds = {"f": numba.float64, "i": numba.int64, "b": numba.boolean}
    types = tuple(
        numba.types.Array(kinds[word[0]], int(word[1]), "C") if word[1:] else kinds[word] for word in arguments.split()
    )

    def compile(function: Function) -> Function:
        usual = _CONFIG.CACHE_DIR
        _CONFIG.CACHE_DIR = str(cache.folder())
        try:
            with cache.turn_to_compile():
                return cast(Function, numba.njit([types], cache=True, **_OPTIONS)(function))
        finally:
            _CONFIG.CACHE_DIR = usual

    return compile
