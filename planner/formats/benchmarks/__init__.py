"""Internal: readers of the formats in which scheduling research publishes its instances."""
