"""A shop's tables: orders, planned dates by key, load, and dispatch lists. Each starts with its header."""

from collections.abc import Iterable
from datetime import date, datetime, time

from planner.formats.exports.listings import Listing
from planner.formats.exports.timetable import Cell
from planner.model.errors import PlanError
from planner.model.problem.operations import ShopOrder
from planner.model.schedules.checker import Checked
from planner.model.shop.dispatch import DispatchList, Job, dispatch_lists
from planner.model.shop.load import loads_of
from planner.model.shop.periods import Grain
from planner.model.shop.routes import routes_of
from planner.model.time.timeline import DateTimeline

JOB_TITLES = ("Order", "Product", "Quantity", "Operation", "Set-up (min)", "Start", "Finish", "Due", "Notes")


class ShopLists:
    def __init__(self, checked: Checked) -> None:
        if not routes_of(checked) or not isinstance(timeline := checked.problem.timeline, DateTimeline):
            raise PlanError.at("", "The plan has no orders to report on.")
        self._checked, self._problem, self._timeline = checked, checked.problem, timeline

    def time(self, slot: int) -> datetime:
        return self._timeline.moment(slot).replace(tzinfo=None)

    def _due(self, order: ShopOrder) -> date | None:
        """One that runs until midnight is that day."""
        if order.due is None:
            return None
        return self.time(order.due).date() if (over := self.time(order.due + 1)).time() == time() else over

    def _hours(self, slots: int) -> float:
        return round(slots * self._timeline.slot_minutes / 60, 2)

    def label(self, resource: int | None) -> str:
        return "" if resource is None else self._problem.resources[resource].label

    def sheets(self, report: str, resource: int | None = None) -> dict[str, Listing]:
        """By title. Dispatch lists have a sheet for each machine."""
        if report != "dispatch":
            make = {"dates": self.dates, "orders": self.orders, "load": self.load}[report]
            return {report.title(): make()}
        lists = [each for each in dispatch_lists(self._checked) if resource in (None, each.machine)]
        machines = dict.fromkeys(each.machine for each in lists)
        titled = {self.label(at): self.dispatch(each for each in lists if each.machine == at) for at in machines}
        return titled or {"Dispatch": self.dispatch(())}

    def orders(self) -> Listing:
        rows: Listing = [["Order", "Product", "Quantity", "Due", "Planned start", "Planned finish", "Late by (hours)"]]
        for route in routes_of(self._checked).values():
            order, times = route.order, (self.time(route.begin), self.time(route.end))
            rows.append([order.name, order.product, order.quantity, self._due(order), *times, self._hours(route.late)])
        return rows

    def dates(self) -> Listing:
        """For the ERP: a row for each operation, by its key."""
        rows: Listing = [["Order", "Operation", "Machine", "Planned start", "Planned finish"]]
        for route in routes_of(self._checked).values():
            for each in route.operations:
                times = self.time(each.begin), self.time(each.end)
                rows.append([route.order.name, each.number, self.label(each.machine), *times])
        return rows

    def load(self, grain: Grain = "day") -> Listing:
        rows: Listing = [["Machine", "From", "Running (hours)", "Changeover (hours)", "Idle (hours)", "Load (%)"]]
        for machine in loads_of(self._checked, grain):
            for each in machine.periods:
                hours = map(self._hours, (each.running, each.changeover, each.idle))
                rows.append([self.label(machine.machine), self.time(each.begin), *hours, round(100 * each.share)])
        return rows

    def dispatch(self, lists: Iterable[DispatchList]) -> Listing:
        rows: Listing = [["Machine", "Shift", *JOB_TITLES]]
        for each in lists:
            rows += [[self.label(each.machine), self.time(each.begin), *self.job(job)] for job in each.jobs]
        return rows

    def job(self, job: Job) -> list[Cell]:
        """The cells under JOB_TITLES."""
        each, order, minutes = job.operation, job.operation.order, self._timeline.slot_minutes
        notes = ["Continued"] * job.continued
        notes += [f"Changeover of {job.changeover * minutes} min first"] * bool(job.changeover and not job.continued)
        if people := [self.label(at) for at in each.resources if at != each.machine]:
            notes.append(f"With {', '.join(people)}")
        what = order.name, order.product, order.quantity, f"{each.number} {each.text}".strip(), each.setup * minutes
        return [*what, self.time(each.begin), self.time(each.end), self._due(order), ". ".join(notes)]
