"""Internal: the CP-SAT encoding, with a file for each kind of rule."""
