"""Persons, crews, machines and stocks, and the way from one to another. Its `usage` gives a resource's rules."""

from msgspec.structs import replace

from planner.model.assignments import assignments_of, reassigned, with_assignments
from planner.model.errors import BadValue
from planner.model.expansion.resources.keys import USAGE_KEYS
from planner.model.project import Resource, ResourceKind, Sharing, Value, kind_of

AMPLE = 10**9
"""The upper limit of a stock that was given none."""
_ONE, _ANY = (0, 1), (0, AMPLE)


def new_resource(kind: ResourceKind, name: str, text: str, size: Value = 2) -> Resource:
    """One without activities. `size` is the capacity of a crew."""
    if kind == "machine":
        return Resource(name, "sequential", text=text)
    if kind == "crew":
        return Resource(name, "parallel", level_range=(0, size), text=text)
    if kind == "person":
        return Resource(name, "parallel", level_range=_ONE, kind=kind, text=text)
    return Resource(name, "parallel", level_range=_ANY, initial_level=100, kind=kind, text=text)


def as_kind(resource: Resource, kind: ResourceKind) -> Resource:
    """It takes the usual usage of the kind only if that loses nothing: a person may keep a machine's changeovers."""
    now = kind_of(resource)
    if kind == now:
        return resource
    if "stock" in (kind, now) and (resource.rate or resource.rates):
        raise BadValue("A stock is paid by the unit, and the others by the time. Clear its rates first.")
    if now == "stock" and (resource.initial_level or not _only_holds(resource)):
        raise BadValue("Only a stock has an initial level and changes at start or finish. Clear those first.")
    if kind == "stock" or (kind == "crew" and not _has_sequencing(resource)):
        resource = as_parallel(resource)
    if resource.level_range in (_ONE, _ANY) and "stock" in (kind, now):
        resource = replace(resource, level_range=_ANY if kind == "stock" else _ONE)
    return simplified(_called(resource, kind))


def as_parallel(resource: Resource) -> Resource:
    """With a capacity of one, all of which each of its activities holds."""
    if resource.usage == "parallel":
        return resource
    if _has_sequencing(resource):
        raise BadValue("Its changeovers, groups and order rules need one activity at a time. Clear those first.")
    parallel = replace(resource, usage="parallel", transition_only_next=False, level_range=_ONE)
    return with_assignments(parallel, assignments_of(resource))


def with_capacity(resource: Resource, high: Value) -> Resource:
    """A machine or a person that is given more than one becomes a crew, unless it is a room or an oven."""
    kind = kind_of(resource)
    if resource.usage == "sequential":
        if high == 1:
            return resource
        resource = as_parallel(resource)
        if kind == "machine":
            kind = "crew"
    low = (resource.level_range or _ONE)[0]
    if not isinstance(high, str):
        if not isinstance(low, str) and high < low:
            raise BadValue("The maximum would be below the minimum.")
        if kind == "person" and high > 1:
            kind = "crew"
        elif kind == "person" and high > 0:
            resource = _with_part_time(resource, high)
    resource = replace(resource, level_range=(low, high))
    return simplified(resource if kind == kind_of(resource) else _called(resource, kind))


def _with_part_time(person: Resource, most: float) -> Resource:
    """What had all of the person's time still has all of it, and nothing asks for more than there is."""
    was = (person.level_range or _ONE)[1]
    rows = tuple(
        (activity, most if not isinstance(units, str) and (units == was or units > most) else units)
        for activity, units in person.level_change
    )
    return replace(person, level_change=rows)


def with_sharing(resource: Resource, sharing: Sharing | None) -> Resource:
    """It keeps its kind, and its groups with the times between them."""
    if sharing == resource.sharing:
        return resource
    kind, shared = kind_of(resource), replace(resource, sharing=sharing)
    if sharing is not None:
        return _called(as_parallel(shared), kind)
    if (plain := simplified(shared)).usage == "parallel" and plain.group_set is not None:
        raise BadValue("It has groups. Choose “No groups” under Changeovers first.")
    return plain


def simplified(resource: Resource) -> Resource:
    """A machine that does one whole activity at a time is sequential, so that it can have changeovers and an order."""
    if kind_of(resource) != "machine" or resource.usage == "sequential" or resource.level_range != _ONE:
        return resource
    assigned = assignments_of(resource)
    if any(each.given not in ({}, {"units": 1}) for each in assigned):
        return resource
    plain = reassigned(replace(resource, level_range=None), [(each, None) for each in assigned])
    if any(getattr(plain, key) for key in USAGE_KEYS["parallel"]):
        return resource
    return replace(plain, usage="sequential", kind=None)


def _called(resource: Resource, kind: ResourceKind) -> Resource:
    """A stock always says so, as it would otherwise turn into a crew with its last activity."""
    unsaid = replace(resource, kind=None)
    if kind != "stock" and kind_of(unsaid) == kind:
        return unsaid
    return replace(resource, kind=kind)


def _only_holds(resource: Resource) -> bool:
    return all(each.at_begin is None and each.at_end is None for each in assignments_of(resource))


def _has_sequencing(resource: Resource) -> bool:
    """Whether it has anything that a parallel resource cannot."""
    if resource.group_set is not None and resource.sharing is None:
        return True
    return any(getattr(resource, key) for key in USAGE_KEYS["sequential"] if key != "transition_only_next")
