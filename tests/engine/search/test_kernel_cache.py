"""The cache of compiled kernels, tried with a tiny kernel and a compiler that runs in this process."""

import os
import sys
import tempfile
import time
from types import SimpleNamespace

import pytest
from numba.core.codegen import CPUCodegen

from planner.engine.search.jit import cache as kernel_cache
from planner.engine.search.jit import kernels
from planner.engine.search.jit.cache import KernelCache, usable_cache
from planner.model.control import Control

SOURCE = '__all__ = ["double"]\n\n\ndef double(number: int) -> int:\n    return 2 * number\n'
LONG_AGO = time.time() - 400 * 86_400


@pytest.fixture
def launches(tmp_path, monkeypatch):
    """The commands with which the compiler was started."""
    for folder in ("tiny_kernels", "temporary"):
        (tmp_path / folder).mkdir()
    (tmp_path / "tiny_kernels" / "tiny.py").write_text(SOURCE)
    monkeypatch.syspath_prepend(tmp_path)
    monkeypatch.setenv("PLANNER_CACHE_DIR", str(tmp_path / "cache"))
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path / "temporary"))
    monkeypatch.setattr(kernels, "_PACKAGE", "tiny_kernels")
    monkeypatch.setattr(kernels, "KERNELS", ("tiny",))
    monkeypatch.setattr(kernels, "_state", kernels._State())
    commands = []

    def launch(command, **_):
        commands.append(command)
        return SimpleNamespace(wait=lambda: kernels._fill_cache(command[4:]))

    monkeypatch.setattr(kernels.subprocess, "Popen", launch)
    usable_cache.cache_clear()
    yield commands
    usable_cache.cache_clear()
    for module in ("tiny_kernels", "tiny_kernels.tiny"):
        sys.modules.pop(module, None)


def ask():
    kernel = kernels.compiled("tiny", Control())
    if kernels._state.compiler is not None:
        kernels._state.compiler.join()
    return kernel


def new_run():
    """What a new process gets at once, and what it gets when the compiler is done."""
    kernels._state = kernels._State()
    usable_cache.cache_clear()
    return [kernel and kernel.double(21) for kernel in (ask(), ask())]


def test_the_first_run_compiles_and_the_second_loads(launches, caplog):
    assert (new_run(), new_run(), len(launches), caplog.text) == ([None, 42], [42, 42], 1, "")


@pytest.mark.parametrize("pattern", ["*.nbc", "*.nbi", "*.ready"])
@pytest.mark.parametrize(
    "damage",
    [lambda data: b"", lambda data: data[: len(data) // 2], lambda data: data[:40] + b"\xff" * 8 + data[48:]],
    ids=["empty", "truncated", "overwritten"],
)
def test_damage_is_logged_and_repaired(launches, caplog, pattern, damage):
    new_run()
    (file,) = usable_cache().folder.rglob(pattern)
    file.write_bytes(damage(file.read_bytes()))
    assert (new_run(), new_run(), len(launches)) == ([None, 42], [42, 42], 2)
    assert caplog.text.count("damaged") == 1


def test_files_that_are_whole_but_unreadable_are_made_again(launches):
    new_run()
    (file,) = usable_cache().folder.rglob("*.nbc")
    file.write_bytes(b"no pickle")
    usable_cache().seal("tiny")
    assert new_run() == [None, 42]


def test_code_for_another_processor_is_added_by_the_compiler_and_both_are_kept(launches, caplog, monkeypatch):
    new_run()
    with monkeypatch.context() as elsewhere:
        elsewhere.setattr(CPUCodegen, "magic_tuple", lambda _: ("another", "processor", ""))
        assert (new_run(), new_run()) == ([None, 42], [42, 42])
    assert (new_run(), len(launches)) == ([42, 42], 2)
    assert "another processor" in caplog.text


def test_another_python_has_its_own_folder_and_leaves_this_one(launches, monkeypatch):
    new_run()
    with monkeypatch.context() as other:
        other.setattr(kernel_cache, "sys", SimpleNamespace(version="4.0"))
        assert new_run() == [None, 42]
    assert new_run() == [42, 42]


def test_an_unwritable_cache_moves_to_one_temporary_folder_and_deletes_nothing(launches, caplog, tmp_path):
    (tmp_path / "cache").write_text("A file is in the way.")
    (others := tmp_path / "temporary" / "kernels-0123456789abcdef").mkdir()
    os.utime(others, (LONG_AGO, LONG_AGO))
    assert (new_run(), new_run()) == ([None, 42], [42, 42])
    assert others.exists() and len(list(others.parent.iterdir())) == 2
    assert "cannot be kept" in caplog.text


def test_with_nowhere_to_write_it_does_without(launches, tmp_path, monkeypatch):
    (tmp_path / "cache").write_text("A file is in the way.")
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path / "cache"))
    assert (new_run(), launches) == ([None, None], [])


def test_a_compiler_that_fails_is_logged_and_not_started_for_ever(launches, caplog, monkeypatch):
    monkeypatch.setattr(kernels, "_fill_cache", lambda _: 1)
    assert [ask() for _ in range(5)] == [None] * 5
    assert len(launches) == 2 and "compiler.log" in caplog.text


def test_only_its_own_unused_caches_are_removed(tmp_path):
    current, unused, reopened = (KernelCache(tmp_path / f"kernels-{digit * 16}") for digit in "012")
    for cache in (current, unused, reopened):
        cache.prepare()
    foreign = [tmp_path / "kernels-notes", tmp_path / f"kernels-{'3' * 16}"]
    for folder in foreign:
        folder.mkdir()
    for folder in tmp_path.iterdir():
        os.utime(folder, (LONG_AGO, LONG_AGO))
    reopened.prepare()
    current.remove_unused_neighbours()
    assert set(tmp_path.iterdir()) == {current.folder, reopened.folder, *foreign}
