"""Reads the resources and assignments of MS Project XML, with their work, their cost and their splits."""

from datetime import date, datetime, timedelta
from xml.etree.ElementTree import Element

from planner.formats.fields import Fields
from planner.formats.mspdi import codes
from planner.formats.programmes.hours import Hours
from planner.formats.programmes.records import Crew, Task
from planner.formats.report import Report
from planner.model.control import watched

_EARLIEST, _LATEST = date(1984, 1, 1), date(2049, 12, 31)
"""How MS Project writes that a period has no start or no end."""

Period = tuple[datetime, datetime]


class Resources:
    def __init__(self, root: Element, calendars: dict[int, Hours], usual: Hours, report: Report) -> None:
        self._root, self._report = root, report
        self.crews: dict[str, Crew] = {}
        self._per_use: dict[Crew, float] = {}
        self._of_money: set[Crew] = set()
        for element in watched(root.iterfind("Resources/Resource"), "Reading resources"):
            fields = Fields.of(element, f"resource {element.findtext('ID', '').strip()}".strip())
            if fields.flag("IsNull") or (fields["UID"] == "0" and fields["ID"] in ("", "0")):
                continue
            crew = self.crews[fields["UID"]] = Crew(fields["Name"] or fields.where.capitalize(), notes=fields["Notes"])
            self._read_rates(crew, element, fields)
            kind = fields.integer("Type", codes.WORK_RESOURCE)
            if kind == codes.COST_RESOURCE or fields.flag("IsCostResource"):
                crew.kind, crew.capacity, crew.rate = "stock", None, 1
                self._of_money.add(crew)
            elif kind != codes.WORK_RESOURCE:
                crew.kind, crew.capacity, crew.unit = "stock", None, fields["MaterialLabel"]
            else:
                crew.capacity = max(0, fields.number("MaxUnits", 1))
                crew.hours = calendars.get(fields.integer("CalendarUID", -1), usual)
                periods = element.iterfind("AvailabilityPeriods/AvailabilityPeriod")
                _set_availability(crew, [Fields.of(period, fields.where) for period in periods])

    def _read_rates(self, crew: Crew, element: Element, fields: Fields) -> None:
        """Those of table A, which is the usual one."""
        rows = (Fields.of(rate, fields.where) for rate in element.iterfind("Rates/Rate"))
        dated = [(row.moment("RatesFrom") or datetime.min, row) for row in rows if not row.integer("RateTable")]
        dated.sort(key=lambda pair: pair[0])
        first = dated[0][1] if dated else fields
        crew.rate, self._per_use[crew] = first.number("StandardRate"), codes.money(first, "CostPerUse")
        crew.rate_changes = [(start, row.number("StandardRate")) for start, row in dated[1:] if start > datetime.min]

    def assign(self, tasks: dict[str, Task]) -> None:
        """`tasks` are by their UIDs."""
        busy: dict[Task, list[Period]] = {}
        for element in watched(self._root.iterfind("Assignments/Assignment"), "Reading resources"):
            fields = Fields.of(element, f"assignment {element.findtext('UID', '').strip()}")
            if (task := tasks.get(fields["TaskUID"])) is None:
                continue
            crew, units = self.crews.get(fields["ResourceUID"]), max(0, fields.number("Units", 1))
            work = codes.duration_minutes(fields, "Work")
            if crew is not None and crew.kind == "stock":
                # The format keeps a quantity of material as that many hours of work.
                amount = codes.money(fields, "Cost") if crew in self._of_money else work / 60 or units
                task.takes[crew] = task.takes.get(crew, 0) + max(0, amount)
                task.cost += self._per_use[crew]
                continue
            task.split |= fields.integer("WorkContour") == codes.EDITED_CONTOUR
            busy.setdefault(task, []).extend(_periods_of_work(element, fields, task))
            if crew is not None:
                task.demands[crew] = task.demands.get(crew, 0) + units
                task.cost += self._per_use[crew] * units
                if work:
                    task.efforts[crew] = task.efforts.get(crew, 0) + work
        for task, periods in busy.items():
            if task.split:
                task.pauses += _gaps(periods)


def _periods_of_work(assignment: Element, fields: Fields, task: Task) -> list[Period]:
    rows = [Fields.of(row, fields.where) for row in assignment.iterfind("TimephasedData")]
    rows = [row for row in rows if row.integer("Type") in (codes.REMAINING_WORK, codes.ACTUAL_WORK)]
    busy = [row for row in rows if row["Value"].startswith("P") and codes.duration_minutes(row, "Value")]
    periods = [(row.moment("Start") or task.start, row.moment("Finish") or task.finish) for row in busy or [fields]]
    return [(start, finish) for start, finish in periods if start and finish]


def _gaps(periods: list[Period]) -> list[Period]:
    gaps, reached = [], None
    for start, finish in sorted(periods):
        if reached is not None and start > reached:
            gaps.append((reached, start))
        reached = max(reached or finish, finish)
    return gaps


def _set_availability(crew: Crew, periods: list[Fields]) -> None:
    """Outside its periods a resource is not available."""
    changes: dict[date, float] = {}
    for period in periods:
        if (last := period.moment("AvailableTo")) and last.date() < _LATEST:
            changes.setdefault(last.date() + timedelta(days=1), 0)
        first = period.moment("AvailableFrom")
        changes[max(first.date(), _EARLIEST) if first else _EARLIEST] = max(0, period.number("AvailableUnits", 1))
    if changes:
        crew.capacity = changes.pop(_EARLIEST, 0)
        crew.changes = sorted(changes.items())
