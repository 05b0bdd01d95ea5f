"""The duration by which a mode is placed, out of all that its activities ask."""

from typing import NamedTuple

from planner.engine.search.arrays import EDGES_OPEN, NEVER, NO_PAUSE, NONE, Demand
from planner.engine.search.compile.draft import Draft
from planner.engine.search.compile.recognising import Limit
from planner.engine.search.compile.variants import Decisions, Values, Variant
from planner.model import expressions as ex
from planner.model.problem import Activity


class Timing(NamedTuple):
    """The duration that a mode is placed by, and what its other calendars ask."""

    calendar: int
    least: int
    most: int
    demands: list[Demand]


class Durations:
    """`conditions` gets what an activity asks of its duration beyond the one that its mode is placed by."""

    def __init__(self, draft: Draft, decisions: Decisions, limits: dict[int, list[Limit]]) -> None:
        self._draft, self._problem, self._decisions, self._limits = draft, draft.problem, decisions, limits
        self.conditions: dict[ex.Expression, None] = {}
        self._known: dict[tuple[object, ...], Timing] = {}

    def timing(self, variant: Variant, is_span: bool) -> Timing | None:
        """None if its durations contradict each other."""
        problem, pauses = self._problem, self._draft.pauses
        asked: list[tuple[int, int, int, int]] = []
        demands: set[tuple[int, int]] = set()
        for index in variant.mode:
            activity = problem.activities[index]
            calendar = pauses(problem.domains[index].pattern)
            if calendar != NONE:
                demands.add((calendar, NO_PAUSE if activity.contiguous else EDGES_OPEN))
            if not (activity.has_duration or index in self._limits):
                continue
            for part, least, most in self._ranges(index, activity, variant.values):
                counts = part == "size" and most > 0 and not activity.contiguous
                asked.append((calendar if counts else NONE, max(0, least), most, index))
        if is_span:
            for _, _, _, index in asked:
                self._state_as_formulas(index)
            asked = [(NONE, 0, NEVER, NONE)]
        key = (*[each[:3] for each in asked], *demands)
        if key not in self._known:
            timing, is_whole = _timing(asked, demands)
            if timing is None:
                return None
            if not is_whole:
                for _, _, _, index in asked:
                    self._state_as_formulas(index)
                return timing
            self._known[key] = timing
        return self._known[key]

    def _ranges(self, index: int, activity: Activity, values: Values) -> list[Limit]:
        if (
            isinstance(activity.size, int)
            and activity.length is None
            and not (activity.length_range or activity.size_range)
        ):
            found = [Limit("size", activity.size, activity.size)]
        else:
            value = self._decisions.value
            found = [
                Limit(part, -(-value(least, values) // 1), NEVER if most is None else value(most, values) // 1)
                for part, least, most in _stated(activity)
            ]
        if index in self._limits:
            found += [limit for limit in self._limits[index] if limit.part in ("size", "length")]
        return found

    def _state_as_formulas(self, index: int) -> None:
        activity = self._problem.activities[index]
        stated = _stated(activity)
        stated += [
            (part, least, most) for part, least, most in self._limits.get(index, ()) if part in ("size", "length")
        ]
        if activity.done is not None:
            self._draft.leave_out("several durations of work under way")
            return
        for part, least, most in stated:
            slots = ex.Suffix(index, part)
            within = ex.junction(
                "and", [ex.compare(slots, ">=", least), 1 if most is None else ex.compare(slots, "<=", most)]
            )
            self.conditions[ex.junction("or", [ex.negate(ex.Suffix(index, "present")), within])] = None


def _stated(activity: Activity) -> list[tuple[ex.Part, ex.Expression, ex.Expression | None]]:
    found: list[tuple[ex.Part, ex.Expression, ex.Expression | None]] = []
    for part, exact, bounds in (
        ("size", activity.size, activity.size_range),
        ("length", activity.length, activity.length_range),
    ):
        suffix: ex.Part = "size" if part == "size" else "length"
        if exact is not None:
            found.append((suffix, exact, exact))
        if bounds is not None:
            found.append((suffix, *bounds))
    return found


def _timing(asked: list[tuple[int, int, int, int]], demands: set[tuple[int, int]]) -> tuple[Timing | None, bool]:
    """Also gives whether that says all that was asked. An exact duration leads, and of those one in elapsed time."""
    ranges: dict[int, tuple[int, int]] = {}
    for calendar, least, most, _ in asked:
        so_far = ranges.get(calendar, (0, NEVER))
        ranges[calendar] = max(least, so_far[0]), min(most, so_far[1])
    if any(least > most for least, most in ranges.values()):
        return None, True
    if not ranges:
        ranges[min((calendar for calendar, demand in demands if demand == EDGES_OPEN), default=NONE)] = 0, NEVER
    calendar = min(
        ranges,
        key=lambda each: (ranges[each][0] != ranges[each][1], each if ranges[each][0] == ranges[each][1] else -each),
    )
    least, most = ranges.pop(calendar)
    is_whole = True
    for other, (other_least, other_most) in ranges.items():
        if other_least == other_most:
            demands = demands | {(other, other_least)}
            is_whole &= least == most
        else:
            is_whole &= other_most == NEVER and other_least <= (least if other == NONE else min(least, 1))
    rows = [Demand(*demand) for demand in sorted(demands - {(calendar, EDGES_OPEN)})]
    return Timing(calendar, least, most, rows), is_whole
