"""What is booked on each machine, and how much room is free on each profile."""

from planner.engine.fast.kernels.arrays import ENTRY, NEVER, Flat, Ints


def first_above(lanes: Ints, at: int, field: int, time: int) -> int:
    """The first entry of the lane whose field exceeds `time`. Most of the work is near the end."""
    low, high = 0, lanes[at]
    base = at + 1 + field
    if high > 8 and lanes[base + ENTRY * (high - 8)] <= time:
        low = high - 7
    while low < high:
        middle = (low + high) >> 1
        if lanes[base + ENTRY * middle] > time:
            high = middle
        else:
            low = middle + 1
    return at + 1 + ENTRY * low


def open_up(lanes: Ints, at: int, entry: int) -> None:
    for place in range(at + ENTRY * lanes[at], entry - 1, -1):
        lanes[place + ENTRY] = lanes[place]
    lanes[at] += 1


def copy_lanes(f: Flat, source: Ints, target: Ints) -> None:
    for lane in range(len(f.lane_at)):
        at = f.lane_at[lane]
        for place in range(at, at + 1 + ENTRY * source[at]):
            target[place] = source[place]


def changeover(f: Flat, machine: int, earlier: int, later: int) -> int:
    slots: int = f.table[f.table_at[machine] + earlier * f.kinds[machine] + later]
    return slots


def machine_free(f: Flat, lanes: Ints, machine: int, kind: int, begin: int, end: int, least: int) -> int:
    """`begin` if the work fits there, else a later time to try. It lasts at least `least` wherever it goes."""
    at = f.lane_at[machine]
    stop = at + 1 + ENTRY * lanes[at]
    entry = first_above(lanes, at, 1, begin)
    time = begin
    while True:
        back = entry - ENTRY
        while back > at:
            time = max(time, lanes[back + 1] + changeover(f, machine, lanes[back + 2], kind))
            back -= ENTRY
            if back > at and lanes[back + 1] + f.reach[machine] <= time:
                break
        finish = end if time == begin else time + least
        fits = True
        ahead = entry
        while fits and ahead < stop and (ahead == entry or lanes[ahead] < finish + f.reach[machine]):
            fits = finish + changeover(f, machine, kind, lanes[ahead + 2]) <= lanes[ahead]
            ahead += ENTRY
        if fits:
            return time
        time = max(begin + 1, lanes[entry + 1])
        entry += ENTRY
        while entry < stop and lanes[entry] - lanes[entry - ENTRY + 1] < least:
            entry += ENTRY


def added_changeover(f: Flat, lanes: Ints, machine: int, kind: int, entry: int) -> int:
    """How much more the machine spends on changeovers with work of this kind put before `entry`."""
    at = f.lane_at[machine]
    has_previous, has_next = entry > at + 1, entry < at + 1 + ENTRY * lanes[at]
    added = changeover(f, machine, lanes[entry - 1], kind) if has_previous else 0
    if has_next:
        added += changeover(f, machine, kind, lanes[entry + 2])
        added -= changeover(f, machine, lanes[entry - 1], lanes[entry + 2]) if has_previous else 0
    return added


def book(f: Flat, lanes: Ints, machine: int, kind: int, begin: int, end: int) -> int:
    at = f.lane_at[machine]
    entry = first_above(lanes, at, 1, begin)
    added = added_changeover(f, lanes, machine, kind, entry)
    open_up(lanes, at, entry)
    lanes[entry], lanes[entry + 1], lanes[entry + 2] = begin, end, kind
    return added


def room_during(lanes: Ints, at: int, begin: int, end: int, least: int, amount: int) -> int:
    """`begin` if the amount is free up to `end`, else a later time to try, or NEVER."""
    stop = at + 1 + ENTRY * lanes[at]
    entry = first_above(lanes, at, 0, begin) - ENTRY
    time, finish = begin, end
    while entry < stop and lanes[entry] < finish:
        entry += ENTRY
        if lanes[entry - ENTRY + 1] < amount:
            if entry == stop:
                return NEVER
            time = lanes[entry]
            finish = time + least
    return time


def room_for_good(lanes: Ints, at: int, since: int, amount: int) -> int:
    """The time, not before `since`, from which the amount is always free; or NEVER."""
    entry = at + 1 + ENTRY * (lanes[at] - 1)
    time = NEVER
    while lanes[entry + 1] >= amount:
        time = lanes[entry]
        if time <= since:
            return since
        entry -= ENTRY
    return time


def split(lanes: Ints, at: int, time: int) -> int:
    entry = first_above(lanes, at, 0, time)
    if lanes[entry - ENTRY] == time:
        return entry - ENTRY
    open_up(lanes, at, entry)
    lanes[entry], lanes[entry + 1] = time, lanes[entry - ENTRY + 1]
    return entry


def take(lanes: Ints, at: int, begin: int, end: int, during: int, after: int) -> None:
    first = split(lanes, at, begin)
    last = first if during == after else split(lanes, at, end)
    for entry in range(first, last, ENTRY):
        lanes[entry + 1] -= during
    if after != 0:
        for entry in range(last, at + 1 + ENTRY * lanes[at], ENTRY):
            lanes[entry + 1] -= after


def overflow(lanes: Ints, at: int) -> int:
    worst = 0
    for entry in range(at + 1, at + 1 + ENTRY * lanes[at], ENTRY):
        worst = max(worst, -lanes[entry + 1])
    return worst
