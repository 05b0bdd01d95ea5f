"""Opens any file that the planner understands, telling its format from its content."""

from dataclasses import dataclass
from pathlib import Path

from msgspec.structs import replace

from planner.formats.benchmarks import detection
from planner.formats.files import read_bytes, unicode_encoding
from planner.formats.project_file import read_project
from planner.model.errors import Finding, PlanError, suggestion
from planner.model.project import Project

NATIVE = "planner"
FORMATS = (NATIVE, *detection.READERS)


@dataclass(frozen=True)
class ReadOptions:
    """What the user can say to settle doubt about a file."""

    format: str | None = None


@dataclass(frozen=True)
class Opened:
    """`report` lists what an import left out or approximated."""

    project: Project
    format: str
    report: tuple[Finding, ...] = ()


def open_file(path: Path, options: ReadOptions | None = None) -> Opened:
    options = options or ReadOptions()
    if options.format not in (None, *FORMATS):
        hint = suggestion(str(options.format), FORMATS) or f" Choose from {', '.join(FORMATS)}."
        raise PlanError.at("", f"There is no format '{options.format}'.{hint}")
    data = read_bytes(path)
    encoding = unicode_encoding(data)
    start = data[:4096].decode(encoding, "ignore").lstrip()
    if options.format == NATIVE or (options.format is None and start.startswith(("{", "["))):
        return Opened(read_project(data), NATIVE)
    text = data.decode(encoding, "replace")
    if formats := [options.format] if options.format else detection.candidates(text):
        name, project = detection.read_any(text, formats, path.suffix)
        return Opened(replace(project, name=path.stem), name)
    raise PlanError.at("", f"{path.name} is in no format that Planner reads: {', '.join(FORMATS)}.")
