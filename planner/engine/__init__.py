"""Internal: finds, repairs and explains schedules."""
