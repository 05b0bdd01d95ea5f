"""The what-if edits. Gestures and menu commands both end here, each as one undo step."""

from collections.abc import Callable

from PySide6.QtCore import QObject, Signal

from planner.model import edits
from planner.model.edits.activities import pausing, pinning
from planner.model.edits.reading.records import position_of
from planner.model.edits.resources.shift_capacity import set_shift_capacity
from planner.model.errors import BadValue
from planner.model.numbers import Number, plain
from planner.model.places import declared_name
from planner.model.problem import Activity, Parallel, Resource, Sequential
from planner.model.project import LinkKind, Project
from planner.model.schedules.trial_move import is_held_by_window
from planner.ui.chart.scene import Bar, Scene
from planner.ui.document import Document


def can_move(bar: Bar) -> bool:
    """Of work that has started, only a rest that is a piece of its own can."""
    return bar.shape in ("bar", "milestone") and not bar.recurs and (bar.percent is None or bool(bar.done and bar.rest))


def can_resize(bar: Bar) -> bool:
    """What is left of work under way follows from its progress."""
    return can_move(bar) and not bar.done


def options_on(scene: Scene, bar: Bar) -> dict[int, int]:
    """The resources that the bar could take in place of its own, each with the option that does."""
    problem = scene.problem
    found: dict[int, int] = {}
    for option in scene.outline.modes.options.get(bar.index, ()):
        for resource in problem.resources_of[option]:
            if option in bar.mode or not (resource in found or bar.done):
                found[resource] = option
    return found


class Changes(QObject):
    refused = Signal(str)

    def __init__(self, document: Document) -> None:
        super().__init__(document)
        self.document = document

    def _apply(self, name: str, edit: Callable[[Project], Project], *about: Activity | Resource) -> bool:
        """The chart may show an older version of the plan, in which declarations stood elsewhere."""
        plan = self.document.project
        try:
            for item in (each for each in about if not (isinstance(each, Activity) and each.operation)):
                declared = plan.activities if isinstance(item, Activity) else plan.resources
                position = position_of(item.where)
                if position >= len(declared) or declared[position].name != declared_name(item.name):
                    raise BadValue("The chart is out of date. Press F9, and try again.")
            self.document.apply(name, edit(plan))
        except BadValue as error:
            self.refused.emit(error.text)
        return self.document.project is not plan

    def move(self, scene: Scene, bar: Bar, begin: int, option: int | None = None) -> bool:
        activity = scene.problem.activities[bar.index]
        verb = (
            "Reassign" if option is not None and option not in bar.mode else "Move" if begin != bar.resumes else "Pin"
        )
        if bar.is_appointment and option is None:
            return self._apply(
                f"Move {activity.label}",
                lambda plan: pinning.with_appointment_at(
                    plan, scene.problem, scene.outline, bar.index, (begin, scene.trial(bar.mode).end_from(begin))
                ),
                activity,
            )
        return self._apply(
            f"{verb} {activity.label}",
            lambda plan: pinning.pinned(plan, scene.problem, scene.outline, bar.index, begin, option),
            activity,
        )

    def set_pins(self, scene: Scene, bars: list[Bar], pinned: bool) -> None:
        def edit(plan: Project) -> Project:
            for bar in bars:
                option = bar.mode[-1] if len(bar.mode) == 2 else None
                where = plan, scene.problem, scene.outline, bar.index
                plan = pinning.pinned(*where, bar.resumes, option) if pinned else pinning.unpinned(*where)
                if bar.is_appointment and not pinned and not is_held_by_window(scene.problem, bar.index):
                    plan = pinning.with_window_around(plan, scene.problem, bar.index, (bar.begin, bar.end))
            return plan

        self._apply("Pin" if pinned else "Unpin", edit, *(scene.problem.activities[bar.index] for bar in bars))

    def resize(self, scene: Scene, bar: Bar, slots: int) -> bool:
        trial = scene.trial(bar.mode)

        def edit(plan: Project) -> Project:
            plan = edits.set_duration(plan, trial.timed, slots)
            if is_held_by_window(scene.problem, bar.index):
                return pinning.with_window_around(plan, scene.problem, bar.index, (bar.begin, trial.end_with(slots)))
            return plan

        return self._apply(f"Resize {scene.problem.activities[bar.index].label}", edit, trial.timed)

    def split(self, scene: Scene, bar: Bar, first: int, last: int) -> bool:
        """It pauses from `first` to `last`, and the rest follows after that."""
        timed, dates = scene.trial(bar.mode).timed, (scene.timeline.write(first), scene.timeline.write(last))
        name = f"Split {scene.problem.activities[bar.index].label}"
        return self._apply(name, lambda plan: pausing.with_pause(plan, timed, *dates), timed)

    def link(self, scene: Scene, source: int, target: int, kind: LinkKind = "end_before_begin") -> None:
        a, b = scene.problem.activities[source], scene.problem.activities[target]
        self._apply(
            f"Link {a.label} to {b.label}", lambda plan: edits.add_link(plan, a.reference, b.reference, kind), a, b
        )

    def set_capacity(self, scene: Scene, resource: Parallel, high: Number, first: int | None, last: int | None) -> None:
        dates = [None if slot is None else scene.timeline.write(slot) for slot in (first, last)]
        self._apply(
            f"Change the capacity of {resource.label}",
            lambda plan: edits.set_capacity(plan, resource, plain(high), *dates),
            resource,
        )

    def set_shift_capacity(self, resource: Parallel, calendar: str, high: Number) -> None:
        self._apply(
            f"Change the capacity of {resource.label} in {calendar}",
            lambda plan: set_shift_capacity(plan, resource, calendar, plain(high)),
            resource,
        )

    def add_downtime(self, scene: Scene, resource: Sequential | Parallel, first: int, last: int) -> None:
        dates = scene.timeline.write(first), scene.timeline.write(last)
        self._apply(
            f"Add downtime to {resource.label}", lambda plan: edits.add_downtime(plan, resource, *dates), resource
        )
