"""Makes identifiers from people's labels."""

import re
import unicodedata
from collections.abc import Iterable

from planner.model.formulas.syntax import is_identifier

_RESERVED = ("timeline", "makespan", "tardiness", "transition_time")
_LONGEST = 32


class Names:
    def __init__(self, taken: Iterable[str] = ()) -> None:
        self._uses = dict.fromkeys((name.casefold() for name in (*_RESERVED, *taken)), 1)

    def new(self, label: str, noun: str) -> str:
        """An unused name like the label. `noun` goes before one that cannot stand alone."""
        stem = "_".join(re.findall(r"\w+", unicodedata.normalize("NFKC", label)))[:_LONGEST].strip("_")
        if not is_identifier(stem):
            stem = f"{noun}_{stem}".rstrip("_")
        name = stem
        while name.casefold() in self._uses:
            self._uses[stem.casefold()] += 1
            name = f"{stem}_{self._uses[stem.casefold()]}"
        self._uses[name.casefold()] = 1
        return name
