"""Warnings about a plan that is valid, but cannot mean what its author meant."""
