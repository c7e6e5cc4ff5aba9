"""The plan that the floor has been given. Begin with `calm`, which keeps a run close to it.

`floor_changes` tells what another schedule changes for each machine.
"""
