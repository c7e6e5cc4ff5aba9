"""Everything that makes schedules. Begin with `solve`, which callers use, with `result` and `explain`.

`runner` carries out one run, and `result_file` reads and writes its result as JSON. The folders:

- `run`: what a method is given (the `Task`), and the registry of methods.
- `methods`: the rules and the optimizers.
- `construction`: building a schedule step by step, in Python.
- `core`: the shop's tables and timing rules, compiled for the searches.
- `multi_objective`, `replanning`, `staffing` and `experiments`: questions that take several searches.
- `promising`: when a new order can be delivered.
- `plugins` and `programs`: users' own methods, in Python or as external programs.
- `runtime`: child processes, and compiling.
"""
