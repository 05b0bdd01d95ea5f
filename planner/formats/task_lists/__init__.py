"""Task lists: what the columns of a table mean for a plan."""
