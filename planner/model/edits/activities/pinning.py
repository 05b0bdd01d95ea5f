"""Pins on bars, and the places of appointments. A bar is an activity together with the options that it may take."""

from msgspec.structs import replace

from planner.model.edits.reading.members import with_exception
from planner.model.edits.reading.records import changed, position_of
from planner.model.errors import BadValue
from planner.model.formulas.syntax import Literal, Reference, parse, quote
from planner.model.problem import Problem
from planner.model.problem.outline import Outline
from planner.model.project import Pin, Project, Slot
from planner.model.schedules.trial_move import is_held_by_window
from planner.model.time.slots import Run
from planner.model.time.timeline import last_worked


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
    """The pins of a bar, those on its options included."""
    spellings = {_spelling(problem.activities[part].reference) for part in outline.modes.with_options(bar)}
    return [pin for pin in plan.pins if _spelling(pin.activity) in spellings]


def unpinned(plan: Project, problem: Problem, outline: Outline, bar: int) -> Project:
    """The plan without the pins of a bar."""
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


def without_pins(plan: Project, problem: Problem | None) -> Project:
    """Drops every pin, but those that give an appointment its one place."""
    needed = set()
    for index, activity in enumerate(problem.activities if problem else ()):
        if problem and activity.interrupts and not is_held_by_window(problem, index):
            needed.add(_spelling(activity.reference))
    return replace(plan, pins=tuple(pin for pin in plan.pins if _spelling(pin.activity) in needed))


def with_appointment_at(plan: Project, problem: Problem, outline: Outline, bar: int, place: Run) -> Project:
    """Moves what fixes an appointment: its window, its pin, or both."""
    if not is_held_by_window(problem, bar):
        return pinned(plan, problem, outline, bar, place[0])
    if any(pin.begin is not None for pin in pins_on(plan, problem, outline, bar)):
        plan = pinned(plan, problem, outline, bar, place[0])
    return with_window_around(plan, problem, bar, place)


def with_window_around(plan: Project, problem: Problem, bar: int, place: Run) -> Project:
    """Gives the activity a window that just holds this Begin and End. The rest of its family keeps theirs."""
    activity, timeline = problem.activities[bar], problem.timeline
    position = position_of(activity.where)
    declared = plan.activities[position]
    window = [timeline.write(place[0]), timeline.write(last_worked(*place))]

    def as_formula(slot: Slot) -> Slot:
        return quote(slot) if isinstance(slot, str) and timeline.looks_like_slot(slot) else slot

    if declared.for_ and activity.reference != declared.name:
        edges = timeline.first, timeline.last
        for side, usual in enumerate(declared.window or (None, None)):
            general = as_formula(timeline.write(edges[side]) if usual is None else usual)
            window[side] = with_exception(declared.for_, activity.reference, general, as_formula(window[side]))
    return changed(plan, "activities", position, window=tuple(window))
