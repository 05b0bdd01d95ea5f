"""What holds a start whatever other work the resources have: pins, windows, links and closed time."""

from collections.abc import Iterator

from msgspec.structs import replace as changed

from planner.engine.explain.drivers.inquiry import Driver, Inquiry
from planner.engine.explain.drivers.step_back import StepBack
from planner.engine.explain.wording import listing
from planner.model.network.windows import earliest_after
from planner.model.problem import Activity, Link, Resource
from planner.model.problem.modes import Mode
from planner.model.shop.periods import FROZEN
from planner.model.time.slots import Run


def fixed_place(say: Inquiry, mode: Mode) -> Driver | None:
    """If it is an appointment, is pinned or has happened, nothing else matters."""
    pin = next((say.pins[part] for part in mode if part in say.pins), None)
    for part in mode:
        activity = say.problem.activities[part]
        if activity.recurrence is not None:
            return Driver("pin", "It recurs at fixed times. Other work pauses for it.", f"{activity.where}/repeat")
        if activity.interrupts and not (pin and pin.actual):
            text = f"It is an appointment {say.runs(say.schedule.pieces(part))}. Other work pauses for it."
            return Driver("pin", text, f"{activity.where}/interrupts")
    if pin is None or pin.begin is None:
        return None
    resumes = say.problem.activities[pin.activity].done is not None
    if pin.actual:
        return Driver("pin", f"It actually {'resumed' if resumes else 'started'} {say.on(pin.begin)}.", pin.where)
    if pin.where == FROZEN:
        return Driver("pin", f"It is in the frozen period, and stays {say.on(pin.begin)}.", pin.where)
    return Driver("pin", f"It is pinned to {'resume' if resumes else 'start'} {say.on(pin.begin)}.", pin.where)


def _owners(say: Inquiry, mode: Mode) -> list[Activity | Resource]:
    """All that cut the task's domain."""
    problem = say.problem
    return [*(problem.activities[part] for part in mode), *(problem.resources[r] for r in mode.resources(problem))]


def _openings(say: Inquiry, owner: Activity | Resource, name: str) -> Iterator[tuple[int, str, str]]:
    own = owner.availability
    verb = "is not available" if isinstance(owner, Resource) else "cannot start"
    if own.first is not None:
        yield own.first, f"{name} {verb} before {say.date(own.first)}.", f"{owner.where}/window"
    if own.slots:
        text = f"{name} {verb} before {say.date(own.slots.first)}, by its domain."
        yield own.slots.first, text, f"{owner.where}/domain"
    if own.not_before is not None:
        state = "It has not started"
        if isinstance(owner, Activity) and owner.done is not None:
            state = "The rest of it is still to do"
        yield own.not_before, f"{state}, and the status date is {say.finish(own.not_before - 1)}.", "/status_date"


def window_drivers(say: Inquiry, mode: Mode, step: StepBack | None) -> Iterator[Driver]:
    """A step stays in the task's own domain, so only a summary's window can be in its way."""
    if step is None:
        owners = [(each, each.label if isinstance(each, Resource) else "It") for each in _owners(say, mode)]
    else:
        waiting = (s for s in say.outline.summaries_over(mode[0]) if step.begin < say.schedule.begins[s])
        owners = [(say.problem.activities[summary], say.name(summary)) for summary in waiting]
    openings = [opening for owner, name in owners for opening in _openings(say, owner, name)]
    if openings:
        slot, text, where = max(openings, key=lambda opening: opening[0])
        if slot > (say.timeline.first if step is None else step.begin):
            yield Driver("window", text, where)


def binding_links(say: Inquiry, mode: Mode, extent: Run) -> Iterator[Driver]:
    """The links that would break if what is still to do of the task ran over `extent`."""
    schedule, (begin, end) = say.schedule, extent
    for part in (*mode, *say.outline.summaries_over(mode[0])):
        for link in say.links_into.get(part, ()):
            is_target = link.target == part
            at_end = link.to_end if is_target else link.from_end
            now = (schedule.ends if at_end else say.evaluation.resumes)[part]
            then = end if at_end else begin
            is_history = not (is_target or at_end) and say.problem.activities[part].done is not None
            if then >= now or is_history or (at_end and part not in mode):
                continue
            if _breaks(say, link, is_target, then):
                other = (link.source, link.from_end) if is_target else (link.target, link.to_end)
                if (holder := say.working_bar(*other)) != mode[0]:  # Otherwise that end of the link may move too.
                    yield Driver("link", f"{say.link(link)}.", link.where, holder)


def _breaks(say: Inquiry, link: Link, is_target: bool, time: int) -> bool:
    """Whether the link breaks if its target, or else its source, comes at this earlier time."""
    delay = say.evaluation.value(link.delay)
    source = (say.schedule.ends if link.from_end else say.schedule.begins)[link.source]
    if is_target:
        return earliest_after(say.problem, changed(link, delay=delay), source) > time
    return link.calendar is None or say.problem.calendars[link.calendar].count(time, source) > 0


def tie_drivers(say: Inquiry, step: StepBack) -> Iterator[Driver]:
    """It cannot leave what it is synchronized with."""
    for part in step.mode:
        moves = step.extent != (step.old[part][0][0], step.old[part][-1][1])
        for tie in say.ties.get(part, ()) if moves else ():
            others = [a for a in (tie.parent, *tie.members) if a not in step.mode and say.schedule.present[a]]
            if others:
                text = f"It runs together with {listing(map(say.name, others))}."
                yield Driver("together", text, tie.where, say.outline.shown_as(others[0]))


def closed_time(say: Inquiry, mode: Mode, begin: int) -> Iterator[Driver]:
    """Why its domain does not let it begin in the slot before."""
    problem, before, until = say.problem, begin - 1, f"until {say.date(begin)}"
    for owner in _owners(say, mode):
        own = owner.availability
        if own.downtime is not None and before in own.downtime:
            state = "down" if isinstance(owner, Resource) else "paused"
            yield Driver("calendar", f"{owner.label} is {state} {until}.", f"{owner.where}/downtime")
        if own.calendar is not None and before not in problem.calendars[own.calendar]:
            text = f"The calendar {say.calendar(own.calendar)} is closed {until}."
            yield Driver("calendar", text, f"{owner.where}/calendar")
        if own.slots and own.slots.first < before not in own.slots:
            yield Driver("calendar", f"The domain of {owner.label} is closed {until}.", f"{owner.where}/domain")
        if isinstance(owner, Resource) and own.appointments is not None and before in own.appointments:
            yield from _appointments(say, owner, before)
    if all(before in problem.domains[part] for part in mode):
        activities = [problem.activities[part] for part in mode]
        if unpaused := next((each for each in activities if each.contiguous), None):
            text = "It must not pause, and the stretch just before is not long enough."
            yield Driver("calendar", text, f"{unpaused.where}/contiguous")
        else:
            yield Driver("calendar", "Just before, its finish would fall in closed time.", activities[0].where)


def _appointments(say: Inquiry, resource: Resource, slot: int) -> Iterator[Driver]:
    for each in resource.appointments:
        for begin, end in say.evaluation.occasions(each.activity):
            if begin <= slot < end:
                text = f"{resource.label} has the appointment {say.name(each.activity)} {say.until(begin, end)}."
                where = f"{say.problem.activities[each.activity].where}/interrupts"
                yield Driver("appointment", text, where, say.outline.shown_as(each.activity))
