"""Edits of the timeline and the calendars."""
