"""Replanning in the window. Begin with `proposal`, which leads from an event to an accepted plan.

`events` are what can happen, `dialog_text` words what a proposal changes, and `lost_in_edit` what an edit did to locks
and the past. Which operations move is decided in `engine/replanning/refit.py`.
`booking` asks for a promise and books it, and `promise_text` words it.
"""
