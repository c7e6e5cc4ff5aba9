"""The log book: up to six schedules kept for comparison. Begin with `slots`, which logs them.

`restoring` brings one back, with its changes to the shop. `comparison` has their figures.
`trial` fills the book by trying all methods, and `trade_offs` from a Pareto front.
"""
