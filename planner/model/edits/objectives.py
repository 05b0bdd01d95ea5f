"""Ready-made objectives."""

from msgspec.structs import replace

from planner.model.project import Objective, Project, Value, kind_of

FINISH_EARLY = Objective("makespan", text="Finish early")
LEAST_LATENESS = Objective("tardiness", text="Least lateness")
LEAST_COST = Objective("cost", text="Least cost")
JUST_IN_TIME = Objective("earliness", text="Just in time")
SMOOTHEST = "Smoothest workload"
PRESETS = (
    FINISH_EARLY,
    LEAST_LATENESS,
    Objective("transition_time", text="Least changeover time"),
    Objective(maximize="optional_work", text="Most optional work"),
)


def with_goal(objective: Objective, aim: str, formula: Value | None) -> Objective:
    """`aim` is "minimize" or "maximize". A ready-made name is dropped, as it would no longer be true."""
    changed = replace(objective, **({"minimize": None, "maximize": None} | {aim: formula}))
    was = Objective(objective.minimize, objective.maximize, text=objective.text)
    if changed != objective and (was in (*PRESETS, LEAST_COST, JUST_IN_TIME) or objective.text == SMOOTHEST):
        return replace(changed, text="")
    return changed


def objectives_of(project: Project) -> tuple[Objective, ...]:
    """A plan that names none finishes early."""
    return (FINISH_EARLY,) if project.objectives is None else project.objectives


def with_first(project: Project, *first: Objective) -> Project:
    """These come to matter most. Cost, or finishing no sooner than needed, could do little after an early finish."""
    goals = [(each.minimize, each.maximize) for each in first]
    rest = (each for each in objectives_of(project) if (each.minimize, each.maximize) not in goals)
    return replace(project, objectives=(*first, *rest))


def smoothest_workload(project: Project) -> Objective | None:
    """The least sum of the peaks of persons and crews. None if the plan has none."""
    people = [each for each in project.resources if kind_of(each) in ("person", "crew") and not each.for_]
    peaks = " + ".join(f"peak({each.name})" for each in people if each.activities)
    return Objective(peaks, text=SMOOTHEST) if peaks else None


def with_smoothest_workload(project: Project) -> Project:
    """It comes last, as by itself it would do one thing at a time. It is brought up to date if it is there."""
    if (smoothest := smoothest_workload(project)) is None:
        return project
    listed = [smoothest if each.text == SMOOTHEST else each for each in objectives_of(project)]
    return replace(project, objectives=tuple(dict.fromkeys([*listed, smoothest])))
