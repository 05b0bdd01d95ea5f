"""Reading and writing whole files, for every format."""

import codecs
import os
import secrets
import stat
from contextlib import suppress
from pathlib import Path

from planner.model import limits
from planner.model.errors import PlanError

ZIP_MARK = b"PK\x03\x04"
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


def read_bytes(path: Path) -> bytes:
    try:
        with path.open("rb") as file:
            too_large = os.fstat(file.fileno()).st_size > limits.FILE_BYTES
            data = b"" if too_large else file.read(limits.FILE_BYTES + 1)
    except OSError as error:
        raise PlanError.at("", f"{path} cannot be read: {error.strerror}.") from None
    if too_large or len(data) > limits.FILE_BYTES:
        raise PlanError.at("", f"{path} is larger than the limit of {limits.FILE_BYTES // 2**20} MB.")
    if not data.strip(b"\0 \t\r\n"):
        raise PlanError.at("", f"{path} is empty.")
    return data


def unicode_encoding(data: bytes) -> str:
    """The encoding that a byte-order mark or the zero bytes of UTF-16 show; else UTF-8."""
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    head = data[:400]
    even, odd = head[::2].count(0), head[1::2].count(0)
    if max(even, odd) > len(head) / 5 and min(even, odd) * 4 < max(even, odd):
        return "utf-16-le" if odd > even else "utf-16-be"
    return "utf-8"


def write_atomically(path: Path, data: bytes) -> None:
    """After a crash, a power cut or an OSError, the file is either as it was or wholly new.

    It keeps its owner, group, mode and extended attributes, as far as this user may set them.
    """
    target = Path(os.path.realpath(path))
    if target.exists() and not target.is_file():
        target.write_bytes(data)  # A pipe or a device cannot be replaced; a folder raises.
        return
    old = target.stat() if target.exists() else None
    if old is not None and not (old.st_mode & 0o222 and os.access(target, os.W_OK)):
        raise PermissionError(13, "The file is read-only", str(path))
    draft = target.with_name(f".{target.name[:100]}.{secrets.token_hex(4)}.tmp")
    try:
        with draft.open("xb") as file:
            if old is not None:  # Before the content, which may be private.
                _take_over(draft, target, old)
            file.write(data)
            file.flush()
            os.fsync(file.fileno())
        draft.replace(target)
    except BaseException:
        with suppress(OSError):
            draft.unlink()
        raise
    with suppress(OSError):  # Windows cannot open a folder, and has no need to.
        folder = os.open(target.parent, os.O_RDONLY)
        try:
            os.fsync(folder)
        finally:
            os.close(folder)


def _take_over(draft: Path, target: Path, old: os.stat_result) -> None:
    """Gives the draft what the file system knows about the file that it will replace."""
    if hasattr(os, "chown"):
        # One at a time: a member of the group may set that, but only an administrator the owner.
        for owner, group in ((-1, old.st_gid), (old.st_uid, -1)):
            with suppress(OSError):
                os.chown(draft, owner, group)
    if hasattr(os, "listxattr"):
        with suppress(OSError):
            os.removexattr(draft, "system.posix_acl_access")  # What it inherited from the folder.
        with suppress(OSError):
            for name in os.listxattr(target):
                with suppress(OSError):
                    os.setxattr(draft, name, os.getxattr(target, name))
    if draft.stat().st_mode != old.st_mode:  # Some network drives give all files one mode, and refuse to set it.
        draft.chmod(stat.S_IMODE(old.st_mode))
