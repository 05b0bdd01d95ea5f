"""A drag changes only pins, so the rest of the last expansion still holds."""

from planner.model import project
from planner.model.errors import BadValue
from planner.model.problem import Pin, Problem


def repinned(plan: project.Project, before: project.Project, problem: Problem) -> Problem | None:
    """The plan's problem, from `problem`, which is that of `before`. None unless that is plain to see.

    The latest slot that it names never goes back, and a guessed horizon moves out with it.
    """
    keys = (key for key in project.STATEMENT_KEYS if key != "pins")
    if any(getattr(plan, key) is not getattr(before, key) for key in keys):
        return None
    # Progress and appointments are worked out from the pins, and warnings know a pin by its position.
    if plan.progress or plan.status_date is not None or any(w.where.startswith("/pins") for w in problem.warnings):
        return None
    timeline = problem.timeline
    if (timeline.open_ended and problem.reads_horizon) or (pins := _read_pins(plan, problem)) is None:
        return None
    if _on_appointments(problem, pins) != _on_appointments(problem, problem.pins):
        return None
    changed = problem.with_pins(pins)
    if timeline.open_ended and changed.latest_named > problem.latest_named:
        return changed.until(timeline.last + changed.latest_named - problem.latest_named)
    return changed


def _read_pins(plan: project.Project, problem: Problem) -> tuple[Pin, ...] | None:
    """None if one has a formula or a mistake."""
    pins = []
    for position, declared in enumerate(plan.pins):
        activity, begin = problem.activity_referred_to.get(declared.activity), declared.begin
        if activity is None or (isinstance(begin, str) and not problem.timeline.looks_like_slot(begin)):
            return None
        try:
            pins.append(
                Pin(activity, None if begin is None else problem.timeline.read(begin), None, f"/pins/{position}")
            )
        except BadValue:
            return None
    return tuple(pins)


def _on_appointments(problem: Problem, pins: tuple[Pin, ...]) -> list[tuple[int, int | None]]:
    return [(pin.activity, pin.begin) for pin in pins if problem.activities[pin.activity].interrupts]
