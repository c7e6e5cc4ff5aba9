"""The open document and all that the window does to it, without Qt. Begin with `workspace`, and then `state`.

- `workspace`, `state`: the shop, its current schedule and its log book, with undo and saving.
- `edits/`: changes of the shop; `updating/`: its jobs from a table; `repair`: the schedules after either.
- `by_hand/`: changes of a schedule. `replanning/`: events in a shop at work, and the plan proposed for them.
- `progress/`: what should have happened by now, and the answers to that.
- `publishing/`: the plan that the floor has been given, and staying close to it.
- `log_book/`: the kept schedules and their comparison. `solver/`: the process that runs the methods.
- `new_shops`, `samples`: shops to begin with. `error_log`: the file for unexpected errors.
"""
