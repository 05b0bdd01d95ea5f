"""Changes to an order, its modes, its waits and its variables. Each leaves an order that keeps the links."""
