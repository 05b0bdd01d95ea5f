"""Internal: trying things out: gestures on the chart, cases, and the explanations."""
