"""A compiled plan and a placement of it, as the kernels see them.

A list of rows is a list in plain Python and an array of records once compiled. A pair of fields `x` and `x_stop`
is a range of rows in the plan's list `x`.
"""

from typing import NamedTuple

from msgspec import Struct

NEVER = 2**60
NONE = -1
ENDLESS = 1e300

WORK, GATE, SPAN, FIXED = range(4)
"""Kinds of node. A gate passes a span's earliest start on to its members. Fixed work is placed first."""

EDGES_OPEN, NO_PAUSE, BEGIN_OPEN, END_OPEN = -1, -2, -3, -4
"""What a calendar may ask of a mode, other than a number of open slots."""

FOR_A_RULE, FOR_A_GAIN = 1, 2
"""Why a node may start later than it can."""

ALONE, BY_GROUP, IN_BATCHES = range(3)
"""How a machine is shared."""

BEGIN, END, GROUP, NODE, BOOKING = range(5)
"""The cells of one booking in a machine's timetable, and how many those are."""

TIME, ROOM, STEP = range(3)
"""The cells of one step in a profile's timetable, and how many those are."""


class Row(Struct, gc=False):
    """Its fields are 64-bit integers and floats."""


class Node(Row):
    """A task, which takes one of its modes. Being absent is a mode too."""

    kind: int
    job: int
    """The same for all work that links join."""
    modes: int
    modes_stop: int
    links: int = 0
    links_stop: int = 0
    """Into it, in any mode."""
    returns: int = 0
    returns_stop: int = 0
    """Also in the plan's `links`: those from it to nodes that may be placed before it."""
    members: int = 0
    members_stop: int = 0
    predecessors: int = 0
    predecessors_stop: int = 0
    successors: int = 0
    successors_stop: int = 0
    """Both in the plan's `neighbours`: the nodes that an order must have before it, and after it."""
    pieces: int = NONE
    """Where a placement keeps the times of its pieces, if it can be split."""
    may_wait: int = 0
    """0 if there is no reason to start it later than it can."""


class ModeRow(Row):
    present: int
    duration: int
    longest: int
    """More than `duration` if it stretches to meet a link."""
    calendar: int
    first_begin: int
    last_begin: int
    last_end: int
    due: int
    due_weight: float
    sets_finish: int
    price: float
    """What choosing it adds to the objective, beyond the cheapest mode of its node."""
    money: float
    """Likewise for the cost, as far as that does not depend on the times."""
    begin_weight: float
    end_weight: float
    pieces: int
    least_piece: int
    demands: int
    demands_stop: int
    holds: int
    holds_stop: int
    loads: int
    loads_stop: int
    charges: int
    charges_stop: int
    links: int = 0
    links_stop: int = 0
    """Into it, in this mode alone."""


class Link(Row):
    """A mode of NONE is any mode."""

    source: int
    target: int
    source_mode: int
    target_mode: int
    from_end: int
    to_end: int
    delay: int
    calendar: int
    began: int = NEVER
    """The Begin that it leaves from, if the source is partly done."""


class Member(Row):
    node: int
    mode: int
    began: int


class Demand(Row):
    """What a calendar other than its own asks of a mode."""

    calendar: int
    slots: int


class Hold(Row):
    machine: int
    group: int
    code: int = 0
    """The group as formulas count it."""
    follows: int = NONE
    """An activity that must come directly before it, if that is present."""


class Load(Row):
    """The room that a mode takes from a profile while it is under way, and from its End on."""

    profile: int
    during: int
    after: int


class Charge(Row):
    """Money for so many units: a curve's rise over each piece, or with `at_begin` its value at the Begin."""

    curve: int
    curve_stop: int
    units: float
    at_begin: int = 0


class Point(Row):
    """Where a piecewise linear curve changes."""

    time: int
    value: float
    slope: float


class Machine(Row):
    timetable: int
    groups: int
    transitions: int
    """Where its square table starts. NONE if it has no transitions, costs or forbidden neighbours."""
    reach: int
    """The longest transition that can bind beyond a direct neighbour."""
    calendar: int
    direct_calendar: int
    """What a transition counts: between any two, and between direct neighbours."""
    sharing: int
    loads: int = 0
    loads_stop: int = 0
    charges: int = 0
    charges_stop: int = 0
    """What its changeovers take, and what those who do them are paid."""


class Transition(Row):
    slots: int = 0
    money: float = 0.0
    price: float = 0.0
    forbidden: int = 0
    tied: int = 0
    """Whether nothing may come between the two."""


class Profile(Row):
    """The free room below one limit of a level. One that only measures a peak starts with `ample` room."""

    timetable: int
    ample: int = NONE
    unit: float = 1.0
    initial: float = 0.0
    peak_weight: float = 0.0


class Calendar(Row):
    """A time's bucket gives a run from which to look for its own. The last run has no end."""

    buckets: int
    buckets_stop: int
    shift: int


class Run(Row):
    start: int
    stop: int
    before: int


class Presence(Row):
    """How to tell whether an activity that a formula reads is present: by a range of `modes_with`, or in any mode."""

    node: int
    modes_with: int
    modes_with_stop: int
    calendar: int
    began: int
    done: int


class Term(Row):
    """One node of a formula. It comes after those that it reads. `score.formulas` lists the operators."""

    operator: int
    operands: int
    operands_stop: int
    subject: int
    number: float


class Operand(Row):
    """A term and its factor. In a table, a key and its value."""

    term: int
    factor: float


class Goal(Row):
    """A term that adds to the objective, or with `is_rule` one that must hold."""

    term: int
    weight: float
    is_rule: int


class Variable(Row):
    """One that only formulas read, and that the search varies."""

    low: int
    high: int


class Weights(Row):
    """What each total adds to the score. The bases are what the modes' prices and money leave out."""

    finish: float = 0.0
    tardiness: float = 0.0
    earliness: float = 0.0
    transition_time: float = 0.0
    money: float = 0.0
    violation: float = 0.0
    haste: float = 0.0
    """Of two equally good schedules the search prefers the one with more done early, which leaves it more room."""
    slot: float = 1.0
    """Roughly what a slot of delay costs."""
    base_price: float = 0.0
    base_money: float = 0.0


class Plan(NamedTuple):
    """Its nodes are numbered in an order that keeps their links."""

    origin: int
    has_loops: int
    weights: Weights
    nodes: list[Node]
    modes: list[ModeRow]
    links: list[Link]
    members: list[Member]
    neighbours: list[int]
    demands: list[Demand]
    holds: list[Hold]
    loads: list[Load]
    charges: list[Charge]
    points: list[Point]
    machines: list[Machine]
    transitions: list[Transition]
    profiles: list[Profile]
    empty_timetables: list[int]
    """Each is the longest booking so far, a count, and then bookings or steps. Its position is that of the count."""
    calendars: list[Calendar]
    buckets: list[int]
    runs: list[Run]
    activities: list[Presence]
    modes_with: list[int]
    terms: list[Term]
    operands: list[Operand]
    goals: list[Goal]
    variables: list[Variable]


class NodeState(Row):
    """`choice` and `wish` say how to place a node: its mode or NONE, and its least Begin. The rest came of that."""

    choice: int
    wish: int
    position: int = 0
    mode: int = 0
    begin: int = 0
    end: int = 0
    pieces: int = 1
    """0 if it could not be booked."""
    release: int = 0
    least_end: int = 0
    postponed: int = 0
    """It has been put off so many times, to this release and End, for the sake of links that close a loop."""
    violation: int = 0


class Tally(Row):
    finish: int = 0
    tardiness: float = 0.0
    earliness: float = 0.0
    transition_time: int = 0
    money: float = 0.0
    price: float = 0.0
    ends: float = 0.0
    violation: float = 0.0
    floor: int = 0
    block_begin: int = 0
    """With a lookback: no work starts before `floor`, which follows the earliest Begin of each block of nodes."""


class Policy(Row):
    """How a list is decoded. Modes are chosen by their End, plus these weights in slots."""

    duration_weight: float = 0.0
    changeover_weight: float = 0.0
    switch_penalty: float = ENDLESS
    """For leaving the mode that was asked for."""
    lookback: int = 0
    """If not 0, work starts no sooner than all of the block of so many nodes before it, which saves time."""
    deferrals: int = 0
    """How many later nodes may be tried in place of one that cannot be placed without a violation."""
    rewound_to: int = 0
    """An outcome: the first position that the last decoding touched."""


class Placement(NamedTuple):
    order: list[int]
    nodes: list[NodeState]
    pieces: list[int]
    """Begins and Ends. Those at the front are scratch."""
    timetables: list[int]
    reserved: list[int]
    """For each profile, room that is kept free in order to lower its peak."""
    values: list[int]
    """Of the plan's `variables`."""
    results: list[float]
    """For each term its value, and how far it is from being true."""
    tally: Tally
    history: list[Tally]
    """The tally before each position."""
    policy: Policy
