"""Reads machines, operators, shifts and changeovers, and finds those that a routing names."""

import re
from collections.abc import Iterable
from dataclasses import replace

from planner.formats.shops import vocabulary
from planner.formats.shops.fields import unit_of
from planner.formats.shops.layouts import TIMES
from planner.formats.shops.shifts import is_week, read_week, united
from planner.formats.shops.values import Values
from planner.formats.tables import words
from planner.formats.tables.cells import Row
from planner.model.edits.time.working_time import Week
from planner.model.errors import suggestion
from planner.model.updates.shop_rows import ResourceRow, Shift

_CHOICE = re.compile(rf"\s*[/|;,]\s*|\s(?:{'|'.join(words.OR)}|oppure|of|nebo|veya)\s|[、，]|或", re.IGNORECASE)
_TOGETHER = re.compile(rf"\s*[+;,&]\s*|\s(?:{'|'.join(words.AND)})\s")
_MOST_ALIKE = 6
"""A larger capacity of an ordinary machine is likelier to be hours or pieces than a number of machines."""


class Resources:
    """`rows` go by folded labels. `known` are the labels of those that the plan has already."""

    def __init__(self, known: Iterable[str]) -> None:
        self.rows: dict[str, ResourceRow] = {}
        self._known = {words.folded(label): label for label in known}
        self._centres: dict[str, list[str]] = {}
        self._shifts: dict[str, Week] = {}
        self._listed = False
        self._unlisted: set[str] = set()
        self._choices: dict[str, tuple[str, ...]] = {}

    def _row(self, label: str, is_machine: bool) -> ResourceRow:
        key = words.folded(label) or label
        return self.rows.setdefault(key, ResourceRow(self._known.get(key, label), is_machine))

    def read_shifts(self, values: Values) -> None:
        for row in values.layout.rows:
            spelt = next((row[at] for at in row.filled()[1:] if is_week(row[at])), "")
            name = values.label(row, "name") or values.label(row, "shifts")
            name = words.folded(row[row.filled()[0]] if name == spelt else name)
            if week := self._week(values, row, f"{values.label(row, 'days')} {spelt}" * bool(spelt)):
                self._shifts[name] = united([self._shifts.get(name, {}), week])

    def _week(self, values: Values, row: Row, text: str = "") -> Week | None:
        """From a cell of shifts, or from columns of days, starts and ends."""
        days, opens, closes = (values.label(row, field) for field in ("days", "from", "to"))
        field = "shifts"
        if opens and closes:
            field, text = "from", f"{days} {opens}-{closes}"
        elif not text and is_week(values.label(row, "shifts")):
            text = f"{days} {values.label(row, 'shifts')}"
        return values.read(row, field, lambda cell, _: read_week((text or cell).strip(), self._shifts), text)

    def read_machines(self, values: Values) -> None:
        self._listed = True
        for row in values.layout.rows:
            if not (label := values.label(row, "machine")):
                continue
            machine = self._row(label, is_machine=True)
            if week := self._week(values, row):
                machine.week = united([machine.week or {}, week])
            # A routing may call it by its work centre, or by another of its names.
            others = [values.label(row, field) for field in ("centre", "group", "type", "name", "description")]
            for other in filter(None, (*others, *(row[at] for at in values.spare_columns))):
                self._centres.setdefault(words.folded(other), []).append(machine.label)
            if setter := values.label(row, "setters"):
                machine.setter = self._row(setter, is_machine=False).label
            self._read_capacity(values, row, machine)

    def _read_capacity(self, values: Values, row: Row, machine: ResourceRow) -> None:
        def speaks_of_batches(text: str) -> bool:
            return any(words.has_word(text, word) for word in vocabulary.BATCH)

        kind, title = values.label(row, "type"), values.layout.header("capacity")
        capacity = None if unit_of(title) or "%" in title else values.number(row, "capacity")
        machine.in_batches = speaks_of_batches(kind) or (
            words.is_yes(kind) and speaks_of_batches(values.layout.header("type"))
        )
        machine.in_batches |= bool(capacity and capacity > 1) and speaks_of_batches(f"{title} {machine.label}")
        if capacity and not machine.in_batches and (capacity > _MOST_ALIKE or capacity % 1):
            values.note(row, f"The capacity of {machine.label} is left out: it is not a number of machines.")
            capacity = None
        machine.units = capacity or values.number(row, "count") or values.number(row, "quantity") or None

    def read_operators(self, values: Values) -> None:
        """A row is a person, or so many of a kind on one shift. Shifts may also be columns, with a count in each."""
        layout = values.layout
        by_column = {at: self._shifts_titled(layout.table.title(at)) for at in layout.table.columns}
        if counting := [at for at, week in by_column.items() if week]:
            layout.columns["count by shift"] = counting
        for row in layout.rows:
            if not (label := values.label(row, "operators") or values.label(row, "setters")):
                continue
            crew = self._row(label, is_machine=False)
            shifts = [
                Shift(layout.table.title(at), week, int(row[at]))
                for at, week in by_column.items()
                if week and row[at].isdecimal() and len(row[at]) < 7
            ]
            counts = (values.number(row, field) for field in ("count", "quantity", "capacity"))
            count = next((each for each in counts if each is not None), 1)
            if not shifts and (week := self._week(values, row)):
                shifts = [Shift(values.label(row, "shifts"), week, count)]
            if not shifts:
                crew.units = (crew.units or 0) + count
            for shift in (each for each in shifts if each.count):
                same = next((each for each in crew.shifts if each.week == shift.week), replace(shift, count=0))
                crew.shifts = [each for each in crew.shifts if each is not same]
                crew.shifts.append(replace(same, count=same.count + shift.count))
                crew.week = united([crew.week or {}, shift.week])

    def _shifts_titled(self, header: str) -> Week | None:
        folded = words.folded(header).removesuffix("shift")
        named = folded in self._shifts or any(folded in names for names in vocabulary.USUAL_SHIFTS.values())
        return read_week(header, self._shifts) if named or is_week(header) else None

    def read_changeovers(self, values: Values) -> None:
        """A row without a machine holds for all."""
        field = next(filter(values.layout.has, reversed(TIMES)))
        for row in values.layout.rows:
            pair = values.label(row, "from"), values.label(row, "to")
            if all(pair) and (minutes := values.minutes(row, field)) is not None:
                self._change_over(values, row, pair, minutes)

    def read_matrix(self, values: Values) -> None:
        table = values.layout.table
        for row in table.rows:
            for column in row.filled()[1:]:
                if (minutes := values.about("setup", column).minutes(row, "setup")) is not None:
                    self._change_over(values, row, (row[0], table.title(column)), minutes)

    def _change_over(self, values: Values, row: Row, pair: tuple[str, str], minutes: float) -> None:
        named = self.machines(values, row) if values.table.kind == "changeovers" else ()
        for machine in [self._row(label, True) for label in named] or self.rows.values():
            if machine.is_machine:
                machine.changeovers[pair] = minutes
                if setter := values.label(row, "setters"):
                    machine.setter = setter
        if setter := values.label(row, "setters"):
            self._row(setter, is_machine=False)

    def machines(self, values: Values, row: Row) -> tuple[str, ...]:
        """The labels of those that a step may take. Where machines are listed, one that is not is reported."""
        columns = values.layout.columns
        cells = [row[at] for field in ("machine", "alternative") for at in columns.get(field, ())]
        if not any(cells):
            cells = [values.label(row, "centre")]
        if (key := "\n".join(cells)) in self._choices:
            return self._choices[key]
        labels = [label for cell in cells if not words.is_blank(cell) for label in self._split(cell)]
        unknown = [label for label in labels if self._listed and not self._is_listed(label)]
        for label in unknown:
            hint = suggestion(label, (each.label for each in self.rows.values() if self._is_listed(each.label)))
            fate = "It is added, with the usual shifts" if unknown == labels else "The step takes one of the others"
            values.note(row, f"The machine '{label}' is not in the list of machines. {fate}.{hint}")
        if unknown == labels:
            self._unlisted.update(map(words.folded, unknown))
        kept = labels if unknown == labels else [label for label in labels if label not in unknown]
        found = tuple(dict.fromkeys(self._row(label, is_machine=True).label for label in kept))
        if not unknown:
            self._choices[key] = found
        return found

    def _is_listed(self, label: str) -> bool:
        key = words.folded(label)
        return (key in self.rows and key not in self._unlisted) or key in self._known

    def _split(self, cell: str) -> list[str]:
        """A name that is listed is not taken apart. "Lathe 1/2" is two lathes, and a work centre is its machines."""
        cell = " ".join(cell.split())
        found: list[str] = []
        for part in [cell] if self._is_listed(cell) else filter(None, _CHOICE.split(cell)):
            if found and part.isdecimal() and (stem := re.fullmatch(r"(.*[^\W\d].*?)\d+", found[-1])):
                part = part if self._is_listed(part) else stem[1] + part
            found += [part] if self._is_listed(part) else self._centres.get(words.folded(part), [part])
        return found

    def crews(self, values: Values, row: Row, field: str) -> tuple[tuple[str, int | float], ...]:
        """Such as "Setter", "2 Fitter", "Fitter x2" or "Fitter[0.5]". A bare number counts the shop's operators."""
        if not (cell := values.label(row, field)) or words.folded(cell) in words.NO:
            return ()
        found: dict[str, int | float] = {}
        for part in [cell] if re.fullmatch(r"\d+,\d+", cell) else filter(None, _TOGETHER.split(cell)):
            label, units = part, "1"
            if re.fullmatch(r"\d{1,4}([.,]\d{1,4})?", part) or words.is_yes(part):
                label, units = self._only_crew(field), "1" if words.is_yes(part) else part
            elif not self._is_listed(part):
                if counted := re.fullmatch(r"(\d{1,4}) ?[x×]? (.+)", part):
                    units, label = counted.groups()
                elif counted := re.fullmatch(r"(.+?) ?(?:[\[(]| [x×] ?)(\d{1,4}(?:\.\d{1,4})?)[\])]?", part):
                    label, units = counted.groups()
            amount = float(units.replace(",", "."))
            if amount:
                crew = self._row(label, is_machine=False)
                found[crew.label] = int(amount) if amount.is_integer() else amount
                crew.needed = max(crew.needed, found[crew.label])
        return tuple(found.items())

    def _only_crew(self, field: str) -> str:
        crews = [row.label for row in self.rows.values() if not row.is_machine]
        fitting = [label for label in crews if words.folded(label) in vocabulary.HEADERS[field]]
        return next(iter(fitting or crews * (len(crews) == 1)), "Setter" if field == "setters" else "Operator")
