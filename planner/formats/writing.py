"""Writes a plan to a file, in the format that the file's name asks for."""

from pathlib import Path

from planner.formats.project_file import save_project
from planner.model.checker import Checked
from planner.model.errors import Finding, PlanError
from planner.model.project import Project


def needs_schedule(path: Path) -> bool:
    return path.suffix.lower() != ".json"


def write_file(path: Path, plan: Project, best: Checked | None) -> tuple[Finding, ...]:
    """Gives what the format cannot carry. Raises OSError if the file cannot be written."""
    if path.suffix.lower() != ".json":
        raise PlanError.at("", f"Planner cannot write '{path.suffix}' files. End the name in .plan.json.")
    save_project(plan, path)
    return ()
