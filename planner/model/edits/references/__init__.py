"""Edits that follow a name through the whole plan."""
