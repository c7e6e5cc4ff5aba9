"""The benchmark files of the literature. Begin at `reader` or `writer`.

`instances` finds the shops in a file, and `numbers` their rows of numbers. The layouts are in `routes` (`.jsp`, `.fjs`
and `.fajsp`), `taillard` and `weighted_tardiness`.
"""
