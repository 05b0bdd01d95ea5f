"""Internal: what a plan states and means. Knows neither Qt nor a solver."""
