"""The scheduling methods. Each is a function that takes a `Task` and offers it schedules.

Begin with `rules`, the simplest, or with `auto`, which is behind the Optimize button and runs the `local_search`.
`genetic`, `shifting_bottleneck`, `cp_sat` and `toc` (theory of constraints) are methods of their own, and
`search_support` has what the compiled searches share. An optimizer begins with `first_solution` and the lower `bounds`.
A method's constants are in its folder's `tuning.py`, or at the top of its only file.
"""
