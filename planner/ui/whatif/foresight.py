"""What a dragged bar would run into. Worked out in the background, while the drag goes on."""

from dataclasses import dataclass, replace

from planner.model.checker import Checked, check
from planner.model.control import Control
from planner.model.network.windows import time_windows
from planner.model.outline import Outline
from planner.model.schedule import in_time_order
from planner.model.slots import Run


@dataclass(frozen=True)
class Breakage:
    activities: frozenset[str] = frozenset()
    texts: tuple[str, ...] = ()


def reach(checked: Checked, outline: Outline, bar: int, control: Control) -> tuple[int | None, int | None, int | None]:
    """The bar's earliest Begin, latest Begin and latest End, however the rest gives way. None is no limit."""
    problem = checked.problem
    free = replace(problem, pins=tuple(pin for pin in problem.pins if outline.shown_as(pin.activity) != bar))
    windows = time_windows(free, control=control)
    first, last_begin, last_end = (windows.earliest[2 * bar], windows.latest[2 * bar], windows.latest[2 * bar + 1])
    if problem.timeline.open_ended:
        # What only the guessed horizon limits has no limit.
        longer = time_windows(free.until(problem.timeline.last + len(problem.timeline.slots) // 4 + 8), control=control)
        if longer.latest[2 * bar] > last_begin:
            return first, None, None
    return first, last_begin, last_end


def off_limits(first: int | None, last_end: int | None) -> tuple[Run, ...]:
    far = 10**12
    return (*([] if first is None else [(-far, first)]), *([] if last_end is None else [(last_end, far)]))


def breakage(
    checked: Checked, outline: Outline, old_parts: list[int], parts: list[int], begin: int, end: int
) -> Breakage:
    """What the checker finds if the bar is put there and nothing else moves."""
    problem, schedule, bar = checked.problem, checked.schedule, parts[0]
    present, begins, ends = list(schedule.present), list(schedule.begins), list(schedule.ends)
    for part in old_parts:
        present[part] = False
    for part in parts:
        present[part], begins[part], ends[part] = True, begin, end
    span = outline.parent.get(bar)
    while span is not None:
        members = [member for member in outline.children[span] if present[member]]
        begins[span], ends[span] = min(begins[m] for m in members), max(ends[m] for m in members)
        span = outline.parent.get(span)
    ranks = {index: checked.evaluation.place_in_sequence(index) for index in schedule.sequences}
    found = check(problem, in_time_order(problem, present, begins, ends, schedule.variables, ranks))
    own = {pin.where for pin in problem.pins if pin.activity in old_parts}
    own |= {f"{problem.activities[part].where}/{key}" for part in parts for key in ("size", "length")}
    kept = [
        v for v in found if v.where not in own and not (end > problem.timeline.last and problem.timeline.open_ended)
    ]
    others = {outline.shown_as(activity) for violation in kept for activity in violation.activities} - {bar}
    return Breakage(frozenset(problem.activities[other].name for other in others), tuple(v.text for v in kept))
