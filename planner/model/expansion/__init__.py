"""Internal: turns a Project into a Problem."""

from planner.model.expansion.whole import expand, expand_again, expand_on, extend, timeline_of

__all__ = ["expand", "expand_again", "expand_on", "extend", "timeline_of"]
