"""Edits of resources, and of who is assigned to what."""
