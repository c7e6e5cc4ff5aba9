"""External programs, run by LEKIN's protocol.

Begin with `method`, which writes the question and reads the reply. `command` works out how to start what the user has
typed, and `launch` runs it.
"""
