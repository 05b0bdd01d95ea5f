"""The what-if edits. Gestures and menu commands both end here, each as one undo step."""

from collections.abc import Callable

from PySide6.QtCore import QObject, Signal

from planner.model import edits, pinning
from planner.model.edits.records import position_of
from planner.model.errors import BadValue
from planner.model.numbers import Number, plain
from planner.model.problem import Activity, Availability, Parallel, Resource, Sequential
from planner.model.project import LinkKind, Project
from planner.ui.chart.scene import Bar, Scene
from planner.ui.document import Document


def timed_part(scene: Scene, parts: list[int]) -> int:
    """The part whose duration the bar has."""
    activities = scene.problem.activities
    return next(
        (p for p in reversed(parts) if activities[p].size is not None or activities[p].length is not None), parts[0]
    )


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


def snapped(scene: Scene, parts: list[int], time: float, step: int = 0) -> int:
    """The open slot nearest to the time; or, with a step, the next in that direction."""
    own = scene.problem.activities[part := timed_part(scene, parts)].availability
    domain = scene.problem.domain_with(part, Availability(own.calendar, slots=own.slots))
    slot = round(time) + step
    later, earlier = domain.next_open(slot), domain.previous_open(slot)
    wanted = [later, earlier] if step == 0 else [later] if step > 0 else [earlier]
    return min((each for each in wanted if each is not None), key=lambda each: abs(each - time), default=round(time))


def end_from(scene: Scene, bar: Bar, parts: list[int], begin: int) -> int:
    """Where the bar would end, done by these parts from this Begin."""
    activity = scene.problem.activities[part := timed_part(scene, parts)]
    if activity.size is None or activity.contiguous:
        known = activity.length if activity.size is None else activity.size
        return begin + (known if isinstance(known, int) else bar.end - bar.begin)
    size = activity.size if isinstance(activity.size, int) else scene.checked.evaluation.part(part, "size")
    domain = scene.problem.domain_with(part, Availability(activity.availability.calendar))
    return domain.end_after(begin, size) or begin + size


def duration_up_to(scene: Scene, bar: Bar, end: int) -> int:
    activity = scene.problem.activities[part := timed_part(scene, bar.mode)]
    if activity.length is not None:
        return max(0, end - bar.begin)
    return max(0, scene.problem.domain_with(part, Availability(activity.availability.calendar)).count(bar.begin, end))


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
        timed = scene.problem.activities[timed_part(scene, bar.mode)]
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
