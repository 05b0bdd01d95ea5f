"""Ready-made objectives."""

from msgspec.structs import replace

from planner.model.project import Objective, Project, Value

FINISH_EARLY = Objective("makespan", text="Finish early")
PRESETS = (
    FINISH_EARLY,
    Objective("tardiness", text="Least lateness"),
    Objective("transition_time", text="Least changeover time"),
    Objective(maximize="optional_work", text="Most optional work"),
)


def with_goal(objective: Objective, aim: str, formula: Value | None) -> Objective:
    """`aim` is "minimize" or "maximize". A ready-made name is dropped, as it would no longer be true."""
    changed = replace(objective, **({"minimize": None, "maximize": None} | {aim: formula}))
    was = Objective(objective.minimize, objective.maximize, text=objective.text)
    if changed != objective and was in PRESETS:
        return replace(changed, text="")
    return changed


def objectives_of(project: Project) -> tuple[Objective, ...]:
    """A plan that names none finishes early."""
    return (FINISH_EARLY,) if project.objectives is None else project.objectives
