"""The line in which a value is typed, with its suggestions, dates and numbers."""
