"""What the chart says about the thing under the pointer."""

from planner.model.edits.reading.durations import duration_text
from planner.model.problem import Parallel
from planner.model.schedules.comparison import number_text, time_text
from planner.ui.chart.curves import Curves, value_at
from planner.ui.chart.scene import Bar, Scene
from planner.ui.editors.entry.dates import finish_text, slot_text


def dates_text(scene: Scene, begin: int, end: int) -> str:
    start, finish = slot_text(scene.timeline, begin), finish_text(scene.timeline, begin, end)
    return start if start == finish else f"{start} – {finish}"


def bar_tip(scene: Scene, bar: Bar) -> str:
    problem, timeline = scene.problem, scene.timeline
    lines = [problem.activities[bar.index].label]
    if bar.shape == "absent":
        return f"{lines[0]}\nOptional, and left out of this schedule"
    lines.append(dates_text(scene, bar.begin, bar.end))
    if bar.worked is not None and bar.shape == "bar":
        work = duration_text(scene.plan, timeline, bar.worked.count(bar.begin, bar.end))
        lines.append(f"{work} of work over {time_text(timeline, bar.end - bar.begin)}")
    elif bar.end > bar.begin:
        lines.append(time_text(timeline, bar.end - bar.begin))
    lines += [", ".join(problem.resources[index].label for index in bar.resources)] if bar.resources else []
    lines += [f"After a changeover of {time_text(timeline, bar.changeover)}"] if bar.changeover else []
    if bar.due is not None:
        late = f", {time_text(timeline, bar.late)} late" if bar.late else ""
        lines.append(f"Due {finish_text(timeline, bar.due, bar.due + 1)}{late}")
    lines += [] if bar.deadline is None else [f"Deadline {finish_text(timeline, bar.deadline, bar.deadline + 1)}"]
    lines += [] if bar.percent is None else [f"{number_text(bar.percent)}% complete"]
    return "\n".join(lines + ["Pinned"] * bar.pinned)


def curve_tip(curves: Curves, lane: int, time: float) -> str:
    scene, curve, slot = curves.scene, curves[lane], int(time // 1)
    resource = scene.problem.resources[curve.resource]
    if slot not in scene.timeline.slots:
        return resource.label
    limit = f" of {number_text(value_at(curve.limits, slot))}" if isinstance(resource, Parallel) else ""
    level = f"{number_text(value_at(curve.levels, slot))}{limit} {resource.unit}".strip()
    closed = "" if slot in scene.problem.resource_domains[curve.resource] else " (closed)"
    names = [scene.problem.activities[bar].label for bar in bars_on(scene, curve.resource, slot)]
    return "\n".join(
        [resource.label, f"{slot_text(scene.timeline, slot)}: {level}{closed}", *names[:8], *["…"] * (len(names) > 8)]
    )


def bars_on(scene: Scene, resource: int, slot: int) -> list[int]:
    schedule, listed = scene.schedule, scene.problem.resources[resource]
    under_way = (a for a in listed.activities if schedule.present[a] and schedule.begins[a] <= slot < schedule.ends[a])
    return list(dict.fromkeys(map(scene.outline.shown_as, under_way)))
