"""The cells of orders and routings, as they are shown and typed."""

import re
from collections.abc import Iterable, Sequence

from msgspec.structs import replace

from planner.model.edits.reading import entries
from planner.model.edits.reading.records import appended
from planner.model.edits.reading.vocabulary import NameMaker, Vocabulary
from planner.model.errors import BadValue
from planner.model.operation_names import RESERVED
from planner.model.project import Project, Resource, Step

Crews = tuple[tuple[str, int | float], ...]
_NEW = "+"
"""Before the label of a resource that has been typed, until `with_typed_resources` has made it."""
_MINUTES = {"": 1, "s": 1 / 60, "sec": 1 / 60, "m": 1, "min": 1, "h": 60, "d": 1440}


def read_amount(text: str) -> int | float:
    if (number := entries.read_number(text)) < 0:
        raise BadValue("It cannot be negative.")
    return number


def minutes_text(minutes: float) -> str:
    return f"{minutes:.6g} min" if minutes else ""


def read_minutes(text: str) -> int | float:
    """Such as 45, 90s or 1.5h. A day has 24 hours."""
    if not text.strip():
        return 0
    if not (typed := re.fullmatch(r"\s*([\d.,]+)\s*([a-z]*)\s*", text.lower())) or typed[2] not in _MINUTES:
        raise BadValue(f"'{text}' is not a time. Type minutes, or a time such as 90s or 1.5h.")
    minutes = int(read_amount(typed[1]) * _MINUTES[typed[2]] * 10**9 + 1e-3) / 10**9
    return int(minutes) if minutes.is_integer() else minutes


def read_operation(text: str) -> str:
    if any(mark in text for mark in RESERVED):
        raise BadValue(f"An operation's number cannot contain any of {RESERVED}")
    return text.strip()


def _called(plan: Project, name: str) -> str:
    return entries.declared_text(plan.resources, name).removeprefix(_NEW)


def _named(plan: Project, label: str) -> str:
    position = entries.find_labelled(plan.resources, label)
    return _NEW + label.strip() if position is None else plan.resources[position].name


def _parts(plan: Project, text: str, separators: str) -> list[str]:
    """A resource's own label is not taken apart."""
    if entries.find_labelled(plan.resources, text) is not None:
        return [text]
    return list(filter(str.strip, re.split(separators, text)))


def machines_text(plan: Project, names: Iterable[str]) -> str:
    return " or ".join(_called(plan, name) for name in names)


def read_machines(plan: Project, text: str) -> tuple[str, ...]:
    return tuple(dict.fromkeys(_named(plan, part) for part in _parts(plan, text, r"\sor\s|[,;]")))


def crews_text(plan: Project, crews: Crews) -> str:
    return ", ".join(_called(plan, name) + f"[{units}]" * (units != 1) for name, units in crews)


def read_crews(plan: Project, text: str) -> Crews:
    """Such as "Setter, Fitter[2]"."""
    found = {}
    for part in _parts(plan, text, r"[,;+](?![^[]*\])"):
        counted = re.fullmatch(r"(.+?)\[(.*)\]\s*", part)
        found[_named(plan, counted[1] if counted else part)] = read_amount(counted[2]) if counted else 1
    return tuple(found.items())


def with_typed_resources(plan: Project) -> Project:
    """A name that is new under Machines becomes a machine on the usual shifts, and any other a crew."""
    maker, made = NameMaker(Vocabulary(plan)), dict[str, Resource]()

    def known(name: str, units: float | None = None) -> str:
        if not name.startswith(_NEW):
            return name
        if (label := name.removeprefix(_NEW)).casefold() not in made:
            new = Resource(maker.make(label), "sequential", kind="machine", calendar=plan.settings.calendar, text=label)
            if units is not None:
                new = replace(new, usage="parallel", kind="crew", level_range=(0, max(1, units)))
            made[label.casefold()] = new
        return made[label.casefold()].name

    def crews(rows: Crews) -> Crews:
        return tuple((known(name, units), units) for name, units in rows)

    steps: Sequence[Step] = [
        replace(
            step,
            machines=tuple(map(known, step.machines)),
            setters=crews(step.setters),
            operators=crews(step.operators),
        )
        for step in plan.routings
    ]
    return appended(replace(plan, routings=tuple(steps)), "resources", *made.values()) if made else plan


def products_of(plan: Project) -> list[str]:
    """Those that have a routing."""
    return sorted({step.product for step in plan.routings if not step.order}, key=str.casefold)


def free_order_number(plan: Project, stem: str = "Enquiry") -> str:
    taken = {order.name for order in plan.orders}
    return next(name for number in range(1, len(taken) + 2) if (name := f"{stem} {number}") not in taken)
