"""A plan with its families expanded, its formulas resolved and its times as slot numbers.

Items refer to each other by position. Each has `where`, a JSON pointer to the declaration it came from.
"""

from planner.model.problem.activities import Activity, Bounds, Done, Recurrence, least_known
from planner.model.problem.domains import ALWAYS, Availability, own_domain
from planner.model.problem.resources import (
    Assignment,
    GroupPair,
    Need,
    Order,
    OrderKind,
    Override,
    Parallel,
    Resource,
    Sequential,
)
from planner.model.problem.rules import (
    Condition,
    Constraint,
    Distinct,
    Link,
    Objective,
    Pin,
    Structure,
    Task,
    TaskSchedule,
    Variable,
    expressions_of,
    link_kind,
)
from planner.model.problem.whole import Problem

__all__ = [
    "ALWAYS",
    "Activity",
    "Assignment",
    "Availability",
    "Bounds",
    "Condition",
    "Constraint",
    "Distinct",
    "Done",
    "GroupPair",
    "Link",
    "Need",
    "Objective",
    "Order",
    "OrderKind",
    "Override",
    "Parallel",
    "Pin",
    "Problem",
    "Recurrence",
    "Resource",
    "Sequential",
    "Structure",
    "Task",
    "TaskSchedule",
    "Variable",
    "expressions_of",
    "least_known",
    "link_kind",
    "own_domain",
]
