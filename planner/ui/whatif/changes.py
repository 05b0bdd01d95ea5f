"""The what-if edits. Gestures and menu commands both end here, each as one undo step."""

from collections.abc import Callable

from PySide6.QtCore import QObject, Signal

from planner.model import edits
from planner.model.edits.activities import pinning
from planner.model.edits.reading.records import position_of
from planner.model.errors import BadValue
from planner.model.numbers import Number, plain
from planner.model.problem import Activity, Parallel, Resource, Sequential
from planner.model.project import LinkKind, Project
from planner.ui.chart.scene import Bar, Scene
from planner.ui.document import Document


def can_move(bar: Bar) -> bool:
    return bar.shape in ("bar", "milestone") and bar.percent is None


def options_on(scene: Scene, bar: Bar) -> dict[int, int]:
    """The resources that the bar could take in place of its own, each with the option that does."""
    problem = scene.problem
    found: dict[int, int] = {}
    for option in scene.outline.modes.options.get(bar.index, ()):
        for resource in problem.resources_of[option]:
            if resource not in found or option in bar.mode:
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
            for item in about:
                declared = plan.activities if isinstance(item, Activity) else plan.resources
                position = position_of(item.where)
                if position >= len(declared) or declared[position].name != item.name.partition("(")[0]:
                    raise BadValue("The chart is out of date. Press F9, and try again.")
            self.document.apply(name, edit(plan))
        except BadValue as error:
            self.refused.emit(error.text)
        return self.document.project is not plan

    def move(self, scene: Scene, bar: Bar, begin: int, option: int | None = None) -> bool:
        activity = scene.problem.activities[bar.index]
        verb = "Reassign" if option is not None and option not in bar.mode else "Move" if begin != bar.begin else "Pin"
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
                plan = pinning.pinned(*where, bar.begin, option) if pinned else pinning.unpinned(*where)
            return plan

        self._apply("Pin" if pinned else "Unpin", edit, *(scene.problem.activities[bar.index] for bar in bars))

    def resize(self, scene: Scene, bar: Bar, slots: int) -> bool:
        timed = scene.trial(bar.mode).timed
        return self._apply(
            f"Resize {scene.problem.activities[bar.index].label}",
            lambda plan: edits.set_duration(plan, timed, slots),
            timed,
        )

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

    def add_downtime(self, scene: Scene, resource: Sequential | Parallel, first: int, last: int) -> None:
        dates = scene.timeline.write(first), scene.timeline.write(last)
        self._apply(
            f"Add downtime to {resource.label}", lambda plan: edits.add_downtime(plan, resource, *dates), resource
        )
