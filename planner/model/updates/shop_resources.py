"""Brings a shop's machines and operators, with their shifts and changeovers, into its plan."""

import math
from itertools import groupby, pairwise
from typing import Any

from msgspec.structs import replace

from planner.model.edits.reading.records import label_of
from planner.model.edits.reading.vocabulary import NameMaker, Vocabulary
from planner.model.edits.time.working_time import Week, hours_text
from planner.model.formulas.syntax import quote
from planner.model.project import Calendar, Project, Resource, Set
from planner.model.time.calendars import WEEKDAYS, read_shift
from planner.model.updates.shop_rows import ResourceRow, ShopRows
from planner.model.updates.tracking import Tracker


def week_text(week: Week) -> str:
    """Such as "Mon–Fri 06:00–22:00; Sat 06:00–14:00"."""
    parts = []
    for hours, alike in groupby(WEEKDAYS, week.get):
        first, *others = (day.title() for day in alike)
        if hours:
            parts.append(f"{'–'.join([first, *others[-1:]])} {hours_text(hours)}")
    return "; ".join(parts)


class ShopResources:
    """`names` has the resource of each label. None is ever removed: a list of machines may be incomplete."""

    def __init__(self, plan: Project, tracker: Tracker, slot_minutes: int) -> None:
        self._plan, self._tracker, self._slot_minutes = plan, tracker, slot_minutes
        self._maker = NameMaker(Vocabulary(plan))
        self._resources = {each.name: each for each in plan.resources}
        self._calendars, self._sets = list(plan.calendars), {each.name: each for each in plan.sets}
        self._usual = plan.settings.calendar
        remembered = plan.source.resources if plan.source else {}
        self.names = {label_of(each): each.name for each in plan.resources}
        self.names |= {label: name for label, name in remembered.items() if name in self._resources}

    def merged(self, rows: ShopRows) -> Project:
        if self._usual is None and rows.usual_week:
            self._usual = self._calendar(rows.usual_week)
        new = [row for row in rows.resources if row.label not in self.names]
        for row in new:
            self._add(row)
        for row in rows.resources:
            self._refresh(row, is_new=row in new)
        return replace(
            self._plan,
            resources=tuple(self._resources.values()),
            calendars=tuple(self._calendars),
            sets=tuple(self._sets.values()),
            settings=replace(self._plan.settings, calendar=self._usual),
        )

    def _calendar(self, week: Week, label: str = "") -> str:
        """One for each pattern. A new one takes the holidays of the usual calendar."""
        if found := next((each for each in self._calendars if each.week == week), None):
            return found.name
        name = self._maker.make(label or "shifts", "shifts")
        self._calendars.append(Calendar(name, self._usual, week, text=label or week_text(week)))
        return name

    def _add(self, row: ResourceRow) -> None:
        name = self.names[row.label] = self._maker.make(row.label, "machine" if row.is_machine else "operator")
        if row.is_machine:
            self._resources[name] = Resource(name, "sequential", kind="machine", calendar=self._usual, text=row.label)
        else:
            self._resources[name] = Resource(name, "parallel", kind="crew", level_range=(0, row.needed), text=row.label)
        self._tracker.tell("added", "machine" if row.is_machine else "operator", row.label)

    def _refresh(self, row: ResourceRow, is_new: bool) -> None:
        changeovers = [(*pair, minutes) for pair, minutes in row.changeovers.items()]
        given: dict[str, object] = {
            "shifts": row.week,
            "capacity": (row.units or row.shifts or row.in_batches)
            and [row.units, row.in_batches, [(shift.week, shift.count) for shift in row.shifts]],
            "changeovers": changeovers and [changeovers, row.setter],
        }
        if is_new:
            self._tracker.is_gone(f"resource {row.label}")
        news = self._tracker.news(f"resource {row.label}", {key: value for key, value in given.items() if value})
        old = resource = self._resources[self.names[row.label]]
        if "shifts" in news and row.week:
            resource = replace(resource, calendar=self._calendar(row.week))
        if "capacity" in news:
            resource = replace(resource, **self._capacity(row, resource))
        if "changeovers" in news and (resource.usage == "sequential" or resource.sharing):
            resource = replace(resource, **self._changeovers(row, resource))
        self._resources[old.name] = resource
        if resource != old and not is_new:
            self._tracker.tell("changed", "machine" if row.is_machine else "operator", row.label, news)

    def _capacity(self, row: ResourceRow, resource: Resource) -> dict[str, Any]:
        if resource.usage == "sequential" and (resource.group_set or ((row.units or 1) == 1 and not row.in_batches)):
            return {}
        keys: dict[str, Any] = {"usage": "parallel", "sharing": "batch" if row.in_batches else None}
        staffed = _staffing(row)
        most = max((count for _, _, count in staffed), default=row.units or 1)
        fewer = [(self._calendar(week, label), count) for label, week, count in staffed if count < most]
        return keys | {"level_range": (0, most), "capacity_by_calendar": tuple(fewer)}

    def _changeovers(self, row: ResourceRow, resource: Resource) -> dict[str, Any]:
        own = resource.group_set or next((each.group_set for each in self._resources.values() if each.group_set), None)
        declared = self._sets.get(own or "") or Set(self._maker.make("groups"), text="Changeover groups")
        groups = (*(declared.elements or ()), *(group for pair in row.changeovers for group in pair))
        self._sets[declared.name] = replace(declared, elements=tuple(dict.fromkeys(groups)))
        rows = [(*map(quote, pair), math.ceil(time / self._slot_minutes)) for pair, time in row.changeovers.items()]
        keys: dict[str, Any] = {"group_set": declared.name, "group_transition": tuple(r for r in rows if r[2])}
        if resource.usage == "sequential":
            keys |= {"transition_only_next": True, "transition_calendar": resource.calendar}
            keys |= {"transition_needs": ((self.names[row.setter], 1),)} if row.setter in self.names else {}
        return keys


def _staffing(row: ResourceRow) -> list[tuple[str, Week, int | float]]:
    """How many operators there are in which hours. Where shifts overlap, their people add up."""
    runs = [
        (day * 1440 + opens, day * 1440 + closes, shift.count)
        for shift in row.shifts
        for day, name in enumerate(WEEKDAYS)
        for opens, closes in (read_shift(*hours) for hours in shift.week.get(name, ()))
    ]
    edges = sorted({edge for run in runs for edge in run[:2]})
    weeks: dict[int | float, Week] = {}
    for start, stop in pairwise(edges):
        if count := sum(count for opens, closes, count in runs if opens <= start < closes):
            week, day = weeks.setdefault(count, {}), WEEKDAYS[start // 1440 % 7]
            opens, closes = (f"{minute // 60 % 24:02}:{minute % 60:02}" for minute in (start, stop))
            week[day] = (*week.get(day, ()), (opens, closes))
    return [(next((s.label for s in row.shifts if s.week == week), ""), week, count) for count, week in weeks.items()]
