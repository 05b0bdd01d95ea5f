"""The rules that bound all work: the ends of the timeline, and the status date."""

from collections.abc import Iterable, Iterator
from typing import Any, Self

from msgspec.structs import replace

from planner.engine.explain.rules.draft import Draft
from planner.engine.explain.rules.rule import Editor, Remedy, Rule, Statement, Teller
from planner.engine.explain.rules.survey import Survey
from planner.engine.explain.wording import listing
from planner.model.problem import Problem
from planner.model.project import Project, Timeline
from planner.model.time.timeline import DateTimeline, LabelTimeline


class TimelineEnd(Rule, frozen=True):
    @classmethod
    def found_in(cls, survey: Survey) -> Iterable[Self]:
        return [] if survey.problem.timeline.open_ended else [cls()]

    def lift(self, draft: Draft) -> None:
        draft.base = draft.survey.unhurried

    def tell(self, say: Teller) -> Statement:
        first, last = say.date(say.timeline.first), say.finish(say.timeline.last - 1)
        runs = f"runs from {first}, and all work must finish by {last}"
        if not say.problem.timeline_is_derived:
            return say.statement("/timeline", f"The timeline {runs}")
        advice = "Give the plan a timeline with no end, or a later one"
        return say.statement("/timeline", f"{_derived(say.problem, ends=True)}: it {runs}. {advice}")

    def remedies(self, edit: Editor) -> Iterator[Remedy]:
        timeline = edit.timeline
        if edit.plan.timeline is None:
            yield Remedy(
                lambda _: "Give the timeline no end", lambda _: _with_timeline(edit, last=None), removes_it=True
            )
        if not isinstance(timeline, LabelTimeline):
            yield Remedy(
                lambda steps: f"Extend the timeline by {edit.time(steps)}",
                lambda steps: _with_timeline(edit, last=timeline.write(timeline.last + steps)),
                min(20 * (timeline.last - timeline.first) + 1000, timeline.farthest - timeline.last),
            )


class DerivedStart(Rule, frozen=True):
    """The start of a timeline that nobody typed. It is never lifted, and only told if it matters."""

    def tell(self, say: Teller) -> Statement:
        limit = f"no work can start before {say.date(say.timeline.first)}"
        advice = "Give the plan a timeline that starts earlier"
        return say.statement("/timeline", f"{_derived(say.problem, ends=False)}: {limit}. {advice}")

    def remedies(self, edit: Editor) -> Iterator[Remedy]:
        first = edit.timeline.first
        yield Remedy(
            lambda steps: f"Start the timeline {edit.time(steps)} earlier, {edit.on(first - steps)}",
            lambda steps: _with_timeline(edit, first=edit.timeline.write(first - steps)),
            edit.survey.elbow_room,
        )


class StatusDate(Rule, frozen=True):
    @classmethod
    def found_in(cls, survey: Survey) -> Iterable[Self]:
        return [] if survey.problem.now is None else [cls()]

    def lift(self, draft: Draft) -> None:
        for index, activity in enumerate(draft.activities):
            if activity.done is not None:
                draft.open_activity(index, not_before=activity.done_pieces[-1][1])
            elif not activity.interrupts:
                draft.open_activity(index, not_before=None)

    def tell(self, say: Teller) -> Statement:
        now = say.date(say.problem.now or 0)
        under_way = [activity for activity in say.problem.partly_done if activity in say.work]
        if not under_way:
            return say.statement("/status_date", f"Work that has not started cannot start before {now}")
        text = f"By the status date, nothing that is still to do can start before {now}"
        return say.statement(
            "/status_date", f"{text}, not even the rest of {listing(map(say.name, under_way))}", under_way
        )


def sources_of_timeline(problem: Problem, ends: bool) -> list[str]:
    """The windows and domains that gave a derived timeline its last slot, or its first."""
    found = []
    edge = problem.timeline.last if ends else problem.timeline.first
    for item in (*problem.activities, *problem.resources):
        own = item.availability
        if edge == (own.last if ends else own.first):
            found.append(f"the window of {item.label}")
        elif own.slots and edge == (own.slots.last if ends else own.slots.first):
            found.append(f"the domain of {item.label}")
    return found


def _derived(problem: Problem, ends: bool) -> str:
    sources = listing(sources_of_timeline(problem, ends)) or "its windows and domains"
    return f"The plan has no timeline, so one was derived from {sources}"


def _with_timeline(edit: Editor, **keys: Any) -> Project:
    """A derived timeline becomes a declared one."""
    declared, timeline = edit.plan.timeline, edit.timeline
    if declared is None:
        last = None if timeline.open_ended else timeline.write(timeline.last)
        declared = Timeline("integers", first=timeline.write(timeline.first), last=last)
        if isinstance(timeline, DateTimeline):
            declared = replace(declared, kind="calendar", unit=timeline.unit)
    return replace(edit.plan, timeline=replace(declared, **keys))
