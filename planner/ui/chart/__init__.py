"""Internal: the Gantt chart and the level curves, on screen and on paper."""
