"""Run as a script beside a program. Its input ends only if lekin-py is killed, and then it clears up instead."""

import sys


def main(package_folder: str, mark: str, since: str, folder: str) -> None:
    started = sys.stdin.read().split()
    # Imported late, as nearly every guard is dismissed before it gets here.
    sys.path.insert(0, package_folder)
    import shutil

    from lekin_py.engine.processes import kill_group, kill_marked

    for process_id in started:
        kill_group(int(process_id))
    kill_marked(mark, float(since))
    shutil.rmtree(folder, ignore_errors=True)


if __name__ == "__main__":
    main(*sys.argv[1:])
