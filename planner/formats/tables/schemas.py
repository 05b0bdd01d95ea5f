"""The fields that a kind of table has, and what a header may mean."""

import re
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from functools import lru_cache
from typing import NamedTuple

from planner.formats.tables import words
from planner.formats.tables.contents import Content

STEM_RANK = 1000
_LONGEST_HEADER = 60


@dataclass(frozen=True)
class Field:
    """`headers` name it outright, the better first, and `stems` are parts of headers that suggest it.

    `fit` is the share of a column's cells that bear it out. `several` columns may hold it if they have one header.
    """

    label: str
    headers: tuple[str, ...] = ()
    stems: tuple[str, ...] = ()
    fit: Callable[[Content], float] = lambda content: 1
    several: bool = False
    essential: bool = False
    """Whether a few cells that do not fit are errors, and no sign that the header means something else."""


class Meaning(NamedTuple):
    """A lower rank is a better match."""

    rank: int
    field: str

    @property
    def outright(self) -> bool:
        return self.rank < STEM_RANK


class Schema:
    """`qualifiers` make a header mean something else, as "actual" does in "Actual start"."""

    def __init__(self, fields: Mapping[str, Field], qualifiers: tuple[str, ...] = ()) -> None:
        self.fields, self._qualifiers = fields, qualifiers
        self._named: dict[str, list[Meaning]] = {}
        for name, field in fields.items():
            for rank, header in enumerate(field.headers):
                self._named.setdefault(header, []).append(Meaning(rank, name))
        self.meanings = lru_cache(maxsize=4096)(self._meanings)

    def is_qualified(self, header: str) -> bool:
        return any(words.has_word(header, word) for word in self._qualifiers)

    def _meanings(self, header: str) -> list[Meaning]:
        """The best first."""
        if found := self._named.get(words.folded(header)):
            return found
        if len(header) > _LONGEST_HEADER or self.is_qualified(header):
            return []
        return sorted(self.suggested(header))

    def suggested(self, header: str) -> Iterator[Meaning]:
        """By a part of the header: what is outside or inside brackets, a line, one of two languages, or a stem."""
        outside = re.sub(r"[(\[（].*?[)\]）]", "", header)
        inside = re.findall(r"^custom field \((.*)\)$", header, re.IGNORECASE)
        for part in (*inside, outside, outside.replace("%", ""), *reversed(re.split(r"[\n/]", outside))):
            yield from (
                Meaning(rank + STEM_RANK // 2, field) for rank, field in self._named.get(words.folded(part), ())
            )
        for place, (name, field) in enumerate(self.fields.items()):
            if any(words.has_word(header, stem) for stem in field.stems):
                yield Meaning(STEM_RANK + place, name)
