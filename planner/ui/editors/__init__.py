"""The grid, forms and tables in which a plan is built."""
