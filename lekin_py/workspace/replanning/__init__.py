"""Replanning in the window. Begin with `proposal`, which leads from an event to an accepted plan.

`events` are what can happen, `dialog_text` words what a proposal changes, and `broken_past` what an edit did to the
past.
Which operations move is decided in `engine/replanning/refit.py`.
"""
