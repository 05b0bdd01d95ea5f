"""The project file: NAME.plan.json."""

import json
import re
from collections.abc import Callable
from pathlib import Path
from typing import Any

import msgspec

from planner.formats.files import unicode_encoding, write_atomically
from planner.formats.shape_errors import shape_errors
from planner.model import limits
from planner.model.cases import without_unsaved_results
from planner.model.errors import Finding, PlanError
from planner.model.expansion import expand
from planner.model.project import Project

FORMAT = "planner"
VERSION = 1
SUFFIX = ".plan.json"
MIGRATIONS: dict[int, Callable[[dict[str, Any]], dict[str, Any]]] = {}
"""For each older version, the step that turns its JSON into that of the next."""

_WIDTH = 110
_LEADING_KEYS = ("format", "version", "name", "text", "comment", "for")
_STRING = re.compile(r'"(?:[^"\\]++|\\.)*+"')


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
        return msgspec.convert(tree, Project)
    except msgspec.ValidationError as error:
        findings, readable = shape_errors(tree)
        if readable is not None:
            findings += _errors_of_meaning(readable, findings)
        raise PlanError(findings or [Finding("", str(error))]) from None


def _errors_of_meaning(readable: Project, known: list[Finding]) -> list[Finding]:
    """So that one run reports everything. A declaration of the wrong shape is not blamed twice."""
    blamed = {tuple(finding.where.split("/")[:3]) for finding in known}
    try:
        expand(readable)
    except PlanError as error:
        return [finding for finding in error.findings if tuple(finding.where.split("/")[:3]) not in blamed]
    return []


def parse_json(data: bytes) -> Any:
    try:
        text = data.decode(unicode_encoding(data))
    except UnicodeDecodeError as error:
        line = data.count(b"\n", 0, error.start) + 1
        raise PlanError.at(f"line {line}", "The file is not in UTF-8. Save it again with the encoding UTF-8.") from None
    _limit_nesting(text)
    try:
        tree = json.loads(text, object_pairs_hook=_without_repeats, parse_constant=_no_constant)
        if "\\ud" in text or "\\uD" in text:
            msgspec.json.encode(tree)
    except json.JSONDecodeError as error:
        cause = "it stops short, so it may have been cut off" if error.pos >= len(text.rstrip()) else error.msg
        raise PlanError.at(
            f"line {error.lineno}, column {error.colno}", f"The file is not valid JSON: {cause}."
        ) from None
    except UnicodeEncodeError:
        raise PlanError.at("", "The file holds half of a \\u pair, which is no character.") from None
    except PlanError:
        raise
    except ValueError:
        raise PlanError.at("", f"A number is beyond the limit of ±{limits.NUMBER:,}.") from None
    return tree


def _limit_nesting(text: str) -> None:
    brackets = re.sub(r"[^\[\]{}]+", "", _STRING.sub("", text)).translate(str.maketrans("{}", "[]"))
    for _ in range(limits.FILE_NESTING):
        brackets = brackets.replace("[]", "")
    if "[]" in brackets or "[" * limits.FILE_NESTING in brackets:
        raise PlanError.at("", f"The file nests deeper than the limit of {limits.FILE_NESTING}.")


def _without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    found = dict(pairs)
    if len(found) < len(pairs):
        seen: set[str] = set()
        repeated = next(key for key, _ in pairs if key in seen or seen.add(key))  # type: ignore[func-returns-value]
        owner = f" in '{found['name']}'" if "name" in found else ""
        raise PlanError.at("", f"The key '{repeated}' stands twice{owner}. Keep one of them.")
    return found


def _no_constant(word: str) -> None:
    raise PlanError.at("", f"{word} is not a number that a plan can hold.")


def project_bytes(plan: Project) -> bytes:
    """The same plan always gives the same bytes, with a line for each declaration or row."""
    tree = {"format": FORMAT, "version": VERSION} | msgspec.to_builtins(without_unsaved_results(plan))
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
