"""Compiles the kernels with numba, keeps them on disk, and loads them without anyone having to wait."""
