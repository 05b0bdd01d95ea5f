"""Edits as pure functions from one Project to the next. An edit that cannot be made raises BadValue."""

from planner.model.edits.activities.links import add_link
from planner.model.edits.activities.resizing import set_duration
from planner.model.edits.resources.limits import add_downtime, set_capacity

__all__ = ["add_downtime", "add_link", "set_capacity", "set_duration"]
