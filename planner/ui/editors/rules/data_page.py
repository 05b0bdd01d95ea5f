"""The Data and rules page: all that formulas work with, and every rule of the plan in a table."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import Any

from PySide6.QtWidgets import QCheckBox, QWidget

from planner.model.edits.reading.sheet import Sheet
from planner.model.edits.references.deleting import delete, usual_duration
from planner.model.edits.references.effects import Edited
from planner.model.project import Activity, Constraint, Link, Parameter, Pin, Progress, Set, Structure, Variable
from planner.ui import theme
from planner.ui.document import Document
from planner.ui.editors.activities import activity_fields
from planner.ui.editors.forms import fields, parts
from planner.ui.editors.forms.elements_table import elements_table
from planner.ui.editors.forms.fields import Field
from planner.ui.editors.forms.form import Form
from planner.ui.editors.forms.members_table import members_table
from planner.ui.editors.forms.page import Editor, list_and_details
from planner.ui.editors.forms.sources import ListAt, below
from planner.ui.editors.forms.table import Table
from planner.ui.editors.rules import data_fields
from planner.ui.editors.rules.parameter_values import ParameterValues

_PURPOSE = {
    "Sets": "A set is a list of things, such as orders or colours.",
    "Parameters": "A parameter is a number, or a table of them over sets.",
    "Variables": "A variable is a number that the optimiser chooses.",
    "Constraints": "A constraint is a condition that every schedule meets.",
    "Links": "All links, with those that are typed under Predecessors.",
    "Structures": "Summaries, choices and synchronised activities.",
    "Pins": "A pinned activity stays where it was put.",
    "Progress": "Work that has started stays as it happened.",
}
_EMPTY = {
    **dict.fromkeys(("sets", "parameters", "variables"), "Type a name above to make one."),
    **dict.fromkeys(("links", "structures"), "Type the name or row number of an activity above to make one."),
    "constraints": "Type a condition above, such as walls.End + 2 <= roof.Begin.",
    "pins": "Drag a bar, or type a Start in the grid, to pin an activity.",
    "progress": "Type an actual start in an activity's form.",
    "activities": ("A family has one activity for each element of a set.\nMake the set first, then type a name above."),
}


def _purpose(listing: Table) -> QWidget:
    return theme.label(_PURPOSE[listing.accessibleName()], "muted")


def _deleter(section: str) -> Callable[[Sheet, list[int]], Edited]:
    return lambda sheet, positions: delete(sheet.project, section, positions)


class DataPage(Editor):
    def __init__(self, document: Document) -> None:
        super().__init__(document)
        self.tabs = parts.tabs(
            "Data and rules",
            {
                "Sets": self._sets(),
                "Parameters": self._parameters(),
                "Families": self._families(),
                "Variables": self._with_members(
                    "variable", data_fields.VARIABLES, data_fields.VARIABLE, Variable("", (0, 100))
                ),
                "Constraints": self._with_members(
                    "constraint", data_fields.CONSTRAINTS, data_fields.CONSTRAINT, Constraint("")
                ),
                "Links": self._with_members(
                    "link", data_fields.LINKS, data_fields.LINK, Link("end_before_begin", "", "")
                ),
                "Structures": self._structures(),
                "Pins": self._alone(self._listing("pins", "pin", data_fields.PINS, Pin(""))),
                "Progress": self._alone(
                    self._listing("progress", "progress record", data_fields.PROGRESS, Progress(""))
                ),
            },
        )
        parts.fill(self, self.tabs)

    def _listing(self, section: str, noun: str, columns: Sequence[Field], blank: Any) -> Table:
        named = section in ("sets", "parameters", "variables")
        source = ListAt((section,), lambda _: blank, delete=_deleter(section) if named else None)
        return Table(self.workspace, section.capitalize(), noun, columns, source, _EMPTY[section])

    def _alone(self, listing: Table) -> QWidget:
        return parts.column(
            parts.row(_purpose(listing), parts.STRETCH, listing.delete_button()), listing, margin=parts.MARGIN
        )

    def _beside(
        self, listing: Table, form: Sequence[Field | str], title: str, content: QWidget, first: bool = False
    ) -> QWidget:
        """With `first`, the content matters more than the form and stands above it."""
        both = [Form(self.workspace, form, listing.paths), parts.titled(title, content)]
        return list_and_details(listing, parts.scrolling(*both[:: -1 if first else 1]), _purpose(listing))

    def _with_members(self, noun: str, columns: Sequence[Field], form: Sequence[Field | str], blank: Any) -> QWidget:
        listing = self._listing(f"{noun}s", noun, columns, blank)
        return self._beside(listing, form, "Expands to", members_table(self.workspace, listing.path))

    def _sets(self) -> QWidget:
        listing = self._listing("sets", "set", data_fields.SETS, Set(""))
        elements = elements_table(self.workspace, "Elements", "element", listing.path)
        return self._beside(listing, data_fields.SET, "Elements", elements, first=True)

    def _parameters(self) -> QWidget:
        listing = self._listing("parameters", "parameter", data_fields.PARAMETERS, Parameter(""))
        values = ParameterValues(self.workspace, listing.path)
        listing.drives(values)
        return self._beside(listing, data_fields.PARAMETER, "Values", values, first=True)

    def _structures(self) -> QWidget:
        listing = self._listing("structures", "structure", data_fields.STRUCTURES, Structure("span", ""))
        source = ListAt(below(listing.path, "members"), lambda _: "")
        members = Table(
            self.workspace, "Parts", "part", [Field("Activity", (), fields.ACTIVITY, required=True)], source
        )
        both = parts.side_by_side((members, 2), (members_table(self.workspace, listing.path), 3), gap=True)
        return self._beside(listing, data_fields.STRUCTURE, "Parts, and what they expand to", both, first=True)

    def _families(self) -> QWidget:
        everything = QCheckBox("Show single activities and options too")

        def keep(sheet: Sheet) -> list[int]:
            return [at for at, each in enumerate(sheet.project.activities) if each.for_ or everything.isChecked()]

        def blank(sheet: Sheet) -> Activity:
            return Activity("", size=usual_duration(sheet), calendar=sheet.project.settings.calendar)

        source = ListAt(("activities",), blank, keep, _deleter("activities"))
        each = replace(activity_fields.FOR_EACH, required=True)
        columns = [fields.NAME, each, fields.IDENTIFIER]
        listing = Table(self.workspace, "Families", "activity", columns, source, _EMPTY["activities"])
        everything.toggled.connect(listing.live.request)
        forms = {
            "General": [*activity_fields.TIMING, *activity_fields.PROGRESS],
            "More": [*activity_fields.OPTIONS, *activity_fields.FORMULAS],
        }
        tabs = {
            title: parts.scrolling(Form(self.workspace, form, listing.paths), parts.STRETCH)
            for title, form in forms.items()
        }
        members = parts.column(members_table(self.workspace, listing.path), margin=parts.MARGIN)
        return list_and_details(listing, parts.tabs("Family details", {"Members": members} | tabs), everything)
