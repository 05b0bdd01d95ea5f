"""Ready-made objectives."""

from planner.model.project import Objective, Project

FINISH_EARLY = Objective("makespan", text="Finish early")
PRESETS = (
    FINISH_EARLY,
    Objective("tardiness", text="Least lateness"),
    Objective("transition_time", text="Least changeover time"),
    Objective(maximize="optional_work", text="Most optional work"),
)


def objectives_of(project: Project) -> tuple[Objective, ...]:
    """A plan that names none finishes early."""
    return (FINISH_EARLY,) if project.objectives is None else project.objectives
