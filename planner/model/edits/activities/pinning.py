"""Pins on bars. A bar is an activity together with the options that it may take."""

from msgspec.structs import replace

from planner.model.errors import BadValue
from planner.model.formulas.syntax import Literal, Reference, parse
from planner.model.problem import Problem
from planner.model.problem.outline import Outline
from planner.model.project import Pin, Project


def _spelling(reference: str) -> tuple[str, ...]:
    """The same however the reference is spaced, quoted or capitalised."""
    try:
        tree = parse(reference)
    except BadValue:
        return (reference,)
    if not isinstance(tree, Reference):
        return (reference,)
    return tree.name.casefold(), *(str(part.value) if isinstance(part, Literal) else "" for part in tree.arguments)


def pins_on(plan: Project, problem: Problem, outline: Outline, bar: int) -> list[Pin]:
    spellings = {_spelling(problem.activities[part].reference) for part in outline.modes.with_options(bar)}
    return [pin for pin in plan.pins if _spelling(pin.activity) in spellings]


def unpinned(plan: Project, problem: Problem, outline: Outline, bar: int) -> Project:
    own = pins_on(plan, problem, outline, bar)
    return replace(plan, pins=tuple(pin for pin in plan.pins if pin not in own))


def pinned(
    plan: Project, problem: Problem, outline: Outline, bar: int, begin: int, option: int | None = None
) -> Project:
    """Without an `option`, one that was pinned before stays so, and otherwise the choice stays free."""
    own, rest = pins_on(plan, problem, outline, bar), unpinned(plan, problem, outline, bar)
    reference = (
        own[-1].activity if own and option is None else problem.activities[bar if option is None else option].reference
    )
    return replace(rest, pins=(*rest.pins, Pin(reference, problem.timeline.write(begin))))
