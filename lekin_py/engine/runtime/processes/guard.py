"""A script that runs beside a child process, and clears up after it if lekin-py is killed."""

import sys

DISMISSED = "dismissed"


def main(package_folder: str, mark: str, since: str, folder: str) -> None:
    """Read process ids until dismissed. If the input ends first, kill those processes and remove the folder."""
    started = []
    for line in sys.stdin:
        if line.strip() == DISMISSED:
            return
        started.append(int(line))
    # Imported late, as nearly every guard is dismissed before it gets here.
    sys.path.insert(0, package_folder)
    import shutil

    from lekin_py.engine.runtime.processes.ending import kill_group, kill_marked

    for process_id in started:
        kill_group(process_id)
    kill_marked(mark, float(since))
    if folder:
        shutil.rmtree(folder, ignore_errors=True)


if __name__ == "__main__":
    main(*sys.argv[1:])
