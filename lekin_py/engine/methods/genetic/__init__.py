"""The bi-level genetic algorithm: an outer one for the order of operations, an inner one for their machines."""
