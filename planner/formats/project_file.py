"""The project file: NAME.plan.json."""

from collections.abc import Callable
from pathlib import Path
from typing import Any

import msgspec
from msgspec.structs import replace

from planner.formats.files import write_atomically
from planner.formats.json_files import parse_json
from planner.formats.shape_errors import shape_errors
from planner.model.cases import without_unsaved_results
from planner.model.control import current_control
from planner.model.errors import Finding, PlanError
from planner.model.expansion import expand
from planner.model.places import declaration_place
from planner.model.project import Project
from planner.model.time.calendars import WEEKDAYS

FORMAT = "planner"
VERSION = 1
SUFFIX = ".plan.json"
MIGRATIONS: dict[int, Callable[[dict[str, Any]], dict[str, Any]]] = {}
"""For each older version, the step that turns its JSON into that of the next."""

_WIDTH = 110
_LEADING_KEYS = ("format", "version", "name", "text", "comment", "for")


def read_project(data: bytes) -> Project:
    """Checks the file's shape, not its meaning: an unfinished plan opens too."""
    tree = parse_json(data)
    if not isinstance(tree, dict) or tree.pop("format", None) != FORMAT:
        raise PlanError.at("/format", f'This JSON is not a project: it lacks "format": "{FORMAT}".')
    version = tree.pop("version", None)
    version = int(version) if isinstance(version, float) and version.is_integer() else version
    if type(version) is not int or version < 1:
        raise PlanError.at("/version", f'The file needs a version number, such as "version": {VERSION}.')
    if version > VERSION:
        text = f"The file has format version {version}, and this Planner reads up to {VERSION}. Update Planner."
        raise PlanError.at("/version", text)
    for step in range(version, VERSION):
        tree = MIGRATIONS[step](tree)
    return project_from(tree)


def project_from(tree: dict[str, Any]) -> Project:
    try:
        return _with_weeks_in_order(msgspec.convert(tree, Project))
    except msgspec.ValidationError as error:
        findings, readable = shape_errors(tree)
        if readable is not None:
            findings += _errors_of_meaning(readable, findings)
        raise PlanError(findings or [Finding("", str(error))]) from None


def _with_weeks_in_order(plan: Project) -> Project:
    """From Monday to Sunday. Reading does this too, so that a save leaves the plan's fingerprint as it was."""
    calendars = tuple(replace(each, week=_weekdays_in_order(each.week)) for each in plan.calendars)
    cases = []
    for case in plan.cases:
        differences = (
            replace(each, value=_weekdays_in_order(each.value)) if each.path[:1] == ("calendars",) else each
            for each in case.differences
        )
        cases.append(replace(case, differences=tuple(differences)))
    return replace(plan, calendars=calendars, cases=tuple(cases))


def _weekdays_in_order(value: Any) -> Any:
    """`value` is a week or, in a case, any JSON that may hold some."""
    if isinstance(value, list):
        return list(map(_weekdays_in_order, value))
    if isinstance(value, dict):
        days = {day: value[day] for day in WEEKDAYS if day in value}
        return days | {key: _weekdays_in_order(item) for key, item in value.items()}
    return value


def _errors_of_meaning(readable: Project, known: list[Finding]) -> list[Finding]:
    """So that one run reports everything. A declaration of the wrong shape is not blamed twice."""
    blamed = {declaration_place(finding.where) for finding in known}
    try:
        expand(readable, current_control())
    except PlanError as error:
        return [finding for finding in error.findings if declaration_place(finding.where) not in blamed]
    return []


def project_bytes(plan: Project) -> bytes:
    """The same plan always gives the same bytes, with a line for each declaration or row."""
    saved = _with_weeks_in_order(without_unsaved_results(plan))
    tree = {"format": FORMAT, "version": VERSION} | msgspec.to_builtins(saved)
    return (_laid_out(tree, 0) + "\n").encode()


def _laid_out(value: Any, depth: int, leading_keys: bool = True) -> str:
    if isinstance(value, dict) and leading_keys:
        value = {key: value[key] for key in _LEADING_KEYS if key in value} | value
    if not isinstance(value, dict | list | tuple) or not value:
        return msgspec.json.encode(value).decode()
    if depth > 1 and len(value) < _WIDTH // 3:
        line = msgspec.json.format(msgspec.json.encode(value), indent=0).decode()
        if len(line) <= _WIDTH:
            return line
    if isinstance(value, dict):
        opens, closes = "{}"
        parts = [f"{_laid_out(key, 0)}: {_laid_out(item, depth + 1, False)}" for key, item in value.items()]
    else:
        opens, closes = "[]"
        parts = [_laid_out(item, depth + 1) for item in value]
    margin = "\n" + "  " * depth
    return f"{opens}{margin}  " + f",{margin}  ".join(parts) + margin + closes


def save_project(plan: Project, path: Path) -> None:
    """Raises OSError, and then leaves the old file whole."""
    write_atomically(path, project_bytes(plan))


def json_schema() -> dict[str, Any]:
    """What resources/plan.schema.json holds."""
    schema = msgspec.json.schema(Project)
    top = schema["$defs"]["Project"]
    top["properties"] = {"format": {"const": FORMAT}, "version": {"const": VERSION}} | top["properties"]
    top["required"] = ["format", "version"]
    return {"$schema": "https://json-schema.org/draft/2020-12/schema"} | schema
