"""The rules that an activity declares about when it can be worked."""

from collections.abc import Iterable, Iterator
from datetime import date, timedelta
from typing import ClassVar, Self

from planner.engine.explain.rules.draft import Draft
from planner.engine.explain.rules.rule import Editor, Remedy, Rule, Statement, Teller
from planner.engine.explain.rules.survey import Survey
from planner.model.problem import Activity, Problem
from planner.model.project import Slot
from planner.model.schedules.comparison import counted
from planner.model.time.timeline import ISO_DATE, DateTimeline, Timeline, read_moment


class ActivityRule(Rule, frozen=True):
    """`key` is the key of the declaration that states it."""

    key: ClassVar[str]

    @classmethod
    def applies(cls, activity: Activity) -> bool:
        raise NotImplementedError

    def sentence(self, say: Teller, activity: Activity) -> str:
        """What follows the activity's name."""
        raise NotImplementedError

    @classmethod
    def found_in(cls, survey: Survey) -> Iterable[Self]:
        """What fixes an appointment's place is never lifted."""
        return (
            cls(at) for at, each in enumerate(survey.problem.activities) if cls.applies(each) and not each.interrupts
        )

    def about(self, problem: Problem) -> tuple[int, ...]:
        return (self.item,)

    def tell(self, say: Teller) -> Statement:
        activity = say.problem.activities[self.item]
        text = f"{say.name(self.item)} {self.sentence(say, activity)}"
        return say.statement(f"{activity.where}/{self.key}", text, [self.item])


class EarliestStart(ActivityRule, frozen=True):
    key = "window"

    @classmethod
    def applies(cls, activity: Activity) -> bool:
        return activity.availability.first is not None

    def lift(self, draft: Draft) -> None:
        draft.open_activity(self.item, first=None)

    def sentence(self, say: Teller, activity: Activity) -> str:
        return f"cannot start before {say.date(activity.availability.first or 0)}{say.once(self.item, ' and ')}"

    def remedies(self, edit: Editor) -> Iterator[Remedy]:
        activity = edit.problem.activities[self.item]
        where, opens = activity.where, activity.availability.first or 0
        (first, last), name = edit.declared(where).window, edit.subject(where, edit.name(self.item))
        if opens > edit.timeline.first:
            yield Remedy(
                lambda steps: f"Let {name} start {edit.time(steps)} earlier, from {edit.date(opens - steps)}",
                lambda steps: edit.with_keys(where, window=(edit.shifted(where, first, opens, -steps), last)),
                opens - edit.timeline.first,
            )


class Deadline(ActivityRule, frozen=True):
    key = "window"

    @classmethod
    def applies(cls, activity: Activity) -> bool:
        return activity.availability.last is not None

    def lift(self, draft: Draft) -> None:
        draft.open_activity(self.item, last=None)

    def sentence(self, say: Teller, activity: Activity) -> str:
        return f"{say.once(self.item, after=' and ')}must finish by {say.finish(activity.availability.last or 0)}"

    def remedies(self, edit: Editor) -> Iterator[Remedy]:
        activity, timeline = edit.problem.activities[self.item], edit.timeline
        where, deadline = activity.where, activity.availability.last or 0
        first, last = edit.declared(where).window
        move = f"Move the deadline of {edit.subject(where, edit.name(self.item))} by"
        # A derived timeline grows with the deadline.
        room = timeline.last + edit.problem.timeline_is_derived * edit.survey.elbow_room - deadline
        if room > 0 and (day := _whole_day(timeline, last)) is not None:
            yield Remedy(
                lambda days: (
                    f"{move} {counted(days, 'day')}, to {edit.finish(timeline.read_last(str(day + timedelta(days))))}"
                ),
                lambda days: edit.with_keys(where, window=(first, str(day + timedelta(days)))),
                int(room / timeline.slots_per("day")) + 1,
            )
        elif room > 0:
            yield Remedy(
                lambda steps: f"{move} {edit.time(steps)}, to {edit.finish(deadline + steps)}",
                lambda steps: edit.with_keys(where, window=(first, edit.shifted(where, last, deadline, steps))),
                room,
            )


def _whole_day(timeline: Timeline, written: Slot) -> date | None:
    """A deadline that was given as a day stays one, even if the plan counts in hours."""
    by_clock = isinstance(timeline, DateTimeline) and timeline.below_a_day
    bare = isinstance(written, str) and ISO_DATE.fullmatch(written) and ":" not in written
    return read_moment(str(written)).date() if by_clock and bare else None


class ActivityCalendar(ActivityRule, frozen=True):
    key = "calendar"

    @classmethod
    def applies(cls, activity: Activity) -> bool:
        return activity.availability.calendar is not None

    def lift(self, draft: Draft) -> None:
        draft.open_activity(self.item, calendar=None)

    def sentence(self, say: Teller, activity: Activity) -> str:
        return f"{say.once(self.item, after=' and ')}can only be worked {say.during(activity.availability.calendar)}"


class ActivityDomain(ActivityRule, frozen=True):
    key = "domain"

    @classmethod
    def applies(cls, activity: Activity) -> bool:
        return activity.availability.slots is not None

    def lift(self, draft: Draft) -> None:
        draft.open_activity(self.item, slots=None)

    def sentence(self, say: Teller, activity: Activity) -> str:
        return f"{say.once(self.item, after=' and ')}can only be worked {say.slots(activity.availability.slots)}"


class NoPause(ActivityRule, frozen=True):
    key = "contiguous"

    @classmethod
    def applies(cls, activity: Activity) -> bool:
        return activity.contiguous

    def lift(self, draft: Draft) -> None:
        draft.set_activity(self.item, contiguous=False)

    def sentence(self, say: Teller, activity: Activity) -> str:
        return f"{say.once(self.item, after=' and ')}must not pause"

    def remedies(self, edit: Editor) -> Iterator[Remedy]:
        activity = edit.problem.activities[self.item]
        yield edit.remedy(f"Let {edit.subject(activity.where, activity.label)} pause", activity.where, contiguous=False)
