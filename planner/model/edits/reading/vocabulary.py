"""The names that a plan declares: for making new ones, and for checking a formula as it is typed."""

import re
import unicodedata
from collections.abc import Iterator
from functools import cached_property
from typing import NamedTuple

from planner.model.case_records import Difference
from planner.model.edits.reading.members import indices_of
from planner.model.errors import BadValue, suggestion
from planner.model.formulas.compiler import FUNCTIONS
from planner.model.formulas.syntax import KEYWORDS, Reference, Tree, is_identifier, parse, subtrees
from planner.model.places import SECTION_NOUNS
from planner.model.project import Project

SUFFIXES = ("Begin", "End", "Length", "Size", "Present")
NAMED_SECTIONS = ("calendars", "sets", "parameters", "variables", "activities", "resources")
_LONGEST_NAME = 40


class Word(NamedTuple):
    name: str
    kind: str
    binding: str | None = None

    @property
    def written(self) -> str:
        """With its indices, as a formula about the whole family would have it."""
        return f"{self.name}({', '.join(indices_of(self.binding))})" if self.binding else self.name


def references_in(tree: Tree) -> Iterator[Reference]:
    waiting = [tree]
    while waiting:
        if isinstance(part := waiting.pop(), Reference):
            yield part
        waiting += reversed(subtrees(part))


def names_declared_by(difference: Difference) -> list[str]:
    """The identifiers of what a case adds or removes here."""
    path, value = difference.path, difference.value
    if not path or path[0] not in (*NAMED_SECTIONS, "timeline") or difference.action in ("order", "move"):
        return []
    if path[-1] == "indices" and isinstance(value, list):
        return list(map(str, value))
    if len(path) > 2 and path[-2] == "indices" and path[0] in ("sets", "timeline"):
        return [path[-1]]
    if len(path) == 2 and difference.action == "remove":
        return [path[1], *(difference.of or {}).get("indices", ())]
    if len(path) > 2:
        return []
    records = [each for each in (value if isinstance(value, list) else [value]) if isinstance(each, dict)]
    return [str(name) for each in records for name in (each.get("name"), *each.get("indices", ())) if name]


class Vocabulary:
    def __init__(self, project: Project) -> None:
        self._cases = project.cases
        words = [Word("Timeline", "set")]
        words += [Word(name, "index") for name in (project.timeline.indices if project.timeline else ())]
        words += [Word(name, "index") for declared in project.sets for name in declared.indices]
        for section in NAMED_SECTIONS:
            kind = SECTION_NOUNS[section]
            words += [Word(item.name, kind, getattr(item, "for_", None)) for item in getattr(project, section)]
        self.words = {word.name.casefold(): word for word in reversed(words)}

    @cached_property
    def reserved(self) -> dict[str, str]:
        """The names that the base and a case do not share, in folded case, each with that case."""
        return {
            name.casefold(): case.name
            for case in self._cases
            for difference in case.differences
            for name in names_declared_by(difference)
        }

    def require_free(self, name: str, own: str = "") -> None:
        if not is_identifier(name):
            raise BadValue(
                f"'{name}' cannot be used in formulas. Use letters, digits and _, with no digit first"
                + (", and no keyword." if name.casefold() in KEYWORDS else ".")
            )
        if (other := self.words.get(name.casefold())) and other.name.casefold() != own.casefold():
            raise BadValue(f"The {other.kind} '{other.name}' has this name already.")
        if (case := self.reserved.get(name.casefold())) is not None and name.casefold() != own.casefold():
            raise BadValue(f"'{name}' is taken by something that the case “{case}” adds or deletes.")
        if name.casefold() in FUNCTIONS and name.casefold() != own.casefold():
            raise BadValue(f"'{name}' is the name of a function.")

    def is_function(self, call: Reference) -> bool:
        """As the compiler decides it: a declared name hides a function, unless that is given arguments."""
        word = self.words.get(call.name.casefold())
        known = call.name.casefold().removeprefix("cp::") in FUNCTIONS
        return known and not call.suffix and (word is None or bool(call.arguments and not word.binding))

    def check(self, formula: str) -> None:
        """Raises BadValue for the mistakes that can be seen without expanding the plan."""
        for reference in references_in(parse(formula)):
            if self.is_function(reference):
                FUNCTIONS[reference.name.casefold().removeprefix("cp::")].arguments(reference)
            elif cause := self._fault(reference):
                raise BadValue(cause, reference.offset)

    def _fault(self, reference: Reference) -> str:
        if (word := self.words.get(reference.name.casefold())) is None:
            known = [each.name for each in self.words.values()] + [each.name for each in FUNCTIONS.values()]
            return f"Unknown name '{reference.name}'.{suggestion(reference.name, known)}"
        if reference.suffix and word.kind != "activity":
            return f"Only an activity has .{reference.suffix}; '{word.name}' is a {word.kind}."
        if reference.suffix and reference.suffix.title() not in SUFFIXES:
            return f"Unknown suffix '.{reference.suffix}'. Use {', '.join(SUFFIXES)}."
        if len(reference.arguments) != len(indices_of(word.binding)):
            return f"'{word.name}' is written {word.written}."
        return ""


class NameMaker:
    """Derives identifiers from what people call things, never one that the base or any case has."""

    def __init__(self, vocabulary: Vocabulary) -> None:
        self._declared = vocabulary.words
        self._made = set(vocabulary.reserved)
        self._numbers: dict[str, int] = {}

    def make(self, text: str, fallback: str = "item") -> str:
        letters = unicodedata.normalize("NFKC", text).casefold()
        stem = re.sub(r"\W+", "_", letters).strip("_")[:_LONGEST_NAME].rstrip("_")
        if not is_identifier(stem) or stem in FUNCTIONS:
            stem = f"{fallback}_{stem}".rstrip("_")
        name = stem
        while name in self._declared or name in self._made:
            self._numbers[stem] = self._numbers.get(stem, 1) + 1
            name = f"{stem}_{self._numbers[stem]}"
        self._made.add(name)
        return name
