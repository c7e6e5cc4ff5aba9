"""The Routing window: the selected job as a graph."""
