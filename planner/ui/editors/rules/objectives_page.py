"""The Objectives page: what makes one schedule better than another, and how long to look for it."""

from functools import partial
from typing import Any

from msgspec.structs import replace

from planner.model.edits import objectives
from planner.model.edits.reading.entries import read_number
from planner.model.edits.reading.sheet import Sheet
from planner.model.errors import BadValue
from planner.model.numbers import plain
from planner.model.project import Objective
from planner.model.schedules.comparison import has_costs
from planner.ui.document import Document
from planner.ui.editors.forms import fields, parts
from planner.ui.editors.forms.fields import CHECK, FORMULA, Codec, Field, or_else, pick
from planner.ui.editors.forms.form import Form
from planner.ui.editors.forms.page import Editor
from planner.ui.editors.forms.sources import ListAt
from planner.ui.editors.forms.table import Table
from planner.ui.editors.workspace import Live

_AIM = pick({"minimize": "As low as possible", "maximize": "As high as possible"})


def _aim(objective: Objective) -> str:
    return "maximize" if objective.maximize is not None else "minimize"


_FORMULA = Field(
    "Formula",
    codec=FORMULA,
    width=22,
    required=True,
    show=lambda sheet, each: FORMULA.show(sheet, getattr(each, _aim(each))),
    store=lambda sheet, each, text: objectives.with_goal(each, _aim(each), FORMULA.read(sheet, text)),
)
_NAME = Field("Name", ("text",), width=22)
_DIRECTION = Field(
    "Aim",
    codec=_AIM,
    width=17,
    show=lambda sheet, each: _AIM.show(sheet, _aim(each)),
    store=lambda sheet, each, text: objectives.with_goal(each, _AIM.read(sheet, text), getattr(each, _aim(each))),
)


def _ranged(least: float, most: float, whole: bool, default: int | None) -> Codec:
    def read(_: Sheet, text: str) -> float:
        number = read_number(text)
        if not least <= number <= most or (whole and not isinstance(number, int)):
            raise BadValue(f"Type a {'whole ' * whole}number from {least:,} to {most:,}.")
        return number if whole else float(number)

    return or_else(Codec(lambda _, number: "" if number is None else f"{number:.12g}", read, numeric=True), default)


_SOLVER: list[Field | str] = [
    "Optimiser",
    Field(
        "Time limit (seconds)",
        ("time_limit",),
        _ranged(0.1, 1_000_000, False, None),
        "It stops sooner if it proves a schedule the best",
        "Automatic",
    ),
    Field("Workers", ("workers",), _ranged(1, 256, True, None), "How many processor threads it uses", "Automatic"),
    Field("Seed", ("seed",), _ranged(0, 2**31 - 1, True, 0), "Another seed makes it search differently"),
    Field("Replan automatically after each edit", ("replan",), CHECK),
]


class _Objectives(ListAt):
    def __init__(self) -> None:
        super().__init__(("objectives",), lambda _: Objective(""))

    def _all(self, sheet: Sheet) -> tuple[Any, ...]:
        return objectives.objectives_of(sheet.project)


class ObjectivesPage(Editor):
    def __init__(self, document: Document) -> None:
        super().__init__(document)
        result = Field("Result", width=9, read_only=True, show=self._result)
        empty = "With no objective, any schedule that keeps the rules will do.\nAdd one with the buttons above."
        self.listing = listing = Table(
            self.workspace, "Objectives", "objective", [_NAME, _DIRECTION, _FORMULA, result], _Objectives(), empty
        )
        document.schedule_changed.connect(listing.viewport().update)
        self._details = Form(
            self.workspace,
            ["Selected objective", _NAME, _DIRECTION, _FORMULA, fields.OPTIONAL_NAME, fields.COMMENT],
            listing.paths,
            lambda project: replace(project, objectives=objectives.objectives_of(project)),
        )
        listing.drives(self._details)
        presets = [parts.button(each.text, "plus", partial(self._add, each)) for each in objectives.PRESETS]
        bar = parts.row(*presets, parts.STRETCH, *listing.order_buttons(), listing.delete_button())
        hint = parts.note(
            "The first objective matters most. Each later one is improved without worsening those above it."
        )
        solver = Form(self.workspace, _SOLVER, lambda: [("settings",)])
        self._more = {
            "cost": parts.button("Least cost", "plus", self._add_least_cost, "The cheapest, and of those the earliest"),
            "due": parts.button("Just in time", "plus", self._add_just_in_time, "Finish by the due dates, not before"),
            "people": parts.button(objectives.SMOOTHEST, "plus", self._add_smoothest, "The lowest peaks of people"),
        }
        self.live = Live(self, self.workspace, self._offer_more)
        more = parts.row(*self._more.values(), parts.STRETCH)
        left = parts.column(bar, more, listing, hint, margin=parts.MARGIN)
        parts.fill(self, parts.side_by_side((left, 3), (parts.scrolling(self._details, solver, parts.STRETCH), 2)))

    def _offer_more(self) -> None:
        """Each once the plan has what it is about."""
        project, problem = self.document.project, self.workspace.problem
        self._more["cost"].setVisible(problem is not None and has_costs(problem))
        self._more["due"].setVisible(any(each.due is not None for each in project.activities))
        self._more["people"].setVisible(objectives.smoothest_workload(project) is not None)

    def _add_least_cost(self) -> None:
        self.document.apply("Add objective", objectives.with_first(self.document.project, objectives.LEAST_COST))

    def _add_just_in_time(self) -> None:
        both = objectives.LEAST_LATENESS, objectives.JUST_IN_TIME
        self.document.apply("Add objective", objectives.with_first(self.document.project, *both))

    def _add_smoothest(self) -> None:
        self.document.apply("Add objective", objectives.with_smoothest_workload(self.document.project))

    def _result(self, sheet: Sheet, objective: Objective) -> str:
        shown = None if self.document.outdated else self.document.shown
        pairs = zip(objectives.objectives_of(sheet.project), shown.objectives if shown else (), strict=False)
        return next((f"{plain(value):,}" for each, value in pairs if each is objective), "")

    def _add(self, new: Objective) -> None:
        """One that is there already is selected."""
        listed = [(each.minimize, each.maximize) for each in self.listing.rows.items]
        if (new.minimize, new.maximize) in listed:
            self.listing.go_to(listed.index((new.minimize, new.maximize)), 0)
        else:
            self.listing.add(new, edit=False)
