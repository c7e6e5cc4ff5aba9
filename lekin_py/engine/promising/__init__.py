"""When a new order can be delivered. Begin with `promise`, which callers use, and `quote`, which gives both answers.

`insertion` searches for the places of the order's operations, and rush orders use it too. It takes the `openings` for
one operation after another, tries them in a `draft`, and keeps all other work within its `slack`.
"""
