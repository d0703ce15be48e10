"""The two decorators that compile a function with numba."""

from collections.abc import Callable
from typing import Any, TypeVar, cast

import numba
from numba.core import event

from fronthaul.algorithms.kernels.cache import cache_folder
from fronthaul.algorithms.kernels.clock import off_the_clock

Function = TypeVar("Function", bound=Callable[..., Any])

_OPTIONS: dict[str, Any] = {"_nrt": False, "error_model": "numpy", "no_cfunc_wrapper": True}
before_compiling: list[Callable[[], None]] = []
"""Each of these is called once, when a kernel is next compiled and not loaded from disk."""


class _Announcer(event.Listener):  # type: ignore[misc]
    def on_start(self, _: object) -> None:
        while before_compiling:
            before_compiling.pop()()

    def on_end(self, _: object) -> None:
        pass


event.register("numba:compile", _Announcer())


def kernel(function: Function) -> Function:
    """Compile an entry point: Python calls it, it releases the GIL, and it is cached on disk."""
    folder = cache_folder()
    # numba reads the folder as it decorates. Restoring it leaves a host program's kernels alone.
    config: Any = numba.config
    theirs, config.CACHE_DIR = config.CACHE_DIR, str(folder)
    try:
        dispatcher = numba.njit(nogil=True, cache=folder is not None, **_OPTIONS)(function)
    finally:
        config.CACHE_DIR = theirs
    dispatcher.compile = off_the_clock()(dispatcher.compile)  # numba calls it at first use, to load or to compile
    return cast(Function, dispatcher)


def helper(function: Function) -> Function:
    """Compile a function for kernels to call. Python must not call it."""
    return cast(Function, numba.njit(no_cpython_wrapper=True, forceinline=True, **_OPTIONS)(function))
