"""Child processes that run users' code or the compiler: starting them, reading them, and leaving none behind."""
