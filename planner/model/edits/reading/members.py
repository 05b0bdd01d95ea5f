"""Gives one member of a family a value of its own, by an exception in the family's formula."""

from contextlib import suppress

from planner.model.errors import BadValue
from planner.model.formulas.syntax import Compound, Literal, Reference, Tree, is_form, parse, quote, subtrees
from planner.model.numbers import plain
from planner.model.project import Value
from planner.model.time.timeline import ISO_DATE


def indices_of(binding: str | None) -> list[str]:
    """The index names of a `for`; none if it cannot be read."""
    with suppress(BadValue):
        head = parse(binding or "")
        head = subtrees(head)[0] if is_form(head, "filter") else head
        return _indices_in(head)
    return []


def _indices_in(head: Tree) -> list[str]:
    """Of `j`, `(i, j)`, `(i, j) in Pairs` and `(i, j in S(i))` alike."""
    if isinstance(head, Reference):
        return [head.name]
    if isinstance(head, Compound) and head.words == ("in",):
        return _indices_in(head.parts[0])
    if is_form(head, "group"):
        return [name for part in subtrees(head) for name in _indices_in(part)]
    return []


def constant_of(tree: Tree) -> str | int | float | None:
    """The label or number that is written out, if that is all the tree is."""
    if isinstance(tree, Literal):
        return tree.value if isinstance(tree.value, str) else plain(tree.value)
    if isinstance(tree, Compound) and tree.form == "prefix" and tree.words == ("-",):
        number = constant_of(tree.parts[0])
        return None if number is None or isinstance(number, str) else -number
    return None


def as_term(value: Value) -> str:
    """A value of the file, fit to stand inside a longer formula."""
    if isinstance(value, str) and ISO_DATE.fullmatch(value):
        return quote(value)
    return f"{value}\n" if "!" in str(value) else str(value)  # A comment runs to the end of its line.


def member_condition(binding: str | None, reference: str) -> str:
    """What holds for this member alone, such as `j = 'red' and k = 2`."""
    keys = [constant_of(argument) for argument in subtrees(parse(reference))]
    pairs = zip(indices_of(binding), keys, strict=True)
    return " and ".join(f"{index} = {quote(key) if isinstance(key, str) else key}" for index, key in pairs)


def with_exception(binding: str | None, reference: str, general: Value, own: Value) -> str:
    """`general` for the rest of the family, and `own` for one member. It replaces an earlier exception."""
    condition = member_condition(binding, reference)
    branches, otherwise = _branches(as_term(general))
    kept = {condition: as_term(own)} | {when: then for when, then in branches.items() if when != condition}
    listed = " elseif ".join(f"{when} then {then}" for when, then in kept.items())
    return f"if {listed} else {otherwise} endif"


def _branches(formula: str) -> tuple[dict[str, str], str]:
    """Takes apart what `with_exception` wrote. Any other formula is all fallback."""
    head, found, otherwise = formula.removesuffix(" endif").partition(" else ")
    pairs = [branch.split(" then ") for branch in head.removeprefix("if ").split(" elseif ")]
    if found and formula.startswith("if ") and all(len(pair) == 2 for pair in pairs):
        with suppress(BadValue):
            for part in (otherwise, *(part for pair in pairs for part in pair)):
                parse(part)
            return _first_wins(pairs), otherwise
    return {}, formula


def _first_wins(pairs: list[list[str]]) -> dict[str, str]:
    branches: dict[str, str] = {}
    for when, then in pairs:
        branches.setdefault(when, then)
    return branches
