"""Methods that go wrong, in a module that a worker process can import."""

import os
import time


def crashes(task):
    os._exit(7)


def raises(task):
    raise ValueError("no luck")


def hangs(task):
    time.sleep(60)
