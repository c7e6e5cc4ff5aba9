"""The compiled parts of the search on lines. `state.py` has the arrays, and `timing.py` the schedule of a sequence.

Each kind of line has its own moves: `one_stage.py`, `flow.py` and `hybrid.py`. Python calls them through `entries.py`.
"""
