"""Reads JSON strictly, with errors that say what is wrong and where."""

import json
import re
from typing import Any

import msgspec

from planner.formats.files import unicode_encoding
from planner.model import limits
from planner.model.control import current_control
from planner.model.errors import PlanError

_STRING = re.compile(r'"(?:[^"\\]++|\\.)*+"')


def parse_json(data: bytes) -> Any:
    try:
        text = data.decode(unicode_encoding(data))
    except UnicodeDecodeError as error:
        line = data.count(b"\n", 0, error.start) + 1
        raise PlanError.at(f"line {line}", "The file is not in UTF-8. Save it again with the encoding UTF-8.") from None
    control = current_control()

    def read_object(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
        control.checkpoint()
        return _without_repeats(pairs)

    _limit_nesting(text)
    try:
        tree = json.loads(text, object_pairs_hook=read_object, parse_constant=_no_constant)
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
