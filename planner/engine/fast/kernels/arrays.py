"""The arrays that the kernels work on. A field called `x_from` has, for each item, where its rows of x start."""

from typing import Annotated, Any, NamedTuple

Ints = Annotated[Any, "int64"]
Floats = Annotated[Any, "float64"]

NEVER = 2**60
NONE = -1

WORK, GATE, SPAN, FIXED = range(4)
"""Kinds of node. A gate passes a span's earliest start on to its members. Fixed work is placed first."""

EDGES_OPEN, NO_PAUSE = -1, -2
"""What a calendar may ask of a mode, other than a number of open slots."""

ENTRY = 3
"""A lane is a count and then entries: Begin, End and kind on a machine; time and free room on a profile."""


class Flat(NamedTuple):
    """A plan as nodes in precedence order. A node takes one of its modes; an absent one is a mode too."""

    origin: int
    kind: Ints
    job: Ints
    mode_from: Ints
    link_from: Ints
    """By target. The links from `link_from[-1]` on close loops or lead to fixed work, and are checked last."""
    successor_from: Ints
    successor: Ints
    member_from: Ints
    member: Ints
    member_mode: Ints

    link_source: Ints
    link_target: Ints
    link_source_mode: Ints
    link_target_mode: Ints
    link_from_end: Ints
    link_to_end: Ints
    link_delay: Ints
    link_calendar: Ints

    present: Ints
    duration: Ints
    calendar: Ints
    first_begin: Ints
    last_begin: Ints
    last_end: Ints
    due: Ints
    demand_from: Ints
    demand_calendar: Ints
    demand: Ints
    hold_from: Ints
    hold_machine: Ints
    hold_kind: Ints
    load_from: Ints
    load_profile: Ints
    load_during: Ints
    load_after: Ints

    price: Floats
    begin_weight: Floats
    end_weight: Floats
    late_weight: Floats
    sets_finish: Ints
    finish_weight: float
    transition_weight: float
    breach_weight: float
    slot_worth: float

    lane_at: Ints
    """Machines first, then profiles."""
    empty_lanes: Ints
    may_overflow: Ints
    kinds: Ints
    table_at: Ints
    table: Ints
    reach: Ints
    """For each machine, the longest transition that can bind beyond a direct neighbour."""

    run_from: Ints
    run_start: Ints
    run_stop: Ints
    run_before: Ints
    bucket_from: Ints
    bucket_shift: Ints
    bucket_run: Ints


class Placement(NamedTuple):
    """`order`, `choice` and `release` say how to place the nodes; the rest is what came of it."""

    order: Ints
    choice: Ints
    release: Ints
    begin: Ints
    end: Ints
    mode: Ints
    lanes: Ints
    tally: Floats
    taste: Floats


COST, FINISH, BREACH, FLOOR, BLOCK_START, TALLIES = range(6)
"""Places in `tally`."""

THRIFT, SETUP_DISLIKE, LOYALTY, LOOKBACK = range(4)
"""Places in `taste`: how a mode is chosen, and how many nodes back a gap is still looked for."""


class Annealing(NamedTuple):
    current: Placement
    trial: Placement
    prefix: Placement
    best: Placement
    mark: Ints
    spare: Ints
    state: Ints
    figures: Floats


class Shop(NamedTuple):
    """Operations on machines, for the tabu search. An operation's options are modes."""

    release: Ints
    mode_from: Ints
    machine: Ints
    duration: Ints
    kind: Ints
    kinds: Ints
    table_at: Ints
    table: Ints
    before_from: Ints
    before: Ints
    before_delay: Ints
    after_from: Ints
    after: Ints
    after_delay: Ints


class Tabu(NamedTuple):
    mode: Ints
    takes: Ints
    previous: Ints
    following: Ints
    setup: Ints
    """From the previous operation on the machine."""
    first_on: Ints
    order: Ints
    place: Ints
    head: Ints
    tail: Ints
    job_head: Ints
    job_tail: Ints
    path: Ints
    scratch: Ints
    heads: Ints
    mark: Ints
    banned_pair: Ints
    banned_mode: Ints
    best_mode: Ints
    best_order: Ints
    best_head: Ints
    kept_mode: Ints
    kept_order: Ints
    state: Ints


class Crews(NamedTuple):
    """Work on crews of fixed size. Several crews' amounts are packed in a word, each under a guard bit."""

    words: int
    duration: Ints
    release: Ints
    need: Ints
    capacity: Ints
    guard: Ints
    strain: Floats
    before_from: Ints
    before: Ints
    before_delay: Ints
    after_from: Ints
    after: Ints
    after_delay: Ints


class Population(NamedTuple):
    """`lists` and `starts` hold one row for each member."""

    lists: Ints
    starts: Ints
    lengths: Ints
    signatures: Ints
    free: Ints
    child: Ints
    start: Ints
    scratch: Ints
    mark: Ints
    counts: Ints
    best_start: Ints
    state: Ints
