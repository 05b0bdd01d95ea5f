"""Compiles the kernels with numba, without anyone having to wait for it.

The first use starts a separate process that fills a cache on disk, and outlives this one if need be. Until
then `compiled` gives None, and callers use the plain source or do without.
"""

import hashlib
import importlib
import importlib.util
import inspect
import os
import platform
import shutil
import subprocess
import sys
import tempfile
import threading
import time
import typing
from contextlib import suppress
from functools import cache
from pathlib import Path
from types import FunctionType, SimpleNamespace
from typing import Any

from planner.model.control import Control

KERNELS = ("placing", "annealing", "tabu", "crews")
_PACKAGE = "planner.engine.fast.kernels"
_ABANDONED_AFTER = 180
_KEPT_FOR = 30 * 86_400
_loaded: dict[str, SimpleNamespace] = {}
_loading: dict[str, threading.Thread] = {}
_asked_for: set[str] = set()
_lock = threading.Lock()


def plain(name: str) -> Any:
    return importlib.import_module(f"{_PACKAGE}.{name}")


def loaded(name: str) -> Any | None:
    return _loaded.get(name)


def compiled(name: str, control: Control | None = None) -> Any | None:
    """The kernel's entry points. With a control, waits while they load from the cache, but not for a compile."""
    if name in _loaded:
        return _loaded[name]
    if not (_cache_folder() / f"{name}.ready").exists():
        _start_compiler(name)
        return None
    with _lock:
        if name not in _loading:
            _loading[name] = threading.Thread(target=_load, args=[name], name="planner-load", daemon=True)
            _loading[name].start()
    while control is not None and not control.ended and _loading[name].is_alive():
        _loading[name].join(0.005)
    return _loaded.get(name)


def compile_now(*names: str) -> None:
    """For the compiler's own process, and for tests and benchmarks, which must not depend on timing."""
    for name in names or KERNELS:
        _load(name)
        with suppress(OSError):
            (_cache_folder() / f"{name}.ready").touch()


@cache
def _cache_folder() -> Path:
    """numba only notices changes to an entry point's own file, so the folder's name covers all of them."""
    numba = importlib.util.find_spec("numba")
    files = [Path(__file__), *sorted(Path(__file__).with_name("kernels").glob("*.py"))]
    files += [Path(numba.origin)] if numba and numba.origin else []
    facts = [sys.version, platform.machine(), *((str(file), file.stat().st_mtime_ns) for file in files)]
    name = hashlib.sha256(repr(facts).encode()).hexdigest()[:16]
    given = os.environ.get("PLANNER_CACHE_DIR")
    usual = os.environ.get("LOCALAPPDATA") or os.environ.get("XDG_CACHE_HOME") or Path("~/.cache").expanduser()
    folder = (Path(given) if given else Path(usual, "planner")) / f"kernels-{name}"
    with suppress(OSError):
        folder.mkdir(parents=True, exist_ok=True)
    return folder if os.access(folder, os.W_OK) else Path(tempfile.mkdtemp(prefix="planner-kernels-"))


def _start_compiler(first: str) -> None:
    if _asked_for:
        return
    _asked_for.add(first)
    claim = _cache_folder() / "compiling"
    with suppress(OSError):
        if claim.exists() and time.time() - claim.stat().st_mtime > _ABANDONED_AFTER:
            claim.unlink()
        claim.touch(exist_ok=False)
        names = [first, *(name for name in KERNELS if name != first)]
        quiet = subprocess.DEVNULL
        paths = {"PYTHONPATH": os.pathsep.join(filter(None, [str(Path(__file__).parents[3]), *sys.path]))}
        process = subprocess.Popen(
            [sys.executable, "-P", "-m", __name__, *names],
            stdin=quiet,
            stdout=quiet,
            stderr=quiet,
            env=os.environ | paths | {"PLANNER_CACHE_DIR": str(claim.parents[1])},
            start_new_session=True,
            creationflags=getattr(subprocess, "CREATE_NO_WINDOW", 0),
        )
        threading.Thread(target=process.wait, name="planner-compiler", daemon=True).start()


def _load(name: str) -> None:
    import numba

    with _numba_lock:
        if name in _loaded:
            return
        source, entries, helpers = plain(name), {}, {}  # type: ignore[var-annotated]
        outer_setting, numba.config.CACHE_DIR = numba.config.CACHE_DIR, str(_cache_folder())
        try:
            for entry in source.__all__:
                function = getattr(source, entry)
                hints = typing.get_type_hints(function, include_extras=True)
                signature = tuple(_numba_type(hints[each]) for each in inspect.signature(function).parameters)
                entries[entry] = numba.njit(signature, cache=True, **_OPTIONS)(_rebound(function, helpers))
        finally:
            numba.config.CACHE_DIR = outer_setting
        _loaded[name] = SimpleNamespace(**entries)


_numba_lock = threading.Lock()
# Without reference counts, handing a tuple of arrays to a helper costs nothing.
_OPTIONS = {"nogil": True, "_nrt": False, "error_model": "numpy", "no_cfunc_wrapper": True}


def _rebound(function: FunctionType, helpers: dict[FunctionType, Any]) -> FunctionType:
    """A copy of the function that calls compiled copies of its helpers, so that the source stays plain."""
    import numba

    names = dict(function.__globals__)
    for name in function.__code__.co_names:
        if isinstance(helper := names.get(name), FunctionType):
            if helper not in helpers:
                options = _OPTIONS | {"forceinline": True, "no_cpython_wrapper": True}
                helpers[helper] = numba.njit(**options)(_rebound(helper, helpers))
            names[name] = helpers[helper]
    return FunctionType(function.__code__, names, function.__name__)


def _numba_type(hint: Any) -> Any:
    from numba import types

    if typing.get_origin(hint) is typing.Annotated:
        return types.Array(getattr(types, hint.__metadata__[0]), 1, "C")
    if hint in (int, float, bool):
        return {int: types.int64, float: types.float64, bool: types.boolean}[hint]
    fields = typing.get_type_hints(hint, include_extras=True)
    return types.BaseTuple.from_types([_numba_type(field) for field in fields.values()], hint)


def _remove_old_caches() -> None:
    for folder in _cache_folder().parent.glob("kernels-*"):
        with suppress(OSError):
            if time.time() - folder.stat().st_mtime > _KEPT_FOR and folder != _cache_folder():
                shutil.rmtree(folder)


if __name__ == "__main__":
    _remove_old_caches()
    compile_now(*sys.argv[1:])
