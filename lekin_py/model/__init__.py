"""Shops, schedules, timing and objectives: immutable values and pure functions."""
