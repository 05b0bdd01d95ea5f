"""Planner's Python API. Only the names in `__all__` are offered; every submodule is internal."""

from typing import TYPE_CHECKING, Any

from planner.model.errors import Finding, PlanError
from planner.model.project import (
    Activity,
    Calendar,
    Constraint,
    Link,
    Objective,
    Parameter,
    Project,
    Rate,
    Resource,
    Set,
    Structure,
    Timeline,
    Variable,
)

if TYPE_CHECKING:
    from planner.api import Result, check, load, replace, save, solve

__version__ = "0.1.0"
__all__ = [
    "Activity",
    "Calendar",
    "Constraint",
    "Finding",
    "Link",
    "Objective",
    "Parameter",
    "PlanError",
    "Project",
    "Rate",
    "Resource",
    "Result",
    "Set",
    "Structure",
    "Timeline",
    "Variable",
    "check",
    "load",
    "replace",
    "save",
    "solve",
]


def __getattr__(name: str) -> Any:
    """The functions load on first use, so that the window does not wait for them."""
    if name not in __all__:
        raise AttributeError(f"module 'planner' has no attribute '{name}'")
    from planner import api

    return getattr(api, name)
