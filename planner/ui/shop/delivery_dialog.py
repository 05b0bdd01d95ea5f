"""When can we deliver? The date that moves nothing else, beside that of a rush order."""

from functools import partial

from msgspec.structs import replace
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QLineEdit, QWidget

from planner.engine.promising import Enquiry, Promise, quick_date
from planner.model import cases
from planner.model.case_records import SavedSchedule
from planner.model.control import Control
from planner.model.errors import BadValue, PlanError
from planner.model.project import Order, Project
from planner.model.schedules.comparison import counted, time_text
from planner.model.schedules.saving import same_statement, to_saved
from planner.model.shop import cells
from planner.model.time.timeline import DateTimeline
from planner.ui.document import Document
from planner.ui.editors.entry.dates import finish_text
from planner.ui.editors.entry.line import Entry, Typing
from planner.ui.editors.forms import parts
from planner.ui.editors.plan_dialogs import FormDialog
from planner.ui.jobs import Job, Post

_MOST_NAMED = 8


class _Answer(QWidget):
    def __init__(self, title: str, verb: str, dialog: "DeliveryDialog") -> None:
        super().__init__()
        self.promise: Promise | None = None
        self.date, self.effects = parts.note(role="heading"), parts.note(role="")
        self.take = parts.button(verb, "plus", lambda: dialog.add_order(self.promise))
        parts.fill(self, parts.column(parts.note(title), self.date, self.effects, parts.STRETCH, self.take))
        self.wait("")

    def wait(self, text: str) -> None:
        self.promise = None
        self.date.setText(text)
        self.effects.setText("")
        self.take.setEnabled(False)

    def show_promise(self, promise: Promise | None) -> None:
        if promise is None:
            self.wait("No date was found")
            self.effects.setText("The plan's rules leave no such place. Add the order, and press F9.")
            return
        self.promise, timeline = promise, promise.checked.problem.timeline
        self.date.setText(finish_text(timeline, promise.route.begin, promise.route.end))
        late = [f"{route.order.name}, by {time_text(timeline, route.late)}" for route in promise.made_late]
        lines = (
            [f"It makes {counted(len(late), 'order')} late:", *late[:_MOST_NAMED]]
            if late
            else ["It makes no order late."]
        )
        lines += ["…"] * (len(late) > _MOST_NAMED)
        if later := [route.order.name for route in promise.made_later]:
            named = ", ".join(later[:_MOST_NAMED]) + ", …" * (len(later) > _MOST_NAMED)
            lines.append(f"Late already, and then later still: {named}")
        self.effects.setText("\n".join(lines))
        self.take.setEnabled(True)


class DeliveryDialog(FormDialog):
    def __init__(self, parent: QWidget, document: Document) -> None:
        super().__init__(parent, "When Can We Deliver?", "Find the Dates")
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self._document, self._asked_of = document, document.project
        self._job: Job | None = None
        self._order: Order | None = None
        self.product, self.quantity = Entry(Typing(lambda: cells.products_of(document.project))), QLineEdit()
        self.number = QLineEdit(cells.free_order_number(document.project))
        self.calm = _Answer("Without moving anything else", "Add the order", self)
        self.rush = _Answer("As a rush order", "Add it as a rush order", self)
        answers = parts.side_by_side((self.calm, 1), (self.rush, 1), gap=True)
        answers.setMinimumHeight(270)
        self.setMinimumWidth(620)
        self.lay_out(
            self.form({"Product": self.product, "Quantity": self.quantity, "Order number": self.number}), answers
        )
        for line in (self.product, self.quantity, self.number):
            line.textChanged.connect(partial(self._forget, ""))

    def _forget(self, text: str, _: object = None) -> None:
        if self._job is not None:
            self._job.cancel()
        self.error.hide()
        for answer in (self.calm, self.rush):
            answer.wait(text)

    def _typed_order(self, plan: Project) -> Order:
        known = {product.casefold(): product for product in cells.products_of(plan)}

        def product(text: str) -> str:
            if text.strip().casefold() not in known:
                raise BadValue("Choose one that has a routing.")
            return known[text.strip().casefold()]

        def number(text: str) -> str:
            if not text.strip() or any(order.name == text.strip() for order in plan.orders):
                raise BadValue("Type one that no other order has.")
            return text.strip()

        what = self.read(self.product, product, True) or "", self.read(self.quantity, cells.read_amount, True) or 0
        return Order(self.read(self.number, number, True) or "", *what)

    def accept(self) -> None:
        plan, shown = self._document.project, self._document.shown
        self._forget("")
        try:
            order = self._order = self._typed_order(plan)
            if shown is None or self._document.outdated:
                raise BadValue("The schedule is out of date. Press F9 first.")
        except BadValue as error:
            self.refuse(error)
            return

        def work(control: Control, post: Post) -> Promise | None:
            if route := quick_date(plan, shown, order, control):
                post(partial(self.calm.wait, finish_text(shown.problem.timeline, route.begin, route.end)))
            enquiry = Enquiry(plan, shown, order, control)
            post(partial(self.calm.show_promise, enquiry.in_the_gaps()))
            return enquiry.as_a_rush()

        self._forget("Working it out…")
        self._asked_of = plan
        self._job = self._document.jobs.start(work, self.rush.show_promise, failed=self._fail)

    def _fail(self, error: Exception) -> None:
        self._forget("")
        if isinstance(error, PlanError):
            self.refuse(BadValue(error.findings[0].text))
        else:
            self._document.jobs.failed.emit(error)

    def add_order(self, promise: Promise | None) -> None:
        """It is due on the day that was promised, and takes the place that was found."""
        document, plan = self._document, self._document.project
        if promise is None or self._order is None or not same_statement(plan, self._asked_of):
            return
        timeline = promise.checked.problem.timeline
        assert isinstance(timeline, DateTimeline)
        order = replace(self._order, due=str(timeline.moment(promise.route.end - 1).date()))
        schedule: SavedSchedule = to_saved(promise.checked)
        stored = cases.with_plan(
            document.stored, document.case, replace(plan, orders=(*plan.orders, order), schedule=schedule)
        )
        document.apply_to_file(f"Add order {order.name}", stored, document.case)
        super().accept()

    def done(self, result: int) -> None:
        self._forget("")
        super().done(result)
