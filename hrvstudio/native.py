"""Compiling numeric kernels, and keeping them for the next launch."""

import os
import sys
from collections.abc import Callable
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Any, TypeVar, overload

import platformdirs

_Function = TypeVar("_Function", bound=Callable[..., Any])
_compilations: list[object] = []


@overload
def kernel(function: _Function, /) -> _Function: ...
@overload
def kernel(**options: Any) -> Callable[[_Function], _Function]: ...
def kernel(function: Callable[..., Any] | None = None, /, **options: Any) -> Any:
    """Compile a function with numba on its first call, cached on disk, to run without the interpreter lock.

    `options` go to `numba.njit`. Never pass `parallel=True`: two threads inside such kernels abort the
    process on numba's workqueue layer. Division by zero gives infinity or NaN, as in NumPy.
    """

    def compile_lazily(target: Callable[..., Any]) -> Any:
        numba = _numba()
        settings = {"nogil": True, "error_model": "numpy", **options}
        try:
            compiled = numba.njit(cache=True, **settings)(target)
        except RuntimeError:  # numba found no folder that it may write its cache to
            return numba.njit(**settings)(target)
        if not numba.config.DISABLE_JIT:
            compiled._cache = _ForgivingCache(compiled._cache)
        return compiled

    return compile_lazily if function is None else compile_lazily(function)


def is_compiling() -> bool:
    """Whether some thread is compiling a kernel that the cache did not hold."""
    return bool(_compilations)


def cache_folder() -> Path:
    """Where a bundled application keeps its kernels. `NUMBA_CACHE_DIR` overrides it, for any installation.

    Otherwise numba keeps them beside their source, or in the user's cache where that is read-only.
    """
    return Path(os.environ.get("NUMBA_CACHE_DIR") or platformdirs.user_cache_dir("hrvstudio", appauthor=False))


@cache
def _numba() -> Any:
    if getattr(sys, "frozen", False):  # writing into a bundle would break its signature
        os.environ["NUMBA_CACHE_DIR"] = str(cache_folder())
    import numba
    from numba.core import config, event

    class Counter(event.Listener):  # type: ignore[misc]
        def on_start(self, started: object) -> None:
            _compilations.append(started)

        def on_end(self, ended: object) -> None:
            _compilations.pop()

    config.reload_config()
    event.register("numba:compile", Counter())
    return numba


class _ForgivingCache:
    """numba's cache, but a damaged file or a full disk costs a compilation and not the analysis."""

    def __init__(self, strict: Any) -> None:
        self._strict = strict

    def __getattr__(self, name: str) -> Any:
        return getattr(self._strict, name)

    def load_overload(self, *key: object) -> object:
        try:
            return self._strict.load_overload(*key)
        except Exception:  # unpickling damaged bytes can raise anything
            with suppress(OSError):
                self._strict.flush()
            return None

    def save_overload(self, *entry: object) -> None:
        with suppress(Exception):
            self._strict.save_overload(*entry)
