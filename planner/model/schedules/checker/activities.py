"""Checks where each activity is, and how long it takes."""

from collections.abc import Iterator

from planner.model.numbers import plain
from planner.model.schedules.checker.violation import Violation
from planner.model.schedules.evaluation import Evaluation


def activity_violations(state: Evaluation) -> Iterator[Violation]:
    problem, schedule = state.problem, state.schedule
    timeline = problem.timeline
    rows = zip(problem.activities, problem.domains, schedule.present, schedule.begins, schedule.ends, strict=True)
    for index, (activity, domain, present, begin, end) in enumerate(rows):
        key = fault = ""
        if not present:
            fault = "" if activity.optional else "is absent, but not optional"
        elif not timeline.first <= begin <= end <= timeline.last:
            fault = "ends before it begins" if end < begin else "lies outside the timeline"
        elif begin not in domain:
            fault = f"cannot start at {timeline.label(begin)}, which is closed or outside its window"
        elif end > begin and end - 1 not in domain:
            fault = f"cannot finish at {timeline.finish_label(begin, end)}, which is closed or outside its window"
        else:
            size = end - begin if domain.unbroken else domain.count(begin, end)
            if activity.length is not None and end - begin != (wanted := state.value(activity.length)):
                key, fault = "/length", f"has length {end - begin}, not {plain(wanted)}"
            elif activity.size is not None and size != (wanted := state.value(activity.size)):
                key, fault = "/size", f"has size {size}, not {plain(wanted)}"
            elif activity.contiguous and size != end - begin:
                key, fault = "/contiguous", "must not pause"
        if fault:
            yield Violation(activity.where + key, f"{activity.label} {fault}.", (index,))


def pin_violations(state: Evaluation) -> Iterator[Violation]:
    schedule = state.schedule
    for pin in state.problem.pins:
        index = pin.activity
        in_place = pin.begin in (None, schedule.begins[index]) and pin.end in (None, schedule.ends[index])
        if not (schedule.present[index] and in_place):
            yield Violation(pin.where, f"{state.problem.activities[index].label} is not where it is pinned.", (index,))
