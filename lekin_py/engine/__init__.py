"""Scheduling methods, their registry, and `solve`."""
