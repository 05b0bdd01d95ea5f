"""Internal: the constructive scheduler and the local searches that run beside CP-SAT."""
