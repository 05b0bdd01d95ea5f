"""The limits past which a plan is refused. docs/limits.md states them for users."""

FILE_BYTES = 256 * 2**20
FILE_NESTING = 50
FORMULA_NESTING = 100
FORMULA_CHARACTERS = 1_000_000
EXPANDED_ITEMS = 1_000_000
EXPANSION_STEPS = 10_000_000
NUMBER = 10**12
DENOMINATOR = 10**18
SLOT = 10**9
CALENDAR_YEARS = 300
PIECES = 1000
FINDINGS = 1000
RECURRENCES = 2_000
RECURRENCE_YEARS = 8
"""A recurring activity stops after so many times, or on a timeline without an end after so many years."""
