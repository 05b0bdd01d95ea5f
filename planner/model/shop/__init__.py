"""A shop's view of a plan: its orders on their routes, the load of its machines, and the edits of its day."""
