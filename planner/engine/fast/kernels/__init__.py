"""Internal: the inner loops, in the subset of Python that numba compiles.

They allocate nothing and only index flat arrays, so the same source runs on lists until it is compiled.
Each module's `__all__` lists its entry points.
"""
