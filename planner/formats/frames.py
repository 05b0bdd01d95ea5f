"""A schedule as pandas tables. On a timeline of dates, times are timestamps on the plan's own clock."""

from collections.abc import Sequence
from typing import Any

import pandas as pd

from planner.model.numbers import plain
from planner.model.problem.outline import Outline
from planner.model.schedules.checker import Checked
from planner.model.schedules.costs import activity_cost
from planner.model.time.timeline import DateTimeline, Timeline


def _times(timeline: Timeline, slots: Sequence[int | None]) -> Any:
    if isinstance(timeline, DateTimeline):
        return pd.to_datetime([None if slot is None else timeline.moment(slot) for slot in slots]).array  # type: ignore[arg-type]
    written: Any = [None if slot is None else timeline.write(slot) for slot in slots]
    return pd.array(written, dtype="string" if isinstance(timeline.write(timeline.first), str) else "Int64")


def activity_frame(checked: Checked) -> pd.DataFrame:
    problem, schedule, evaluation = checked.problem, checked.schedule, checked.evaluation
    outline, indexes = Outline(problem), range(len(problem.activities))

    def if_present(values: Sequence[int]) -> list[int | None]:
        return [value if here else None for value, here in zip(values, schedule.present, strict=True)]

    columns = {
        "text": [activity.label for activity in problem.activities],
        "present": list(schedule.present),
        "begin": _times(problem.timeline, if_present(schedule.begins)),
        "end": _times(problem.timeline, if_present(schedule.ends)),
        "length": [evaluation.part(index, "length") for index in indexes],
        "size": [evaluation.part(index, "size") for index in indexes],
        "lateness": [evaluation.lateness(index) for index in indexes],
        "resources": [
            tuple(
                problem.resources[r].name
                for r in outline.modes.chosen(index, schedule.present).resources(problem)
                if schedule.present[index]
            )
            for index in indexes
        ],
        "work": [plain(evaluation.work(index)) for index in indexes],
        "cost": [plain(activity_cost(evaluation, index)) for index in indexes],
    }
    return pd.DataFrame(columns, index=pd.Index([activity.name for activity in problem.activities], name="activity"))


def piece_frame(checked: Checked) -> pd.DataFrame:
    """A row for each piece of each present activity. One that is not split is one piece."""
    problem = checked.problem
    rows: list[tuple[Any, ...]] = [
        (activity.name, number, checked.evaluation.piece_size(index, begin, end), begin, end)
        for index, activity in enumerate(problem.activities)
        for number, (begin, end) in enumerate(checked.schedule.pieces(index), 1)
    ]
    names, numbers, sizes, begins, ends = ([row[column] for row in rows] for column in range(5))
    times = {"begin": _times(problem.timeline, begins), "end": _times(problem.timeline, ends)}
    return pd.DataFrame({"activity": names, "piece": numbers, **times, "size": sizes})


def level_frame(checked: Checked) -> pd.DataFrame:
    problem = checked.problem
    rows = [
        (r.name, slot, plain(level))
        for r, steps in zip(problem.resources, checked.levels, strict=True)
        for slot, level in steps
    ]
    times = _times(problem.timeline, [slot for _, slot, _ in rows])
    return pd.DataFrame({"resource": [row[0] for row in rows], "time": times, "level": [row[2] for row in rows]})


def sequence_frame(checked: Checked) -> pd.DataFrame:
    problem = checked.problem
    rows = [
        (problem.resources[index].name, position, problem.activities[activity].name)
        for index in problem.machines
        for position, (activity, _, _) in enumerate(checked.evaluation.order(index), 1)
    ]
    return pd.DataFrame(rows, columns=["resource", "position", "activity"])
