"""The compiled parts of the annealer. Begin with `loop`, which tries one move after another on a `state`.

One of the `moves` changes the sequences by steps of `relocation` and `edits`. Then comes `retiming`, and the new
`energy` decides whether the move stays. `prices` tells a time window what a delay of the work after it costs.
"""
