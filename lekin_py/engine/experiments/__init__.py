"""Experiments: several methods on several shops with several seeds, in parallel and resumable.

Begin with `comparing`. It has `planning` list the `runs`, and `pool` hand each to a `worker` process. `journal` saves
them to a CSV file as they end, and `summary` works out gaps, means and wins. A `cluster` can stand in for the
pool: it sends each run as a `parcel` to another machine, where `remote` does it.
"""
