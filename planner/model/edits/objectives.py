"""Ready-made objectives."""

from planner.model.edits.entries import family_reference
from planner.model.edits.members import indices_of
from planner.model.edits.sheet import Sheet
from planner.model.errors import BadValue
from planner.model.project import Objective, Project

FINISH_EARLY = Objective("makespan", text="Finish early")
LEAST_LATENESS = Objective("tardiness", text="Least lateness")
LEAST_CHANGEOVERS = Objective("transition_time", text="Least changeover time")
MOST_OPTIONAL_WORK = "Most optional work"


def objectives_of(project: Project) -> tuple[Objective, ...]:
    """A plan that names none finishes early."""
    return (FINISH_EARLY,) if project.objectives is None else project.objectives


def most_optional_work(sheet: Sheet) -> Objective:
    """Counts the activities that may be left out, but not the options of a choice."""
    rows, terms = sheet.rows, []
    for position in sorted({rows.all[index].position for index in rows.order}):
        if (declared := sheet.project.activities[position]).optional:
            present = f"{family_reference(sheet, position)}.Present"
            indices = ", ".join(indices_of(declared.for_))
            terms.append(f"sum(({indices}), {present})" if indices else present)
    if not terms:
        raise BadValue("No activity may be left out yet. Tick that in an activity's form, under More.")
    return Objective(maximize=" + ".join(terms), text=MOST_OPTIONAL_WORK)
