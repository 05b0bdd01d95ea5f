"""Internal: first schedules and local search.

`compile` turns a problem into arrays. The kernels in `timetables`, `decode`, `score`, `moves` and `methods` work on
those, in the subset of Python that numba compiles: they allocate nothing and only index arrays, so the same source
also runs on lists until it is compiled. numba cannot type `:=` in a condition, so they do without.
"""
