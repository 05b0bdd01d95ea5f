"""Edits of activities: their cells, outline, links, pins and progress."""
