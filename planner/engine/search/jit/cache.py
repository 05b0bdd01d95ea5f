"""The folder in which compiled kernels are kept. Nothing in it is trusted until its checksum has been seen to match.

Each installation and version of the kernels has its own folder, with one inside for each kernel. A kernel's
*seal* is written once it is compiled, and holds the checksum of its files.
"""

import hashlib
import importlib.util
import logging
import os
import platform
import re
import shutil
import stat
import sys
import tempfile
import time
from contextlib import suppress
from dataclasses import dataclass
from functools import cache
from pathlib import Path

_NAME = re.compile(r"kernels-[0-9a-f]{16}")
_TAG = "CACHEDIR.TAG"
_TAG_TEXT = b"Signature: 8a477f597d28d172789f06886806bc55\n# Planner made this folder, and removes it when unused.\n"
"""The first line tells backup programs to skip the folder, and the second tells Planner that it is its own."""
_SOURCES = ["jit/translation.py", "jit/records.py", "arrays.py", "parameters.py", "acceptance.py", "random_numbers.py"]
_SOURCES += ["timetables/*.py", "decode/*.py", "score/*.py", "moves/*.py", "methods/*.py"]
_KEPT_FOR = 30 * 86_400
_ABANDONED_AFTER = 180
_log = logging.getLogger(__name__)


@dataclass(frozen=True)
class KernelCache:
    folder: Path

    def prepare(self) -> None:
        """Makes the folder if need be, and marks it as in use. Raises OSError unless all of it can be written."""
        self.folder.parent.mkdir(parents=True, exist_ok=True)
        with suppress(FileExistsError):
            self.folder.mkdir()
            (self.folder / _TAG).write_bytes(_TAG_TEXT)
        for inner in (self.folder, *(path for path in self.folder.rglob("*") if path.is_dir())):
            tempfile.TemporaryFile(dir=inner).close()
        with suppress(OSError):
            os.utime(self.folder)

    def sealed_at(self, kernel: str) -> int | None:
        """When the kernel was last sealed, if it was."""
        try:
            return self._seal(kernel).stat().st_mtime_ns
        except OSError:
            return None

    def seal(self, kernel: str) -> None:
        """Declares the kernel's files complete."""
        draft = self.folder / f"{kernel}.{os.getpid()}.tmp"
        draft.write_bytes(self._checksum(kernel))
        draft.replace(self._seal(kernel))

    def is_intact(self, kernel: str) -> bool:
        """Whether the files are as they were sealed. Damaged machine code would crash the process that ran it."""
        try:
            return self._seal(kernel).read_bytes() == self._checksum(kernel)
        except OSError:
            return False

    def discard(self, kernel: str) -> None:
        """Removes what numba wrote for the kernel."""
        for file in (self._seal(kernel), *self._files(kernel)):
            file.unlink(missing_ok=True)

    def claim(self) -> bool:
        """Takes the right to compile, unless another process has it and is still at work."""
        with suppress(FileNotFoundError):
            if abs(time.time() - self._claim.stat().st_mtime) <= _ABANDONED_AFTER:
                return False
            self._claim.unlink()
        self.prepare()
        try:
            self._claim.touch(exist_ok=False)
        except FileExistsError:
            return False
        return True

    def renew_claim(self) -> None:
        self._claim.touch()

    def release(self) -> None:
        with suppress(OSError):
            self._claim.unlink()

    def remove_unused_neighbours(self) -> None:
        """Removes the caches of other versions that Planner made, and that no Planner has opened for a month."""
        for other in self.folder.parent.iterdir():
            if other == self.folder or not _NAME.fullmatch(other.name) or other.is_symlink():
                continue
            with suppress(OSError):
                if (other / _TAG).read_bytes() == _TAG_TEXT and time.time() - other.stat().st_mtime > _KEPT_FOR:
                    shutil.rmtree(other)

    @property
    def _claim(self) -> Path:
        return self.folder / "compiling"

    def _seal(self, kernel: str) -> Path:
        return self.folder / f"{kernel}.ready"

    def _files(self, kernel: str) -> list[Path]:
        return sorted((self.folder / kernel).glob("*/*.nb[ci]"))

    def _checksum(self, kernel: str) -> bytes:
        checksum = hashlib.sha256()
        for file in self._files(kernel):
            checksum.update(os.fsencode(file.name) + file.read_bytes())
        return checksum.hexdigest().encode()


@cache
def usable_cache() -> KernelCache | None:
    """The cache in its usual place, or else in the temporary folder. None if neither can be written."""
    for place in (_usual_place, _temporary_place):
        try:
            found = KernelCache(place() / f"kernels-{_version()}")
            found.prepare()
        except (OSError, RuntimeError) as error:  # RuntimeError: there is no home folder.
            _log.warning("The compiled search cannot be kept there, which may cost speed: %s", error)
        else:
            return found
    return None


def _usual_place() -> Path:
    if given := os.environ.get("PLANNER_CACHE_DIR"):
        return Path(given).absolute()
    usual = os.environ.get("LOCALAPPDATA") or os.environ.get("XDG_CACHE_HOME") or Path("~/.cache").expanduser()
    return Path(usual, "planner").absolute()


def _temporary_place() -> Path:
    """The cache holds code, so in a folder that all users share it must be this user's alone."""
    if sys.platform == "win32":
        return Path(tempfile.gettempdir(), "planner-cache")
    place = Path(tempfile.gettempdir(), f"planner-cache-{os.getuid()}")
    place.mkdir(mode=0o700, exist_ok=True)
    facts = place.lstat()
    if not stat.S_ISDIR(facts.st_mode) or facts.st_uid != os.getuid() or facts.st_mode & 0o022:
        raise PermissionError(f"{place} is not private")
    return place


def _version() -> str:
    """numba only notices changes to an entry point's own file, so this covers all that the code depends on."""
    search = Path(__file__).parents[1]
    files = [file for pattern in _SOURCES for file in sorted(search.glob(pattern))]
    for package in ("numba", "llvmlite"):
        if (spec := importlib.util.find_spec(package)) and spec.origin:
            files.append(Path(spec.origin))
    facts = [sys.version, platform.machine(), *((str(file), file.stat().st_mtime_ns) for file in files)]
    return hashlib.sha256(repr(facts).encode()).hexdigest()[:16]
