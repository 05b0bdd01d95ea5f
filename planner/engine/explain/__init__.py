"""Internal: says why there is no schedule, and why an activity is where it is."""
