"""All that the window shows once a plan is open: its pages, and the side panel."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from importlib import import_module
from typing import TYPE_CHECKING

from msgspec.structs import replace as changed
from PySide6.QtCore import QByteArray, QSettings, Qt
from PySide6.QtGui import QContextMenuEvent
from PySide6.QtWidgets import QApplication, QMenu, QSplitter, QVBoxLayout, QWidget

from planner.model.places import locate
from planner.model.project import is_shop
from planner.model.schedules.comparison import has_costs
from planner.ui import layouts, menus, theme
from planner.ui.commands import Command, Commands
from planner.ui.editors.activities.inspector import ActivityForm
from planner.ui.editors.entry.line import commit_typing
from planner.ui.editors.forms import parts
from planner.ui.editors.pages import PAGES, page_for
from planner.ui.editors.plan_dialogs import PlanSettingsDialog
from planner.ui.editors.problems import ProblemsPanel
from planner.ui.editors.progress_dialog import ProgressDialog
from planner.ui.editors.recurring_dialog import RecurringDialog
from planner.ui.exchange import exchange_commands
from planner.ui.file_dialogs import folder_of
from planner.ui.levelling import OverloadNotice
from planner.ui.plan_view import PlanView
from planner.ui.shop.commands import shop_commands
from planner.ui.solver_controller import SolverController
from planner.ui.status import Banner
from planner.ui.whatif.case_actions import CaseActions
from planner.ui.whatif.case_notice import CaseNotice
from planner.ui.whatif.compare_page import ComparePage
from planner.ui.whatif.why_panel import WhyPanel

if TYPE_CHECKING:
    from planner.ui.chart.sheets import Sheet
    from planner.ui.reports.page import ReportPage

_SIDE_WIDTH = 330
_ROOM_FOR_SIDE_PANEL = 1600


class Workbench(QWidget):
    def __init__(self, solver: SolverController, commands: Commands) -> None:
        super().__init__()
        self.solver, self.document, self._commands = solver, solver.document, commands
        document = self.document
        self.cases = CaseActions(self, solver)
        self.plan_view, self.banner = PlanView(solver), Banner(solver, commands)
        self.form, self.why, self.problems = (ActivityForm(document), WhyPanel(solver), ProblemsPanel(document))
        self.side = parts.tabs("Side panel", {"Details": self.form, "Why": self.why, "Problems": self.problems})
        self.side.setMinimumWidth(290)
        self._makers: dict[str, tuple[str, str, Callable[[], QWidget]]] = {
            "plan": ("Plan", "chart-bar-horizontal", lambda: self.plan_view),
            "shop": ("Shop", "factory", self._shop_page),
            **{page.id: (page.title, page.icon, partial(page.make, document)) for page in PAGES},
            "compare": ("Compare cases", "git-diff", lambda: ComparePage(self.cases, commands)),
            "workload": ("Workload", "chart-bar", partial(self._report, "workload_page", "WorkloadPage")),
            "costs": ("Costs", "coin", partial(self._report, "costs_page", "CostsPage")),
        }
        self._clash_is_known = False
        self._made: dict[str, QWidget] = {}
        self.pages = parts.tabs("Pages", {title: QWidget() for title, _, _ in self._makers.values()})
        for place, (_, icon, _) in enumerate(self._makers.values()):
            self.pages.setTabIcon(place, theme.icon(icon))
        self.pages.currentChanged.connect(lambda place: self.show_page(list(self._makers)[place]))
        self.split = layouts.splitter(Qt.Orientation.Horizontal, self.pages, self.side)
        self.case_notice, self.overload_notice = CaseNotice(document), OverloadNotice(document)
        self.split.setStretchFactor(0, 1)
        self.split.setSizes([1000, _SIDE_WIDTH])
        layouts.tight(QVBoxLayout(self), self.split, self.case_notice, self.overload_notice, self.banner).setStretch(
            0, 1
        )
        self.show_page("plan")
        self._offer_reports()
        self._connect()

    def _connect(self) -> None:
        document, chart = self.document, self.plan_view.chart
        document.reveal_requested.connect(self.reveal)
        document.loaded.connect(lambda: self.show_page("plan"))
        document.loaded.connect(self._offer_shop)
        document.analysed.connect(self._count_problems)
        document.analysed.connect(self._offer_reports)
        document.schedule_changed.connect(self._forget_clash)
        document.told.connect(lambda text: self.banner.say(text, "news"))
        self.solver.has_errors.connect(partial(self.show_side, self.problems))
        self.solver.conflict_changed.connect(self._on_conflict)
        self.plan_view.changes.refused.connect(lambda text: self.banner.say(text, "warning"))
        self.plan_view.switched.connect(self.show_chain)
        self.why.chain_changed.connect(self.show_chain)
        self.why.chain_list.chosen.connect(lambda name: self.plan_view.grid.select_activities([name]))
        self.why.filter_wanted.connect(lambda _: self.show_page("plan"))
        self.why.filter_wanted.connect(self.plan_view.grid.search_bar.show_only)
        self.side.currentChanged.connect(self.show_chain)
        chart.gantt.double_clicked.connect(partial(self.show_side, self.form))
        for canvas in (chart.gantt, chart.profile):
            canvas.menu_requested.connect(self._show_chart_menu)

    def _report(self, module: str, name: str) -> QWidget:
        page: ReportPage = getattr(import_module(f"planner.ui.reports.{module}"), name)(self.document)
        page.activity_chosen.connect(self._show_activity)
        return page

    def _show_activity(self, name: str) -> None:
        self.show_page("plan")
        self.plan_view.grid.select_activities([name])
        self.plan_view.chart.bring_into_view(name)
        self.plan_view.focus()

    def _offer_reports(self) -> None:
        """Their tabs appear once the plan has something to put there. The menu always has them."""
        problem, plan = self.document.problem, self.document.project
        if problem is None and self.document.shown is not None:
            return
        wanted = {
            "workload": problem is not None and any(each.kind != "stock" for each in problem.resources),
            "costs": plan.budget is not None or (problem is not None and has_costs(problem)),
        }
        for name, is_wanted in wanted.items():
            place = list(self._makers).index(name)
            self.pages.setTabVisible(place, is_wanted or place == self.pages.currentIndex())

    def _shop_page(self) -> QWidget:
        from planner.ui.shop.page import ShopPage

        page = ShopPage(self.document, self._commands)
        page.orders.operation_chosen.connect(self._show_operation)
        return page

    def _show_operation(self, name: str) -> None:
        self.show_page("plan")
        self.plan_view.show_by_resource(True)
        self.document.select([name])

    def _show_shop_tab(self, name: str) -> None:
        parts.bring_forward(getattr(self.show_page("shop"), name))

    def _offer_shop(self) -> None:
        """Only a shop has this page, and one without orders begins there."""
        plan = self.document.project
        self.pages.setTabVisible(list(self._makers).index("shop"), is_shop(plan))
        if is_shop(plan) and not plan.orders and not plan.activities:
            self._show_shop_tab("orders" if plan.routings else "routings")

    @property
    def on_plan(self) -> bool:
        return self.isVisible() and self.pages.currentIndex() == 0

    def show_page(self, name: str) -> QWidget:
        """A page is built when it is first shown."""
        place = list(self._makers).index(name)
        if name not in self._made and (host := self.pages.widget(place)) is not None:
            self._made[name] = self._makers[name][2]()
            parts.fill(host, self._made[name])
        self.pages.setTabVisible(place, True)
        self.pages.setCurrentIndex(place)
        self._commands.refresh()
        return self._made[name]

    def show_side(self, panel: QWidget) -> None:
        self.side.setCurrentWidget(panel)
        self._set_side_visible(True)

    def _set_side_visible(self, visible: bool) -> None:
        self.side.setVisible(visible)
        self.show_chain()
        self._commands.refresh()

    def show_chain(self) -> None:
        asked_for = bool(self.plan_view.switches["chain"])
        if asked_for != self.why.wants_chain:
            self.why.wants_chain = asked_for
            self.why.refresh()
        self.plan_view.chart.marks.chain = self.why.chain if asked_for or self.why.isVisible() else {}
        self.plan_view.chart.marks_changed()

    def _on_conflict(self) -> None:
        """A clash is brought to the front once. After that the user may be mending it in another panel."""
        if self.solver.activity == "explaining" and not self._clash_is_known:
            self._clash_is_known = True
            self.show_side(self.why)

    def _forget_clash(self) -> None:
        self._clash_is_known &= self.document.outdated

    def _count_problems(self) -> None:
        count = len(self.document.findings)
        self.side.setTabText(self.side.indexOf(self.problems), f"Problems ({count})" if count else "Problems")
        if count and self.document.problem is None and self.document.undo_stack.count() == 0:
            self.show_side(self.problems)

    def reveal(self, where: str) -> None:
        section, grid = locate(where)[0], self.plan_view.grid
        if section in ("timeline", "status_date", "finish_by", "settings"):
            self._show_settings()
            return
        if section in ("orders", "routings", "shop"):
            self.show_page("shop").reveal(where)  # type: ignore[attr-defined]
            return
        if section in ("activities", "pins", "progress") or (section == "links" and where.count("/") <= 2):
            self.show_page("plan")
            self.plan_view.show_by_resource(False)
            if grid.reveal(where):
                if section == "activities":
                    self.form.reveal(where)
                return
        if (page := page_for(where)) is not None:
            self.show_page(page.id).reveal(where)  # type: ignore[attr-defined]

    def _show_settings(self) -> None:
        PlanSettingsDialog(self.document, self).open()

    def _add_recurring(self) -> None:
        commit_typing()
        RecurringDialog(self.document, self).open()

    def _record_progress(self) -> None:
        commit_typing()
        ProgressDialog(self.document, self).open()

    def _show_chart_menu(self, event: QContextMenuEvent) -> None:
        menu = QMenu(self)
        menu.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        menus.fill_menu(menu, menus.CHART_MENU, self._commands, {})
        menu.popup(event.globalPos())

    def _next_pane(self) -> None:
        chart = self.plan_view.chart
        panes = [
            pane
            for pane in (self.plan_view.grid, chart.gantt, chart.profile, self.side.tabBar(), self.pages.tabBar())
            if pane.isVisible()
        ]
        focus = QApplication.focusWidget()
        at = next(
            (
                place
                for place, pane in enumerate(panes)
                if focus is not None and (pane is focus or pane.isAncestorOf(focus))
            ),
            -1,
        )
        panes[(at + 1) % len(panes)].setFocus()

    def sheet(self) -> "Sheet":
        from planner.ui.page_setup import setup_from, sheet_of

        return sheet_of(self.plan_view, setup_from(self.plan_view.page_setup))

    def _print(self) -> None:
        from planner.ui.printing import PrintDialog

        PrintDialog(self.plan_view, folder_of(self.document)).open()

    def _export_picture(self) -> None:
        from planner.ui.printing import export_picture

        export_picture(self, self.sheet(), folder_of(self.document))

    def _optimise(self) -> None:
        commit_typing()
        self.solver.optimise()

    def _stop(self) -> None:
        self.solver.stop()
        self.cases.stop()

    def _toggle_replanning(self) -> None:
        plan = self.document.project
        settings = changed(plan.settings, replan=not plan.settings.replan)
        self.document.apply(
            f"Turn automatic replanning {'on' if settings.replan else 'off'}", changed(plan, settings=settings)
        )

    def _ask_earlier(self) -> None:
        self.show_side(self.why)
        self.why.ask_earlier()

    def page_commands(self) -> list[Command]:
        return [
            Command(
                name if name == "compare" else f"page_{name}",
                title,
                partial(self.show_page, name),
                f"Ctrl+{place}",
                icon,
            )
            for place, (name, (title, icon, _)) in enumerate(
                (row for row in self._makers.items() if row[0] != "shop"), 1
            )
        ]

    def commands(self) -> list[Command]:
        document, solver = self.document, self.solver

        def scheduled() -> bool:
            return document.shown is not None and not document.outdated

        def on_dates() -> bool:
            return document.project.timeline is not None and document.project.timeline.unit in ("minute", "hour", "day")

        def while_on_plan(command: Command) -> Command:
            return replace(command, enabled=lambda: self.on_plan and command.enabled())

        return [
            *map(while_on_plan, self.plan_view.commands()),
            *self.cases.commands(),
            *exchange_commands(self, document),
            *shop_commands(self, document, self._show_shop_tab),
            *self.page_commands(),
            Command(
                "solve",
                "&Optimise",
                self._optimise,
                "F9",
                "play",
                lambda: solver.activity != "optimising" and not self.cases.solving,
                tip="Find the best schedule",
            ),
            Command(
                "stop",
                "S&top",
                self._stop,
                "Shift+F9",
                "stop",
                lambda: solver.can_stop or self.cases.solving,
                tip="Stop, and keep the best schedule so far",
            ),
            Command(
                "replan",
                "&Replan Automatically",
                self._toggle_replanning,
                checked=lambda: document.project.settings.replan,
            ),
            Command("add_recurring", "Add Re&curring Activity…", self._add_recurring, "", "repeat", on_dates),
            Command("record_progress", "Record &Progress…", self._record_progress, "", "check-circle", scheduled),
            Command("plan_settings", "Plan Se&ttings…", self._show_settings, "Ctrl+,", "sliders-horizontal"),
            Command("print", "&Print…", self._print, "Ctrl+P", "printer", scheduled),
            Command("export_picture", "&Chart as PNG, SVG or PDF…", self._export_picture, "", "image", scheduled),
            Command("details", "De&tails", partial(self.show_side, self.form), "Alt+Return; Alt+Enter", "note-pencil"),
            Command("why", "Wh&y Is It Here?", partial(self.show_side, self.why), "F3", "question"),
            Command(
                "earlier", "Can It &Be Earlier?", self._ask_earlier, "Shift+F3", "rewind", self.why.can_ask_earlier
            ),
            Command("problems", "&Problems", partial(self.show_side, self.problems), "Ctrl+Shift+M", "warning"),
            Command(
                "side_panel",
                "Si&de Panel",
                lambda: self._set_side_visible(self.side.isHidden()),
                "F4",
                "layout",
                checked=lambda: not self.side.isHidden(),
                tip="Details, reasons and problems",
            ),
            Command("next_pane", "&Next Pane", self._next_pane, "F6"),
        ]

    def restore_layout(self, window_width: int) -> None:
        settings = QSettings()
        self.side.setVisible(bool(settings.value("layout/side", window_width >= _ROOM_FOR_SIDE_PANEL, bool)))
        for name, splitter in self._splitters().items():
            if isinstance(state := settings.value(f"layout/{name}"), QByteArray):
                splitter.restoreState(state)
        if isinstance(columns := settings.value("layout/columns"), QByteArray):
            self.plan_view.grid.restore_state(bytes(columns.data()))

    def save_layout(self) -> None:
        settings = QSettings()
        self.plan_view.show_by_resource(False)
        settings.setValue("layout/side", not self.side.isHidden())
        settings.setValue("layout/columns", QByteArray(self.plan_view.grid.save_state()))
        for name, splitter in self._splitters().items():
            settings.setValue(f"layout/{name}", splitter.saveState())

    def _splitters(self) -> dict[str, QSplitter]:
        return {"panel": self.split, "across": self.plan_view.chart.across, "upright": self.plan_view.chart.upright}
