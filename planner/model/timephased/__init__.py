"""Work and money over time. These take a pass over the whole schedule, so they work on arrays."""
