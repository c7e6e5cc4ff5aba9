"""Experiments: several methods on several shops with several seeds, in parallel and resumable."""
