"""The keyboard and menu equivalents of the gestures."""

from collections.abc import Callable
from functools import partial

from PySide6.QtWidgets import QWidget

from planner.model.edits.activities.pinning import pins_on, without_pins
from planner.model.problem import Parallel
from planner.model.problem.modes import Mode
from planner.ui.chart.panel import ChartPanel
from planner.ui.chart.scene import Bar, Scene
from planner.ui.commands import Command
from planner.ui.whatif.changes import Changes, can_move, can_resize, options_on
from planner.ui.whatif.period_dialog import PeriodDialog
from planner.ui.whatif.split_dialog import SplitDialog


class BarCommands:
    def __init__(self, parent: QWidget, chart: ChartPanel, changes: Changes) -> None:
        self._parent, self._chart, self._changes, self._document = parent, chart, changes, changes.document

    def _bars(self) -> list[Bar]:
        scene = self._chart.scene
        found = (
            []
            if scene is None or scene.checked is None
            else [scene.bar(bar) for bar in map(scene.named, self._document.selection[:500]) if bar is not None]
        )
        return list(filter(can_move, found))

    def _one(self) -> bool:
        return len(self._document.selection) == 1 and bool(self._bars())

    def _resizable(self) -> bool:
        return self._one() and can_resize(self._bars()[0])

    def _on_the_bar(self, act: Callable[[Scene, Bar], object]) -> Callable[[], object]:
        return lambda: self._chart.scene and act(self._chart.scene, self._bars()[0])

    def _nudge(self, step: int, scene: Scene, bar: Bar) -> None:
        """From its pin, which is ahead of the chart if the keys come quickly."""
        pins = [
            pin.begin
            for pin in pins_on(self._document.project, scene.problem, scene.outline, bar.index)
            if pin.begin is not None
        ]
        begin = (
            scene.timeline.read(pins[-1])
            if pins and (isinstance(pins[-1], int) or scene.timeline.looks_like_slot(pins[-1]))
            else bar.resumes
        )
        if bar.done and scene.problem.now is not None and begin < scene.problem.now:
            begin = bar.resumes  # That pin is from before the work started.
        self._changes.move(scene, bar, scene.trial(bar.mode).snapped(begin, step))

    def _stretch(self, step: int, scene: Scene, bar: Bar) -> None:
        self._changes.resize(scene, bar, max(0, scene.trial(bar.mode).duration_up_to(bar.end) + step))

    def _reassign(self, scene: Scene, bar: Bar) -> None:
        options = list(dict.fromkeys(options_on(scene, bar).values()))
        current = next((place for place, option in enumerate(options) if option in bar.mode), -1)
        option = options[(current + 1) % len(options)]
        self._changes.move(scene, bar, scene.trial(Mode((bar.index, option))).snapped(bar.begin), option)

    def _has_options(self) -> bool:
        scene = self._chart.scene
        return self._one() and scene is not None and len(set(options_on(scene, self._bars()[0]).values())) > 1

    def _all_pinned(self) -> bool:
        return bool(bars := self._bars()) and all(bar.pinned for bar in bars)

    def _toggle_pins(self) -> None:
        if self._chart.scene is not None:
            self._changes.set_pins(self._chart.scene, self._bars(), not self._all_pinned())

    def _has_resources(self, kind: type = object) -> bool:
        return self._chart.scene is not None and any(
            isinstance(each, kind) for each in self._chart.scene.problem.resources
        )

    def _ask_period(self, with_capacity: bool) -> None:
        if self._chart.scene is not None:
            PeriodDialog(self._parent, self._chart.scene, self._changes, with_capacity).open()

    def _ask_split(self, scene: Scene, bar: Bar) -> None:
        SplitDialog(self._parent, scene, bar, self._changes).open()

    def _splittable(self) -> bool:
        return self._one() and self._bars()[0].shape == "bar" and not self._bars()[0].is_appointment

    def commands(self) -> list[Command]:
        document, one, on_bar = self._document, self._one, self._on_the_bar
        return [
            Command("move_earlier", "Move &Earlier", on_bar(partial(self._nudge, -1)), "Alt+Left", "caret-left", one),
            Command("move_later", "Move &Later", on_bar(partial(self._nudge, 1)), "Alt+Right", "caret-right", one),
            Command("shorten", "S&horten", on_bar(partial(self._stretch, -1)), "Ctrl+Shift+,", "", self._resizable),
            Command("lengthen", "Len&gthen", on_bar(partial(self._stretch, 1)), "Ctrl+Shift+.", "", self._resizable),
            Command("split", "&Split…", on_bar(self._ask_split), "", "scissors", self._splittable),
            Command(
                "reassign",
                "Move to Next Eligible &Resource",
                on_bar(self._reassign),
                "Ctrl+R",
                "swap",
                self._has_options,
            ),
            Command(
                "pin",
                "&Pin",
                self._toggle_pins,
                "Ctrl+K",
                "push-pin",
                lambda: bool(self._bars()),
                self._all_pinned,
                "Pin or unpin the selected activities",
            ),
            Command(
                "unpin_all",
                "&Unpin All",
                lambda: document.apply("Unpin all", without_pins(document.project, document.problem)),
                "",
                "push-pin-slash",
                lambda: bool(document.project.pins),
            ),
            Command(
                "downtime", "Add &Downtime…", partial(self._ask_period, False), "", "calendar-x", self._has_resources
            ),
            Command(
                "capacity",
                "Change &Capacity…",
                partial(self._ask_period, True),
                "",
                "users",
                partial(self._has_resources, Parallel),
            ),
        ]
