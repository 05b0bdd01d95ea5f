"""Internal: turns a Project into a Problem."""

from planner.model.expansion.whole import expand, extend, timeline_of

__all__ = ["expand", "extend", "timeline_of"]
