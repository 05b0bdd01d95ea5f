"""What a dragged bar would run into. Worked out in the background, while the drag goes on."""

from dataclasses import dataclass, replace

from planner.model.control import Control
from planner.model.network.windows import time_windows
from planner.model.problem.modes import Mode
from planner.model.problem.outline import Outline
from planner.model.schedules.checker import Checked
from planner.model.time.slots import Run
from planner.ui.chart.scene import Scene


@dataclass(frozen=True)
class Breakage:
    activities: frozenset[str] = frozenset()
    texts: tuple[str, ...] = ()


def reach(checked: Checked, outline: Outline, bar: int, control: Control) -> tuple[int | None, int | None, int | None]:
    """The bar's earliest Begin, latest Begin and latest End, however the rest gives way. None is no limit."""
    problem = checked.problem
    if problem.activities[bar].interrupts:
        return None, None, None  # It takes its slots along, so other work has other domains wherever it goes.
    free = replace(problem, pins=tuple(pin for pin in problem.pins if outline.shown_as(pin.activity) != bar))
    windows = time_windows(free, control=control)
    first, last_begin, last_end = (windows.earliest[2 * bar], windows.latest[2 * bar], windows.latest[2 * bar + 1])
    if problem.timeline.open_ended:
        # What only the guessed horizon limits has no limit.
        longer = time_windows(free.until(problem.timeline.last + len(problem.timeline.slots) // 4 + 8), control=control)
        if longer.latest[2 * bar] > last_begin:
            return first, None, None
    return first, last_begin, last_end


def off_limits(first: int | None, last_end: int | None) -> tuple[Run, ...]:
    far = 10**12
    return (*([] if first is None else [(-far, first)]), *([] if last_end is None else [(last_end, far)]))


def breakage(scene: Scene, mode: Mode, begin: int, end: int) -> Breakage:
    """What the checker finds if the bar is put there and nothing else moves."""
    trial = scene.trial(mode)
    found, met = trial.violations(begin, end), [scene.outline.shown_as(each) for each in trial.interrupted(begin, end)]
    texts = [violation.text for violation in found]
    for other in map(scene.problem.activities.__getitem__, met):
        texts.append(f"{other.label} is at the same time." if other.interrupts else f"{other.label} pauses for it.")
    others = {scene.outline.shown_as(activity) for violation in found for activity in violation.activities} - {mode[0]}
    return Breakage(frozenset(map(scene.name, others.union(met))), tuple(dict.fromkeys(texts)))
