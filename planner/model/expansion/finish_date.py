"""The date from which a plan is scheduled back."""

from dataclasses import replace

from msgspec.structs import replace as changed

from planner.model.expansion.reader import Reader
from planner.model.problem import Problem


def with_finish_date(reader: Reader, problem: Problem) -> Problem:
    """Work that nothing follows is due by the date, so a plan that cannot meet it is late and still has a schedule."""
    if (last := reader.slot("/finish_by", reader.plan.finish_by, last=True)) is None:
        return problem
    followed = {link.source for link in problem.links}
    for each in problem.structures:
        if each.kind != "span" or each.parent in followed:
            followed.update(each.members)
    followed |= {each.parent for each in problem.structures if each.kind == "span"}
    activities = tuple(
        activity
        if index in followed or activity.interrupts or activity.due is not None
        else changed(activity, due=last)
        for index, activity in enumerate(problem.activities)
    )
    return replace(problem, activities=activities, finish_by=last, latest_named=max(problem.latest_named, last + 1))
