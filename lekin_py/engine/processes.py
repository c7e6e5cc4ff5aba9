"""Ending a process together with all that it has started."""

from contextlib import suppress

import psutil


def kill_tree(process_id: int) -> None:
    with suppress(psutil.Error):
        root = psutil.Process(process_id)
        for process in [*root.children(recursive=True), root]:
            with suppress(psutil.Error):
                process.kill()
