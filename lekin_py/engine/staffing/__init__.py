"""The staffing what-if: each crew with one worker fewer and one more. Begin with `what_if`, which callers use.

`study` hands out the runs and compares them; `crew_sizes` makes the varied shops and carries schedules over.
"""
