"""Building schedules step by step, in plain Python. Begin with `builder`, which appends one batch at a time.

`list_scheduling` feeds a builder from a list of operations, and `typed_sequences` from what a user has typed.
`around_locks` runs a builder for a task, and `stranded_work` repairs an order that leaves work without open time.
`right_shift` starts the operations of a finished schedule later.
"""
