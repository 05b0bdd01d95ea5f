"""Schedules: what follows from one, whether it keeps the rules, and how it is saved and compared."""
