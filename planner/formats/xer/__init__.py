"""Primavera P6 XER."""
