"""External programs in the window."""
