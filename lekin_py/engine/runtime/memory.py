"""How a process that holds a large shop collects its garbage."""

import gc


def collect_garbage_rarely() -> None:
    """Make Python's garbage collector run less often in this process.

    A large shop is millions of long-lived objects, which the default threshold would scan over and over.
    """
    gc.set_threshold(200_000, 20, 20)
