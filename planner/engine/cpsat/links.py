"""Links. A delay in working time compares the open slots before the two points."""

from planner.engine.cpsat.state import State
from planner.engine.cpsat.terms import Literal, Term, difference, negated
from planner.engine.cpsat.working_time import open_between
from planner.model.problem import Link


def add_links(state: State) -> None:
    """States each link for when both of its activities are present."""
    for link in state.problem.links:
        state.control.checkpoint()
        both = [state.times[link.source].present, state.times[link.target].present]
        if any(present is False for present in both):
            continue
        delay = state.value(link.delay)
        if link.calendar is None:
            state.require(_slack(state, link, delay), 0, 0 if link.exact else None, both)
            continue
        # Time passes at least as fast as working time, so this also spares counting for a delay of 0.
        state.require(_slack(state, link, delay), 0, None, [*both, negated(state.is_at_most(delay, -1))])
        if link.exact or link.delay != 0:
            calendar = state.problem.calendars[link.calendar]
            worked = open_between(state, *_points(state, link), calendar)
            state.require(difference(worked, delay), 0, 0 if link.exact else None, both)


def link_holds(state: State, link: Link) -> Literal:
    """For a link inside a formula, which has no calendar."""
    slack = _slack(state, link, state.value(link.delay))
    kept = state.is_in(slack, [(0, 1)]) if link.exact else negated(state.is_at_most(slack, -1))
    return state.any_of([kept, *(negated(state.times[end].present) for end in (link.source, link.target))])


def _points(state: State, link: Link) -> tuple[Term, Term]:
    source, target = state.times[link.source], state.times[link.target]
    return source.end if link.from_end else state.begin_of(link.source), target.end if link.to_end else target.begin


def _slack(state: State, link: Link, delay: Term) -> Term:
    leaves, arrives = _points(state, link)
    return difference(difference(arrives, leaves), delay)
