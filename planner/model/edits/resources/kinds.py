"""Machines, crews and stocks: the three ways in which planners think of a resource."""

from msgspec.structs import replace

from planner.model.assignments import assignments_of, reassigned, with_assignments
from planner.model.errors import BadValue
from planner.model.project import Resource, ResourceKind, Value, kind_of

AMPLE = 10**9
"""The upper limit of a stock that was given none."""
_SEQUENCING = ("transition", "group_set", "first_activity", "last_activity", "comes_before", "precedes")


def new_resource(kind: ResourceKind, name: str, text: str, size: Value = 2) -> Resource:
    if kind == "machine":
        return Resource(name, "sequential", text=text)
    if kind == "crew":
        return Resource(name, "parallel", level_range=(0, size), text=text)
    return Resource(name, "parallel", level_range=(0, AMPLE), initial_level=100, kind=kind, text=text)


def as_kind(resource: Resource, kind: ResourceKind) -> Resource:
    """Its activities stay on it. What the other kind cannot hold is never dropped unasked."""
    now, assigned = kind_of(resource), assignments_of(resource)
    if kind == now:
        return resource
    if now == "machine" and any(getattr(resource, key) for key in _SEQUENCING):
        raise BadValue("Only a machine has changeovers, groups and order rules. Clear those first.")
    if kind != "stock" and (resource.initial_level or any({*each.given} - {"units"} for each in assigned)):
        raise BadValue("Only a stock has an initial level and changes at start or finish. Clear those first.")
    resource = replace(resource, kind=kind if kind == "stock" else None)
    if kind == "machine":
        if resource.capacity or any(each.units not in (None, 1) for each in assigned):
            raise BadValue("A machine has no amounts and no capacity by date. Clear those first.")
        return reassigned(replace(resource, usage="sequential", level_range=None), [(a, None) for a in assigned])
    high = 1 if kind == "crew" else AMPLE
    resource = replace(resource, usage="parallel", transition_only_next=False, level_range=(0, high))
    return with_assignments(resource, assigned) if now == "machine" else resource
