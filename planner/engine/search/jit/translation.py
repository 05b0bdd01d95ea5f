"""Turns a kernel's plain source into machine code with numba, through a cache on disk."""

import inspect
import threading
import typing
from contextlib import ExitStack
from pathlib import Path
from types import FunctionType, ModuleType, SimpleNamespace
from typing import Any

from planner.engine.search.arrays import Row
from planner.engine.search.jit.records import dtype_of, hints_of

# Without reference counts, handing a tuple of arrays to a helper costs nothing.
_OPTIONS = {"nogil": True, "_nrt": False, "error_model": "numpy", "no_cfunc_wrapper": True}
_lock = threading.Lock()


class CacheMiss(Exception):
    """The cache has no code that suits this processor and this source."""


def entry_points(source: ModuleType, folder: Path | None, may_compile: bool) -> SimpleNamespace:
    """The compiled functions of the module's `__all__`, cached in `folder`.

    Unless it `may_compile`, this raises CacheMiss where numba would: a compile holds the interpreter lock for long.
    """
    import numba
    from numba.cpython import slicing

    entries = {}
    helpers: dict[FunctionType, Any] = {}
    with _lock, ExitStack() as stack:
        stack.callback(setattr, numba.config, "CACHE_DIR", numba.config.CACHE_DIR)
        numba.config.CACHE_DIR = str(folder or "")
        if may_compile:
            # No kernel indexes from the end, and looking for that at every subscript costs much of their time.
            stack.callback(setattr, slicing, "fix_index", slicing.fix_index)
            slicing.fix_index = lambda builder, index, size: index
        else:
            stack.enter_context(_no_compiling())
        for entry in source.__all__:
            function = getattr(source, entry)
            hints = typing.get_type_hints(function)
            signature = tuple(_numba_type(hints[each]) for each in inspect.signature(function).parameters)
            entries[entry] = numba.njit(signature, cache=folder is not None, **_OPTIONS)(_rebound(function, helpers))
    return SimpleNamespace(**entries)


def _no_compiling() -> Any:
    """numba announces a compile once its cache has missed. Other threads may compile what they like."""
    from numba.core import event

    thread = threading.get_ident()

    class Veto(event.Listener):  # type: ignore[misc]
        def on_start(self, _: object) -> None:
            if threading.get_ident() == thread:
                raise CacheMiss("it was made for another processor, or from other source")

        def on_end(self, _: object) -> None:
            pass

    return event.install_listener("numba:compile", Veto())


def _rebound(function: FunctionType, helpers: dict[FunctionType, Any]) -> FunctionType:
    """A copy of the function that calls compiled copies of its helpers, so that the source stays plain."""
    import numba

    names = dict(function.__globals__)
    for name in function.__code__.co_names:
        if isinstance(helper := names.get(name), FunctionType):
            if helper not in helpers:
                options = _OPTIONS | {"forceinline": not _is_entry_point(helper), "no_cpython_wrapper": True}
                helpers[helper] = numba.njit(**options)(_rebound(helper, helpers))
            names[name] = helpers[helper]
    return FunctionType(function.__code__, names, function.__name__)


def _is_entry_point(function: FunctionType) -> bool:
    return function.__name__ in function.__globals__.get("__all__", ())


def _numba_type(hint: Any) -> Any:
    from numba import from_dtype, types

    if hint is bool:
        return types.boolean
    if typing.get_origin(hint) is list:
        return types.Array(from_dtype(dtype_of(typing.get_args(hint)[0])), 1, "C")
    if hint in (int, float) or issubclass(hint, Row):
        return from_dtype(dtype_of(hint))
    return types.BaseTuple.from_types([_numba_type(field) for field in hints_of(hint).values()], hint)
