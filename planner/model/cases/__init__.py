"""What-if cases. Each stores its differences from the base plan, so it follows later edits to the base."""

from planner.model.cases.comparing import differences
from planner.model.cases.storing import (
    Revision,
    across_cases,
    adopt,
    case_named,
    collisions_of,
    plan_of,
    revised,
    up_to_date,
    with_case_schedule,
    with_plan,
    without_unsaved_results,
)

__all__ = [
    "Revision",
    "across_cases",
    "adopt",
    "case_named",
    "collisions_of",
    "differences",
    "plan_of",
    "revised",
    "up_to_date",
    "with_case_schedule",
    "with_plan",
    "without_unsaved_results",
]
