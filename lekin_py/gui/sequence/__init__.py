"""The Sequence window."""
