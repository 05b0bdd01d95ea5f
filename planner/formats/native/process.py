"""Runs the translator in a child process, which ends as soon as the job is stopped."""

import json
import subprocess
import sys
import tempfile
from contextlib import suppress
from dataclasses import dataclass
from importlib.util import find_spec
from pathlib import Path
from typing import Any

from planner.formats.characters import one_line
from planner.formats.native import translator
from planner.formats.native.translator import Exit
from planner.model.control import current_control
from planner.model.errors import PlanError

_SECONDS_BETWEEN_CHECKPOINTS = 0.05
_INSTALL_EXTRA = 'Install it with: pip install "planner[native]" (from the source folder: pip install ".[native]").'
_INSTALL_JAVA = {
    "win32": "winget install Microsoft.OpenJDK.21",
    "darwin": "brew install --cask temurin",
}.get(sys.platform, "sudo apt install default-jre-headless")
_OTHERWISE = "Or save the plan as MS Project XML or as XER, and open that."


@dataclass(frozen=True)
class Translation:
    """`format` is mspdi or xer. `tasks` has what that format has no place for, by the code that its reader gives."""

    format: str
    data: bytes
    tasks: dict[str, dict[str, Any]]
    projects: int


def translated(data: bytes) -> Translation:
    """Raises PlanError with what to install or what is wrong, and Stopped if the current control ends first."""
    if not (find_spec("mpxj") and find_spec("jpype")):
        text = f"Reading this format needs MPXJ, which is not installed. {_INSTALL_EXTRA}"
        raise PlanError.at("", f"{text} It also needs Java: {_INSTALL_JAVA}. {_OTHERWISE}")
    with tempfile.TemporaryDirectory(prefix="planner-", ignore_cleanup_errors=True) as name:
        folder = Path(name)
        (folder / "plan").write_bytes(data)
        if (status := _run(folder / "plan")) != Exit.DONE:
            cause = folder / translator.CAUSE
            raise PlanError.at("", _explained(status, cause.read_text("utf-8") if cause.exists() else ""))
        extras = json.loads((folder / translator.EXTRAS).read_bytes())
        kind, result = "mspdi", folder / translator.MSPDI
        if not result.exists():
            kind, result = "xer", folder / translator.XER
        return Translation(kind, result.read_bytes(), extras["tasks"], extras["projects"])


def _run(source: Path) -> int:
    control = current_control()
    control.progress = "Reading with MPXJ", None
    with subprocess.Popen(
        [sys.executable, "-P", translator.__file__, source],
        stdin=subprocess.PIPE,
        stdout=subprocess.DEVNULL,
        stderr=subprocess.DEVNULL,
        start_new_session=True,  # Ctrl+C is for the parent to act on.
        creationflags=getattr(subprocess, "CREATE_NO_WINDOW", 0),
    ) as child:
        try:
            while True:
                control.checkpoint()
                with suppress(subprocess.TimeoutExpired):
                    return child.wait(_SECONDS_BETWEEN_CHECKPOINTS)
        finally:
            child.kill()


def _explained(status: int, cause: str) -> str:
    cause = one_line(cause)[:200].rstrip(".")
    if status == Exit.NO_JAVA:
        return (
            f"Reading this format needs Java 11 or later, and none could be started. Install it with: {_INSTALL_JAVA}. "
            f"If it is installed, set JAVA_HOME to its folder. {_OTHERWISE}"
        )
    if "password" in cause.lower():
        return "The file is protected by a password. Save it without one, and open that."
    if status == Exit.UNKNOWN_FORMAT:
        return "The file is damaged, or it is not a plan: MPXJ does not recognise it."
    if status == Exit.UNREADABLE:
        return f"The file is damaged or cut off: MPXJ cannot read it ({cause}). {_OTHERWISE}"
    return f"MPXJ ended without reading the file, with the status {status}. {_OTHERWISE}"
