"""How a function is declared, and how its arguments are matched by place or by name."""

from collections.abc import Callable
from dataclasses import dataclass

from planner.model.errors import BadValue, suggestion
from planner.model.formulas.syntax import Compound, Reference, Tree
from planner.model.formulas.values import Value


@dataclass(frozen=True)
class Function:
    """`parameters` are names between spaces; `?` marks one as optional, and `...` allows any number more.

    `build` takes the compiler and a tree for each argument, or None for one that is left out.
    """

    name: str
    parameters: str
    summary: str
    build: Callable[..., Callable[..., Value]]

    @property
    def signature(self) -> str:
        names = [f"[{name[:-1]}]" if name.endswith("?") else name for name in self.parameters.split()]
        return f"{self.name}({', '.join(names)})" if names else self.name

    def arguments(self, call: Reference) -> list[Tree | None]:
        """In the order of the parameters."""
        declared = [name for name in self.parameters.split() if name != "..."]
        names = [name.rstrip("?") for name in declared]
        folded = [name.casefold() for name in names]
        given: dict[int, Tree] = {}
        for place, argument in enumerate([call.bracketed] if call.bracketed else call.arguments):
            if isinstance(argument, Compound) and argument.form == "named":
                (name,) = argument.words
                if name not in folded:
                    raise BadValue(f"{self.name} has no argument '{name}'.{suggestion(name, names)}", argument.offset)
                place, argument = folded.index(name), argument.parts[0]
            if place in given:
                raise BadValue(f"An argument of {self.name} is given twice.", argument.offset)
            given[place] = argument
        missing = any(place not in given for place, name in enumerate(declared) if not name.endswith("?"))
        if missing or (len(given) > len(names) and not self.parameters.endswith("...")):
            raise BadValue(f"Too {'few' if missing else 'many'} arguments: write {self.signature}.", call.offset)
        return [given.get(place) for place in range(max(len(names), len(given)))]
