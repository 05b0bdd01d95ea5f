"""What the outside formats have in common. Times are moments on the wall clock, and amounts minutes."""

from dataclasses import dataclass, field
from datetime import date, datetime

from planner.formats.programmes.hours import Hours
from planner.model.project import FieldValue, LinkKind

LINK_KINDS: dict[str, LinkKind] = {
    "FS": "end_before_begin",
    "SS": "begin_before_begin",
    "FF": "end_before_end",
    "SF": "begin_before_end",
}


@dataclass(eq=False, slots=True)
class Crew:
    """A resource. `capacity` None is no limit. Each of `changes` gives the capacity from that day on."""

    label: str
    capacity: float | None = 1
    hours: Hours | None = None
    changes: list[tuple[date, float]] = field(default_factory=list)
    notes: str = ""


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
    spans: list["Task"] = field(default_factory=list)
    """For a hammock: the tasks elsewhere in the outline that it stretches over."""
    only_groups: bool = False
    """It has no work of its own, so without members it is nothing."""
    at_finish: bool = False
    """A milestone that falls when work stops, and not when it next starts."""
    split: bool = False

    start: datetime | None = None
    finish: datetime | None = None
    automatic: bool = True
    """Whether the tool that wrote the file worked out `start` and `finish` from the logic."""
    floor: datetime | None = None
    """A start such as that of its project, which becomes a window only if nothing else holds it there."""
    start_from: datetime | None = None
    finish_from: datetime | None = None
    start_by: datetime | None = None
    finish_by: datetime | None = None
    dates_beat_links: bool = False
    deadline: datetime | None = None
    as_late_as_possible: bool = False

    actual_start: datetime | None = None
    actual_finish: datetime | None = None
    percent: float = 0
    remaining: float | None = None

    priority: int = 0
    colour: str | None = None
    notes: str = ""
    fields: dict[str, FieldValue] = field(default_factory=dict)
    """The user's own, by their titles."""
    named_by_code: bool = True
    """Whether its name in formulas and results is made from `code`, if it has one, and not from `label`."""

    @property
    def started(self) -> bool:
        return self.actual_start is not None or self.percent > 0


MOMENTS = (
    "start",
    "finish",
    "floor",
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
