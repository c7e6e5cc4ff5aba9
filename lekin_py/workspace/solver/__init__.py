"""Running methods in a child process, so that the window stays alive. Begin with `client`, the window's end.

`child` is the other end, and `messages` pass between them. `run_settings` holds the user's choices, `remembered`
those in a file, `search_record` a run's course, and `report` words what a method has found.
"""
