"""From an order of tasks, with their modes, to times."""
