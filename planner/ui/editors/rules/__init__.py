"""The pages for data, rules and objectives."""
