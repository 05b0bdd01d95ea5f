"""Places in a project: JSON pointers such as /activities/3/window, and how they read in a sentence."""

from planner.model.errors import Finding
from planner.model.project import Link, Project, Step, Structure

SECTION_NOUNS = {
    "calendars": "calendar",
    "sets": "set",
    "parameters": "parameter",
    "variables": "variable",
    "activities": "activity",
    "resources": "resource",
    "links": "link",
    "structures": "structure",
    "constraints": "constraint",
    "objectives": "objective",
    "pins": "pin",
    "progress": "progress",
    "cases": "case",
    "orders": "order",
    "routings": "routing step",
}


def locate(where: str) -> tuple[str, int | None, list[str]]:
    """The section, the position in it if it is a list, and the keys below that."""
    section, *rest = where.removeprefix("/").split("/")
    if rest and rest[0].isdecimal():
        return section, int(rest[0]), rest[1:]
    return section, None, rest


def declaration_place(where: str) -> str:
    """The place of the whole declaration: /activities/3 for /activities/3/window."""
    return "/".join(where.split("/", 3)[:3])


def declared_name(name: str) -> str:
    """The declaration that a name in a result belongs to: `job` for its member `job(door)`."""
    return name.partition("(")[0]


def describe(project: Project, where: str) -> str:
    section, position, keys = locate(where)
    items = getattr(project, section, None) or ()
    if section not in SECTION_NOUNS or position is None or position >= len(items):
        return phrase(section.replace("_", " ") or "project", None, keys)
    item = items[position]
    if name := getattr(item, "name", None) or getattr(item, "activity", None):
        return phrase(SECTION_NOUNS[section], f"'{name}'", keys)
    if isinstance(item, Step):
        return phrase("operation", f"{item.operation} of '{item.order or item.product}'", keys)
    if isinstance(item, Link):
        return phrase("link", f"from '{item.from_}' to '{item.to}'", keys)
    if isinstance(item, Structure):
        return phrase(item.kind, f"'{item.parent}'", keys)
    return phrase(SECTION_NOUNS[section], str(position + 1), keys)


def as_people_see_it(project: Project, finding: Finding) -> str:
    """The finding's text, with the label of its declaration in place of the identifier."""
    section, position, keys = locate(finding.where)
    subject, items = describe(project, finding.where), getattr(project, section, None) or ()
    if section not in SECTION_NOUNS or position is None or position >= len(items):
        return finding.text
    label = getattr(items[position], "text", "")
    if not (label and finding.text.startswith(subject)):
        return finding.text
    return phrase(
        SECTION_NOUNS[section], f"“{label}”", [key.replace("_", " ") for key in keys]
    ) + finding.text.removeprefix(subject)


def phrase(noun: str, name: str | None, keys: list[str]) -> str:
    subject = noun.capitalize() + (f" {name}" if name else "")
    details = "".join(f" entry {int(key) + 1}" if key.isdecimal() else f", {key}" for key in keys)
    return subject + details
