"""Replanning in the window. Begin with `proposal`, which leads from an event to an accepted plan.

`events` are what can happen, `effects` tells what a proposal changes, and `faults` what an edit did to the past.
Which operations move is decided in `engine/replanning/refit.py`.
"""
