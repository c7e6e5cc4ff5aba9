"""Putting the jobs of a table into the open shop, which keeps its machines."""
