"""What the grid can be narrowed down to. An activity is shown if it passes every filter."""

from collections.abc import Callable
from dataclasses import dataclass
from datetime import date

from planner.model.edits.activities import actuals
from planner.model.edits.reading.rows import Row
from planner.model.errors import BadValue
from planner.model.project import Slot
from planner.model.time.slots import Run
from planner.model.time.timeline import DateTimeline, Timeline
from planner.ui.editors.activities import results
from planner.ui.editors.activities.columns import Column
from planner.ui.editors.activities.model import ActivityModel

Test = Callable[[Row], object]
NOTHING = "(none)"
_MOST_NAMED = 3


def is_task(model: ActivityModel) -> Test:
    """A summary is shown for the sake of what is under it, and seldom for its own."""
    rows = model.sheet.rows
    summaries = {rows.all[index].name for index in rows.outline.summaries}
    return lambda row: row.name not in summaries


def _critical(model: ActivityModel) -> Test:
    study, task = model.figures.studies.latest(), is_task(model)
    return lambda row: study and row.name in study.critical and task(row)


def _negative_float(model: ActivityModel) -> Test:
    study, task = model.figures.studies.latest(), is_task(model)
    return lambda row: study and (found := study.floats.get(row.name)) and found.total < 0 and task(row)


def _driving_the_finish(model: ActivityModel) -> Test:
    study = model.figures.studies.latest()
    return lambda row: study and row.name in study.places_in_chain


def _behind_the_baseline(model: ActivityModel) -> Test:
    baseline, shown, task = model.figures.baseline(), model.document.shown, is_task(model)

    def test(row: Row) -> object:
        now, then = results.times_of(shown, row.name), baseline.get(row.name)
        return now and then and now[1] > then[1] and task(row)

    return test


def _moved(model: ActivityModel) -> Test:
    return lambda row: results.has_moved(model.document.shown, model.document.previous, row.name, False)


ALL, DRIVING, NEGATIVE, BEHIND = "All activities", "Driving the finish", "Negative float", "Behind the baseline"
STATES: dict[str, Callable[[ActivityModel], Test]] = {
    ALL: lambda model: bool,
    "Critical": _critical,
    NEGATIVE: _negative_float,
    DRIVING: _driving_the_finish,
    "Late": lambda model: lambda row: results.is_late(model.document.shown, row.name),
    BEHIND: _behind_the_baseline,
    "Moved": _moved,
    "Pinned": lambda model: lambda row: actuals.pin_of(model.sheet, row),
    "Not finished": lambda model: (
        lambda row: not actuals.is_done(model.sheet, row) and not model.sheet.rows.is_summary(row)
    ),
    "With problems": lambda model: model.error_of,
}


@dataclass(frozen=True)
class OneOf:
    """Those in one of these categories of a column."""

    column: Column
    texts: tuple[str, ...]

    def text(self, model: ActivityModel) -> str:
        named = [text or NOTHING for text in self.texts[:_MOST_NAMED]]
        more = f" and {len(self.texts) - len(named):,} more" * (len(self.texts) > len(named))
        return f"{self.column.title}: {', '.join(named)}{more}"

    def test(self, model: ActivityModel) -> Test:
        wanted, categories, task = set(self.texts), model.categories().all_of(self.column), is_task(model)
        return lambda row: task(row) and any(each.text in wanted for each in categories(row))


@dataclass(frozen=True)
class During:
    """Those that are under way at some time from the first slot to the last."""

    first: Slot
    last: Slot

    def period(self, timeline: Timeline) -> Run | None:
        """None if the plan has since got a timeline without these dates."""
        try:
            return timeline.read(self.first), timeline.read_last(self.last) + 1
        except BadValue:
            return None

    def moved_to(self, first: Slot, timeline: Timeline) -> "During":
        """As long as before. Whole days stay whole days, even if the clocks change."""
        if isinstance(timeline, DateTimeline) and "T" not in f"{self.first}{self.last}{first}":
            old, last, new = (date.fromisoformat(str(each)) for each in (self.first, self.last, first))
            return During(first, str(date.fromordinal(min((last - old).days + new.toordinal(), date.max.toordinal()))))
        moved = timeline.read(first) - timeline.read(self.first)
        return During(first, timeline.write(timeline.read_last(self.last) + moved))

    def text(self, model: ActivityModel) -> str:
        return f"{model.sheet.slot_text(self.first)} – {model.sheet.slot_text(self.last, last=True)}"

    def test(self, model: ActivityModel) -> Test:
        shown, task = model.document.shown, is_task(model)
        start, stop = self.period(model.sheet.timeline) or (0, 0)

        def test(row: Row) -> object:
            times = results.times_of(shown, row.name)
            return times and times[0] < stop and (times[1] > start or times[0] >= start) and task(row)

        return test


@dataclass(frozen=True)
class Driving:
    """An activity, what holds it where it is, what holds those, and so on."""

    name: str

    def text(self, model: ActivityModel) -> str:
        row = model.sheet.rows.named(self.name)
        return f"What drives {self.name if row is None else model.sheet.label(row)}"

    def test(self, model: ActivityModel) -> Test:
        names = model.figures.studies.behind(self.name)
        return lambda row: row.name in names


Filter = OneOf | During | Driving
