"""Compiling numeric kernels."""

from collections.abc import Callable
from typing import Any, TypeVar, cast, overload

_Function = TypeVar("_Function", bound=Callable[..., Any])


@overload
def kernel(function: _Function, /) -> _Function: ...
@overload
def kernel(**options: Any) -> Callable[[_Function], _Function]: ...
def kernel(function: Callable[..., Any] | None = None, /, **options: Any) -> Any:
    """Compile a function with numba on its first call, cached on disk, to run without the interpreter lock.

    `options` go to `numba.njit`. Never pass `parallel=True`: two threads inside such kernels abort the
    process on numba's workqueue layer. Division by zero gives infinity or NaN, as in NumPy.
    """

    def compile_lazily(target: _Function) -> _Function:
        import numba

        settings = {"nogil": True, "error_model": "numpy", **options}
        try:
            return cast(_Function, numba.njit(cache=True, **settings)(target))
        except RuntimeError:  # numba found no folder that it may write its cache to
            return cast(_Function, numba.njit(**settings)(target))

    return compile_lazily if function is None else compile_lazily(function)
