"""The dispatcher, compiled. Begin with `dispatching`, which takes the same steps as `dispatcher.py`.

It changes a `state`: it ranks `queues`, which are kept in `heaps`, and appends the chosen work by `building`.
"""
