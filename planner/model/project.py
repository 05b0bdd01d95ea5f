"""The declarations of a plan, as the planner typed them. They mirror the project file, key for key."""

from operator import attrgetter
from typing import Annotated, Any, Literal

from msgspec import Meta, Struct, field

from planner.model.case_records import Case, SavedSchedule

Value = int | float | str
"""A number, or a formula that gives one."""

Slot = int | str
"""A slot as the file writes it: its integer, its label, or an ISO date."""

Window = tuple[Slot | None, Slot | None]
"""The first and the last slot, both included."""

Duration = Value | tuple[Value, Value | None]
"""A number of slots, or the least and the most."""

FieldValue = str | int | float
"""What one of the user's own fields holds. A date is its ISO text."""

Amount = Annotated[int, Meta(ge=0)] | Annotated[float, Meta(ge=0)]
"""A plain number that is not negative."""

Sharing = Literal["group", "batch"]
Unit = Literal["minute", "hour", "day", "week", "month"]
Weekday = Literal["mon", "tue", "wed", "thu", "fri", "sat", "sun"]
ResourceKind = Literal["person", "crew", "machine", "stock"]
StructureKind = Literal["span", "alternative", "synchronize"]
LinkKind = Literal[
    "begin_before_begin",
    "begin_before_end",
    "end_before_begin",
    "end_before_end",
    "begin_at_begin",
    "begin_at_end",
    "end_at_begin",
    "end_at_end",
]
OrderRow = Annotated[tuple[Value, ...], Meta(min_length=2, max_length=3)]


class Record(Struct, frozen=True, omit_defaults=True, forbid_unknown_fields=True, repr_omit_defaults=True):
    pass


class Declaration(Record, frozen=True, kw_only=True):
    text: str = ""
    comment: str = ""


class Family(Declaration, frozen=True, kw_only=True):
    for_: str | None = field(default=None, name="for")


class Scheduled(Family, frozen=True, kw_only=True):
    """What activities and resources share: a schedule domain, and results."""

    calendar: str | None = None
    window: Window | None = None
    domain: str | None = None
    no_save: bool = False
    colour: str | None = None


class Timeline(Record, frozen=True):
    kind: Literal["integers", "calendar", "labels"]
    unit: Unit | None = None
    step: Value = 1
    first: Slot | None = None
    last: Slot | None = None
    zone: str | None = None
    label_format: str | None = None
    labels: tuple[str | int, ...] = ()
    indices: tuple[str, ...] = ()


class Calendar(Declaration, frozen=True):
    name: str
    base: str | None = None
    week: dict[Weekday, tuple[tuple[str, str], ...]] | None = None
    holidays: tuple[str, ...] = ()
    closed: tuple[tuple[Slot, Slot], ...] = ()
    open: tuple[tuple[Slot, Slot], ...] = ()


class Set(Family, frozen=True):
    name: str
    indices: tuple[str, ...] = ()
    subset_of: str | None = None
    elements: tuple[str | int, ...] | None = None
    definition: str | None = None


class Parameter(Family, frozen=True):
    name: str
    range: str | None = None
    default: Value | None = None
    data: tuple[tuple[Value, ...], ...] = ()
    definition: Value | None = None


class Variable(Family, frozen=True):
    name: str
    range: tuple[Value, Value] | str | None = None
    definition: Value | None = None


class Repeat(Record, frozen=True):
    """When a recurring activity takes place. Its window gives the first and the last date."""

    every: Literal["day", "week", "month"]
    interval: Annotated[int, Meta(ge=1, le=99)] = 1
    days: tuple[Weekday, ...] = ()
    nth: Annotated[int, Meta(ge=-1, le=31)] | None = None
    """Which of its `days` in the month, or without those which day of the month. The last is -1."""
    at: str | None = None
    """A time of day. Without one it starts with the working day."""


class Activity(Scheduled, frozen=True):
    name: str
    length: Duration | None = None
    size: Duration | None = None
    optional: bool = False
    contiguous: bool = False
    priority: Value = 0
    due: Slot | None = None
    weight: Value = 1
    work: Value | None = None
    pieces: Value = 1
    least_piece: Value = 1
    interrupts: bool = False
    cost: Value = 0
    code: str = ""
    """Its ID, as people and other programs know it."""
    fields: tuple[tuple[str, FieldValue], ...] = ()
    """The title and the value of each of the user's own fields."""
    as_late_as_possible: bool = False
    """It waits for as long as that delays nothing else."""
    repeat: Repeat | None = None
    downtime: tuple[tuple[Slot, Slot], ...] = ()
    """The periods in which it pauses, as after a split by hand."""


class Rate(Record, frozen=True):
    """Another rate in the slots that are both open in the calendar and inside the window."""

    rate: Value
    calendar: str | None = None
    window: Window | None = None


class Resource(Scheduled, frozen=True):
    name: str
    usage: Literal["sequential", "parallel"]
    activities: tuple[str, ...] = ()
    unit: str = ""
    downtime: tuple[tuple[Slot, Slot], ...] = ()

    transition: tuple[tuple[str, str, Value], ...] = ()
    group_set: str | None = None
    group_definition: tuple[tuple[str, Value], ...] = ()
    group_transition: tuple[tuple[Value, Value, Value], ...] = ()
    transition_only_next: bool = False
    first_activity: str | None = None
    last_activity: str | None = None
    comes_before: tuple[OrderRow, ...] = ()
    precedes: tuple[OrderRow, ...] = ()

    level_range: tuple[Value, Value] | None = None
    capacity: tuple[tuple[Slot | None, Slot | None, Value], ...] = ()
    initial_level: Value = 0
    level_change: tuple[tuple[str, Value], ...] = ()
    begin_change: tuple[tuple[str, Value], ...] = ()
    end_change: tuple[tuple[str, Value], ...] = ()

    kind: ResourceKind | None = None
    limited: bool = True
    capacity_by_calendar: tuple[tuple[str, Value], ...] = ()
    rate: Value = 0
    rates: tuple[Rate, ...] = ()
    transition_calendar: str | None = None
    transition_needs: tuple[tuple[str, Value], ...] = ()
    group_transition_cost: tuple[tuple[Value, Value, Value], ...] = ()
    forbidden: tuple[tuple[Value, Value], ...] = ()
    sharing: Sharing | None = None


CHANGEOVER_KEYS = (
    "transition",
    "transition_only_next",
    "transition_calendar",
    "transition_needs",
    "group_set",
    "group_definition",
    "group_transition",
    "group_transition_cost",
    "forbidden",
)
"""The keys of a resource that say what happens between one activity and the next."""


def kind_of(resource: Resource) -> ResourceKind:
    """What planners take the resource for."""
    if resource.kind is not None:
        return resource.kind
    if resource.usage == "sequential":
        return "machine"
    if resource.begin_change or resource.end_change:
        return "stock"
    return "crew"


class Link(Family, frozen=True):
    kind: LinkKind
    from_: str = field(name="from")
    to: str = field()
    delay: Value = 0
    calendar: str | None = None
    name: str | None = None


class Structure(Family, frozen=True):
    kind: StructureKind
    parent: str
    members: tuple[str, ...] = ()
    count: Value = 1
    name: str | None = None


class Constraint(Family, frozen=True):
    definition: Value
    name: str | None = None


class Objective(Declaration, frozen=True):
    minimize: Value | None = None
    maximize: Value | None = None
    name: str | None = None


class Pin(Record, frozen=True):
    """The activity is present, and begins at `begin` if that is given."""

    activity: str
    begin: Slot | None = None


class Progress(Record, frozen=True):
    """What has happened to an activity. `end` is an End: the slot after the last one worked."""

    activity: str
    begin: Slot | None = None
    end: Slot | None = None
    percent: Annotated[float, Meta(ge=0, le=100)] = 0
    pieces: tuple[tuple[Slot, Slot], ...] = ()
    """The Begin and End of each stretch in which it was worked so far, if those are known."""


class Settings(Record, frozen=True):
    """None leaves the choice to the planner."""

    time_limit: Annotated[float, Meta(gt=0)] | None = None
    workers: Annotated[int, Meta(ge=1, le=256)] | None = None
    seed: Annotated[int, Meta(ge=0, le=2**31 - 1)] = 0
    replan: bool = True
    calendar: str | None = None
    hours_per_day: Annotated[float, Meta(gt=0, le=24)] | None = None
    hours_per_week: Annotated[float, Meta(gt=0, le=168)] | None = None
    typed_in_days: bool = False
    """A duration that is typed without a unit is in days, though the time step is finer."""


class Order(Declaration, frozen=True):
    """So many of a product. `name` is its number, which may be any text."""

    name: str
    product: str = ""
    quantity: Amount = 1
    release: Slot | None = None
    due: Slot | None = None
    priority: int | float | None = None
    after: tuple[str, ...] = ()
    """The orders that must be finished before it starts."""
    material: Slot | None = None
    """When its material is there."""
    done: tuple[str, ...] = ()
    """The operations that are finished. They are left out, unless their progress is recorded."""
    finished: bool = False
    fields: tuple[tuple[str, FieldValue], ...] = ()


class Step(Declaration, frozen=True):
    """A step in the routing of a product, or of one order. Its times are in minutes."""

    operation: str
    product: str = ""
    order: str = ""
    machines: tuple[str, ...] = ()
    """It takes one of these."""
    setup: Amount = 0
    per_piece: Amount = 0
    per_lot: Amount = 0
    """Running time that does not depend on the quantity, such as an oven's."""
    setters: tuple[tuple[str, Amount], ...] = ()
    """Each resource that the set-up needs, with its units."""
    operators: tuple[tuple[str, Amount], ...] = ()
    """The same for set-up and run together."""
    group: str = ""
    wait: Amount = 0
    """Elapsed time before the next step."""
    transfer_batch: Annotated[int, Meta(ge=0)] = 0
    """The next step may start once so many pieces are done."""
    load: Amount = 0
    """What each piece takes of a batch machine's capacity. Without it, the whole order takes 1."""


class Shop(Record, frozen=True):
    """Marks a plan as a shop's, which thinks in orders and machines where a project thinks in tasks and people."""

    frozen_hours: Amount = 0
    """Operations that are planned to start within so long of the status date stay where they are."""
    high_priority_first: bool = False
    """Otherwise priority 1 is the most urgent."""


class Source(Record, frozen=True):
    """The tables that a plan was imported from, and how they were read, for reading them again."""

    files: tuple[str, ...] = ()
    options: dict[str, str] = {}
    columns: tuple[str, ...] = ()
    assume: tuple[str, ...] = ()
    resources: dict[str, str] = {}
    """The name of the resource that each of their labels stands for."""
    seen: dict[str, str] = {}
    """For each row, checksums of its fields as they were last read. They tell a change there from one made by hand."""


class Project(Declaration, frozen=True):
    name: str = ""
    timeline: Timeline | None = None
    settings: Settings = Settings()
    calendars: tuple[Calendar, ...] = ()
    sets: tuple[Set, ...] = ()
    parameters: tuple[Parameter, ...] = ()
    variables: tuple[Variable, ...] = ()
    activities: tuple[Activity, ...] = ()
    resources: tuple[Resource, ...] = ()
    links: tuple[Link, ...] = ()
    structures: tuple[Structure, ...] = ()
    constraints: tuple[Constraint, ...] = ()
    objectives: tuple[Objective, ...] | None = None
    pins: tuple[Pin, ...] = ()
    status_date: Slot | None = None
    progress: tuple[Progress, ...] = ()
    schedule: SavedSchedule | None = None
    baseline: SavedSchedule | None = None
    cases: tuple[Case, ...] = ()
    view: dict[str, Any] = {}
    uid: str = ""
    """Tells this plan's events from another's in a calendar program."""
    levelling: bool = True
    """False treats every resource as not limited."""
    split_progress: bool = False
    """Whether the rest of work under way is a piece of its own. Otherwise it runs on from its actual start."""
    shop: Shop | None = None
    finish_by: Slot | None = None
    """The date from which the plan is scheduled back."""
    currency: str = ""
    """A code such as EUR, or a sign. It labels amounts, and converts nothing."""
    budget: Annotated[float, Meta(ge=0, le=1e15)] | None = None
    """What the cost is compared with. It is no limit."""
    orders: tuple[Order, ...] = ()
    routings: tuple[Step, ...] = ()
    source: Source | None = None


def is_shop(project: Project) -> bool:
    """Whether it is a shop's plan. Ask this, and not for the key."""
    return project.shop is not None or bool(project.orders or project.routings)


def field_titles(project: Project) -> list[str]:
    """Of the user's own fields, in the order in which they first appear."""
    owns = filter(None, map(attrgetter("fields"), project.activities))
    return list(dict.fromkeys(title for fields in owns for title, _ in fields))


STATEMENT_KEYS = (
    "timeline",
    "calendars",
    "sets",
    "parameters",
    "variables",
    "activities",
    "resources",
    "links",
    "structures",
    "constraints",
    "objectives",
    "pins",
    "status_date",
    "progress",
    "levelling",
    "split_progress",
    "finish_by",
    "shop",
    "orders",
    "routings",
)
"""The keys that state the problem. A change to any other leaves a schedule as good as it was."""
