"""The search methods. Each module with an `__all__` is a kernel, and lists its entry points there."""
