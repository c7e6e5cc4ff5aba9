"""The `lekin-py` command."""
