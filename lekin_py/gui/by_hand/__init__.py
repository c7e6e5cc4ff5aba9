"""Changing the current schedule by hand, from any window. Begin with `commands`; all of them end in `changes`."""
