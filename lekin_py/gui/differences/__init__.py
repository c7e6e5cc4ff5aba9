"""The Gains and losses window: each job against a logged schedule. Begin with `panel`; `table` has its rows."""
