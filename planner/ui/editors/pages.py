"""The pages beside the plan view. Each is imported and built when it is first shown."""

from collections.abc import Callable
from dataclasses import dataclass
from importlib import import_module
from typing import TYPE_CHECKING

from planner.model.places import locate
from planner.model.project import CHANGEOVER_KEYS
from planner.ui.document import Document

if TYPE_CHECKING:
    from planner.ui.editors.forms.page import Editor


@dataclass(frozen=True)
class Page:
    """`sections` are the keys of the file that it edits."""

    id: str
    title: str
    icon: str
    sections: tuple[str, ...]
    make: Callable[[Document], "Editor"]


def _maker(module: str, name: str) -> Callable[[Document], "Editor"]:
    return lambda document: getattr(import_module(f"planner.ui.editors.{module}"), name)(document)


_RULES = ("sets", "parameters", "variables", "constraints", "links", "structures", "pins", "progress")
PAGES = (
    Page("resources", "Resources", "users-three", ("resources",), _maker("resources.resources_page", "ResourcesPage")),
    Page(
        "calendars", "Calendars", "calendar-blank", ("calendars",), _maker("calendars.calendars_page", "CalendarsPage")
    ),
    Page(
        "changeovers",
        "Changeovers",
        "arrows-left-right",
        ("resources",),
        _maker("resources.changeovers_page", "ChangeoversPage"),
    ),
    Page("data", "Data and rules", "math-operations", _RULES, _maker("rules.data_page", "DataPage")),
    Page(
        "objectives",
        "Objectives",
        "target",
        ("objectives", "settings"),
        _maker("rules.objectives_page", "ObjectivesPage"),
    ),
)


def page_for(where: str) -> Page | None:
    """None for what the plan view or the plan settings edit."""
    section, _, keys = locate(where)
    if section == "resources" and keys and keys[0] in CHANGEOVER_KEYS:
        return next(page for page in PAGES if page.id == "changeovers")
    return next((page for page in PAGES if section in page.sections), None)
