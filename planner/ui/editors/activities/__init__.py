"""The activity grid and its inspector."""
