"""Lists all that is wrong with the shape of a project's JSON. msgspec alone stops at the first fault."""

import json
import types
import typing
from functools import cache
from typing import Any

import msgspec
from msgspec import inspect

from planner.model import limits
from planner.model.errors import Finding, suggestion
from planner.model.places import SECTION_NOUNS, locate, phrase
from planner.model.project import Duration, Project

_UNREADABLE: Any = object()
_ROWS = {
    "capacity_by_calendar": "[calendar, max]",
    "rates": '{"rate": ...}, with a "calendar", a "window" or both',
    "transition_needs": "[resource, units]",
    "group_transition_cost": "[group, group, amount]",
    "forbidden": "[group, group]",
    "pieces": "[Begin, End]",
}
"""What a row holds, for lists whose types alone would say little."""


def shape_errors(tree: dict[str, Any]) -> tuple[list[Finding], Project | None]:
    """Also gives the project without its bad keys, unless others may depend on what is left out."""
    walk = _Walk(tree)
    readable = walk.value(tree, Project, "")
    return walk.findings, None if walk.lost_something else readable


class _Walk:
    def __init__(self, tree: dict[str, Any]) -> None:
        self._tree = tree
        self.findings: list[Finding] = []
        self.lost_something = False

    def value(self, raw: Any, kind: Any, where: str) -> Any:
        try:
            return msgspec.convert(raw, kind)
        except msgspec.ValidationError:
            pass
        optional = typing.get_origin(kind) in (typing.Union, types.UnionType)
        for option in typing.get_args(kind) if optional else [kind]:
            if isinstance(raw, dict) and isinstance(option, type) and issubclass(option, msgspec.Struct):
                return self._record(raw, option, where)
            arguments = typing.get_args(option)
            if isinstance(raw, list | tuple) and typing.get_origin(option) is tuple and arguments[-1] is ...:
                items = tuple(self.value(item, arguments[0], f"{where}/{at}") for at, item in enumerate(raw))
                return _UNREADABLE if any(item is _UNREADABLE for item in items) else items
            if isinstance(raw, dict) and typing.get_origin(option) is dict:
                for key, item in raw.items():
                    self.value(key, arguments[0], where)
                    self.value(item, arguments[1], f"{where}/{key}")
                return _UNREADABLE
        shown = json.dumps(raw, ensure_ascii=False, default=repr)
        shown = shown if len(shown) < 60 else shown[:57] + "…"
        info = inspect.type_info(kind)
        hint = suggestion(raw, _choices(info)) if isinstance(raw, str) else ""
        self._report(where, f"It must be {_in_words(kind, where) or _wanted(info)}, not {shown}.{hint}")
        return _UNREADABLE

    def _record(self, raw: dict[str, Any], kind: type[msgspec.Struct], where: str) -> Any:
        fields = _fields(kind)
        values = {}
        for key, item in raw.items():
            if key not in fields:
                self._report(f"{where}/{key}", f"There is no key '{key}' here.{suggestion(key, fields)}")
                self.lost_something |= isinstance(item, list | dict) and (not where or key == "indices")
            elif (value := self.value(item, fields[key].type, f"{where}/{key}")) is not _UNREADABLE:
                values[fields[key].name] = value
            else:
                self.lost_something |= not where or locate(where)[0] in ("timeline", "sets") or key == "for"
        missing = [key for key, field in fields.items() if field.required and field.name not in values]
        for key in missing:
            if key not in raw:
                self._report(where, f"The key '{key}' is missing.")
        return _UNREADABLE if missing else kind(**values)

    def _report(self, where: str, text: str) -> None:
        section, position, keys = locate(where)
        noun, name = section.replace("_", " ") or "project", None
        if section in SECTION_NOUNS and position is not None and isinstance(self._tree[section], list | tuple):
            item = self._tree[section][position]
            named = isinstance(item, dict) and isinstance(item.get("name"), str)
            noun, name = SECTION_NOUNS[section], f"'{item['name']}'" if named else str(position + 1)
        if len(self.findings) < limits.FINDINGS:
            self.findings.append(Finding(where, f"{phrase(noun, name, keys)}: {text}"))


@cache
def _fields(kind: type[msgspec.Struct]) -> dict[str, msgspec.structs.FieldInfo]:
    return {field.encode_name: field for field in msgspec.structs.fields(kind)}


def _choices(info: inspect.Type) -> list[str]:
    options = info.types if isinstance(info, inspect.UnionType) else (info,)
    return [str(value) for option in options if isinstance(option, inspect.LiteralType) for value in option.values]


def _in_words(kind: Any, where: str) -> str | None:
    """The form of a duration or a row, by what its parts mean."""
    if kind == Duration | None:
        return "a number, a formula in quotes, or [least, most] with null for no most"
    key, last = f"/{where}".split("/")[-2:]
    if last.isdecimal() and key in _ROWS:
        return f"a row {_ROWS[key]}"
    if last in _ROWS and typing.get_origin(kind) is tuple:
        return f"a list of rows {_ROWS[last]}"
    return None


def _wanted(info: inspect.Type) -> str:
    match info:
        case inspect.UnionType():
            options = dict.fromkeys(
                _wanted(option) for option in info.types if not isinstance(option, inspect.NoneType)
            )
            return " or ".join(option for option in options if option != "a whole number" or "a number" not in options)
        case inspect.LiteralType():
            return "one of " + ", ".join(map(str, info.values))
        case inspect.IntType() | inspect.FloatType():
            noun = "a whole number" if isinstance(info, inspect.IntType) else "a number"
            limits_given = [("above", info.gt), ("from", info.ge), ("up to", info.le)]
            return " ".join([noun, *(f"{word} {limit}" for word, limit in limits_given if limit is not None)])
        case inspect.TupleType():
            return f"a list of {len(info.item_types)}: [{', '.join(map(_wanted, info.item_types))}]"
        case inspect.VarTupleType():
            return f"a list of {info.min_length} or {info.max_length}" if info.min_length else "a list"
        case inspect.StrType():
            return "text in quotes"
        case inspect.BoolType():
            return "true or false"
    return "an object in { }"
