"""Reads orders, routings, machines and operators from tables."""
