"""Keeps pins, progress, links and saved schedules in step with the operations that they name."""

from collections.abc import Callable

from msgspec.structs import replace

from planner.model.case_records import SavedSchedule
from planner.model.operation_names import OperationName, operation_named
from planner.model.project import Project

Renaming = Callable[[OperationName], OperationName | None]
"""None stands for an operation that is gone."""


def with_operations_renamed(project: Project, renamed: Renaming, baseline_too: bool = True) -> Project:
    """What names an operation that is gone goes too."""

    def called(name: str) -> str:
        if (operation := operation_named(name)) is None:
            return name
        return str(renamed(operation) or "")

    def saved(schedule: SavedSchedule | None) -> SavedSchedule | None:
        return schedule and replace(
            schedule,
            activities={new: times for name, times in schedule.activities.items() if (new := called(name))},
            sequences={name: tuple(filter(None, map(called, order))) for name, order in schedule.sequences.items()},
            pieces={new: pieces for name, pieces in schedule.pieces.items() if (new := called(name))},
        )

    links = (replace(link, from_=called(link.from_), to=called(link.to)) for link in project.links)
    return replace(
        project,
        pins=tuple(replace(pin, activity=new) for pin in project.pins if (new := called(pin.activity))),
        progress=tuple(replace(row, activity=new) for row in project.progress if (new := called(row.activity))),
        links=tuple(new for old, new in zip(project.links, links, strict=True) if old == new or (new.from_ and new.to)),
        schedule=saved(project.schedule),
        baseline=saved(project.baseline) if baseline_too else project.baseline,
    )


def with_machine_renamed(project: Project, old: str, new: str) -> Project:
    """For a new identifier of a resource, which is part of the names of options."""
    if (source := project.source) is not None:
        resources = {label: new if name == old else name for label, name in source.resources.items()}
        project = replace(project, source=replace(source, resources=resources))
    if not project.orders:
        return project
    return with_operations_renamed(project, lambda name: name._replace(part=new) if name.part == old else name)


def with_group_renamed(project: Project, old: str, new: str) -> Project:
    """For an element of a set, which may be a changeover group."""
    steps = (replace(step, group=new) if step.group == old else step for step in project.routings)
    return replace(project, routings=tuple(steps))
