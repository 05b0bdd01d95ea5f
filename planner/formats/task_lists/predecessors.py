"""Reads cells such as "3, 6FF-1d", "2SS=", "A; B", "3CC+2 días" and "4-SS=P2D"."""

import re
from collections.abc import Iterator
from functools import lru_cache
from typing import NamedTuple

from planner.formats.tables import words
from planner.formats.tables.numbers import unit_named
from planner.formats.task_lists.vocabulary import LINK_WORDS
from planner.model.control import watched

_KIND = "|".join(LINK_WORDS)
_LAG = r"\d*[.,]?\d+\s*[^\d,;+\-()]*"
_ENDINGS = [
    re.compile(pattern, re.IGNORECASE)
    for pattern in (
        rf"(?P<name>.+?)[\s:(\-]*(?P<kind>{_KIND})\)?",
        rf"(?P<name>.+?)[\s:(\-]*(?P<kind>{_KIND})[\s,]*(?P<sign>[+\-−–]?)\s*(?P<lag>{_LAG})\)?",
        rf"(?P<name>.+?)-(?P<kind>{_KIND})[=>]P(?P<sign>-?)(?P<lag>\d+D)",
        rf"(?P<name>.+?)\s*\(?(?P<sign>[+\-−–])\s*(?P<lag>{_LAG})\)?",
    )
]


class Mention(NamedTuple):
    """`row` is None if no task goes by `text`. `lag` is still text."""

    text: str
    row: int | None
    kind: str = "FS"
    lag: str = ""
    negative: bool = False
    exact: bool = False


@lru_cache(maxsize=2**16)
def _key(text: str) -> str:
    text = " ".join(text.strip(" '\"#").casefold().split())
    return re.sub(r"^0*(\d+)(?:\.0)?\.?$", r"\1", text)


class References:
    """Finds rows by what they are called. Each list has a key for each row, and earlier lists come first."""

    def __init__(self, *keys: list[str]) -> None:
        self._rows: dict[str, int] = {}
        for column in keys:
            for row, key in enumerate(watched(column, "Reading links")):
                if key:
                    self._rows.setdefault(_key(key), row)

    def row(self, text: str) -> int | None:
        return self._rows.get(_key(text))

    def count_known(self, cells: list[str]) -> int:
        return sum(all(mention.row is not None for mention in self.mentions(cell)) for cell in cells)

    def mentions(self, cell: str) -> Iterator[Mention]:
        if (whole := self.row(cell)) is not None:
            yield Mention(cell, whole)
            return
        listed = cell.strip("[]{} ")
        listed = listed[1:-1] if listed.startswith("(") and listed.endswith(")") else listed
        # The comma in "3FS+1,5d" separates nothing.
        listed = re.sub(
            r"([+\-]\s*\d+),(\d+\s*)([^\W\d]+)",
            lambda found: f"{found[1]}.{found[2]}{found[3]}" if _is_unit(found[3]) else found[0],
            listed,
        )
        for text in map(str.strip, re.split(r"[,;\n|，、；]", listed)):
            if (mention := self._mention(text)).row is not None:
                yield mention
            elif not words.is_blank(text) and text.casefold() not in ("0", "start"):
                parts = [self._mention(part) for part in re.split(r"\s+(?:and|y|et|und)\s+|[\s/&+]+", text)]
                if len(parts) == 1 and text.isalpha() and text.isupper():
                    parts = list(map(self._mention, text))  # Textbooks write "BC" for B and C.
                yield from parts if all(part.row is not None for part in parts) else [mention]

    def _mention(self, text: str) -> Mention:
        if (row := self.row(text)) is not None or len(text) > 300:
            return Mention(text, row)
        if exact := re.fullmatch(r"([^=]+?)\s*=\s*([+-][^=]*)?", text):
            return self._mention(exact[1] + (exact[2] or ""))._replace(text=text, exact=True)
        for pattern in _ENDINGS:
            if (found := pattern.fullmatch(text)) and (row := self.row(found["name"])) is not None:
                parts = found.groupdict()
                kind = LINK_WORDS.get(words.folded(parts.get("kind", "")), "FS")
                return Mention(text, row, kind, parts.get("lag", "").strip(), parts.get("sign", "") not in ("", "+"))
        remarked = re.fullmatch(r"([^(]+)\([^()+]*\)", text)  # Such as "3 (design)".
        return Mention(text, self.row(remarked[1]) if remarked else None)


def _is_unit(word: str) -> bool:
    return words.folded(word) not in LINK_WORDS and unit_named(word) is not None
