"""The main view: the activity grid beside the chart, kept in step with the document."""

from PySide6.QtCore import QSettings, Qt, QTimer, Signal
from PySide6.QtWidgets import QVBoxLayout, QWidget

from planner.model.case_records import SavedSchedule
from planner.model.project import Project, is_shop
from planner.model.schedules.comparison import pieces_in
from planner.model.time.timeline import Timeline
from planner.ui import layouts
from planner.ui.chart.panel import ChartPanel
from planner.ui.chart.scene import Colouring, Scene, facts_of
from planner.ui.commands import Command
from planner.ui.editors.activities.grid import ActivityGrid
from planner.ui.editors.studies import Studies
from planner.ui.solver_controller import SolverController
from planner.ui.whatif.bar_commands import BarCommands
from planner.ui.whatif.capacity_gesture import CapacityGesture
from planner.ui.whatif.changes import Changes
from planner.ui.whatif.gestures import GanttGestures

_SWITCHES = {
    "links": True,
    "curves": True,
    "ghosts": True,
    "baseline": True,
    "chain": False,
    "critical": False,
    "shop_curves": False,
}
_SWITCHES |= {"held": False}
_COLOURINGS: tuple[Colouring, ...] = ("resource", "group", "lateness", "order", "product")


class PlanView(QWidget):
    refreshed = Signal()
    switched = Signal()

    def __init__(self, solver: SolverController) -> None:
        super().__init__()
        self._solver = solver
        self._document = document = solver.document
        self.grid, self._studies = ActivityGrid(document), Studies.of(document)
        self.chart = chart = ChartPanel(self.grid)
        self.changes = Changes(document)
        self._gestures = chart.gantt.pointer = GanttGestures(chart, self.changes)
        chart.profile.pointer = CapacityGesture(chart, self.changes)
        self.switches = {
            name: bool(QSettings().value(f"chart/{name}", usual, bool)) for name, usual in _SWITCHES.items()
        }
        self.colourings: dict[bool, Colouring] = {False: "resource", True: "group"}
        self._baseline: tuple[SavedSchedule | None, Timeline | None] = None, None
        self.page_setup: object = None
        """How the plan is printed, as its file has it."""
        self._other_width = 190
        self._was_optimising = False
        self._update = QTimer(self, singleShot=True, interval=0)
        self._update.timeout.connect(self.refresh)
        layouts.tight(QVBoxLayout(self), self.grid.search_bar, chart).setStretch(1, 1)
        self._share_scrolling()
        for signal in (
            document.schedule_changed,
            document.project_changed,
            document.analysed,
            self.grid.rows_changed,
            self.grid.search_bar.arranged,
            self._studies.changed,
            solver.changed,
        ):
            signal.connect(self._refresh_soon)
        solver.changed.connect(lambda: self._studies.pause(solver.activity in ("optimising", "replanning")))
        self.grid.search_bar.narrowed.connect(self._zoom_to_filter)
        document.loaded.connect(self._start_afresh)
        document.selection_changed.connect(self._follow_selection)
        document.project_changed.connect(self._forget_drop)
        chart.resource_clicked.connect(lambda name: document.select([], name))

    def _refresh_soon(self) -> None:
        """One change sends several signals."""
        self._update.start()

    def _zoom_to_filter(self) -> None:
        if self.grid.search_bar.is_filtering:
            self.show_by_resource(False)
            self.chart.time.fitted = True

    def _share_scrolling(self) -> None:
        grid, own = self.grid, self.chart.down
        grid.set_header_height(self.chart.header_height)
        grid.setVerticalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        grid.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOn)
        for signal in (grid.verticalScrollBar().rangeChanged, grid.verticalScrollBar().valueChanged):
            signal.connect(self._follow_grid)
        self._follow_grid()
        own.valueChanged.connect(
            lambda value: None if self.chart.by_resource else grid.verticalScrollBar().setValue(value)
        )

    def _follow_grid(self) -> None:
        if not self.chart.by_resource:
            value = self.grid.verticalScrollBar().value()
            self.chart.down.setRange(0, self.grid.verticalScrollBar().maximum())
            self.chart.down.setValue(value)

    def _start_afresh(self) -> None:
        """A plan remembers how it was last looked at."""
        view = self._document.stored.view
        self.colourings = {False: "resource", True: self._usual_colouring}
        self.page_setup = view.get("page")
        self.chart.marks.preview = None
        self.chart.show_scene(None)
        self.show_by_resource(view.get("rows") == "resources" or is_shop(self._document.stored))
        if view.get("colour") in _COLOURINGS:
            self.colourings[self.chart.by_resource] = view["colour"]

    @property
    def _usual_colouring(self) -> Colouring:
        """Of the rows by resource."""
        return "order" if is_shop(self._document.project) else "group"

    def _switch(self, name: str) -> str:
        """A shop's machines need the whole pane, so it has a switch of its own for the curves."""
        return "shop_curves" if name == "curves" and is_shop(self._document.project) else name

    def view_state(self, plan: Project) -> dict[str, object]:
        state = {key: value for key, value in plan.view.items() if key not in ("rows", "colour", "page")}
        state |= {"page": self.page_setup} if self.page_setup else {}
        by_resource, colouring = self.chart.by_resource, self.colourings[self.chart.by_resource]
        state |= {"rows": "resources"} if by_resource else {}
        return state | (
            {"colour": colouring} if colouring != (self._usual_colouring if by_resource else "resource") else {}
        )

    def _forget_drop(self) -> None:
        if not self._gestures.dragging:
            self.chart.marks.preview = None

    def refresh(self) -> None:
        document, chart, solver, marks = self._document, self.chart, self._solver, self.chart.marks
        attempt, scene, colouring = solver.attempt, chart.scene, self.colourings[chart.by_resource]
        shown = attempt or document.shown
        if marks.preview is not None and marks.preview.kind == "dropped" and not document.is_stale:
            marks.preview = None
        marks.outdated, marks.show_links = document.is_stale and not self._mending(), self.switches["links"]
        marks.overruns = document.overruns
        marks.negative_float = self._negative_float if document.overruns else None
        marks.ghosts = (
            document.previous
            if self.switches["ghosts"] and solver.effect and not solver.effect.startswith("Nothing")
            else None
        )
        marks.by_resource, conflict = chart.by_resource, solver.conflict
        statements = conflict.statements if conflict else ()
        marks.clashing = frozenset(name for statement in statements for name in statement.activities)
        marks.clashing_rules = frozenset(statement.where for statement in statements)
        if attempt is not None:
            outline, activities = facts_of(attempt.problem).outline, attempt.problem.activities
            broken = {outline.shown_as(index) for violation in attempt.violations for index in violation.activities}
            marks.clashing |= {activities[bar].name for bar in broken}
            marks.clashing_rules |= {violation.where for violation in attempt.violations}
            marks.outdated, marks.preview = True, None
        study = self._studies.latest() if self.switches["critical"] else None
        marks.critical = study.critical if study else frozenset()
        self._show_baseline()
        chart.empty_text = self._why_empty()
        chart.below.setVisible(
            self.switches[self._switch("curves")] and shown is not None and bool(shown.problem.resources)
        )
        same = scene is not None and scene.shown is shown and scene.colouring == colouring
        same = same and scene is not None and scene.shows_held == self.switches["held"]
        if (
            same
            and scene is not None
            and scene.plan.activities is document.project.activities
            and scene.plan.resources is document.project.resources
            and scene.plan.shop is document.project.shop
        ):
            chart.show_scene(scene, self.grid.row_names(), self.grid.groups())
        else:
            scene = Scene(shown, document.project, colouring, self.switches["held"]) if shown else None
            chart.show_scene(scene, self.grid.row_names(), self.grid.groups())
        chart.time.focus_on(None if chart.by_resource else self.grid.period_of_interest())
        if self._was_optimising and not solver.busy and chart.time.fitted:
            chart.time.fit()
        self._was_optimising = solver.activity == "optimising"
        self.refreshed.emit()

    def _negative_float(self, name: str) -> str:
        study = self._studies.current()
        if study is None or (found := study.floats.get(name)) is None or found.total >= 0:
            return ""
        return f"float {self.grid.activities.sheet.durations.rounded(found.total, found.day)}"

    def focus(self) -> None:
        (self.chart.gantt if self.chart.by_resource else self.grid).setFocus()

    def _mending(self) -> bool:
        """While a new schedule is moments away, the old one is not dimmed, which would only flicker."""
        return self._document.project.settings.replan and (
            self._document.analysing or self._solver.activity == "replanning"
        )

    def _show_baseline(self) -> None:
        shown, marks = self._document.shown, self.chart.marks
        baseline = self._document.project.baseline if self.switches["baseline"] and shown else None
        timeline = shown.problem.timeline.until(0) if shown else None
        if baseline is not self._baseline[0] or timeline != self._baseline[1]:
            self._baseline = baseline, timeline
            marks.reference, marks.reference_name = (
                self.grid.activities.figures.baseline() if baseline else {},
                "Baseline",
            )
            marks.reference_pieces = pieces_in(baseline, timeline) if timeline else {}

    def _why_empty(self) -> str:
        document, latest = self._document, self._solver.latest
        if is_shop(document.project) and not (document.project.orders or document.project.activities):
            return "Operations appear here as bars as soon as there are orders and routings."
        if not (document.project.activities or document.project.orders):
            return "Activities appear here as bars as soon as you add them."
        if document.analysing or self._solver.activity in ("optimising", "replanning"):
            return "Working out a schedule…"
        if document.problem is None and not self._solver.unchecked:
            return "The plan has errors. The Problems panel lists them."
        return (
            "The rules clash, so there is no schedule. The Why panel says which."
            if latest and latest.status == "infeasible"
            else "Press F9 to schedule the plan."
        )

    def _follow_selection(self) -> None:
        chart, document = self.chart, self._document
        chart.marks.selected, chart.marks.resource = frozenset(document.selection), document.selected_resource
        if len(document.selection) == 1 and not chart.profile.hasFocus():
            chart.bring_into_view(document.selection[0])
        chart.redraw()

    def show_by_resource(self, wanted: bool) -> None:
        chart = self.chart
        if wanted != chart.by_resource:
            sizes = chart.across.sizes()
            width, self._other_width = self._other_width, sizes[0]
            chart.by_resource = wanted
            self.refresh()
            chart.across.setSizes([width, sum(sizes) - width])
            chart.down.setValue(0) if wanted else self._follow_grid()
            self.focus()
            self._follow_selection()

    def _toggle(self, name: str) -> None:
        name = self._switch(name)
        self.switches[name] = not self.switches[name]
        QSettings().setValue(f"chart/{name}", self.switches[name])
        self.refresh()
        self.switched.emit()

    def _colour_by(self, colouring: Colouring) -> None:
        self.colourings[self.chart.by_resource] = colouring
        self.refresh()

    def commands(self) -> list[Command]:
        chart = self.chart

        def switch(name: str, text: str, icon: str = "", shortcut: str = "") -> Command:
            return Command(
                f"show_{name}",
                text,
                lambda: self._toggle(name),
                shortcut,
                icon,
                checked=lambda: self.switches[self._switch(name)],
            )

        def colour_by(name: Colouring, text: str) -> Command:
            return Command(
                f"colour_by_{name}",
                text,
                lambda: self._colour_by(name),
                checked=lambda: self.colourings[chart.by_resource] == name,
                visible=lambda: name not in ("order", "product") or is_shop(self._document.project),
            )

        def drawn() -> bool:
            return chart.scene is not None

        return [
            *self.grid.commands(),
            *BarCommands(self, chart, self.changes).commands(),
            Command(
                "by_activity",
                "A Row for Each &Activity",
                lambda: self.show_by_resource(False),
                "F7",
                "list-bullets",
                checked=lambda: not chart.by_resource,
            ),
            Command(
                "by_resource",
                "A Row for Each &Resource",
                lambda: self.show_by_resource(True),
                "F8",
                "users-three",
                checked=lambda: chart.by_resource,
            ),
            Command("zoom_in", "Zoom &In", lambda: chart.zoom(1.5), "Ctrl++; Ctrl+=", "magnifying-glass-plus", drawn),
            Command("zoom_out", "Zoom &Out", lambda: chart.zoom(1 / 1.5), "Ctrl+-", "magnifying-glass-minus", drawn),
            Command(
                "zoom_fit",
                "&Whole Schedule",
                chart.time.fit,
                "Ctrl+0",
                "arrows-out",
                drawn,
                tip="Zoom to the whole schedule",
            ),
            switch("links", "&Links"),
            switch("curves", "Level &Curves", "chart-line"),
            switch("held", "&Held Time in Curves, Not Only Work"),
            switch("ghosts", "&Ghosts of Moved Bars"),
            switch("baseline", "&Baseline"),
            switch("critical", "C&ritical Activities in Red"),
            switch("chain", "Chain That &Drives the Finish", "path", "Ctrl+Shift+C"),
            colour_by("resource", "&Resource"),
            colour_by("group", "&Group"),
            colour_by("order", "&Order"),
            colour_by("product", "&Product"),
            colour_by("lateness", "&Lateness"),
        ]
