"""The columns that follow from the schedule and the baseline: float, critical, baseline dates and variance."""

from typing import NamedTuple

from planner.model.case_records import SavedSchedule
from planner.model.edits.reading.rows import Row
from planner.model.edits.reading.sheet import Sheet
from planner.model.schedules.comparison import times_in
from planner.model.time.slots import Run
from planner.model.time.timeline import Timeline, last_worked
from planner.model.time.working_days import working_day
from planner.ui.document import Document
from planner.ui.editors.activities.results import times_of
from planner.ui.editors.entry.time_texts import time_texts
from planner.ui.editors.studies import Studies

FLOATS = ("total_float", "free_float", "critical")
BASELINE_DATES = ("baseline_start", "baseline_finish")
VARIANCES = ("start_variance", "finish_variance")
OF_THE_BASELINE = (*BASELINE_DATES, *VARIANCES)
FIGURES = (*FLOATS, *OF_THE_BASELINE)


class Amount(NamedTuple):
    """Working time, of which `day` slots make a day."""

    slots: int
    day: int


class Figures:
    def __init__(self, document: Document) -> None:
        self._document, self.studies = document, Studies.of(document)
        self._baseline: dict[str, Run] = {}
        self._read_from: tuple[SavedSchedule | None, Timeline | None] = None, None

    def baseline(self) -> dict[str, Run]:
        """Its Begins and Ends, on the timeline of the schedule on view."""
        saved, shown = self._document.project.baseline, self._document.shown
        if saved is None or shown is None:
            return {}
        (known, known_on), timeline = self._read_from, shown.problem.timeline
        if saved is not known or timeline is not known_on:
            if saved is not known or known_on is None or timeline.until(0) != known_on.until(0):
                self._baseline = times_in(saved, timeline)
                for index in shown.problem.recurring:  # A baseline has only its first time.
                    self._baseline.pop(shown.problem.activities[index].name, None)
            self._read_from = saved, timeline
        return self._baseline

    def amount(self, sheet: Sheet, name: str, column: str) -> Amount | None:
        """A float or a variance."""
        if column in VARIANCES:
            return self._variance(sheet, name, finish=column == "finish_variance")
        study = self.studies.latest()
        if study is None or (found := study.floats.get(name)) is None:
            return None
        slots = found.free if column == "free_float" else found.total
        return None if slots is None else Amount(slots, found.day)

    def is_critical(self, name: str) -> bool:
        study = self.studies.latest()
        return study is not None and name in study.critical

    def _variance(self, sheet: Sheet, name: str, finish: bool) -> Amount | None:
        """In the activity's own working time, or in the plan's for a summary or milestone that has none."""
        shown, then = self._document.shown, self.baseline().get(name)
        if shown is None or then is None or (now := times_of(shown, name)) is None:
            return None
        problem, outline = shown.problem, sheet.rows.outline
        index = problem.activity_named[name]
        slots, place = problem.domains[index], sheet.rows.index.get(name)
        has_none = place in outline.summaries or (now[0] == now[1] and len(slots.pattern.starts) <= 1)
        if has_none and sheet.project.settings.calendar in problem.calendars.rules:
            slots = problem.open_slots(sheet.project.settings.calendar)
        elif place in outline.modes.options:
            options = (problem.activity_named.get(each.name) for each in sheet.rows.options(sheet.rows.all[place]))
            slots = next((problem.domains[at] for at in options if at and shown.schedule.present[at]), slots)
        count_before, day = slots.pattern.count_before, working_day(problem.timeline, slots)
        if now[finish] == then[finish]:
            return Amount(0, day)
        if len(slots.pattern.starts) <= 1:
            return Amount(now[finish] - then[finish], day)
        return Amount(count_before(now[finish]) - count_before(then[finish]), day)

    def slot(self, name: str, column: str) -> int | None:
        """The first or the last slot worked, as scheduled or in the baseline."""
        times = self.baseline().get(name) if column in BASELINE_DATES else times_of(self._document.shown, name)
        if times is None:
            return None
        return times[0] if column.endswith("start") else last_worked(*times)

    def text(self, sheet: Sheet, row: Row, column: str) -> str:
        if column in BASELINE_DATES:
            shown, times = self._document.shown, self.baseline().get(row.name)
            if shown is None or times is None:
                return ""
            texts, index = time_texts(shown.problem), shown.problem.activity_named.get(row.name)
            return texts.start(times[0], index) if column == "baseline_start" else texts.finish(*times, index)
        if (amount := self.amount(sheet, row.name, column)) is None:
            return ""
        if column == "critical":
            return "Yes" if self.is_critical(row.name) else "No"
        return "+" * (column in VARIANCES and amount.slots > 0) + sheet.durations.rounded(*amount)
