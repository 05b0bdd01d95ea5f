"""Gets the kernels compiled, without anyone having to wait for it.

The first use starts a separate process that fills a cache on disk, and outlives this one if need be. So does a
cache that turns out to be damaged, or made for another processor. Until then `compiled` gives None, and callers
use the plain source or do without.
"""

import importlib
import logging
import os
import subprocess
import sys
import threading
from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import Path
from types import SimpleNamespace
from typing import Any

from planner.engine.search.jit.cache import KernelCache, usable_cache
from planner.engine.search.jit.translation import entry_points
from planner.model.control import Control

KERNELS = (
    "decode.serial",
    "methods.annealing",
    "methods.tabu",
    "methods.genetic",
    "methods.routes",
    "methods.reinsertion",
)
_PACKAGE = "planner.engine.search"
_MOST_LAUNCHES = 2
_log = logging.getLogger(__name__)


@dataclass
class _State:
    """`loading` has the latest attempt to load each kernel, with the time of the seal that it went by."""

    loaded: dict[str, SimpleNamespace] = field(default_factory=dict)
    loading: dict[str, tuple[int, threading.Thread]] = field(default_factory=dict)
    compiler: threading.Thread | None = None
    launches: int = 0


_state = _State()
_lock = threading.Lock()


def plain(name: str) -> Any:
    """The kernel as ordinary Python."""
    return importlib.import_module(f"{_PACKAGE}.{name}")


def loaded(name: str) -> Any | None:
    """The kernel's compiled entry points, if this process has them already."""
    return _state.loaded.get(name)


def compiled(name: str, control: Control | None = None) -> Any | None:
    """The kernel's entry points. With a control, waits while they load from the cache, but not for a compile."""
    if name in _state.loaded or (cache := usable_cache()) is None:
        return loaded(name)
    with _lock:
        sealed, (tried, loader) = cache.sealed_at(name), _state.loading.get(name, (None, None))
        if loader is None or not loader.is_alive():
            if sealed is not None and sealed != tried:
                loader = threading.Thread(target=_load, args=[name, cache], name="planner-load", daemon=True)
                _state.loading[name] = sealed, loader
                loader.start()
            elif name not in _state.loaded:
                _start_compiler(name, cache)
    while control is not None and not control.ended and loader is not None and loader.is_alive():
        loader.join(0.005)
    return loaded(name)


def compile_now(*names: str) -> None:
    """For the compiler's own process, and for tests and benchmarks, which must not depend on timing."""
    for name in names or KERNELS:
        if name not in _state.loaded:
            _state.loaded[name] = _compile(name, usable_cache())


def _compile(name: str, cache: KernelCache | None) -> SimpleNamespace:
    if cache is None:
        return entry_points(plain(name), None, may_compile=True)
    if not cache.is_intact(name):
        cache.discard(name)
    try:
        kernel = entry_points(plain(name), cache.folder / name, may_compile=True)
    except Exception:  # Files can be whole and still be of no use to this numba.
        cache.discard(name)
        kernel = entry_points(plain(name), cache.folder / name, may_compile=True)
    cache.seal(name)
    return kernel


def _load(name: str, cache: KernelCache) -> None:
    cause = "its files are damaged"
    if cache.is_intact(name):
        try:
            _state.loaded[name] = entry_points(plain(name), cache.folder / name, may_compile=False)
            return
        except Exception as error:
            cause = str(error) or repr(error)
    _log.warning("The compiled search '%s' in %s is being made again: %s.", name, cache.folder, cause)
    with _lock:
        _start_compiler(name, cache)


def _start_compiler(first: str, cache: KernelCache) -> None:
    """A compile that keeps failing is not tried for ever."""
    if _state.launches >= _MOST_LAUNCHES or (_state.compiler is not None and _state.compiler.is_alive()):
        return
    log = cache.folder / "compiler.log"
    paths = os.pathsep.join(filter(None, [str(Path(__file__).parents[4]), *sys.path]))
    try:
        if not cache.claim():
            return
        with log.open("wb") as output:
            process = subprocess.Popen(
                [sys.executable, "-P", "-m", __name__, first, *(name for name in KERNELS if name != first)],
                stdin=subprocess.DEVNULL,
                stdout=output,
                stderr=output,
                env=os.environ | {"PYTHONPATH": paths, "PLANNER_CACHE_DIR": str(cache.folder.parent)},
                start_new_session=True,
                creationflags=getattr(subprocess, "CREATE_NO_WINDOW", 0),
            )
    except OSError as error:
        _log.warning("The search cannot be compiled, which costs speed: %s", error)
        _state.launches = _MOST_LAUNCHES
        cache.release()
        return

    def watch() -> None:
        if process.wait():
            _log.warning("Compiling the search failed, which costs speed. The details are in %s.", log)
            cache.release()

    _state.launches += 1
    _state.compiler = threading.Thread(target=watch, name="planner-compiler", daemon=True)
    _state.compiler.start()


def _fill_cache(names: list[str]) -> None:
    """The work of the compiler's process."""
    if (cache := usable_cache()) is None:
        return
    try:
        with suppress(OSError):
            cache.remove_unused_neighbours()
        for name in names or KERNELS:
            cache.renew_claim()
            _compile(name, cache)
    finally:
        cache.release()


if __name__ == "__main__":
    _fill_cache(sys.argv[1:])
