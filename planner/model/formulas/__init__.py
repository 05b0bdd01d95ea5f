"""Internal: the formula language, from text to values and decision expressions."""
