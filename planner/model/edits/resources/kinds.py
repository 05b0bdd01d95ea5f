"""Machines, crews and stocks: the three ways in which planners think of a resource."""

from typing import Literal

from msgspec.structs import replace

from planner.model.errors import BadValue
from planner.model.project import Resource, Value

Kind = Literal["machine", "crew", "stock"]
AMPLE = 10**9
"""The upper limit of a stock that was given none."""
_SEQUENCING = ("transition", "group_set", "first_activity", "last_activity", "comes_before", "precedes")


def kind_of(resource: Resource) -> Kind:
    if resource.usage == "sequential":
        return "machine"
    high = (resource.level_range or (0, 0))[1]
    stocked = resource.initial_level or resource.begin_change or resource.end_change
    return "stock" if stocked or (not isinstance(high, str) and high >= AMPLE) else "crew"


def new_resource(kind: Kind, name: str, text: str, size: Value = 2) -> Resource:
    if kind == "machine":
        return Resource(name, "sequential", text=text)
    if kind == "crew":
        return Resource(name, "parallel", level_range=(0, size), text=text)
    return Resource(name, "parallel", level_range=(0, AMPLE), initial_level=100, text=text)


def as_kind(resource: Resource, kind: Kind) -> Resource:
    """Its activities stay on it. What the other kind cannot hold is never dropped unasked."""
    now = kind_of(resource)
    if kind == now:
        return resource
    if now == "machine" and any(getattr(resource, key) for key in _SEQUENCING):
        raise BadValue("Only a machine has changeovers, groups and order rules. Clear those first.")
    if now == "stock" and (resource.begin_change or resource.end_change or resource.initial_level):
        raise BadValue("Only a stock has an initial level and changes at start or finish. Clear those first.")
    if kind == "machine":
        if resource.capacity or any(amount != 1 for _, amount in resource.level_change):
            raise BadValue("A machine has no amounts and no capacity by date. Clear those first.")
        return replace(resource, usage="sequential", level_range=None, level_change=())
    held = tuple((entry, 1) for entry in resource.activities) if now == "machine" else resource.level_change
    return replace(
        resource,
        usage="parallel",
        transition_only_next=False,
        level_range=(0, 1 if kind == "crew" else AMPLE),
        level_change=held,
    )
