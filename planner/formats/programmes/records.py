"""What the outside formats have in common. Times are moments on the wall clock, and amounts minutes."""

from dataclasses import dataclass, field
from datetime import date, datetime, timedelta
from typing import Literal

from planner.formats.programmes.hours import Hours
from planner.model.project import FieldValue, LinkKind, ResourceKind

LINK_KINDS: dict[str, LinkKind] = {
    "FS": "end_before_begin",
    "SS": "begin_before_begin",
    "FF": "end_before_end",
    "SF": "begin_before_end",
}
OutOfSequence = Literal["retained logic", "progress override", "actual dates"]
"""P6's choices for work that has started before its predecessors allow."""

RECURRING, BASELINE_COST = "Recurring", "Baseline cost"
"""The titles of the fields that keep what a plan has no key for, so that an export can give it back."""
YES = "Yes"


@dataclass(eq=False, slots=True)
class Crew:
    """A resource. `capacity` None is no limit. Each of `changes` gives the capacity from that day on."""

    label: str
    capacity: float | None = 1
    hours: Hours | None = None
    changes: list[tuple[date, float]] = field(default_factory=list)
    notes: str = ""
    kind: ResourceKind | None = None
    limited: bool = True
    rate: float = 0
    """For an hour, or on a stock for one `unit`."""
    rate_changes: list[tuple[datetime, float]] = field(default_factory=list)
    unit: str = ""
    twin_of: "Crew | None" = None
    """The resource whose work on summaries it holds."""


@dataclass(eq=False, slots=True)
class Task:
    label: str
    where: str
    code: str = ""
    typed: dict[str, str] = field(default_factory=dict, kw_only=True)
    """Cells to enter as the grid would, by its columns, once the plan is made."""
    exactly_after: list["Task"] = field(default_factory=list, kw_only=True)
    """The predecessors whose links allow no slack."""
    parent: "Task | None" = None
    minutes: float = 0
    elapsed: bool = False
    hours: Hours | None = None
    """None leaves it to its resources' calendars, or else to the programme's."""
    ignores_crew_hours: bool = False
    demands: dict[Crew, float] = field(default_factory=dict)
    efforts: dict[Crew, float] = field(default_factory=dict)
    """The work of those in `demands`, where the file gives it."""
    effort_driven: bool = False
    takes: dict[Crew, float] = field(default_factory=dict)
    """What it uses up of each stock."""
    cost: float = 0
    total_cost: float | None = None
    """With what its resources are paid, if the file has that. A summary's is without that of its members."""
    shares: dict[Hours, float] = field(default_factory=dict)
    """If its resources work apart: how long the work on each of their calendars takes. The last to end counts."""
    bounds: list["Dependency"] | None = None
    """For a level of effort: the links, in and out, that it takes its dates from."""
    spans: list["Task"] = field(default_factory=list)
    """For a hammock: the tasks elsewhere in the outline that it stretches over."""
    only_groups: bool = False
    """It has no work of its own, so without members it is nothing."""
    at_finish: bool = False
    """A milestone that falls when work stops, and not when it next starts."""
    split: bool = False
    """It may have pauses that the file does not place, so its duration is taken from its dates."""
    pauses: list[tuple[datetime, datetime]] = field(default_factory=list)

    start: datetime | None = None
    finish: datetime | None = None
    automatic: bool = True
    """Whether the tool that wrote the file worked out `start` and `finish` from the logic."""
    baseline: tuple[datetime, datetime] | None = None
    """The start and finish that were saved to compare with."""
    floor: datetime | None = None
    """A start such as that of its project, which becomes a window only if nothing else holds it there."""
    start_from: datetime | None = None
    finish_from: datetime | None = None
    start_by: datetime | None = None
    finish_by: datetime | None = None
    dates_beat_links: bool = False
    held: bool = False
    """It starts at `start_from`, whatever its links say."""
    deadline: datetime | None = None
    as_late_as_possible: bool = False

    actual_start: datetime | None = None
    actual_finish: datetime | None = None
    percent: float = 0
    remaining: float | None = None
    data_date: datetime | None = None
    """That of its own project, which may be later than the programme's."""
    resumes: datetime | None = None
    """The rest of it begins no earlier."""

    priority: int = 0
    colour: str | None = None
    notes: str = ""
    fields: dict[str, FieldValue] = field(default_factory=dict)
    """The user's own, by their titles."""
    named_by_code: bool = True
    """Whether its name in formulas and results is made from `code`, if it has one, and not from `label`."""

    def add_field(self, title: str, value: FieldValue) -> None:
        """Two fields of a file may have one title. The second then gets a number."""
        title = first = " ".join(title.split())
        count = 1
        while self.fields.get(title, value) != value:
            count += 1
            title = f"{first} ({count})"
        if value != "":
            self.fields[title] = value

    @property
    def started(self) -> bool:
        return self.actual_start is not None or self.percent > 0

    @property
    def is_finished(self) -> bool:
        return self.actual_finish is not None or self.percent >= 100 or (self.started and not self.minutes)


MOMENTS = (
    "start",
    "finish",
    "floor",
    "data_date",
    "resumes",
    "start_from",
    "finish_from",
    "start_by",
    "finish_by",
    "deadline",
    "actual_start",
    "actual_finish",
)


@dataclass(eq=False, slots=True)
class Dependency:
    """`kind` is FS, SS, FF or SF. The lag counts the working time of `hours`, or without them all time."""

    source: Task
    target: Task
    kind: str = "FS"
    lag: float = 0
    hours: Hours | None = None

    @property
    def from_end(self) -> bool:
        return self.kind[0] == "F"

    @property
    def to_end(self) -> bool:
        return self.kind[1] == "F"

    @property
    def overlap(self) -> timedelta:
        """How far the file's own dates go against it."""
        before = self.source.finish if self.from_end else self.source.start
        after = self.target.finish if self.to_end else self.target.start
        return max(before - after, timedelta()) if before and after else timedelta()


@dataclass(eq=False)
class Programme:
    """`now` is the moment before which no remaining work may lie."""

    name: str
    hours: Hours
    start: datetime | None = None
    tasks: list[Task] = field(default_factory=list)
    links: list[Dependency] = field(default_factory=list)
    crews: list[Crew] = field(default_factory=list)
    calendars: list[Hours] = field(default_factory=list)
    now: datetime | None = None
    minutes_per_day: float = 480
    minutes_per_week: float = 2400
    notes: str = ""
    out_of_sequence: OutOfSequence | None = None
    """None for all but P6."""
    lag_from_early_start: bool = True
    """Whether a delay from the start of work under way counts from where its rest begins."""
    currency: str = ""

    @property
    def splits_progress(self) -> bool:
        return self.now is not None and self.out_of_sequence in ("retained logic", "actual dates")


def members_of(tasks: list[Task]) -> dict[Task, list[Task]]:
    """What each summary and hammock stretches over. The summaries come first."""
    members: dict[Task, list[Task]] = {}
    for task in tasks:
        if task.parent is not None:
            members.setdefault(task.parent, []).append(task)
    return members | {task: task.spans for task in tasks if task.spans}


def nest_by_level(tasks: list[Task], levels: list[float]) -> None:
    """Puts each task under the nearest one above it that has a lower level."""
    path: list[tuple[float, Task]] = []
    for task, level in zip(tasks, levels, strict=True):
        while path and path[-1][0] >= level:
            path.pop()
        task.parent = path[-1][1] if path else None
        path.append((level, task))
