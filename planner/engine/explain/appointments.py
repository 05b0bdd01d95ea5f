"""Where the appointments are, before there is a schedule."""

from planner.model.problem import Pin, Problem
from planner.model.time.slots import Run


def appointment_places(problem: Problem) -> dict[int, Run | None]:
    """The Begin and End of each, or None if its domain has no room for it."""
    pins = {pin.activity: pin for pin in problem.pins if pin.begin is not None}
    return {at: _place(problem, at, pins.get(at)) for at, each in enumerate(problem.activities) if each.interrupts}


def _place(problem: Problem, index: int, pin: Pin | None) -> Run | None:
    activity, domain = problem.activities[index], problem.domains[index]
    for begin in domain if pin is None or pin.begin is None else [pin.begin]:
        end = domain.end_after(begin, activity.least_size)
        if isinstance(activity.length, int):
            end = begin + activity.length
        if end is None:
            break
        pauses = activity.contiguous and domain.count(begin, end) < end - begin
        if begin in domain and max(begin, end - 1) in domain and not pauses:
            return begin, end
    return None
