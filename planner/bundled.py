"""Internal: the files that ship with the application."""

import json
import os
import shutil
import subprocess
import sys
from dataclasses import dataclass
from pathlib import Path

from planner.model.errors import PlanError

_EXAMPLES = (
    "house",
    "office-move",
    "machine-shop",
    "paint-shop",
    "field-service",
    "cash-flow",
    "maintenance",
    "training",
)


def folder(name: str) -> Path:
    """`resources` and `docs` lie inside the package once it is installed, and beside it in a checkout."""
    package = Path(__file__).parent
    return package / name if (package / name).is_dir() else package.parent / name


@dataclass(frozen=True)
class Example:
    name: str
    title: str
    summary: str
    path: Path


def examples() -> list[Example]:
    found = []
    for name in _EXAMPLES:
        path = folder("resources") / "examples" / f"{name}.plan.json"
        plan = json.loads(path.read_bytes())
        found.append(Example(name, plan["name"], plan["text"], path))
    return found


def example_named(name: str) -> Example:
    if name not in _EXAMPLES:
        raise PlanError.at("", f"There is no example '{name}'. Choose from {', '.join(_EXAMPLES)}.")
    return examples()[_EXAMPLES.index(name)]


def install_desktop_entry() -> Path:
    """Installs the menu entry, the icon and the association with *.plan.json, for this user."""
    if sys.platform in ("win32", "darwin"):
        raise PlanError.at("", "Desktop entries are for Linux and BSD desktops.")
    data, source = Path(os.environ.get("XDG_DATA_HOME") or Path.home() / ".local/share"), folder("resources")
    # Inside quotes the desktop entry format wants these escaped twice.
    python = "".join("\\\\" + mark if mark in '"`$' else mark for mark in sys.executable).replace("%", "%%")
    entry = (source / "planner.desktop").read_text("utf-8").replace("Exec=planner", f'Exec="{python}" -m planner')
    files = {
        "applications/planner.desktop": entry,
        "icons/hicolor/scalable/apps/planner.svg": (source / "planner.svg").read_text("utf-8"),
        "mime/packages/planner.xml": (source / "planner-mime.xml").read_text("utf-8"),
    }
    try:
        for name, text in files.items():
            (data / name).parent.mkdir(parents=True, exist_ok=True)
            (data / name).write_text(text, "utf-8")
    except OSError as error:
        raise PlanError.at("", f"{error.filename} cannot be written: {error.strerror}.") from None
    for tool, place in (("update-mime-database", "mime"), ("update-desktop-database", "applications")):
        if shutil.which(tool):
            subprocess.run([tool, data / place], check=False, capture_output=True)
    return data / "applications/planner.desktop"
