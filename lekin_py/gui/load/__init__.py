"""The Load window."""
