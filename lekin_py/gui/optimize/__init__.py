"""Running methods from the window."""
