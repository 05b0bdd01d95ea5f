"""Brings what has changed in a plan's source into the plan, row by row and field by field."""
